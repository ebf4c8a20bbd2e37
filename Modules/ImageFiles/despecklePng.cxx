#include "despeckleExif.h"
#include "despeckleFormatFunctions.h"
#include "despeckleLongJump.h"
#include "despeckleNumbers.h"
#include "itk_png.h"

#include <cstring>

namespace despeckle
{
namespace
{
struct Chunk
{
  std::string name;
  std::string bytes;
};

/** Those that do not hold the pixels. */
using Chunks = std::vector<Chunk>;

[[noreturn]] void
Fail(png_structp png, png_const_charp cause)
{
  static_cast<LongJump *>(png_get_error_ptr(png))->Fail(cause);
}

/** libpng only warns of too many rows, and of a wrong checksum after the last. */
void
Judge(png_structp png, png_const_charp cause)
{
  if (std::string_view(cause).rfind("IDAT", 0) == 0)
  {
    Fail(png, cause);
  }
}

template <bool VReads>
struct Session
{
  Session() = default;
  Session(const Session &) = delete;
  Session &
  operator=(const Session &) = delete;
  ~Session() { VReads ? png_destroy_read_struct(&png, &info, nullptr) : png_destroy_write_struct(&png, &info); }

  LongJump    jump;
  png_structp png{ (VReads ? png_create_read_struct
                           : png_create_write_struct)(PNG_LIBPNG_VER_STRING, &jump, Fail, Judge) };
  png_infop   info{ png_create_info_struct(png) };
};

void
TakeBytes(png_structp png, png_bytep bytes, std::size_t count)
{
  auto & rest = *static_cast<std::string_view *>(png_get_io_ptr(png));
  if (rest.size() < count)
  {
    png_error(png, "it ends too soon");
  }
  rest.remove_prefix(rest.copy(reinterpret_cast<char *>(bytes), count));
}

void
GiveBytes(png_structp png, png_bytep bytes, std::size_t count)
{
  static_cast<std::string *>(png_get_io_ptr(png))->append(bytes, bytes + count);
}

/** Takes from a chunk what every format may need to know, and returns whether a PNG result keeps it. */
bool
Interpret(const Chunk & chunk, bool wasExpanded, Source & source)
{
  Metadata &  metadata = source.metadata;
  std::string afterKey = chunk.bytes.substr(std::min(chunk.bytes.find('\0'), chunk.bytes.size() - 1) + 1);
  if (chunk.name == "acTL")
  {
    throw std::runtime_error("it is an animated PNG, which cannot be read; save it as MP4, AVI or TIFF");
  }
  if (const Mark mark = chunk.name == "tEXt" ? Mark::TakeFrom(afterKey) : Mark())
  {
    metadata.mark = mark;
    return false;
  }
  // These are in terms of the stored samples.
  if (wasExpanded && (chunk.name == "sBIT" || chunk.name == "bKGD" || chunk.name == "hIST"))
  {
    return false;
  }
  // ITK writes the spacing here as it is, whatever the unit.
  if (chunk.name == "sCAL" && !chunk.bytes.empty() && NumberIn(afterKey) > 0)
  {
    source.geometry.spacing = { std::abs(NumberIn(chunk.bytes.substr(1, chunk.bytes.find('\0') - 1), 1)),
                                NumberIn(afterKey),
                                1 };
  }
  else if (chunk.name == "eXIf")
  {
    metadata.orientation = OrientationIn(chunk.bytes);
  }
  else if (chunk.name == "sBIT" && chunk.bytes[0] < static_cast<int>(8 * BytesOf(source.layout.type)))
  {
    // PNG's significant bits are the high ones, unlike those of the other formats.
    metadata.particulars.emplace_back("the number of significant bits");
  }
  else if (chunk.name == "tEXt" || chunk.name == "iTXt" || chunk.name == "zTXt" || chunk.name == "iCCP" ||
           chunk.name == "pHYs")
  {
    metadata.particulars.emplace_back("the text, resolution or colour profile");
  }
  // A capital at the end forbids copying a chunk that is not understood. Apple's iDOT has offsets into the pixels.
  return chunk.name[3] >= 'a' ||
         std::string_view("bKGD cHRM cICP gAMA iCCP pCAL sBIT sCAL sRGB tIME").find(chunk.name) != std::string::npos;
}

Chunks
NewChunks(const Source & source)
{
  Chunks chunks;
  if (const auto & spacing = source.geometry.spacing; spacing[0] != 1 || spacing[1] != 1)
  {
    chunks.push_back({ "sCAL", "\1" + FormatNumber(spacing[0]) + '\0' + FormatNumber(spacing[1]) });
  }
  if (source.metadata.orientation != 1)
  {
    chunks.push_back({ "eXIf", ExifWith(source.metadata.orientation) });
  }
  return chunks;
}

std::string
Encode(const Layout & layout, const std::uint8_t * pixels, const Chunks & chunks)
{
  constexpr std::array<int, 4> colours{
    PNG_COLOR_TYPE_GRAY, PNG_COLOR_TYPE_GRAY_ALPHA, PNG_COLOR_TYPE_RGB, PNG_COLOR_TYPE_RGB_ALPHA
  };
  std::string    bytes;
  Session<false> session;
  session.jump.Run("PNG cannot hold it", [&, png = session.png] {
    png_set_write_fn(png, &bytes, GiveBytes, [](png_structp) {});
    png_set_IHDR(png,
                 session.info,
                 static_cast<png_uint_32>(layout.size[0]),
                 static_cast<png_uint_32>(layout.size[1]),
                 static_cast<int>(8 * BytesOf(layout.type)),
                 colours[layout.channels - 1],
                 PNG_INTERLACE_NONE,
                 PNG_COMPRESSION_TYPE_DEFAULT,
                 PNG_FILTER_TYPE_DEFAULT);
    png_write_info(png, session.info);
    for (const Chunk & chunk : chunks)
    {
      png_write_chunk(png,
                      reinterpret_cast<png_const_bytep>(chunk.name.c_str()),
                      reinterpret_cast<png_const_bytep>(chunk.bytes.data()),
                      chunk.bytes.size());
    }
    png_set_swap(png);
    for (Coordinate y = 0; y < layout.size[1]; ++y)
    {
      png_write_row(png, pixels + y * (layout.SliceBytes() / layout.size[1]));
    }
    png_write_end(png, nullptr);
  });
  return bytes;
}
} // namespace

Source
OpenPng(const fs::path & path)
{
  constexpr const char * damaged = "not a PNG file, or a truncated or damaged one";
  const std::string      bytes = ByteRange(path).Text();
  std::string_view       rest = bytes;
  Session<true>          session;
  png_structp            png = session.png;
  png_infop              info = session.info;
  bool                   wasExpanded = false;
  int                    passes = 1;
  session.jump.Run(damaged, [&] {
    png_set_read_fn(png, &rest, TakeBytes);
    // All but those that the pixels need are handed over as they are.
    png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_ALWAYS, nullptr, -1);
    png_read_info(png, info);
    wasExpanded = png_get_color_type(png, info) == PNG_COLOR_TYPE_PALETTE || png_get_bit_depth(png, info) < 8 ||
                  png_get_valid(png, info, PNG_INFO_tRNS) != 0;
    png_set_expand(png);
    png_set_swap(png);
    passes = png_set_interlace_handling(png);
    png_read_update_info(png, info);
  });
  const Layout layout{ { png_get_image_width(png, info), png_get_image_height(png, info), 1 },
                       1,
                       png_get_bit_depth(png, info) == 16 ? SampleType::UInt16 : SampleType::UInt8,
                       png_get_channels(png, info) };
  RequireWithinLimits(layout);
  const auto pixels = UntouchedBytes(layout.SliceBytes());
  session.jump.Run(damaged, [&] {
    for (Coordinate row = 0; row < passes * layout.size[1]; ++row)
    {
      png_read_row(png, pixels.get() + row % layout.size[1] * png_get_rowbytes(png, info), nullptr);
    }
    png_read_end(png, info);
  });

  Source             source = SourceOwning(layout, pixels);
  Chunks             chunks;
  png_unknown_chunkp found = nullptr;
  for (int k = 0, count = png_get_unknown_chunks(png, info, &found); k < count; ++k)
  {
    const Chunk chunk{ { found[k].name, found[k].name + 4 }, { found[k].data, found[k].data + found[k].size } };
    if (Interpret(chunk, wasExpanded, source))
    {
      chunks.push_back(chunk);
    }
  }
  source.fields = chunks;
  return source;
}

std::vector<std::string>
PngCaveats(const Source & source, const std::string &)
{
  if (source.layout.channels == 2 && FieldsOf<Chunks>(source) == nullptr)
  {
    return { "SimpleITK cannot open a PNG of grey with alpha; for it, write .nrrd or .mha" };
  }
  return {};
}

Encoder
StartPng(const Source & source, const Destination & destination)
{
  Chunks chunks = FieldsOf<Chunks>(source) != nullptr ? *FieldsOf<Chunks>(source) : NewChunks(source);
  if (source.metadata.mark)
  {
    chunks.push_back({ "tEXt", std::string(Mark::Key) + '\0' + source.metadata.mark.Text() });
  }
  return { [chunks, layout = source.layout, write = destination.write](const std::uint8_t * pixels) {
    const std::string bytes = Encode(layout, pixels, chunks);
    write(bytes.data(), bytes.size());
  } };
}
} // namespace despeckle
