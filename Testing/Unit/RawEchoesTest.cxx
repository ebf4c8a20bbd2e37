#include "FilterSupport.h"
#include "itkEnvelopeDespeckleImageFilter.h"
#include "itkMetaDataObject.h"
#include "itkUltrasoundDespeckleImageFilter.h"

namespace despeckle::test
{
namespace
{
using Lines = itk::Image<float, 2>;
using Complex = itk::Image<std::complex<float>, 2>;
using Picture = itk::Image<unsigned char, 2>;

constexpr itk::IndexValueType Samples = 400;
constexpr itk::IndexValueType LineCount = 90;

Complex::Pointer
Echoes()
{
  Random              random(1);
  auto                echoes = NewImage<Complex>(Complex::RegionType(Complex::SizeType{ { Samples, LineCount } }));
  std::complex<float> before;
  for (const auto [x, y, z] : Positions(Box::OfSize(Samples, LineCount)))
  {
    before =
      0.7F * before + std::complex<float>(std::complex(random.Normal(), random.Normal()) * (x < 200 ? 900.0 : 200.0));
    echoes->SetPixel({ { x, y } }, before);
  }
  return echoes;
}

template <typename TFilter, typename TImage>
Picture::Pointer
Through(const TImage * image, unsigned divisions = 1)
{
  const auto rationer = Rationed(image);
  const auto filter = TFilter::New();
  filter->SetInput(rationer->GetOutput());
  return Streamed(filter->GetOutput(), divisions);
}

template <typename TImage>
void
ExpectOneStepEqualsTwo(const TImage * echoes)
{
  const Picture::Pointer envelope = Through<itk::EnvelopeDespeckleImageFilter<TImage, Picture>>(echoes);
  const auto expected = PixelsOf(Through<itk::LLMMSEDespeckleImageFilter<Picture>>(envelope.GetPointer()).GetPointer());
  EXPECT_TRUE(expected != PixelsOf(envelope.GetPointer()));
  for (const unsigned divisions : { 1, 4 })
  {
    EXPECT_TRUE(PixelsOf(Through<itk::LLMMSEDespeckleImageFilter<TImage, Picture>>(echoes, divisions).GetPointer()) ==
                expected);
  }
}

TEST(RawEchoes, OneStepEqualsTheEnvelopeAndThenTheMethod)
{
  const Complex::Pointer echoes = Echoes();
  ExpectOneStepEqualsTwo(echoes.GetPointer());
  const auto lines = NewImage<Lines>(echoes->GetLargestPossibleRegion());
  for (const auto [x, y, z] : Positions(Box::OfSize(Samples, LineCount)))
  {
    lines->SetPixel({ { x, y } },
                    (echoes->GetPixel({ { x, y } }) * std::polar(1.0F, 1.3F * static_cast<float>(x))).real());
  }
  ExpectOneStepEqualsTwo(lines.GetPointer());
}

TEST(RawEchoes, TheRowsOfPlusBecomeHalfAsManyAndAreCalledBMode)
{
  const Complex::Pointer echoes = Echoes();
  const auto             rows = NewImage<Lines>(Lines::RegionType(Lines::SizeType{ { Samples, 2 * LineCount } }));
  for (const auto [x, y, z] : Positions(Box::OfSize(Samples, LineCount)))
  {
    rows->SetPixel({ { x, 2 * y } }, echoes->GetPixel({ { x, y } }).real());
    rows->SetPixel({ { x, 2 * y + 1 } }, echoes->GetPixel({ { x, y } }).imag());
  }
  itk::EncapsulateMetaData<std::string>(rows->GetMetaDataDictionary(), "UltrasoundImageType", "RF_I_LINE_Q_LINE");
  const auto filter = itk::UltrasoundDespeckleImageFilter<Lines, Picture>::New();
  filter->SetInput(rows);
  const auto expected = Through<itk::UltrasoundDespeckleImageFilter<Complex, Picture>>(echoes.GetPointer());
  EXPECT_TRUE(PixelsOf(Streamed(filter->GetOutput(), 3).GetPointer()) == PixelsOf(expected.GetPointer()));
  EXPECT_EQ(filter->GetTissueOutput()->GetLargestPossibleRegion(), echoes->GetLargestPossibleRegion());
  std::string type;
  itk::ExposeMetaData(filter->GetOutput()->GetMetaDataDictionary(), "UltrasoundImageType", type);
  EXPECT_EQ(type, "BRIGHTNESS");
}

TEST(RawEchoes, AComplexOutputIsRefused)
{
  const auto filter = itk::LLMMSEDespeckleImageFilter<Complex>::New();
  filter->SetInput(Echoes());
  EXPECT_HOLDS(ErrorOf(filter), "one component");
}
} // namespace
} // namespace despeckle::test
