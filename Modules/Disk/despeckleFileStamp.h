#ifndef despeckleFileStamp_h
#define despeckleFileStamp_h

#include "despeckleFileError.h"

#include <cstdint>
#include <optional>

namespace despeckle
{
/** Which file a name leads to, and the state that it is in. Take it before the first read. */
class FileStamp
{
public:
  /** The device and the inode, which are the same under every name of a file. */
  using Identity = std::pair<std::uint64_t, std::uint64_t>;
  /** The size, and the time of the last write. */
  using Contents = std::pair<std::int64_t, std::int64_t>;

  explicit FileStamp(fs::path path);

  const fs::path &
  Path() const
  {
    return m_Path;
  }
  /** Empty if the name leads to no file. */
  const std::optional<Identity> &
  GetIdentity() const
  {
    return m_Identity;
  }
  const Contents &
  GetContents() const
  {
    return m_Contents;
  }

  /** Libraries open a file again by its name for each part. Call this after a read, to know that all the parts came
   * from one file. Throws a FileError. */
  void
  RequireUnchanged() const;

private:
  fs::path                m_Path;
  std::optional<Identity> m_Identity;
  Contents                m_Contents;
  /** Unlike the time of the last write, no copying tool can set this back. */
  std::int64_t m_StatusChanged{};
};
} // namespace despeckle

#endif
