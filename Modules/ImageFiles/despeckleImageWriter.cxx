#include "despeckleImageWriter.h"

#include <cerrno>

namespace despeckle
{
namespace
{
bool
IsWriteFailure(int error)
{
#ifdef EDQUOT
  if (error == EDQUOT)
  {
    return true;
  }
#endif
  return error == ENOSPC || error == EFBIG || error == EIO;
}
} // namespace

ImageWriter::ImageWriter(const fs::path & path, const Source & source)
  : m_Path(path)
  , m_Layout(source.stack.layout)
{
  const ImageFormat * format = FormatByName(path);
  if (format == nullptr)
  {
    throw FileError(path, "the name must end in .png, .jpg, .tif, .nrrd, .mha or .nii, as only DICOM can become DICOM");
  }
  const bool holdsType =
    format->types.empty() || std::count(format->types.begin(), format->types.end(), m_Layout.type) > 0;
  const std::string type = itk::ImageIOBase::GetComponentTypeAsString(ComponentOf(m_Layout.type));
  if (!holdsType || (format->lossy && m_Layout.channels % 2 == 0))
  {
    throw FileError(path,
                    format->name + " cannot hold " + (holdsType ? "an alpha channel" : "pixels of the type " + type) +
                      "; write .nrrd, .mha or .nii");
  }
  if (!format->holdsSlices && m_Layout.size[2] > 1)
  {
    throw FileError(path,
                    format->name + " cannot hold " + std::to_string(m_Layout.size[2]) +
                      " frames; write .nrrd, .mha, .nii or .tif");
  }

  const Geometry & geometry = source.geometry;
  const unsigned   dimensions = format->holdsSlices ? geometry.dimensions : 2;
  m_IO = format->newIO();
  m_IO->SetNumberOfDimensions(dimensions);
  for (unsigned axis = 0; axis < dimensions; ++axis)
  {
    m_IO->SetDimensions(axis, static_cast<itk::SizeValueType>(m_Layout.size[axis]));
    m_IO->SetSpacing(axis, geometry.spacing[axis]);
    m_IO->SetOrigin(axis, geometry.origin[axis]);
    m_IO->SetDirection(axis,
                       std::vector<double>(geometry.axes[axis].begin(), geometry.axes[axis].begin() + dimensions));
  }
  using Pixel = itk::IOPixelEnum;
  m_IO->SetComponentType(ComponentOf(m_Layout.type));
  m_IO->SetNumberOfComponents(static_cast<unsigned>(m_Layout.channels));
  m_IO->SetPixelType(std::array{ Pixel::SCALAR, Pixel::VECTOR, Pixel::RGB, Pixel::RGBA }[m_Layout.channels - 1]);
  if (format->name == source.format)
  {
    m_IO->SetMetaDataDictionary(source.metaData);
  }
  m_Streams = format->name == "MetaImage" && m_Layout.SliceBytes() * m_Layout.size[2] >= SmallestStreamedBytes;
  m_IO->SetUseStreamedWriting(m_Streams);
}

void
ImageWriter::Write(Coordinate first, Coordinate end, const void * slices)
{
  const auto * bytes = static_cast<const std::uint8_t *>(slices);
  if (m_Streams || end - first == m_Layout.size[2])
  {
    WriteToFile(first, end, slices);
  }
  else
  {
    m_Pixels.reserve(m_Layout.size[2] * m_Layout.SliceBytes());
    m_Pixels.insert(m_Pixels.end(), bytes, bytes + (end - first) * m_Layout.SliceBytes());
  }
}

void
ImageWriter::WriteToFile(Coordinate first, Coordinate end, const void * slices)
{
  m_IO->SetIORegion(SlicesOf(*m_IO, first, end));
  WithDestination([&](const fs::path & destination) {
    m_IO->SetFileName(destination.string());
    // Several of ITK's writers ignore a failed write, so errno has to tell.
    errno = 0;
    std::string failure;
    try
    {
      m_IO->Write(slices);
    }
    catch (const itk::ExceptionObject &)
    {
      failure = CurrentCause();
    }
    if (IsWriteFailure(errno))
    {
      failure = std::generic_category().message(errno);
    }
    if (!failure.empty())
    {
      throw FileError(m_Path, "cannot be written: " + failure);
    }
  });
}

void
ImageWriter::Finish()
{
  if (!m_Pixels.empty())
  {
    WriteToFile(0, m_Layout.size[2], m_Pixels.data());
  }
}
} // namespace despeckle
