#ifndef despeckleNrrd_h
#define despeckleNrrd_h

#include "despeckleStorage.h"
#include "despeckleTextHeader.h"

// What the reader and the writer of NRRD share.
namespace despeckle
{
struct NrrdFields
{
  std::shared_ptr<const TextHeader> header;
  Storage                           storage;
};

/** Each name stands between commas. The first is the one that is written. */
constexpr std::array<std::pair<SampleType, std::string_view>, 10> NrrdTypes{ {
  { SampleType::UInt8, ",unsigned char,uchar,uint8,uint8_t," },
  { SampleType::Int8, ",signed char,int8,int8_t," },
  { SampleType::UInt16, ",unsigned short,ushort,unsigned short int,uint16,uint16_t," },
  { SampleType::Int16, ",short,short int,signed short,signed short int,int16,int16_t," },
  { SampleType::UInt32, ",unsigned int,uint,uint32,uint32_t," },
  { SampleType::Int32, ",int,signed int,int32,int32_t," },
  { SampleType::UInt64, ",unsigned long long int,ulonglong,unsigned long long,uint64,uint64_t," },
  { SampleType::Int64, ",long long int,longlong,long long,signed long long,signed long long int,int64,int64_t," },
  { SampleType::Float32, ",float," },
  { SampleType::Float64, ",double," },
} };
} // namespace despeckle

#endif
