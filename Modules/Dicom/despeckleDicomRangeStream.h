#ifndef despeckleDicomRangeStream_h
#define despeckleDicomRangeStream_h

#include "despeckleByteRange.h"

#include <dcmtk/dcmdata/dcistrma.h>

namespace despeckle::dicom
{
/** Lets DCMTK parse any bytes, and leave long values where they are. Its own stream of deflated data cannot, and so
 * takes a whole clip into memory. */
class RangeStream : public DcmInputStream
{
public:
  explicit RangeStream(ByteRange bytes)
    : DcmInputStream(&m_Producer)
    , m_Producer(std::move(bytes))
  {}

  DcmInputStreamFactory *
  newFactory() const override
  {
    return new Factory(m_Producer.bytes.Part(m_Producer.place));
  }

private:
  struct Producer : DcmProducer
  {
    explicit Producer(ByteRange all)
      : bytes(std::move(all))
    {}

    OFBool
    good() const override
    {
      return OFTrue;
    }
    OFCondition
    status() const override
    {
      return EC_Normal;
    }
    OFBool
    eos() override
    {
      return avail() == 0;
    }
    offile_off_t
    avail() override
    {
      return static_cast<offile_off_t>(bytes.Size()) - place;
    }
    offile_off_t
    read(void * buffer, offile_off_t count) override
    {
      bytes.Read(place, std::min(count, avail()), buffer);
      return skip(count);
    }
    offile_off_t
    skip(offile_off_t count) override
    {
      count = std::min(count, avail());
      place += count;
      return count;
    }
    void
    putback(offile_off_t count) override
    {
      place -= std::min(count, place);
    }

    ByteRange    bytes;
    offile_off_t place{};
  };

  struct Factory : DcmInputStreamFactory
  {
    explicit Factory(ByteRange rest)
      : bytes(std::move(rest))
    {}

    DcmInputStream *
    create() const override
    {
      return new RangeStream(bytes);
    }
    DcmInputStreamFactory *
    clone() const override
    {
      return new Factory(bytes);
    }
    DcmInputStreamFactoryType
    ident() const override
    {
      return DFT_DcmInputTempFileStreamFactory;
    }

    ByteRange bytes;
  };

  Producer m_Producer;
};
} // namespace despeckle::dicom

#endif
