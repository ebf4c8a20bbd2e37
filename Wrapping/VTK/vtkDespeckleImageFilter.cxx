#include "vtkDespeckleImageFilter.h"

#include "despeckleStackRun.h"

#include <vtkDataArray.h>
#include <vtkErrorCode.h>
#include <vtkImageData.h>
#include <vtkMatrix3x3.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkObjectFactory.h>
#include <vtkPointData.h>
#include <vtkStreamingDemandDrivenPipeline.h>

#include <cstring>

vtkStandardNewMacro(vtkDespeckleImageFilter);

namespace
{
using despeckle::Box;
using despeckle::Coordinate;
using Pipeline = vtkStreamingDemandDrivenPipeline;

Box
ToBox(const int * extent)
{
  return { { extent[0], extent[2], extent[4] }, { extent[1] + 1, extent[3] + 1, extent[5] + 1 } };
}

despeckle::StackLayout
LayoutOf(vtkImageData & image, const Box & whole)
{
  vtkDataArray * scalars = image.GetPointData()->GetScalars();
  if (scalars == nullptr)
  {
    throw std::runtime_error("the input has no point scalars");
  }
  const bool floating = scalars->GetDataType() == VTK_FLOAT || scalars->GetDataType() == VTK_DOUBLE;
  return { { whole.Size(0), whole.Size(1), whole.Size(2) },
           despeckle::SampleTypeOf(scalars->GetDataTypeSize(), scalars->GetDataTypeMin() < 0, floating),
           scalars->GetNumberOfComponents() };
}

/** Copies a box between two packed buffers. */
void
CopyBox(const void * source, const Box & sourceBox, void * result, const Box & box, Coordinate pixelBytes)
{
  for (const auto [x, y, z] : despeckle::Rows(box))
  {
    std::memcpy(static_cast<char *>(result) + box.Offset(x, y, z) * pixelBytes,
                static_cast<const char *>(source) + sourceBox.Offset(x, y, z) * pixelBytes,
                box.Size(0) * pixelBytes);
  }
}

Box
SlicesOf(Box whole, Coordinate first, Coordinate end)
{
  whole.upper[2] = whole.lower[2] + end;
  whole.lower[2] += first;
  return whole;
}
} // namespace

struct vtkDespeckleImageFilter::Internals
{
  despeckle::Settings Settings;
  /** Set up for the present input, or empty. It reads whichever piece of that input the pipeline last brought. */
  std::optional<despeckle::StackFilter> Filter;
  vtkImageData *                        Piece{};
  despeckle::StackFilter::Scratch       Scratch;
  despeckle::Threads                    Threads;
};

vtkDespeckleImageFilter::vtkDespeckleImageFilter()
  : Own(std::make_unique<Internals>())
{}

vtkDespeckleImageFilter::~vtkDespeckleImageFilter() = default;

void
vtkDespeckleImageFilter::SetMethod(const std::string & name)
{
  if (name != this->Own->Settings.method)
  {
    this->Own->Settings.method = name;
    this->Own->Settings.parameters.clear();
    this->Modified();
  }
}

std::string
vtkDespeckleImageFilter::GetMethod() const
{
  return this->Own->Settings.method;
}

void
vtkDespeckleImageFilter::SetParameter(const std::string & name, const std::string & value)
{
  this->Own->Settings.parameters[name] = value;
  this->Modified();
}

int
vtkDespeckleImageFilter::RequestInformation(vtkInformation *        request,
                                            vtkInformationVector ** inputs,
                                            vtkInformationVector *  outputs)
{
  // The pipeline asks for information again exactly when this filter, or anything above it, has changed.
  this->Own->Filter.reset();
  return this->Superclass::RequestInformation(request, inputs, outputs);
}

int
vtkDespeckleImageFilter::RequestUpdateExtent(vtkInformation *,
                                             vtkInformationVector ** inputs,
                                             vtkInformationVector *  outputs)
{
  vtkInformation *   input = inputs[0]->GetInformationObject(0);
  std::array<int, 6> extent{};
  input->Get(Pipeline::WHOLE_EXTENT(), extent.data());
  if (this->Own->Filter)
  {
    const int * wanted = outputs->GetInformationObject(0)->Get(Pipeline::UPDATE_EXTENT());
    const auto  margin = static_cast<int>(this->Own->Filter->SliceMargin());
    extent[4] = std::max(extent[4], wanted[4] - margin);
    extent[5] = std::min(extent[5], wanted[5] + margin);
  }
  input->Set(Pipeline::UPDATE_EXTENT(), extent.data(), 6);
  return 1;
}

int
vtkDespeckleImageFilter::RequestData(vtkInformation *, vtkInformationVector ** inputs, vtkInformationVector * outputs)
try
{
  Internals & own = *this->Own;
  this->SetErrorCode(vtkErrorCode::NoError);
  own.Piece = vtkImageData::GetData(inputs[0]);
  vtkImageData * output = vtkImageData::GetData(outputs);
  int *          extent = outputs->GetInformationObject(0)->Get(Pipeline::UPDATE_EXTENT());
  const Box      whole = ToBox(inputs[0]->GetInformationObject(0)->Get(Pipeline::WHOLE_EXTENT()));
  const Box      wanted = ToBox(extent);
  output->SetExtent(extent);
  // The pipeline of VTK 9.1 does not carry it.
  output->SetDirectionMatrix(own.Piece->GetDirectionMatrix()->GetData());
  if (wanted.Empty())
  {
    return 1;
  }
  if (!whole.Contains(wanted))
  {
    throw std::runtime_error("the update extent reaches outside the whole extent");
  }
  const despeckle::StackLayout layout = LayoutOf(*own.Piece, whole);
  const Coordinate             pixelBytes = layout.SliceBytes() / layout.SlicePixels();
  if (!own.Filter)
  {
    own.Settings.strength = this->Strength;
    own.Settings.asPublished = this->AsPublished;
    own.Settings.Verify();
    const auto read = [&own, whole, pixelBytes](Coordinate first, Coordinate end, void * slices) {
      CopyBox(
        own.Piece->GetScalarPointer(), ToBox(own.Piece->GetExtent()), slices, SlicesOf(whole, first, end), pixelBytes);
    };
    using Mode = despeckle::Masking::Mode;
    own.Filter.emplace(despeckle::Stack{ layout, read, !this->SliceBySlice },
                       despeckle::Masking{ this->FindScanArea ? Mode::Automatic : Mode::None, {} },
                       own.Settings,
                       own.Threads.AsWorkers());
  }
  output->AllocateScalars(own.Piece->GetScalarType(), static_cast<int>(layout.channels));
  output->GetPointData()->GetScalars()->SetName(own.Piece->GetPointData()->GetScalars()->GetName());

  const Coordinate  depth = std::max<Coordinate>(8 * own.Filter->SliceMargin(), 1);
  std::vector<char> slices;
  for (Coordinate done = 0; done < wanted.Size(2) && this->GetAbortExecute() == 0; done += depth)
  {
    const Coordinate first = wanted.lower[2] - whole.lower[2] + done;
    const Box        slab = SlicesOf(whole, first, first + std::min(depth, wanted.Size(2) - done));
    slices.resize(slab.Count() * pixelBytes);
    own.Filter->Filter(first, first + slab.Size(2), slices.data(), own.Scratch, own.Threads.AsWorkers());
    CopyBox(slices.data(),
            slab,
            output->GetScalarPointer(extent[0], extent[2], static_cast<int>(slab.lower[2])),
            wanted.Intersection(slab),
            pixelBytes);
    this->UpdateProgress(static_cast<double>(done + slab.Size(2)) / static_cast<double>(wanted.Size(2)));
  }
  return 1;
}
catch (const std::exception & error)
{
  vtkErrorMacro(<< error.what());
  this->SetErrorCode(vtkErrorCode::UserError);
  return 0;
}

void
vtkDespeckleImageFilter::PrintSelf(ostream & os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
  os << indent << "Method: " << this->GetMethod() << '\n';
  for (const auto & [name, value] : this->Own->Settings.parameters)
  {
    os << indent << name << ": " << value << '\n';
  }
  os << indent << "Strength: " << this->Strength << '\n' << indent << "AsPublished: " << this->AsPublished << '\n';
  os << indent << "SliceBySlice: " << this->SliceBySlice << '\n'
     << indent << "FindScanArea: " << this->FindScanArea << '\n';
}
