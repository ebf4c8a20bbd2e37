#include "TestSupport.h"
#include "despeckleDicomPalette.h"
#include "despeckleEscape.h"
#include "despeckleJpegHeader.h"
#include "despeckleUid.h"

namespace despeckle::test
{
namespace
{
using Words = std::vector<std::uint16_t>;

TEST(Palette, ExpandsAllThreeKindsOfSegment)
{
  // Two values; a line up to 40; a 7; and a copy of the line, which starts 8 bytes in.
  EXPECT_EQ(dicom::ExpandSegments({ 0, 2, 5, 10, 1, 3, 40, 0, 1, 7, 2, 1, 8, 0 }, 100),
            (Words{ 5, 10, 20, 30, 40, 7, 18, 29, 40 }));
  EXPECT_EQ(dicom::ExpandSegments({ 0, 1, 0, 1, 60000, 60000 }, 3), (Words{ 0, 1, 2 }));
}

TEST(Palette, RefusesSegmentsThatLoopOrOverrun)
{
  for (const Words & words : { Words{ 2, 1, 0, 0 }, { 0, 9, 1 }, { 1, 4, 9 }, { 7, 1, 1 }, { 0, 1, 1, 2, 1, 900, 0 } })
  {
    EXPECT_THROW(dicom::ExpandSegments(words, 100), std::runtime_error);
  }
}

dicom::Bytes
Stream(const dicom::Bytes & segment, std::uint8_t frameMarker, std::uint8_t lumaSampling)
{
  dicom::Bytes       stream{ 0xFF, 0xD8 };
  const dicom::Bytes rest{ 0xFF, frameMarker, 0, 17, 8,    1, 0,    0,    99, 3, 1, lumaSampling, 0,
                           2,    0x11,        0, 3,  0x11, 0, 0xFF, 0xDA, 0,  2, 7, 0xFF,         0xD9 };
  for (const dicom::Bytes * part : { &segment, &rest })
  {
    std::copy(part->begin(), part->end(), std::back_inserter(stream));
  }
  return stream;
}

TEST(JpegHeader, TellsTheColoursFromTheStream)
{
  using Colour = dicom::JpegHeader::Colour;
  const dicom::Bytes jfif{ 0xFF, 0xE0, 0, 7, 'J', 'F', 'I', 'F', 0 };
  const dicom::Bytes adobe{ 0xFF, 0xEE, 0, 14, 'A', 'd', 'o', 'b', 'e', 0, 100, 0, 0, 0, 0, 0 };
  EXPECT_EQ(dicom::ReadJpegHeader(Stream({}, 0xC0, 0x11)).colour, Colour::Unstated);
  EXPECT_EQ(dicom::ReadJpegHeader(Stream({}, 0xC0, 0x21)).colour, Colour::YCbCr);
  EXPECT_EQ(dicom::ReadJpegHeader(Stream(jfif, 0xC0, 0x11)).colour, Colour::YCbCr);
  EXPECT_EQ(dicom::ReadJpegHeader(Stream(jfif, 0xC3, 0x11)).colour, Colour::Unstated);
  EXPECT_EQ(dicom::ReadJpegHeader(Stream(adobe, 0xC0, 0x11)).colour, Colour::Rgb);
  EXPECT_EQ(dicom::ReadJpegHeader(Stream({}, 0xC0, 0x11)).height, 256U);
}

TEST(JpegHeader, RefusesAStreamCutAnywhere)
{
  for (dicom::Bytes stream = Stream({}, 0xC0, 0x11); !stream.empty();)
  {
    stream.pop_back();
    EXPECT_THROW(dicom::ReadJpegHeader(stream), std::runtime_error);
  }
}

TEST(Uid, IsTheNameBasedUuidThatPythonMakes)
{
  // uuid.uuid3(uuid.NAMESPACE_OID, "name").int
  EXPECT_EQ(UidForName("name"), "2.25.125172241254702521117645723567215815229");
}

TEST(Escape, KeepsTextAndDefusesTheRest)
{
  EXPECT_EQ(Escaped("M\xC3\xBCller \xE8\xB6\x85"), "M\xC3\xBCller \xE8\xB6\x85");
  EXPECT_EQ(Escaped("\x1B[2J\n\x7F\xC2\x9B\xFF\xC0\x80"), R"(\x1b[2J\x0a\x7f\xc2\x9b\xff\xc0\x80)");
  EXPECT_EQ(Escaped({ '\xE2', '\x80', '\xAE' }), R"(\xe2\x80\xae)");
}
} // namespace
} // namespace despeckle::test
