#ifndef despeckleDicomDirectory_h
#define despeckleDicomDirectory_h

#include "despeckleDicomFile.h"

#include <map>

class DcmItem;

namespace despeckle::dicom
{
/** A DICOMDIR for results. */
class Directory
{
public:
  /** The one that listed their sources. It lends what a record needs and a file may lack. */
  explicit Directory(const File & model);
  Directory(const Directory &) = delete;
  Directory &
  operator=(const Directory &) = delete;
  ~Directory();

  static bool
  IsOurs(const File & index);

  /** `id` is the file's path, in parts. */
  void
  Add(const File & file, const std::vector<std::string> & id);

  /** The same files give the same bytes. */
  std::string
  ToBytes() const;

private:
  struct Node;
  std::unique_ptr<Node> m_Root;
  /** The model's records, by the UIDs of their studies. */
  std::map<std::string, DcmItem *> m_Studies;
};
} // namespace despeckle::dicom

#endif
