#ifndef despeckleImageWriter_h
#define despeckleImageWriter_h

#include "despeckleImageFormats.h"
#include "despeckleSource.h"
#include "despeckleStackRun.h"


namespace despeckle
{
/** Writes an image in the format that its name ends in. Errors are FileErrors. */
class ImageWriter
{
public:
  /** Throws at once if the format cannot hold pixels like the source's. It keeps the source's geometry and fields. */
  ImageWriter(const fs::path & path, const Source & source);
  ImageWriter(const ImageWriter &) = delete;
  ImageWriter &
  operator=(const ImageWriter &) = delete;
  virtual ~ImageWriter() = default;

  /** Slices come in order. A large MetaImage goes to disk as they come. */
  void
  Write(Coordinate first, Coordinate end, const void * slices);

  SliceSink
  AsSink()
  {
    return { {}, [this](Coordinate first, Coordinate end, const std::vector<std::uint8_t> & slices) {
              Write(first, end, slices.data());
            } };
  }

  /** After the last slices. */
  void
  Finish();

protected:
  const fs::path &
  Path() const
  {
    return m_Path;
  }

  /** Calls `write` with the file that the bytes go to. It is not asked until there are some. */
  virtual void
  WithDestination(const std::function<void(const fs::path &)> & write)
  {
    write(m_Path);
  }

private:
  void
  WriteToFile(Coordinate first, Coordinate end, const void * slices);

  fs::path                  m_Path;
  StackLayout               m_Layout;
  itk::ImageIOBase::Pointer m_IO;
  bool                      m_Streams{};
  std::vector<std::uint8_t> m_Pixels;
};
} // namespace despeckle

#endif
