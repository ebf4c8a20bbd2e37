#ifndef itkScanAreaImageFilter_hxx
#define itkScanAreaImageFilter_hxx

#include "despeckleScanArea.h"
#include "itkDespeckleRegions.h"
#include "itkScanAreaImageFilter.h"

namespace itk
{
template <typename TInputImage>
void
ScanAreaImageFilter<TInputImage>::EnlargeOutputRequestedRegion(DataObject *)
{
  DespeckleRegions::RequestWholeSlices(*this->GetOutput());
}

template <typename TInputImage>
void
ScanAreaImageFilter<TInputImage>::GenerateData()
{
  this->AllocateOutputs();
  const TInputImage &  input = *this->GetInput();
  auto &               output = *this->GetOutput();
  const despeckle::Box slices = DespeckleRegions::BufferedBox(output);
  if (slices.Empty())
  {
    return;
  }
  const bool pictures = m_SliceBySlice || DespeckleRegions::WholeBox(output).Size(2) == 1;
  const auto findInSlice = [&](SizeValueType slice) {
    const despeckle::Coordinate z = slices.lower[2] + static_cast<despeckle::Coordinate>(slice);
    const auto *       pixels = input.GetBufferPointer() + DespeckleRegions::BufferedBox(input).Offset(0, 0, z);
    std::vector<float> values(slices.Size(0) * slices.Size(1));
    std::transform(
      pixels, pixels + values.size(), values.begin(), [](auto value) { return static_cast<float>(value); });
    const despeckle::BitImage area =
      pictures ? despeckle::FindScanArea({ despeckle::ToDisplayLevels(values).data(), slices.Size(0), slices.Size(1) })
               : despeckle::FindScannedVoxels(values.data(), slices.Size(0), slices.Size(1));
    area.ToBytes(output.GetBufferPointer() + slices.Offset(0, 0, z));
  };
  this->GetMultiThreader()->SetNumberOfWorkUnits(this->GetNumberOfWorkUnits());
  this->GetMultiThreader()->ParallelizeArray(0, static_cast<SizeValueType>(slices.Size(2)), findInSlice, this);
}

template <typename TInputImage>
void
ScanAreaImageFilter<TInputImage>::PrintSelf(std::ostream & os, Indent indent) const
{
  Superclass::PrintSelf(os, indent);
  os << indent << "SliceBySlice: " << (m_SliceBySlice ? "On" : "Off") << '\n';
}
} // namespace itk

#endif
