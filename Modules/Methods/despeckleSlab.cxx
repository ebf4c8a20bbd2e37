#include "despeckleSlab.h"

#include "despecklePlane.h"
#include "despeckleScanArea.h"

#include <stdexcept>
#include <string>

namespace despeckle
{
namespace
{
ImageView
ViewOf(const void * samples, SampleType type, const Box & box)
{
  return WithSampleType(type, [&](auto zero) { return ImageView(static_cast<const decltype(zero) *>(samples), box); });
}

std::vector<float>
ToFloats(const void * samples, const StackLayout & layout)
{
  std::vector<float> values(layout.SlicePixels() + MaximumLanes);
  ViewOf(samples, layout.type, Box::OfSize(layout.SlicePixels(), 1)).Read({}, layout.SlicePixels(), values.data());
  values.resize(layout.SlicePixels());
  return values;
}
} // namespace

ImageView
Slab::View(SampleType type, const Index & shift) const
{
  return ViewOf(luma.empty() ? samples.data() : luma.data(), type, box.Shifted(shift))
    .WithMask(mask.empty() ? nullptr : mask.data(), box.Shifted(shift));
}

SlabReader::SlabReader(Stack stack, Masking masking)
  : m_Stack(std::move(stack))
  , m_Masking(std::move(masking))
  , m_Allowed(m_Stack.layout.size[0], m_Stack.layout.size[1])
{
  const StackLayout & layout = m_Stack.layout;
  if (layout.channels > 4 || (layout.channels > 1 && layout.type != SampleType::UInt8))
  {
    throw std::runtime_error("its pixels have " + std::to_string(layout.channels) +
                             " components, and are neither grey nor 8-bit colour");
  }
  BitImage excluded = m_Allowed;
  for (const Box & box : m_Stack.views)
  {
    m_Allowed.Add(box);
  }
  for (const Box & box : m_Stack.excluded)
  {
    excluded.Add(box);
  }
  m_Allowed = m_Stack.views.empty() ? ~excluded : m_Allowed - excluded;
  if (layout.channels >= 3)
  {
    std::vector<std::uint8_t> samples(layout.SliceBytes());
    m_Stack.read(layout.size[2] / 2, layout.size[2] / 2 + 1, samples.data());
    std::vector<std::uint8_t> room;
    const std::uint8_t *      rgb = RgbOf(samples.data(), room);
    std::vector<std::uint8_t> luma(layout.SlicePixels());
    ComputeLuma(rgb, layout.SlicePixels(), luma.data());
    m_Tint = Tint(rgb, { luma.data(), layout.size[0], layout.size[1] }, m_Allowed);
  }
}

const std::uint8_t *
SlabReader::RgbOf(const std::uint8_t * samples, std::vector<std::uint8_t> & room) const
{
  const Coordinate channels = m_Stack.layout.channels;
  if (channels == 3)
  {
    return samples;
  }
  room.resize(3 * m_Stack.layout.SlicePixels());
  for (std::size_t k = 0; k < room.size(); ++k)
  {
    room[k] = samples[k / 3 * channels + (channels == 4 ? k % 3 : 0)];
  }
  return room.data();
}

void
SlabReader::FindTissue(const std::uint8_t * samples,
                       const std::uint8_t * rgb,
                       const std::uint8_t * luma,
                       std::uint8_t *       mask) const
{
  const StackLayout &  layout = m_Stack.layout;
  const Coordinate     width = layout.size[0];
  const Coordinate     height = layout.size[1];
  const std::uint8_t * grey = rgb != nullptr ? luma : samples;
  ScanAreaHints        hints{ m_Allowed, std::nullopt, m_Stack.lossy };
  if (rgb != nullptr)
  {
    hints.colour = m_Tint.FindColour(rgb, { luma, width, height });
  }
  if (m_Stack.isVolume)
  {
    const BitImage scanned = FindScannedVoxels(ToFloats(grey, layout).data(), width, height) & m_Allowed;
    (hints.colour ? scanned - *hints.colour : scanned).ToBytes(mask);
  }
  else if (layout.type == SampleType::UInt8)
  {
    FindScanArea({ grey, width, height }, hints).ToBytes(mask);
  }
  else
  {
    FindScanArea({ ToDisplayLevels(ToFloats(grey, layout)).data(), width, height }, hints).ToBytes(mask);
  }
}

void
SlabReader::Read(Coordinate first, Coordinate end, Slab & slab) const
{
  const StackLayout & layout = m_Stack.layout;
  const auto          resize = [](std::vector<std::uint8_t> & bytes, Coordinate count) {
    // Growing in place would hold the old slab beside the new.
    if (static_cast<std::size_t>(count) > bytes.capacity())
    {
      bytes = std::vector<std::uint8_t>();
    }
    bytes.resize(count);
  };
  slab.box = { { 0, 0, first }, { layout.size[0], layout.size[1], end } };
  resize(slab.samples, (end - first) * layout.SliceBytes());
  resize(slab.luma, layout.channels > 1 ? slab.box.Count() : 0);
  resize(slab.mask, IsMasked() ? slab.box.Count() : 0);
  m_Stack.read(first, end, slab.samples.data());
  if (m_Masking.mode == Masking::Mode::Given)
  {
    m_Masking.read(first, end, slab.mask.data());
  }
  std::vector<std::uint8_t> room;
  for (Coordinate slice = 0; slice < end - first; ++slice)
  {
    const std::uint8_t * samples = &slab.samples[slice * layout.SliceBytes()];
    const std::uint8_t * rgb = layout.channels > 1 ? RgbOf(samples, room) : nullptr;
    std::uint8_t *       luma = rgb != nullptr ? &slab.luma[slice * layout.SlicePixels()] : nullptr;
    if (rgb != nullptr)
    {
      ComputeLuma(rgb, layout.SlicePixels(), luma);
    }
    if (m_Masking.mode == Masking::Mode::Automatic)
    {
      FindTissue(samples, rgb, luma, &slab.mask[slice * layout.SlicePixels()]);
    }
  }
}

void
SlabReader::Relight(const Slab &         slab,
                    Coordinate           first,
                    Coordinate           end,
                    const std::uint8_t * luma,
                    std::uint8_t *       result) const
{
  const Coordinate channels = m_Stack.layout.channels;
  const Coordinate start = slab.box.Offset(0, 0, first);
  const Coordinate count = (end - first) * m_Stack.layout.SlicePixels();
  std::copy_n(&slab.samples[start * channels], count * channels, result);
  if (channels >= 3)
  {
    m_Tint.Relight(&slab.luma[start], luma, count, channels, result);
  }
  else
  {
    for (Coordinate k = 0; k < count; ++k)
    {
      result[k * channels] = luma[k];
    }
  }
}
} // namespace despeckle
