#include "despeckleCommands.h"

#include <csignal>
#include <iostream>

namespace despeckle
{
ExitStatus
RunProgram(int count, const char * const * words)
{
  // Past a limit on file size, a write then fails like any other.
  std::signal(SIGXFSZ, SIG_IGN);
  dicom::SilenceToolkit();
  Terminal terminal;
  try
  {
    Arguments        arguments;
    const Command    command = ParseArguments(count, words, arguments);
    const ExitStatus status = command != nullptr ? command(arguments, terminal) : Success;
    if (!std::cout.flush())
    {
      throw std::runtime_error("standard output cannot be written");
    }
    return status;
  }
  catch (const std::invalid_argument & error)
  {
    terminal.Message(error.what());
    return WrongCall;
  }
  catch (const std::exception &)
  {
    terminal.Message(CurrentCause());
    return InputFailed;
  }
}
} // namespace despeckle
