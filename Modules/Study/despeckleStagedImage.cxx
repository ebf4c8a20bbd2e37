#include "despeckleStagedImage.h"

#include <fcntl.h>
#include <unistd.h>

#include <future>

namespace despeckle
{
namespace
{
/** All that `write` puts in the file that it is given, which never fills up. */
std::string
Captured(const std::function<void(const fs::path &)> & write)
{
  std::array<int, 2> ends{};
  if (pipe(ends.data()) != 0)
  {
    throw std::system_error(errno, std::generic_category());
  }
  std::future<std::string> reading = std::async(std::launch::async, [&] {
    std::string             bytes;
    std::array<char, 16384> part{};
    for (ssize_t count = 1; count > 0 || (count < 0 && errno == EINTR);
         bytes.append(part.data(), std::max<ssize_t>(count, 0)))
    {
      count = read(ends[0], part.data(), part.size());
    }
    close(ends[0]);
    return bytes;
  });
  {
    const std::unique_ptr<int, void (*)(const int *)> closer(&ends[1], [](const int * end) { close(*end); });
    write("/dev/fd/" + std::to_string(ends[1]));
  }
  return reading.get();
}
} // namespace

bool
StagedImage::Commit(bool overwrite)
{
  Finish();
  return m_Output->Commit(overwrite);
}

void
StagedImage::WithDestination(const std::function<void(const fs::path &)> & write)
{
  StagedOutput &  output = m_Output ? *m_Output : m_Output.emplace(Path());
  std::error_code unknown;
  // ITK's PNG and JPEG writers end the process when a write fails.
  if (!FormatByName(Path())->holdsSlices && fs::is_directory("/dev/fd", unknown))
  {
    const std::string bytes = Captured(write);
    output.Write(bytes.data(), bytes.size());
  }
  else
  {
    write(output.Path());
  }
}

std::string
EncodePng(const StackLayout & layout, const void * samples)
{
  struct InMemory final : ImageWriter
  {
    using ImageWriter::ImageWriter;
    std::string bytes;
    void
    WithDestination(const std::function<void(const fs::path &)> & write) override
    {
      bytes = Captured(write);
    }
  };
  Source source;
  source.stack.layout = layout;
  InMemory writer("picture.png", source);
  writer.Write(0, 1, samples);
  return writer.bytes;
}
} // namespace despeckle
