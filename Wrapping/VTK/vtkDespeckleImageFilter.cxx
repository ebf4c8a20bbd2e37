#include "vtkDespeckleImageFilter.h"

#include "despeckleLiveStream.h"

#include <vtkDataArray.h>
#include <vtkErrorCode.h>
#include <vtkImageData.h>
#include <vtkMatrix3x3.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkObjectFactory.h>
#include <vtkPointData.h>
#include <vtkSmartPointer.h>
#include <vtkStreamingDemandDrivenPipeline.h>

#include <mutex>
#include <sstream>
#include <thread>
#include <utility>

vtkStandardNewMacro(vtkDespeckleImageFilter);

namespace
{
using despeckle::Box;
using despeckle::Coordinate;
using Pipeline = vtkStreamingDemandDrivenPipeline;

/** Counted from the first point of the whole extent. */
Box
ToBox(const int * extent, const int * whole)
{
  return Box{ { extent[0], extent[2], extent[4] }, { extent[1] + 1, extent[3] + 1, extent[5] + 1 } }.Shifted(
    { -whole[0], -whole[2], -whole[4] });
}

despeckle::PixelSpan
SpanOf(vtkImageData & image, const int * whole)
{
  vtkDataArray * scalars = image.GetPointData()->GetScalars();
  if (scalars == nullptr)
  {
    throw std::runtime_error("an input has no point scalars");
  }
  const bool floating = scalars->GetDataType() == VTK_FLOAT || scalars->GetDataType() == VTK_DOUBLE;
  return { static_cast<std::uint8_t *>(scalars->GetVoidPointer(0)),
           ToBox(image.GetExtent(), whole),
           despeckle::SampleTypeOf(scalars->GetDataTypeSize(), scalars->GetDataTypeMin() < 0, floating),
           scalars->GetNumberOfComponents() };
}

/** The piece that the pipeline has brought on a port. */
struct Input
{
  explicit Input(vtkInformationVector * port)
    : Image(vtkImageData::GetData(port))
    , Whole(Image != nullptr ? port->GetInformationObject(0)->Get(Pipeline::WHOLE_EXTENT()) : nullptr)
    , Pixels(Image != nullptr ? SpanOf(*Image, Whole) : despeckle::PixelSpan())
  {}

  bool
  IsWhole() const
  {
    return Pixels.box.Contains(ToBox(Whole, Whole));
  }

  despeckle::Source
  ToSource() const
  {
    despeckle::Source source = despeckle::SourceOf(Pixels);
    source.layout.size = ToBox(Whole, Whole).upper;
    despeckle::Geometry & geometry = source.geometry;
    geometry.dimensions = source.layout.IsVolume() ? 3 : 2;
    geometry.isPlaced = true;
    Image->GetSpacing(geometry.spacing.data());
    Image->TransformIndexToPhysicalPoint(Whole[0], Whole[2], Whole[4], geometry.origin.data());
    for (const auto [row, axis, unused] : despeckle::Positions(Box::OfSize(3, 3)))
    {
      geometry.axes[axis][row] = Image->GetDirectionMatrix()->GetElement(static_cast<int>(row), static_cast<int>(axis));
    }
    return source;
  }

  vtkImageData *       Image;
  const int *          Whole;
  despeckle::PixelSpan Pixels;
};

std::optional<double>
TimeAskedOf(vtkInformation & output)
{
  return output.Has(Pipeline::UPDATE_TIME_STEP()) != 0 ? std::optional(output.Get(Pipeline::UPDATE_TIME_STEP()))
                                                       : std::nullopt;
}

std::string
DefaultTextOf(const std::string & option)
{
  despeckle::Settings        defaults;
  const despeckle::Parameter row = defaults.Option(option);
  return row.GetKind() == despeckle::Parameter::Kind::File ? "" : row.GetValue();
}

struct Aborted
{};
} // namespace

struct vtkDespeckleImageFilter::Internals
{
  std::map<std::string, std::string> Texts;
  /** Made anew after a change of this filter, so that a live one does not read its files for each frame. */
  despeckle::Settings      InUse;
  vtkTimeStamp             AppliedAt;
  std::vector<std::string> Notes;
  /** Made for the present input, or empty. */
  std::optional<despeckle::HostedPlan> Plan;
  std::optional<double>                PlannedTime;
  vtkTimeStamp                         PlannedAt;
  despeckle::Threads                   Threads;
  std::optional<despeckle::LiveStream> Stream;
};

vtkDespeckleImageFilter::vtkDespeckleImageFilter()
  : Own(std::make_unique<Internals>())
{
  this->SetNumberOfInputPorts(2);
}

vtkDespeckleImageFilter::~vtkDespeckleImageFilter() = default;

void
vtkDespeckleImageFilter::SetMethod(const std::string & name)
{
  if (name != this->Settings.method)
  {
    this->Settings.ChangeMethod(name);
    this->Modified();
  }
}

std::string
vtkDespeckleImageFilter::GetMethod() const
{
  return this->Settings.method;
}

void
vtkDespeckleImageFilter::SetText(const std::string & option, const std::string & text)
{
  if (text != this->GetText(option))
  {
    this->Own->Texts[option] = text;
    this->Modified();
  }
}

std::string
vtkDespeckleImageFilter::GetText(const std::string & option) const
{
  const auto given = this->Own->Texts.find(option);
  return given != this->Own->Texts.end() ? given->second : DefaultTextOf(option);
}

const despeckle::Settings &
vtkDespeckleImageFilter::SettingsInUse()
{
  Internals & own = *this->Own;
  if (this->GetMTime() > own.AppliedAt)
  {
    own.InUse = this->Settings;
    for (const auto & [option, text] : own.Texts)
    {
      if (text != DefaultTextOf(option))
      {
        own.InUse.Set(option, text);
      }
    }
    own.InUse.Verify();
    own.AppliedAt.Modified();
  }
  return own.InUse;
}

std::vector<std::string>
vtkDespeckleImageFilter::GetNotes() const
{
  return this->Own->Notes;
}

void
vtkDespeckleImageFilter::TakeNotes(const std::vector<std::string> & notes)
{
  const std::vector<std::string> told = std::exchange(this->Own->Notes, notes);
  for (const std::string & note : notes)
  {
    if (std::find(told.begin(), told.end(), note) == told.end())
    {
      vtkWarningMacro(<< note);
    }
  }
}

void
vtkDespeckleImageFilter::SetParameter(const std::string & name, const std::string & value)
{
  this->Settings.parameters[name] = value;
  this->Modified();
}

void
vtkDespeckleImageFilter::SetMaskData(vtkImageData * mask)
{
  this->SetInputData(1, mask);
}

void
vtkDespeckleImageFilter::SetMaskConnection(vtkAlgorithmOutput * mask)
{
  this->SetInputConnection(1, mask);
}

int
vtkDespeckleImageFilter::FillInputPortInformation(int port, vtkInformation * information)
{
  information->Set(vtkAlgorithm::INPUT_IS_OPTIONAL(), port == 1 ? 1 : 0);
  return this->Superclass::FillInputPortInformation(port, information);
}

int
vtkDespeckleImageFilter::RequestInformation(vtkInformation *        request,
                                            vtkInformationVector ** inputs,
                                            vtkInformationVector *  outputs)
{
  // The pipeline asks for information again when this filter, or anything above it, has been modified.
  Internals & own = *this->Own;
  own.Plan.reset();
  if (!this->Live)
  {
    own.Stream.reset();
  }
  const int status = this->Superclass::RequestInformation(request, inputs, outputs);
  try
  {
    vtkInformation * output = outputs->GetInformationObject(0);
    const bool       isComplex = vtkImageData::GetNumberOfScalarComponents(output) == 2 &&
                           vtkDataArray::GetDataTypeMin(vtkImageData::GetScalarType(output)) < 0;
    if (this->SettingsInUse().strength > 0 &&
        (isComplex || despeckle::MethodOf(this->SettingsInUse()).readsRadioFrequency))
    {
      vtkDataObject::SetPointDataActiveScalarInfo(output, VTK_UNSIGNED_CHAR, 1);
    }
  }
  catch (const std::exception &)
  {
    // RequestData() reports a wrong setting.
    return status;
  }
  return status;
}

int
vtkDespeckleImageFilter::RequestUpdateExtent(vtkInformation *,
                                             vtkInformationVector ** inputs,
                                             vtkInformationVector *  outputs)
{
  Internals &      own = *this->Own;
  vtkInformation * output = outputs->GetInformationObject(0);
  if (TimeAskedOf(*output) != own.PlannedTime)
  {
    own.Plan.reset();
  }
  for (int port = 0; port < 2; ++port)
  {
    vtkInformation * input = inputs[port]->GetInformationObject(0);
    if (input == nullptr)
    {
      continue;
    }
    std::array<int, 6> extent{};
    input->Get(Pipeline::WHOLE_EXTENT(), extent.data());
    const Box wanted = ToBox(output->Get(Pipeline::UPDATE_EXTENT()), extent.data());
    if (const Box needed = own.Plan && port == 0 ? own.Plan->Needed({ wanted }).box : Box(); !needed.Empty())
    {
      extent[5] = std::min(extent[5], extent[4] + static_cast<int>(needed.upper[2]) - 1);
      extent[4] = std::max(extent[4], extent[4] + static_cast<int>(needed.lower[2]));
    }
    input->Set(Pipeline::UPDATE_EXTENT(), extent.data(), 6);
  }
  return 1;
}

int
vtkDespeckleImageFilter::RequestData(vtkInformation *, vtkInformationVector ** inputs, vtkInformationVector * outputs)
try
{
  Internals & own = *this->Own;
  this->SetErrorCode(vtkErrorCode::NoError);
  vtkImageData * output = vtkImageData::GetData(outputs);
  int *          extent = outputs->GetInformationObject(0)->Get(Pipeline::UPDATE_EXTENT());
  output->SetExtent(extent);
  if (ToBox(extent, extent).Empty())
  {
    return 1;
  }
  const Input input(inputs[0]);
  const Input mask(inputs[1]);
  const Box   wanted = ToBox(extent, input.Whole);
  if (!ToBox(input.Whole, input.Whole).Contains(wanted))
  {
    throw std::runtime_error("the update extent reaches outside the whole extent");
  }
  const despeckle::Settings & settings = this->SettingsInUse();
  using Mode = despeckle::Masking::Mode;
  despeckle::HostedPlan::Request request{ input.ToSource(),
                                          mask.Pixels ? std::optional(mask.ToSource()) : std::nullopt,
                                          { this->FindScanArea ? Mode::Automatic : Mode::None },
                                          this->SliceBySlice,
                                          settings,
                                          true };
  // A source may bring other pixels for a reason of its own.
  if (!this->Live && (!own.Plan || (input.IsWhole() && input.Image->GetMTime() > own.PlannedAt)))
  {
    own.Notes.clear();
    own.Plan.emplace(request, own.Threads);
    own.PlannedTime = TimeAskedOf(*outputs->GetInformationObject(0));
    own.PlannedAt.Modified();
  }

  if (!own.Plan)
  {
    if (!input.IsWhole() || (mask.Pixels && !mask.IsWhole()))
    {
      throw std::runtime_error("an input lacks some of the pixels that were asked of it");
    }
    request.image = (own.Stream ? *own.Stream : own.Stream.emplace()).PictureOf(request);
  }

  // Only the pixels tell RF lines, and by now the filters below were promised a type. The levels fit any but one.
  const despeckle::Layout & made = own.Plan ? own.Plan->GetPlan().GetLayout() : request.image.layout;
  const bool                isOfBytes = despeckle::ResultTypeOf(made, settings) == despeckle::SampleType::UInt8 &&
                         (input.Pixels.type == despeckle::SampleType::Int8 ||
                          vtkImageData::GetScalarType(outputs->GetInformationObject(0)) == VTK_UNSIGNED_CHAR);
  vtkDataArray * original = input.Image->GetPointData()->GetScalars();
  const auto     scalars =
    vtk::TakeSmartPointer(vtkDataArray::CreateDataArray(isOfBytes ? VTK_UNSIGNED_CHAR : original->GetDataType()));
  scalars->SetName(original->GetName());
  scalars->SetNumberOfComponents(static_cast<int>(made.channels));
  scalars->SetNumberOfTuples(wanted.Count());
  const despeckle::PixelSpan result{ static_cast<std::uint8_t *>(scalars->GetVoidPointer(0)),
                                     wanted,
                                     isOfBytes ? despeckle::SampleType::UInt8 : input.Pixels.type,
                                     made.channels };
  std::mutex                 mutex;
  double                     done = 0;
  const auto                 advance = [&, caller = std::this_thread::get_id()](double share) {
    const std::lock_guard lock(mutex);
    done += share;
    // Observers expect their own thread.
    if (std::this_thread::get_id() == caller)
    {
      this->UpdateProgress(std::min(done, 1.0));
    }
    if (this->GetAbortExecute() != 0)
    {
      throw Aborted();
    }
  };
  if (!own.Plan)
  {
    own.Stream.value().Push(request, wanted, { result }, own.Threads);
  }
  else
  {
    own.Plan->Fill(
      { wanted },
      [&](Coordinate) { return input.Pixels; },
      [&](Coordinate) { return mask.Pixels; },
      [&](Coordinate) { return despeckle::Results{ result }; },
      own.Threads,
      advance);
  }
  this->TakeNotes(own.Plan ? own.Plan->GetPlan().Notes() : own.Stream->Notes());
  output->ShallowCopy(input.Image);
  output->Crop(extent);
  output->GetPointData()->SetScalars(scalars);
  return 1;
}
catch (const Aborted &)
{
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
  std::ostringstream blanks;
  blanks << indent;
  try
  {
    this->SettingsInUse().Print(os, blanks.str());
  }
  catch (const std::exception & error)
  {
    this->Settings.Print(os, blanks.str());
    os << indent << "Error: " << error.what() << '\n';
  }
  for (const auto & [name, value] : this->Settings.parameters)
  {
    os << indent << name << ": " << value << '\n';
  }
  os << indent << "Live: " << this->Live << '\n';
  os << indent << "SliceBySlice: " << this->SliceBySlice << '\n'
     << indent << "FindScanArea: " << this->FindScanArea << '\n';
}
