#ifndef DespeckleUltrasoundCall_h
#define DespeckleUltrasoundCall_h

#include "despeckleFilterOptions.h"

namespace despeckle::slicer
{
/** The words that the module is started with. Errors are std::invalid_arguments. */
class Call
{
public:
  explicit Call(const std::vector<std::string> & words);

  const std::vector<std::string> &
  Files() const
  {
    return m_Files;
  }

  bool
  Has(const std::string & flag) const
  {
    return m_Flags.count(flag) > 0;
  }

  /** Empty if the flag is not given. */
  std::string
  Value(const std::string & flag) const;

  /** Sets the parameter, if its flag is given. */
  void
  Read(const Parameter & parameter) const;

  /** Slicer passes the parameters of every method. Only those of the chosen one count. */
  FilterOptions
  GetOptions() const;

private:
  std::map<std::string, std::string> m_Flags;
  std::vector<std::string>           m_Files;
};
} // namespace despeckle::slicer

#endif
