#include "despeckleOptionFile.h"

#include <fstream>

namespace despeckle
{
namespace
{
[[noreturn]] void
Refuse(const std::filesystem::path & path, const std::string & cause)
{
  throw std::runtime_error(path.u8string() + ": " + cause);
}
} // namespace

std::string
ReadOptionFile(const std::filesystem::path & path)
{
  // The largest set of networks that may be run takes 16 MB.
  constexpr std::uintmax_t mostMegabytes = 20;
  std::error_code          error;
  const std::uintmax_t     size = std::filesystem::file_size(path, error);
  if (error)
  {
    Refuse(path, error == std::errc::no_such_file_or_directory ? "no such file" : error.message());
  }
  if (size == 0 || size > mostMegabytes * 1'000'000)
  {
    Refuse(path,
           size == 0 ? "the file is empty" : "it is too large: the limit is " + std::to_string(mostMegabytes) + " MB");
  }
  std::string contents(size, '\0');
  if (!std::ifstream(path, std::ios::binary).read(contents.data(), static_cast<std::streamsize>(size)))
  {
    Refuse(path, "cannot be read");
  }
  return contents;
}

void
LoadOptionFile(const Parameter & option, const std::filesystem::path & path, const std::string & contents)
try
{
  option.SetValue(contents);
}
catch (const std::invalid_argument & fault)
{
  Refuse(path, fault.what());
}
} // namespace despeckle
