#include "despeckleDeflate.h"
#include "despeckleFormatFunctions.h"
#include "despeckleNifti.h"

#include <cstring>

namespace despeckle
{
namespace
{
using Role = Storage::Role;

void
SetTransforms(const Geometry & geometry, nifti_1_header & header)
{
  mat44 form{};
  for (unsigned row = 0; row < 3; ++row)
  {
    for (unsigned axis = 0; axis < 3; ++axis)
    {
      form.m[row][axis] = static_cast<float>(NiftiSigns[row] * geometry.axes[axis][row] * geometry.spacing[axis]);
    }
    form.m[row][3] = static_cast<float>(NiftiSigns[row] * geometry.origin[row]);
    std::copy_n(form.m[row], 4, std::array{ &header.srow_x[0], &header.srow_y[0], &header.srow_z[0] }[row]);
  }
  nifti_mat44_to_quatern(form,
                         &header.quatern_b,
                         &header.quatern_c,
                         &header.quatern_d,
                         &header.qoffset_x,
                         &header.qoffset_y,
                         &header.qoffset_z,
                         &header.pixdim[1],
                         &header.pixdim[2],
                         &header.pixdim[3],
                         &header.pixdim[0]);
  header.sform_code = NIFTI_XFORM_SCANNER_ANAT;
  header.qform_code = IsSheared(geometry) ? NIFTI_XFORM_UNKNOWN : NIFTI_XFORM_SCANNER_ANAT;
}

NiftiFields
NewFields(const Source & source)
{
  const Layout &   layout = source.layout;
  const Metadata & metadata = source.metadata;
  if (std::max({ layout.size[0], layout.size[1], layout.size[2], layout.frames }) > INT16_MAX)
  {
    throw std::runtime_error("NIfTI cannot hold more than 32767 pixels or frames along an axis");
  }
  NiftiFields      fields{ {}, {}, Storage::For(layout, 3), false };
  nifti_1_header & header = fields.header;
  // Only bytes can be a colour. Other channels have an axis of their own, the last.
  const bool hasVectors = layout.channels == 2 || (layout.channels > 2 && layout.type != SampleType::UInt8);
  std::rotate(
    fields.storage.axes.begin(), fields.storage.axes.begin() + (hasVectors ? 1 : 0), fields.storage.axes.end());
  const Coordinate                dimensions = hasVectors ? 5 : (layout.frames > 1 ? 4 : SpaceAxesFor(source));
  const std::array<Coordinate, 8> sizes{
    dimensions, layout.size[0], layout.size[1], layout.size[2], layout.frames, hasVectors ? layout.channels : 1, 1, 1
  };
  std::transform(sizes.begin(), sizes.end(), header.dim, [](Coordinate size) { return static_cast<short>(size); });
  std::fill_n(header.pixdim, sizes.size(), 1);
  if (hasVectors)
  {
    header.intent_code = NIFTI_INTENT_VECTOR;
    NiftiColourName.copy(header.intent_name, source.hints.mayBeVectors ? 0 : NiftiColourName.size());
  }
  SetTransforms(source.geometry, header);
  header.xyzt_units = metadata.times ? NIFTI_UNITS_MM | NIFTI_UNITS_SEC : NIFTI_UNITS_MM;
  header.pixdim[4] = metadata.times ? static_cast<float>(metadata.times.MeanStep()) : 1;
  header.toffset = static_cast<float>(metadata.times.First());
  header.scl_slope = static_cast<float>(metadata.rescale.slope);
  header.scl_inter = static_cast<float>(metadata.rescale.intercept);
  return fields;
}

/** The header, the extensions and the mark. */
std::string
StartOfFile(NiftiFields fields, const Mark & mark)
{
  if (mark)
  {
    fields.extensions.push_back({ NIFTI_ECODE_COMMENT, mark.Text() });
  }
  std::string rest = WordOf(fields.extensions.empty() ? 0 : 1, 4);
  for (auto & [code, bytes] : fields.extensions)
  {
    constexpr Coordinate multiple = 16;
    bytes.resize(CeilDivide(static_cast<Coordinate>(bytes.size()) + 8, multiple) * multiple - 8);
    rest += WordOf(bytes.size() + 8, 4) + WordOf(code, 4) + bytes;
  }
  nifti_1_header &    header = fields.header;
  const Storage::Axis first = fields.storage.axes[0];
  const Coordinate    colours = first.role == Role::Channel ? first.size : 1;
  header.sizeof_hdr = sizeof header;
  const int complex = fields.storage.type == SampleType::Float32 ? DT_COMPLEX64 : DT_COMPLEX128;
  header.datatype = colours > 1 ? static_cast<short>(colours == 2 ? complex : (colours == 3 ? DT_RGB24 : DT_RGBA32))
                                : NiftiTypes.at(static_cast<std::size_t>(fields.storage.type)).first;
  header.bitpix = static_cast<short>(8 * colours * BytesOf(fields.storage.type));
  header.vox_offset = static_cast<float>(sizeof header + rest.size());
  std::memcpy(header.magic, "n+1", sizeof header.magic);
  return std::string(reinterpret_cast<const char *>(&header), sizeof header) + rest;
}
} // namespace

std::vector<std::string>
NiftiCaveats(const Source & source, const std::string &)
{
  if (IsSheared(source.geometry))
  {
    return { "ITK cannot open a NIfTI whose axes are not at right angles; for ITK, write .nrrd or .mha" };
  }
  return {};
}

Encoder
StartNifti(const Source & source, const Destination & destination)
{
  const Layout & layout = source.layout;
  const auto *   own = FittingFieldsOf<NiftiFields>(source);
  NiftiFields    fields = own != nullptr ? *own : NewFields(source);
  // What is made of RF lines is in units of its own.
  const bool rescales = fields.isRescaled && IsFloating(layout.type);
  if (!rescales && (fields.isRescaled || fields.storage.type != layout.type))
  {
    fields.storage.type = layout.type;
    fields.header.scl_slope = 1;
    fields.header.scl_inter = fields.header.cal_min = fields.header.cal_max = 0;
  }

  const auto gzip = EndingOf(destination.name) == ".nii.gz" ? std::make_shared<GzipWriter>(destination.write) : nullptr;
  const ByteSink write =
    gzip ? [gzip](const void * bytes, std::size_t count) { gzip->Write(bytes, count); } : destination.write;
  const std::string start = StartOfFile(fields, source.metadata.mark);
  write(start.data(), start.size());
  const Encoder stored = WriteStored(fields.storage, write);
  const auto    unscale = [=, header = fields.header, type = fields.storage.type](const std::uint8_t * slice) {
    const Box         picture = Box::OfSize(layout.size[0], layout.size[1]);
    const PixelBuffer samples(picture, type, layout.channels);
    CopyChanged({ const_cast<std::uint8_t *>(slice), picture, layout.type, layout.channels },
                samples.Span(),
                [&](double value) { return (value - header.scl_inter) / header.scl_slope; });
    stored.append(samples.Span().first);
  };
  return { rescales ? unscale : stored.append, [=] {
            stored.finish();
            if (gzip)
            {
              gzip->Write("", 0, true);
            }
          } };
}
} // namespace despeckle
