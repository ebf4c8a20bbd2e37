#ifndef despeckleLinkRelay_h
#define despeckleLinkRelay_h

#include "despeckleFilterOptions.h"

namespace despeckle::link
{
struct Addresses
{
  /** HOST:PORT */
  std::string source;
  std::string listen{ "127.0.0.1" };
  /** 0 takes any that is free. */
  std::uint16_t port{ 18945 };
};

struct Reporter
{
  std::function<void(const std::string &)> error;
  std::function<void(const std::string &)> event;
  /** Once a second. */
  std::function<void(const std::string &)> status;
};

/** Is a client of the source and a server for viewers, until the process is interrupted or asked to end. docs/live.md
 * has the rules. Throws std::invalid_argument for a wrong address, and std::runtime_error if it cannot listen. */
void
RunRelay(const Addresses & addresses, const FilterOptions & options, unsigned threads, const Reporter & reporter);
} // namespace despeckle::link

#endif
