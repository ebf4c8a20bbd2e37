#include "DespeckleUltrasoundLive.h"

#include "despeckleEscape.h"
#include "despeckleImageReader.h"
#include "despeckleLiveStream.h"
#include "despeckleStagedOutput.h"

#include <fstream>
#include <iostream>

namespace despeckle::slicer
{
namespace
{
/** ImageWriter would wait for the disk, and this file lives for a moment. */
void
WriteFrame(const fs::path & path, const PixelSpan & pixels, const std::vector<std::string> & notes)
{
  const fs::path unfinished = fs::path(path) += ".part";
  std::ofstream  file(unfinished, std::ios::binary);
  file << "NRRD0004\n";
  for (const std::string & note : notes)
  {
    file << "# " << Escaped(note) << '\n';
  }
  const char * type = IsFloating(pixels.type)            ? (pixels.type == SampleType::Float32 ? "float" : "double")
                      : pixels.type == SampleType::UInt8 ? "unsigned char"
                                                         : NameOf(pixels.type);
  file << "type: " << type
       << "\nendian: little\nencoding: raw\ndimension: 4\nkinds: vector domain domain domain\nsizes: "
       << pixels.channels << ' ' << pixels.box.Size(0) << ' ' << pixels.box.Size(1) << ' ' << pixels.box.Size(2)
       << "\n\n";
  file.write(reinterpret_cast<const char *>(pixels.first), pixels.ByteCount());
  file.close();
  if (!file)
  {
    throw std::runtime_error(fs::absolute(unfinished).string() + " cannot be written");
  }
  fs::rename(unfinished, path);
}
} // namespace

void
FollowFrames(const Call & call)
{
  const FilterOptions options = call.GetOptions();
  const fs::path      input = fs::u8path(call.Files()[0]);
  const fs::path      output = fs::u8path(call.Files()[1]);
  Threads             threads;
  LiveStream          stream;
  PixelBuffer         result;
  for (std::string line; std::getline(std::cin, line);)
  {
    {
      Ledger              ledger;
      HostedPlan::Request request{ OpenImage(input, ledger), {}, {}, false, options.settings };
      if (options.maskMode == Masking::Mode::Given)
      {
        request.mask = OpenImage(options.maskFile, ledger);
      }
      else
      {
        request.masking = options.maskMode;
      }
      const auto resultFor = [&](const Source & picture) {
        const Layout & layout = picture.layout;
        return result.Reset(layout.Whole().box, ResultTypeOf(layout, options.settings), layout.channels);
      };
      Blaming(input, [&] { stream.Push(request, resultFor, threads); });
    }
    // The input is closed by now, as Windows needs it to be before the next is written.
    if (IsTaken(output))
    {
      ThrowTaken(output);
    }
    WriteFrame(output, result.Span(), stream.Notes());
  }
}
} // namespace despeckle::slicer
