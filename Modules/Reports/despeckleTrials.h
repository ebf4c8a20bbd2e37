#ifndef despeckleTrials_h
#define despeckleTrials_h

#include "despeckleJob.h"
#include "despeckleScore.h"

namespace despeckle
{
/** What each method made of one frame of a file. */
struct Trials
{
  struct Trial
  {
    /** "input" for the first. */
    std::string method;
    /** Gives this result, for all frames. */
    std::string command;
    double      milliseconds;
    Scores      scores;
    std::string png;
    /** Of what it removed. It is empty for the input, and for a picture of RF lines. */
    std::string removedPng;
  };

  std::string file;
  std::string scanner;
  Coordinate  frame{};
  Coordinate  frames{};
  /** A pixel's height over its width. */
  double                   aspect{ 1 };
  std::vector<Trial>       trials;
  std::vector<std::string> notes;
  /** The method that "auto" picks. */
  std::string automatic;
};

struct TrialOptions
{
  /** Empty for all that smooth. */
  std::vector<std::string> methods;
  fs::path                 reference;
  /** Only to be named in the commands. The job has its weights. */
  fs::path weightsFile;
  /** By default, the middle one. */
  std::optional<Coordinate> frame;
};

/** Throws FileErrors, and std::invalid_argument for options that make no sense. */
Trials
RunTrials(const fs::path &     input,
          const TrialOptions & options,
          const JobOptions &   job,
          Threads &            threads,
          const Progress &     progress);
} // namespace despeckle

#endif
