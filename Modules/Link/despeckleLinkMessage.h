#ifndef despeckleLinkMessage_h
#define despeckleLinkMessage_h

#include "despeckleSource.h"

#include <string_view>

// OpenIGTLink, in header versions 1 and 2. What is damaged or too large throws std::runtime_error.
namespace despeckle::link
{
constexpr std::size_t HeaderBytes = 58;
constexpr std::size_t MostBodyBytes = std::size_t{ 256 } << 20U;

/** How much follows this header. */
std::size_t
BodyBytes(std::string_view header);

/** The message with the size and the checksum of its body in its header. */
std::string
Sealed(std::string message);

/** A whole message as it goes over the wire, with a right checksum. */
class Message
{
public:
  explicit Message(std::string bytes);

  /** It has no body. A server that gets it answers in version 2 from then on. */
  static Message
  StatusRequestInVersion2();

  const std::string &
  Bytes() const
  {
    return m_Bytes;
  }
  unsigned
  Version() const;
  std::string_view
  Type() const;
  std::string_view
  Device() const;
  /** Seconds in the upper half, and their fraction in the lower. 0 if the sender gives none. */
  std::uint64_t
  Time() const;

  /** It tells where tools are, so the next of its type and device replaces it. */
  bool
  IsPose() const;

  /** An IMAGE that is whole, and not one piece of a volume. */
  bool
  IsFrame() const
  {
    return m_IsFrame;
  }

  /** Of a frame. The source has its own copy of the pixels. */
  Source
  Frame() const;

  /** This frame under another name and with other pixels, as many. Its time, place and metadata stay. */
  Message
  WithPixels(const std::string & device, const PixelSpan & pixels) const;

private:
  Message() = default;

  void
  ReadImageHeader();

  std::string m_Bytes;
  bool        m_IsFrame{};
  /** Of an IMAGE. */
  std::size_t m_ImageHeaderStart{};
  Layout      m_Layout;
};

using SharedMessage = std::shared_ptr<const Message>;

/** The name under which a device's frames are sent on. It is the same in every run, and fits the header. */
std::string
DespeckledName(std::string_view device);
} // namespace despeckle::link

#endif
