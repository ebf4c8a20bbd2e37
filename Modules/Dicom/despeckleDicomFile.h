#ifndef despeckleDicomFile_h
#define despeckleDicomFile_h

#include "despeckleDicomHeader.h"
#include "despeckleFileStamp.h"

#include <filesystem>
#include <memory>

class DcmFileFormat;

namespace despeckle::dicom
{
class Pixels;

/** By the first bytes: the DICM mark, or a data set with no preamble. */
bool
LooksLikeDicom(const std::filesystem::path & path);

/** Stops DCMTK from logging to the terminal. A program calls this; a library leaves it to its host. */
void
SilenceToolkit();

/** Loads this dictionary if DCMTK found none of its own. */
void
UseDictionary(const std::filesystem::path & path);

/** An open DICOM file. Its members throw std::runtime_error with the cause, and leave naming the file to the caller. */
class File
{
public:
  explicit File(std::filesystem::path path);
  File(const File &) = delete;
  File &
  operator=(const File &) = delete;
  ~File();

  const std::filesystem::path &
  Path() const
  {
    return m_Stamp.Path();
  }
  const FileStamp &
  GetStamp() const
  {
    return m_Stamp;
  }
  const Identity &
  GetIdentity() const
  {
    return m_Identity;
  }

  /** The first call examines the pixels, and throws if they cannot be read. */
  const Header &
  GetHeader();

  /** After GetHeader(), from any thread. The result has room for FrameFormat::ByteCount(). */
  void
  ReadFrame(unsigned frame, void * result) const;

  /** Of a DICOMDIR: each file's path, as the parts that the index gives. They are not to be trusted. */
  std::vector<std::vector<std::string>>
  ReferencedFiles() const;

private:
  friend class Writer;
  friend class Directory;

  FileStamp                      m_Stamp;
  Header                         m_Header;
  std::unique_ptr<DcmFileFormat> m_File;
  Identity                       m_Identity;
  std::unique_ptr<Pixels>        m_Pixels;
};
} // namespace despeckle::dicom

#endif
