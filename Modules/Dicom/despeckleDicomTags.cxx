#include "despeckleDicomTags.h"

#include <dcmtk/dcmdata/dcsequen.h>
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
  const double number = OFStandard::atof(text.c_str(), &parsed);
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

void
Check(const OFCondition & condition, const std::string & what)
{
  if (condition.bad())
  {
    throw std::runtime_error(what + " (" + condition.text() + ")");
  }
}
} // namespace despeckle::dicom
