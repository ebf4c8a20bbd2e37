#include "despeckleImageFormats.h"

#include "despeckleFormatFunctions.h"
#include "itksys/SystemTools.hxx"

#ifdef DESPECKLE_USE_VIDEO
#include "despeckleVideoReader.h"
#include "despeckleVideoWriter.h"
#endif

#include <fstream>

namespace despeckle
{
namespace
{
#ifdef DESPECKLE_USE_VIDEO
using Container = VideoWriter::Container;

Source
OpenVideoFile(const fs::path & path)
{
  return OpenVideo(HeldFile(path));
}

template <Container VContainer>
Encoder
StartVideo(const Source & source, const Destination & destination)
{
  const auto writer = std::make_shared<VideoWriter>(destination.path(), VContainer, source);
  return { [writer](const std::uint8_t * frame) { writer->Append(frame); }, [writer] { writer->Finish(); } };
}

std::vector<std::string>
CaveatsOfVideo(const Source & source, const std::string &)
{
  return VideoWriter::NotesOn(source);
}
#endif

const std::vector<ImageFormat> &
Formats()
{
  using Type = SampleType;
  using Can = ImageFormat::Ability;
  constexpr unsigned                    raster = Can::ExactPixels | Can::Alpha | Can::Spacing;
  constexpr unsigned                    stack = raster | Can::Slices | Can::Depth;
  constexpr unsigned                    text = stack | Can::Place | Can::EachTime | Can::Tags;
  static const std::vector<ImageFormat> formats{
    { "PNG", { ".png" }, OpenPng, StartPng, { Type::UInt8, Type::UInt16 }, raster | Can::Orientation, PngCaveats },
    { "JPEG", { ".jpg", ".jpeg" }, OpenJpeg, StartJpeg, { Type::UInt8 }, Can::Orientation },
    { "BMP", { ".bmp" }, OpenBmp, StartBmp, { Type::UInt8 }, Can::ExactPixels | Can::Alpha, BmpCaveats },
    { "TIFF",
      { ".tif", ".tiff" },
      OpenTiff,
      StartTiff,
      {},
      stack | Can::Orientation | Can::SignificantBits,
      TiffCaveats },
    { "NRRD", { ".nrrd", ".nhdr" }, OpenNrrd, StartNrrd, {}, text, NrrdCaveats },
    { "MetaImage", { ".mha", ".mhd" }, OpenMetaImage, StartMetaImage, {}, text, MetaImageCaveats },
    { "NIfTI", { ".nii", ".nii.gz" }, OpenNifti, StartNifti, {}, stack | Can::Place | Can::Rescale, NiftiCaveats },
#ifdef DESPECKLE_USE_VIDEO
    { "MP4",
      { ".mp4" },
      OpenVideoFile,
      StartVideo<Container::Mp4>,
      { Type::UInt8 },
      Can::Slices | Can::EachTime,
      CaveatsOfVideo },
    { "AVI", { ".avi" }, OpenVideoFile, StartVideo<Container::Avi>, { Type::UInt8 }, Can::Slices, CaveatsOfVideo },
    { "video",
      { ".3g2", ".3gp",  ".asf", ".dv",  ".f4v", ".flv",   ".gif",  ".h264", ".h265", ".hevc", ".ivf", ".m1v",
        ".m2t", ".m2ts", ".m2v", ".m4v", ".mj2", ".mjpeg", ".mjpg", ".mkv",  ".mov",  ".mpeg", ".mpg", ".mts",
        ".mxf", ".nut",  ".ogv", ".qt",  ".rm",  ".ts",    ".vob",  ".webm", ".wmv",  ".wtv",  ".y4m" },
      OpenVideoFile,
      nullptr,
      {} },
#endif
  };
  return formats;
}

std::pair<const ImageFormat *, std::string>
MatchName(const fs::path & path)
{
  const std::string name = LowerCase(path.filename().string());
  for (const ImageFormat & format : Formats())
  {
    for (const std::string & ending : format.endings)
    {
      if (itksys::SystemTools::StringEndsWith(name, ending.c_str()))
      {
        return { &format, ending };
      }
    }
  }
  return {};
}
} // namespace

const ImageFormat *
FormatByName(const fs::path & path)
{
  return MatchName(path).first;
}

std::string
EndingOf(const fs::path & path)
{
  return MatchName(path).second;
}

const ImageFormat *
FormatOfFile(const fs::path & path)
{
  struct Signature
  {
    std::size_t      offset;
    std::string_view bytes;
    const char *     ending;
  };
  using namespace std::string_view_literals;
  std::string start(12, '\0');
  std::ifstream(path, std::ios::binary).read(start.data(), static_cast<std::streamsize>(start.size()));
  for (const Signature & signature : { Signature{ 0, "\x89PNG", ".png" },
                                       { 0, "\xFF\xD8\xFF", ".jpg" },
                                       { 0, "II*\0"sv, ".tif" },
                                       { 0, "MM\0*"sv, ".tif" },
                                       { 0, "NRRD", ".nrrd" },
                                       { 0, "GIF8", ".gif" },
                                       { 8, "AVI ", ".avi" },
                                       { 4, "ftypqt", ".mov" },
                                       { 4, "ftyp", ".mp4" },
                                       { 0, "\x1A\x45\xDF\xA3", ".mkv" },
                                       { 0, "\x30\x26\xB2\x75", ".wmv" },
                                       { 0, "\0\0\1\xBA"sv, ".mpg" } })
  {
    if (start.compare(signature.offset, signature.bytes.size(), signature.bytes) == 0)
    {
      // Motion JPEG with no container starts as a picture does.
      const bool isMotionJpeg = signature.bytes[0] == '\xFF' && EndingOf(path).rfind(".mjp", 0) == 0;
      return FormatByName(isMotionJpeg ? path : signature.ending);
    }
  }
  // Two letters are too few to go by alone.
  return FormatByName(start.rfind("BM", 0) == 0 && start.compare(6, 4, "\0\0\0\0"sv) == 0 ? ".bmp" : path);
}

bool
NamesForeignFormat(const fs::path & path)
{
  constexpr std::string_view known =
    ".apng.avif.dib.eps.exr.heic.heif.ico.j2k.jfif.jp2.jpe.jxl.pam.pbm.pgm.pnm.ppm.psd.svg.tga.webp"
    ".gipl.h5.hdf5.hdr.img.mat.mgh.mgz.mnc.mrc.npy.npz.pic.raw.vti.vtk.zarr"
    ".7z.bz2.csv.docx.gz.htm.html.json.pdf.pptx.tar.txt.xml.xz.zip.zst.";
  return path.has_extension() && known.find(LowerCase(path.extension().string()) + ".") != std::string::npos;
}

std::string
LowerCase(const std::string & text)
{
  return itksys::SystemTools::LowerCase(text);
}

void
RequireWithinLimits(const Layout & layout)
{
  const auto product = [](Coordinate a, Coordinate b) { return static_cast<double>(a) * static_cast<double>(b); };
  const auto [width, height, depth] = layout.size;
  if (std::min({ width, height, depth, layout.frames }) < 1 || product(width, height) > (1U << 28U) ||
      product(depth, layout.frames) > 1e6)
  {
    throw std::runtime_error("its size is outside the limits of 1 to 268435456 pixels a slice and 1000000 slices");
  }
  if (layout.channels < 1 || layout.channels > 4)
  {
    throw std::runtime_error("its pixels have " + std::to_string(layout.channels) +
                             " components, and are neither grey nor colour");
  }
}

Source
SourceOwning(const Layout & layout, std::shared_ptr<std::uint8_t> pixels)
{
  return { layout, [layout, pixels = std::move(pixels)](Coordinate time, const Box &, PixelBuffer &) {
            return PixelSpan{ pixels.get() + time * layout.size[2] * layout.SliceBytes(),
                              layout.Whole().box,
                              layout.type,
                              layout.channels };
          } };
}
} // namespace despeckle
