#ifndef despeckleJpegSession_h
#define despeckleJpegSession_h

#include "despeckleLongJump.h"

#include <string_view>

// libjpeg's header needs FILE.
#include <cstdio>

#include "itk_jpeg.h"

// libjpeg's objects, with its errors as exceptions.
namespace despeckle::jpeg
{
constexpr const char * Damaged = "a JPEG picture is truncated or damaged";

[[noreturn]] void
Fail(j_common_ptr codec);

/** Fails on a warning that pixels were made up. */
void
Judge(j_common_ptr codec, int level);

/** Within LongJump::Run(). The stream must outlive the decoder. */
void
Open(jpeg_decompress_struct & decoder, std::string_view stream);

template <typename TCodec>
struct Session
{
  Session()
  {
    codec.err = jpeg_std_error(&errors);
    codec.client_data = &jump;
    errors.error_exit = Fail;
    errors.emit_message = Judge;
  }
  Session(const Session &) = delete;
  Session &
  operator=(const Session &) = delete;
  ~Session() { jpeg_destroy(reinterpret_cast<j_common_ptr>(&codec)); }

  TCodec         codec{};
  jpeg_error_mgr errors{};
  LongJump       jump;
};

/** Collects what the encoder writes. */
struct Collector : jpeg_destination_mgr
{
  Collector()
    : jpeg_destination_mgr{ nullptr, 0, [](j_compress_ptr encoder) { Grow(encoder); }, Grow, Trim }
  {}

  static boolean
  Grow(j_compress_ptr encoder)
  {
    Collector &       self = *static_cast<Collector *>(encoder->dest);
    const std::size_t used = self.bytes.size();
    self.bytes.resize(2 * used + 4096);
    self.next_output_byte = reinterpret_cast<JOCTET *>(&self.bytes[used]);
    self.free_in_buffer = self.bytes.size() - used;
    return TRUE;
  }

  static void
  Trim(j_compress_ptr encoder)
  {
    Collector & self = *static_cast<Collector *>(encoder->dest);
    self.bytes.resize(self.bytes.size() - self.free_in_buffer);
  }

  std::string bytes;
};
} // namespace despeckle::jpeg

#endif
