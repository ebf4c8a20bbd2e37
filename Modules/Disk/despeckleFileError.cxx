#include "despeckleFileError.h"

#ifndef DESPECKLE_WITHOUT_ITK
#include "itkMacro.h"
#endif

#include <cerrno>
#include <fstream>
#include <regex>

namespace despeckle
{
std::string
CurrentCause()
{
  try
  {
    throw;
  }
#ifndef DESPECKLE_WITHOUT_ITK
  catch (const itk::ExceptionObject & error)
  {
    // Without the class and the address that ITK puts first.
    const std::string text =
      std::regex_replace(error.GetDescription(), std::regex(R"(^(itk::|ITK )ERROR: (\w+\(\w+\): )?)"), "");
    return std::regex_replace(text, std::regex(R"(\s*\n\s*)"), " ");
  }
#endif
  catch (const std::bad_alloc &)
  {
    return "there is not enough memory for it";
  }
  catch (const fs::filesystem_error & error)
  {
    return error.code().message();
  }
  catch (const std::exception & error)
  {
    return error.what();
  }
}

void
RequireReadable(const fs::path & path)
{
  const fs::file_status status = fs::status(path);
  if (!fs::exists(status))
  {
    throw std::runtime_error("no such file");
  }
  if (!fs::is_regular_file(status))
  {
    throw std::runtime_error("not a regular file");
  }
  if (!std::ifstream(path))
  {
    throw std::runtime_error("cannot be read: " + std::generic_category().message(errno));
  }
  if (fs::file_size(path) == 0)
  {
    throw std::runtime_error("the file is empty");
  }
}
} // namespace despeckle
