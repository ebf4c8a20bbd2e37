#ifndef despeckleLinkFilter_h
#define despeckleLinkFilter_h

#include "despeckleFilterOptions.h"
#include "despeckleLinkMessage.h"
#include "despeckleLiveStream.h"

#include <map>

namespace despeckle::link
{
/** Despeckles the frames of a source, with a stream for each of its devices. */
class Filter
{
public:
  /** Reads the mask's file, if there is one. */
  Filter(const FilterOptions & options, unsigned threads);

  /** Adds its notes. A frame that cannot be filtered keeps its pixels, or the viewer would go on showing an old one. */
  Message
  Despeckled(const Message & frame, std::vector<std::string> & notes);

  void
  Reset()
  {
    m_Devices.clear();
  }

private:
  struct Device
  {
    LiveStream stream;
    bool       hasShownEchoes{};
  };

  HostedPlan::Request           m_Request;
  Threads                       m_Threads;
  std::map<std::string, Device> m_Devices;
  PixelBuffer                   m_Mask;
  PixelBuffer                   m_Result;
};
} // namespace despeckle::link

#endif
