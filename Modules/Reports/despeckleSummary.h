#ifndef despeckleSummary_h
#define despeckleSummary_h

#include "despeckleJob.h"

// A run's records in words.
namespace despeckle
{
/** The method and the kind of scan, of a file that was done. */
std::string
WorkOf(const Record & record);

/** The reason, which then starts with the input's name. */
std::string
ReasonWithName(const Record & record);

class Summary
{
public:
  void
  Add(const Record & record);

  bool
  HasFailures() const
  {
    return m_Failed > 0;
  }

  std::string
  Counts() const;

  /** Empty unless the DICOM results are over five times their inputs. */
  std::string
  AdviceOnSize() const;

private:
  std::size_t    m_Despeckled{};
  std::size_t    m_Unchanged{};
  std::size_t    m_Skipped{};
  std::size_t    m_Failed{};
  std::uintmax_t m_InputBytes{};
  std::uintmax_t m_ResultBytes{};
};
} // namespace despeckle

#endif
