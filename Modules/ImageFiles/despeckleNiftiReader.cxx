#include "despeckleDeflate.h"
#include "despeckleFormatFunctions.h"
#include "despeckleNifti.h"

#include <cstring>

namespace despeckle
{
namespace
{
using Role = Storage::Role;

constexpr std::size_t  SecondVersionBytes = 540;
constexpr const char * NotNifti = "not a NIfTI file, or a truncated one";

/** NIfTI-2 has the same fields, wider and in another order. */
nifti_1_header
Narrowed(const std::string & wide, bool isBigEndian)
{
  const auto whole = [&](std::size_t offset, std::size_t length) {
    return static_cast<short>(std::min<std::uint64_t>(WordAt(wide, offset, length, isBigEndian), INT16_MAX));
  };
  const auto copyReals = [&](std::size_t offset, std::initializer_list<float *> results) {
    for (float * result : results)
    {
      const std::uint64_t bits = WordAt(wide, offset, 8, isBigEndian);
      double              value = 0;
      std::memcpy(&value, &bits, sizeof value);
      *result = static_cast<float>(value);
      offset += sizeof value;
    }
  };
  nifti_1_header header{};
  header.datatype = whole(12, 2);
  for (std::size_t k = 0; k < 8; ++k)
  {
    header.dim[k] = whole(16 + 8 * k, 8);
    copyReals(104 + 8 * k, { &header.pixdim[k] });
  }
  header.vox_offset = static_cast<float>(WordAt(wide, 168, 8, isBigEndian));
  copyReals(80, { &header.intent_p1, &header.intent_p2, &header.intent_p3 });
  copyReals(176,
            { &header.scl_slope,
              &header.scl_inter,
              &header.cal_max,
              &header.cal_min,
              &header.slice_duration,
              &header.toffset });
  wide.copy(header.descrip, sizeof header.descrip, 240);
  header.qform_code = whole(344, 4);
  header.sform_code = whole(348, 4);
  copyReals(352,
            { &header.quatern_b,
              &header.quatern_c,
              &header.quatern_d,
              &header.qoffset_x,
              &header.qoffset_y,
              &header.qoffset_z });
  for (std::size_t k = 0; k < 4; ++k)
  {
    copyReals(400 + 8 * k, { &header.srow_x[k] });
    copyReals(432 + 8 * k, { &header.srow_y[k] });
    copyReals(464 + 8 * k, { &header.srow_z[k] });
  }
  header.xyzt_units = static_cast<char>(whole(500, 4));
  header.intent_code = whole(504, 4);
  return header;
}

Storage
StorageOf(const nifti_1_header & header)
{
  Storage            storage{ {}, SampleType::UInt8 };
  const auto * const type =
    std::find_if(NiftiTypes.begin(), NiftiTypes.end(), [&](auto each) { return each.first == header.datatype; });
  if (header.datatype == DT_RGB24 || header.datatype == DT_RGBA32)
  {
    storage.axes.push_back({ Role::Channel, header.datatype == DT_RGB24 ? 3 : 4 });
  }
  else if (header.datatype == DT_COMPLEX64 || header.datatype == DT_COMPLEX128)
  {
    storage = { { { Role::Channel, 2 } }, header.datatype == DT_COMPLEX64 ? SampleType::Float32 : SampleType::Float64 };
  }
  else if (type != NiftiTypes.end())
  {
    storage.type = type->second;
  }
  else
  {
    throw std::runtime_error("its samples are of a type that cannot be filtered");
  }
  const auto sizeOf = [&](int axis) {
    return axis > header.dim[0] || (axis > 2 && header.dim[axis] == 0) ? 1 : SizeOfAxis(header.dim[axis]);
  };
  if (sizeOf(6) * sizeOf(7) > 1 || (sizeOf(5) > 1 && !storage.axes.empty()))
  {
    throw std::runtime_error("it has more axes than three of space, one of time and one of colour");
  }
  storage.axes.insert(storage.axes.end(), { { Role::X, sizeOf(1) }, { Role::Y, sizeOf(2) }, { Role::Z, sizeOf(3) } });
  // A sequence that has been through ITK has become a vector for each pixel.
  const bool isVectorOfTimes = sizeOf(4) == 1 && sizeOf(5) > 4;
  storage.axes.push_back({ Role::Time, sizeOf(isVectorOfTimes ? 5 : 4) });
  if (sizeOf(5) > 1 && !isVectorOfTimes)
  {
    storage.axes.push_back({ Role::Channel, sizeOf(5) });
  }
  return storage;
}

NiftiFields
ReadFields(const ByteRange & file)
{
  const std::string start = file.Text(0, SecondVersionBytes);
  if (start.size() < sizeof(nifti_1_header))
  {
    throw std::runtime_error(NotNifti);
  }
  NiftiFields       fields{};
  const bool        isBigEndian = start[0] == 0;
  const std::size_t length = WordAt(start, 0, 4, isBigEndian);
  if (length == SecondVersionBytes && start.size() == length && start.compare(4, 3, "n+2") == 0)
  {
    fields.header = Narrowed(start, isBigEndian);
  }
  else if (length == sizeof fields.header && start.compare(344, 3, "n+1") == 0)
  {
    std::memcpy(&fields.header, start.data(), length);
    if (isBigEndian)
    {
      swap_nifti_header(&fields.header, 1);
    }
  }
  float & offset = fields.header.vox_offset;
  if (fields.header.dim[0] < 1 || fields.header.dim[0] > 7 || !(offset < 1e9F))
  {
    throw std::runtime_error(NotNifti);
  }
  offset = std::max(offset, static_cast<float>(length + 4));
  fields.storage = StorageOf(fields.header);
  fields.storage.isBigEndian = isBigEndian;
  const std::string rest = file.Text(length, static_cast<std::uint64_t>(offset) - length);
  for (std::size_t place = 4; rest[0] != 0 && place + 8 <= rest.size();)
  {
    const std::size_t size = WordAt(rest, place, 4, isBigEndian);
    if (size < 8 || size > rest.size() - place)
    {
      break;
    }
    fields.extensions.push_back({ WordAt(rest, place + 4, 4, isBigEndian), rest.substr(place + 8, size - 8) });
    place += size;
  }
  return fields;
}

Geometry
GeometryOf(const nifti_1_header & header, const mat44 & form)
{
  const int    units = XYZT_TO_SPACE(header.xyzt_units);
  const double unit = units == NIFTI_UNITS_METER ? 1e3 : (units == NIFTI_UNITS_MICRON ? 1e-3 : 1);
  const auto   column = [&](unsigned k) {
    return std::array{ NiftiSigns[0] * unit * form.m[0][k],
                       NiftiSigns[1] * unit * form.m[1][k],
                       NiftiSigns[2] * unit * form.m[2][k] };
  };
  Geometry geometry;
  geometry.isPlaced = true;
  geometry.dimensions = header.dim[0] > 2 ? 3 : 2;
  geometry.origin = column(3);
  for (unsigned axis = 0; axis < 3; ++axis)
  {
    SetStep(geometry, axis, column(axis));
  }
  return geometry;
}

/** Chooses between the two transforms as ITK does. */
void
Place(const nifti_1_header & header, Source & source)
{
  mat44 plain{};
  mat44 affine{};
  for (unsigned row = 0; row < 3; ++row)
  {
    plain.m[row][row] = static_cast<float>(NiftiSigns[row]) * std::abs(header.pixdim[row + 1]);
    std::copy_n(std::array{ &header.srow_x[0], &header.srow_y[0], &header.srow_z[0] }[row], 4, affine.m[row]);
  }
  const mat44    rigid = nifti_quatern_to_mat44(header.quatern_b,
                                             header.quatern_c,
                                             header.quatern_d,
                                             header.qoffset_x,
                                             header.qoffset_y,
                                             header.qoffset_z,
                                             header.pixdim[1],
                                             header.pixdim[2],
                                             header.pixdim[3],
                                             header.pixdim[0]);
  const bool     hasRigid = header.qform_code > 0;
  const bool     hasAffine = header.sform_code > 0;
  const Geometry byAffine = GeometryOf(header, affine);
  const bool     takesAffine =
    hasAffine && (!hasRigid || (header.sform_code == NIFTI_XFORM_SCANNER_ANAT && !IsSheared(byAffine)));
  const Geometry byRigid = GeometryOf(header, hasRigid ? rigid : plain);
  source.geometry = takesAffine ? byAffine : byRigid;
  const auto isNear = [](float a, float b) { return std::abs(a - b) < 1e-4; };
  for (unsigned row = 0; row < 3 && hasRigid && hasAffine; ++row)
  {
    if (!std::equal(rigid.m[row], rigid.m[row] + 4, affine.m[row], isNear))
    {
      source.metadata.otherPlace = takesAffine ? byRigid : byAffine;
    }
  }
  // Of an sform, ITK takes the directions and the origin alone.
  for (unsigned axis = 0; axis < byAffine.dimensions && takesAffine && !IsSheared(byAffine); ++axis)
  {
    if (header.pixdim[axis + 1] > 0 && std::abs(byRigid.spacing[axis] / byAffine.spacing[axis] - 1) > 1e-3)
    {
      source.geometry.spacing[axis] = byRigid.spacing[axis];
      source.metadata.otherPlace = byAffine;
    }
  }
}

Source
Rescaled(const Source & stored, double slope, double intercept)
{
  Layout layout = stored.layout;
  layout.type =
    BytesOf(layout.type) > 2 && layout.type != SampleType::Float32 ? SampleType::Float64 : SampleType::Float32;
  return { layout, [=](Coordinate time, const Box & box, PixelBuffer & room) {
            const Box       slices = layout.Whole().box.WithAxisOf(box, 2);
            const PixelSpan values = room.Reset(slices, layout.type, layout.channels);
            PixelBuffer     storedRoom;
            for (Coordinate z = box.lower[2]; z < box.upper[2]; ++z)
            {
              CopyChanged(stored.read(time, slices.WithAxisOf(BoxAt({ 0, 0, z }), 2), storedRoom).Slice(z),
                          values.Slice(z),
                          [=](double value) { return value * slope + intercept; });
            }
            return values;
          } };
}

Mark
TakeMark(std::vector<NiftiFields::Extension> & extensions)
{
  for (auto extension = extensions.begin(); extension != extensions.end(); ++extension)
  {
    std::string text = extension->bytes.substr(0, extension->bytes.find('\0'));
    if (Mark mark = Mark::TakeFrom(text))
    {
      extensions.erase(extension);
      return mark;
    }
  }
  return {};
}
} // namespace

Source
OpenNifti(const fs::path & path)
{
  const ByteRange        packed(path);
  const ByteRange        file = IsGzip(packed) ? Inflated(packed) : packed;
  NiftiFields            fields = ReadFields(file);
  const nifti_1_header & header = fields.header;
  Source                 source = ReadStored(fields.storage, file.Part(static_cast<std::uint64_t>(header.vox_offset)));
  const bool             isColour = header.datatype == DT_RGB24 || header.datatype == DT_RGBA32;
  fields.isRescaled = !isColour && std::isnormal(header.scl_slope) && std::isfinite(header.scl_inter) &&
                      (header.scl_slope != 1 || header.scl_inter != 0);
  source = fields.isRescaled ? Rescaled(source, header.scl_slope, header.scl_inter) : source;
  Place(header, source);
  if (header.datatype == DT_COMPLEX64 || header.datatype == DT_COMPLEX128)
  {
    source.hints.signal = Hints::Signal::Complex;
  }
  source.hints.mayBeVectors = source.layout.channels > 1 && !isColour &&
                              header.intent_code != NIFTI_INTENT_RGB_VECTOR &&
                              header.intent_code != NIFTI_INTENT_RGBA_VECTOR &&
                              std::string_view(header.intent_name, NiftiColourName.size()) != NiftiColourName;

  Metadata &   metadata = source.metadata;
  const int    units = XYZT_TO_TIME(header.xyzt_units);
  const double unit = units == NIFTI_UNITS_MSEC ? 1e-3 : (units == NIFTI_UNITS_USEC ? 1e-6 : 1);
  // A step of 1 with no unit is what a writer puts who knows none.
  if (units <= NIFTI_UNITS_USEC && (units != NIFTI_UNITS_UNKNOWN || header.pixdim[4] != 1) && header.dim[4] > 1)
  {
    metadata.times = Times::Even(source.layout.frames, header.pixdim[4] * unit, header.toffset * unit);
  }
  metadata.mark = TakeMark(fields.extensions);
  for (const auto & [has, name] : { std::pair(metadata.otherPlace.has_value(), "the second transform"),
                                    { fields.isRescaled, "the rescale, which has been applied" },
                                    { !fields.extensions.empty(), "the extensions" },
                                    { header.descrip[0] != 0, "the description" } })
  {
    metadata.particulars.insert(metadata.particulars.end(), has ? 1 : 0, name);
  }
  source.fields = std::move(fields);
  return source;
}
} // namespace despeckle
