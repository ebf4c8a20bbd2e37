#ifndef despeckleCommands_h
#define despeckleCommands_h

#include "despeckleLinkRelay.h"
#include "despeckleScoreFiles.h"
#include "despeckleSimulation.h"
#include "despeckleTerminal.h"
#include "despeckleTrials.h"

// Each command returns the exit status. It throws std::invalid_argument for a wrong call, and std::runtime_error for a
// bad file.
namespace despeckle
{
enum ExitStatus
{
  Success = 0,
  InputFailed = 1,
  WrongCall = 2
};

struct Arguments
{
  std::string input;
  std::string output;
  JobOptions  job;
  /** The files that options of the settings name, by the options' names. */
  std::map<std::string, fs::path> optionFiles;
  std::string                     savedModelFile;
  std::string                     overlayFile;
  std::optional<fs::path>         reviewFile;
  SimulationOptions               simulation;
  ScoreFiles                      scoreFiles;
  ScoreRequest                    score;
  std::vector<std::string>        pictures;
  TrialOptions                    trials;
  link::Addresses                 addresses;
  unsigned                        threads{};
  bool                            json{};
  bool                            quiet{};
  /** Of the Python package's cluster. */
  std::optional<std::string> scheduler;
  std::optional<unsigned>    workers;
};

using Command = ExitStatus (*)(const Arguments &, Terminal &);

/** The steps before and after the main command's work, which the cluster shares. */
void
RequireRunnable(const Arguments & arguments);
void
WriteReview(const Arguments & arguments, const JobOptions & options, std::vector<Record> records, Threads & threads);

constexpr const char * ReviewNote = "the review; text that is burned into the pictures is visible in it";

ExitStatus
DespeckleCommand(const Arguments & arguments, Terminal & terminal);
ExitStatus
InspectCommand(const Arguments & arguments, Terminal & terminal);
ExitStatus
MethodsCommand(const Arguments & arguments, Terminal & terminal);

ExitStatus
ScoreCommand(const Arguments & arguments, Terminal & terminal);
ExitStatus
FitNiqeCommand(const Arguments & arguments, Terminal & terminal);
ExitStatus
CompareCommand(const Arguments & arguments, Terminal & terminal);

/** The whole program, for main() and for the Python package's command. */
ExitStatus
RunProgram(int count, const char * const * words);

/** Returns the command to run; or null, once it has printed the help or the version. It loads the options' files. */
Command
ParseArguments(int count, const char * const * words, Arguments & arguments);

/** The main command's options and the cluster's. It opens no file. Returns false once it has printed the help or the
 * version. */
bool
ParseClusterArguments(int count, const char * const * words, Arguments & arguments);
} // namespace despeckle

#endif
