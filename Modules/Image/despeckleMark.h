// SPDX-License-Identifier: Apache-2.0
#ifndef despeckleMark_h
#define despeckleMark_h

#include <cstdint>
#include <optional>
#include <string>

namespace despeckle
{
/** The line of ASCII by which a result that is not DICOM tells how it was made. */
class Mark
{
public:
  /** The name of the field that holds it, in formats whose fields have names. */
  static constexpr const char * Key = "ITKDespeckle";

  /** That of a file which is no result. */
  Mark() = default;

  /** The fingerprint stands for all that bears on the pixels. A mere copy, at strength 0, is not filtered. */
  Mark(const std::string & release, const std::string & fingerprint, bool isFiltered, const std::string & description);

  /** Takes the mark off the front of a field, and leaves what the field said before it was marked. */
  static Mark
  TakeFrom(std::string & field);

  /** The reverse. */
  std::string
  Before(const std::string & field) const;

  explicit operator bool() const { return !m_Text.empty(); }

  const std::string &
  Text() const
  {
    return m_Text;
  }

  std::string
  Fingerprint() const;

  bool
  IsFiltered() const;

  /** A mark can tell how many zero bytes its file ends in, by a word of fixed length that is filled in last. */
  static constexpr std::string_view RoomForZeros = " zeros=------------";

  static std::string
  WordForZeros(std::uint64_t count);

  /** For another file, of which any count that it has is not true. */
  Mark
  WithRoomForZeros(bool hasRoom) const;

  /** Of a text that may have such a word. */
  static std::optional<std::uint64_t>
  ZerosIn(const std::string & text);

private:
  std::string m_Text;
};
} // namespace despeckle

#endif
