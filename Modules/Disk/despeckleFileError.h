#ifndef despeckleFileError_h
#define despeckleFileError_h

#include <filesystem>
#include <stdexcept>

namespace despeckle
{
namespace fs = std::filesystem;

/** A fault of one file. The message is its path and the cause. */
class FileError : public std::runtime_error
{
public:
  FileError(const fs::path & path, const std::string & cause)
    : std::runtime_error(path.string() + ": " + cause)
  {}
};

/** The cause of the exception that is being handled, in one line. Any that is not a std::exception goes on. */
std::string
CurrentCause();

/** Runs `work`, and names the file in whatever goes wrong, unless another is named already. */
template <typename TWork>
auto
Blaming(const fs::path & path, const TWork & work)
{
  try
  {
    return work();
  }
  catch (const FileError &)
  {
    throw;
  }
  catch (const std::exception &)
  {
    throw FileError(path, CurrentCause());
  }
}

/** Throws std::runtime_error unless the path is a regular file that can be read and is not empty. */
void
RequireReadable(const fs::path & path);
} // namespace despeckle

#endif
