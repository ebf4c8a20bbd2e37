#include "despeckleDicomTags.h"

#include "despeckleNumbers.h"

#include <dcmtk/dcmdata/dcostrmb.h>
#include <dcmtk/dcmdata/dcsequen.h>
#include <dcmtk/dcmdata/dcwcache.h>
#include <dcmtk/ofstd/ofstd.h>

#include <cmath>
#include <stdexcept>

namespace despeckle::dicom
{
std::string
TextOf(DcmItem * item, const DcmTagKey & tag)
{
  OFString text;
  return item != nullptr && item->findAndGetOFStringArray(tag, text).good() ? text.c_str() : "";
}

std::optional<double>
NumberOf(DcmItem * item, const DcmTagKey & tag, unsigned long position)
{
  OFString text;
  if (item == nullptr || item->findAndGetOFString(tag, text, position).bad())
  {
    return std::nullopt;
  }
  OFBool       parsed = OFFalse;
  const double number = OFStandard::atof(WithDecimalPoints({ text.data(), text.size() }).c_str(), &parsed);
  return parsed && std::isfinite(number) ? std::optional(number) : std::nullopt;
}

std::vector<DcmItem *>
ItemsOf(DcmItem * item, const DcmTagKey & sequence)
{
  std::vector<DcmItem *> items;
  DcmSequenceOfItems *   found = nullptr;
  if (item != nullptr && item->findAndGetSequence(sequence, found).good() && found->ident() == EVR_SQ)
  {
    for (DcmObject * next = found->nextInContainer(nullptr); next != nullptr; next = found->nextInContainer(next))
    {
      items.push_back(static_cast<DcmItem *>(next));
    }
  }
  return items;
}

DcmItem *
FirstItemOf(DcmItem * item, const DcmTagKey & sequence)
{
  const std::vector<DcmItem *> items = ItemsOf(item, sequence);
  return items.empty() ? nullptr : items.front();
}

DcmItem &
AppendItem(DcmItem & parent, const DcmTagKey & sequence)
{
  constexpr long atTheEnd = -2;
  DcmItem *      item = nullptr;
  if (parent.findOrCreateSequenceItem(sequence, item, atTheEnd).bad())
  {
    // The source has something other than a sequence under this tag.
    parent.findAndDeleteElement(sequence);
    Check(parent.findOrCreateSequenceItem(sequence, item, atTheEnd), "the header cannot be written");
  }
  return *item;
}

std::string
NameOf(const DcmTagKey & tag)
{
  const OFString text = tag.toString();
  return { text.data(), text.size() };
}

void
Put(DcmItem & item, const DcmTagKey & tag, const std::string & text)
{
  Check(item.putAndInsertString(tag, text.c_str()), "the header cannot be written");
}

void
Serialize(DcmObject & object, E_TransferSyntax syntax, const std::function<void(const void *, std::size_t)> & write)
{
  std::vector<char>     buffer(std::size_t{ 1 } << 16U);
  DcmOutputBufferStream stream(buffer.data(), static_cast<offile_off_t>(buffer.size()));
  DcmWriteCache         cache;
  object.transferInit();
  OFCondition result = EC_StreamNotifyClient;
  while (result == EC_StreamNotifyClient)
  {
    result = object.write(stream, syntax, EET_ExplicitLength, &cache);
    void *       bytes = nullptr;
    offile_off_t count = 0;
    stream.flushBuffer(bytes, count);
    write(bytes, static_cast<std::size_t>(count));
  }
  object.transferEnd();
  Check(result, "the header cannot be written");
}

void
Check(const OFCondition & condition, const std::string & what)
{
  if (condition.bad())
  {
    throw std::runtime_error(what + " (" + condition.text() + ")");
  }
}
} // namespace despeckle::dicom
