#include "despeckleLinkMessage.h"

extern "C" int
LLVMFuzzerTestOneInput(const std::uint8_t * data, std::size_t size)
{
  using namespace despeckle;
  const std::string bytes(reinterpret_cast<const char *>(data), size);
  // No mutation finds a right checksum, so the message is tried with one too.
  for (const std::string & tried : { bytes, link::Sealed(bytes) })
  {
    std::optional<link::Message> message;
    try
    {
      message.emplace(tried);
    }
    catch (const std::runtime_error &)
    {
      continue;
    }
    if (message->IsFrame())
    {
      const Source        frame = message->Frame();
      PixelBuffer         room;
      const link::Message result(
        message->WithPixels(link::DespeckledName(message->Device()), frame.read(0, frame.layout.Whole().box, room))
          .Bytes());
      if (!result.IsFrame() || result.Time() != message->Time() || result.Bytes().size() != size)
      {
        std::abort();
      }
    }
  }
  return 0;
}
