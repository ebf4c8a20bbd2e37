#include "despecklePage.h"

#include "despeckleByteRange.h"
#include "despecklePageText.h"
#include "despeckleQuantile.h"
#include "itksys/Base64.h"

namespace despeckle
{
namespace
{
constexpr int MidGrey = 128;
/** With less, the fine speckle of a scanner that smooths is hard to see; with more, raw speckle saturates. Slicer's
 * preview has the same. */
constexpr int RemovedGain = 3;

std::string
RemovedLegend()
{
  return "What was removed is the input minus the result, at " + std::to_string(RemovedGain) +
         " times the contrast. Mid-grey is unchanged, and brighter is echo that was taken away. It should look like "
         "speckle alone: an outline or a spot in it may be anatomy that the result has weakened.";
}

std::vector<float>
BrightnessOf(const PixelSpan & picture)
{
  const std::vector<float> samples = ToFloats(picture);
  std::vector<float>       brightness(picture.box.Count());
  for (std::size_t k = 0; k < brightness.size(); ++k)
  {
    const float * pixel = &samples[k * picture.channels];
    brightness[k] = picture.channels < 3 ? pixel[0] : 0.299F * pixel[0] + 0.587F * pixel[1] + 0.114F * pixel[2];
  }
  return brightness;
}

std::string
TitleOf(Page kind)
{
  return kind == Page::Compare ? "Despeckling methods compared" : "Despeckling reviewed";
}
} // namespace

std::string
Replaced(std::string text, const std::string & old, const std::string & with)
{
  for (std::size_t at = text.find(old); at != std::string::npos; at = text.find(old, at + with.size()))
  {
    text.replace(at, old.size(), with);
  }
  return text;
}

std::string
DataUrl(const std::string & format, const std::string & bytes)
{
  std::string text(bytes.size() / 3 * 4 + 8, '\0');
  text.resize(itksysBase64_Encode(reinterpret_cast<const unsigned char *>(bytes.data()),
                                  bytes.size(),
                                  reinterpret_cast<unsigned char *>(text.data()),
                                  0));
  return "data:image/" + format + ";base64," + text;
}

std::string
ToHtml(Page page, const Json & data)
{
  std::string html = page::Html;
  // The data comes last, so that nothing in it is replaced. With no < in it, no text can end the element that holds it.
  for (const auto & [name, text] : { std::pair<const char *, std::string>("{title}", TitleOf(page)),
                                     { "{style}", page::Style },
                                     { "{body}", page == Page::Compare ? page::CompareHtml : page::ReviewHtml },
                                     { "{legend}", RemovedLegend() },
                                     { "{shared}", page::Script },
                                     { "{script}", page == Page::Compare ? page::CompareScript : page::ReviewScript },
                                     { "{data}", Replaced(ToText(data), "<", "\\u003c") } })
  {
    html = Replaced(std::move(html), name, text);
  }
  return html;
}

bool
IsPage(const fs::path & path, Page page)
{
  return fs::is_regular_file(path) && Blaming(path, [&] {
           return ByteRange(path).Text(0, 1024).find("<title>" + TitleOf(page) + "</title>") != std::string::npos;
         });
}

void
RequirePageName(const fs::path & path)
{
  if (path.extension() != ".html" && path.extension() != ".htm")
  {
    throw std::invalid_argument(path.string() + ": the report's name must end in .html");
  }
}

Display::Display(const PixelSpan & input)
{
  std::vector<float> levels = BrightnessOf(input);
  levels.erase(std::remove_if(levels.begin(), levels.end(), [](float level) { return !std::isfinite(level); }),
               levels.end());
  m_Black = levels.empty() ? 0 : Quantile(levels, 0.001);
  m_White = levels.empty() ? 1 : Quantile(levels, 0.998);
}

PixelSpan
Display::Apply(const PixelSpan & picture, PixelBuffer & room) const
{
  if (picture.type == SampleType::UInt8)
  {
    return picture;
  }
  const std::vector<float> levels = BrightnessOf(picture);
  std::transform(levels.begin(), levels.end(), room.Reset(picture.box).first, [&](float level) {
    return ConvertPixel<std::uint8_t>(255 * (level - m_Black) / (m_White - m_Black));
  });
  return room.Span();
}

std::optional<PixelBuffer>
Display::Removed(const PixelSpan & input, const PixelSpan & result) const
{
  const bool hasBytes = input.type == SampleType::UInt8;
  if (hasBytes != (result.type == SampleType::UInt8))
  {
    return std::nullopt;
  }
  const double             gain = RemovedGain * (hasBytes ? 1 : 255 / (m_White - m_Black));
  const std::vector<float> before = BrightnessOf(input);
  const std::vector<float> after = BrightnessOf(result);
  PixelBuffer              removed(input.box);
  std::transform(before.begin(), before.end(), after.begin(), removed.Span().first, [&](float from, float to) {
    const double change = gain * (from - to);
    return ConvertPixel<std::uint8_t>(MidGrey + (std::isnan(change) ? 0 : change));
  });
  return removed;
}
} // namespace despeckle
