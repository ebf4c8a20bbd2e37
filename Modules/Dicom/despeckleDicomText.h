#ifndef despeckleDicomText_h
#define despeckleDicomText_h

#include <string>

namespace despeckle::dicom
{
/** A text in the file's own character set, and then `ending`, in ASCII. To fit into so many bytes, the text loses whole
 * characters from its end. */
std::string
WithEnding(const std::string & text, const std::string & characterSet, const std::string & ending, std::size_t bytes);
} // namespace despeckle::dicom

#endif
