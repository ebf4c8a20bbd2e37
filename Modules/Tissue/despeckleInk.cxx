#include "despeckleInk.h"

#include "despeckleQuantile.h"

#include <cstdlib>

namespace despeckle
{
namespace
{
std::vector<int>
LevelsOf(const PixelSpan & picture, const BitImage & pixels, const Box & box)
{
  std::vector<int> levels;
  for (const auto [x, y, z] : Positions(box.Intersection(picture.box)))
  {
    if (pixels.Has(x, y))
    {
      levels.push_back(RowOf(picture, y)[x]);
    }
  }
  return levels;
}

std::optional<double>
MeanOf(const PixelSpan & picture, const BitImage & pixels, const Box & box)
{
  int sum = 0;
  int count = 0;
  for (const auto [x, y, z] : Positions(box.Intersection(picture.box)))
  {
    sum += pixels.Has(x, y) ? RowOf(picture, y)[x] : 0;
    count += pixels.Has(x, y) ? 1 : 0;
  }
  return count > 0 ? std::optional(static_cast<double>(sum) / count) : std::nullopt;
}

/** The marks, the pixels that touch them, and the tissue just beyond those. */
struct Rings
{
  explicit Rings(const BitImage & drawn)
    : marks(drawn)
    , edge(drawn.Dilated(1, 1) - drawn)
    , tissue(drawn.Dilated(InkReach, InkReach) - drawn.Dilated(1, 1))
  {}

  BitImage marks;
  BitImage edge;
  BitImage tissue;
};

/** How the strokes in one place were drawn. */
struct Pen
{
  enum class Edge : std::uint8_t
  {
    /** Each pixel has the pen's very level, or no ink. */
    Exact,
    /** The same, before compression. */
    Hard,
    /** Anti-aliased or rescaled. */
    Soft
  };

  int  level;
  Edge edge;
};

/** The box must hold some of the marks. */
Pen
PenIn(const Box & box, const PixelSpan & picture, const Rings & rings)
{
  const std::vector<int> levels = LevelsOf(picture, rings.marks, box);
  const double           ground = MeanOf(picture, rings.tissue, box).value_or(0);
  const int              usual = Quantile(levels, 0.5);
  const double           contrast = usual - ground;
  const auto             nearlyAllAreWithin = [&](double tolerance) {
    const auto count =
      std::count_if(levels.begin(), levels.end(), [&](int level) { return std::abs(level - usual) <= tolerance; });
    return static_cast<double>(count) >= 0.85 * static_cast<double>(levels.size());
  };
  // Along an axis a soft edge may be too faint for the network, and still lifts the mean of the pixels beside it.
  constexpr double faintestEdge = 0.08;
  const double     lift = MeanOf(picture, rings.edge, box).value_or(ground) - ground;
  if (lift * contrast > faintestEdge * contrast * contrast || !nearlyAllAreWithin(std::abs(contrast) / 5))
  {
    return { Quantile(levels, contrast > 0 ? 0.9 : 0.1), Pen::Edge::Soft };
  }
  return { usual, nearlyAllAreWithin(0) ? Pen::Edge::Exact : Pen::Edge::Hard };
}

bool
HoldsInk(const Index & pixel, const Pen & pen, const AnnotationLogits & logits, const Rings & rings)
{
  const auto [x, y, z] = pixel;
  const int level = *logits.picture.At(pixel);
  const int logit = *logits.values.Span().At(pixel);
  if (pen.edge == Pen::Edge::Exact)
  {
    // A bright echo that touches the line may seem likely too.
    return level == pen.level || logit >= ByteOfLogit(1);
  }
  // Ink moves a pixel from the level of the tissue around it towards the pen's.
  const double  ground = MeanOf(logits.picture, rings.tissue, BoxAt(pixel).Grown({ 3, 3, 0 })).value_or(level);
  const double  towards = pen.level >= ground ? level - ground : ground - level;
  constexpr int plainContrast = 80;
  if (towards < 0 && std::abs(pen.level - ground) > plainContrast)
  {
    // A bright stroke's outline, or else a null of the speckle.
    return rings.marks.Has(x, y) && logit >= ByteOfLogit(2);
  }
  if (rings.marks.Has(x, y) || logit >= ByteOfLogit(pen.edge == Pen::Edge::Hard ? -1 : -2.5))
  {
    return true;
  }
  const bool mayBeEdge = pen.edge == Pen::Edge::Soft && rings.edge.Has(x, y) && logit >= ByteOfLogit(-4);
  return towards >= (mayBeEdge ? 0.15 : 0.75) * std::abs(pen.level - ground);
}
} // namespace

BitImage
FindLettering(const BitImage & marks)
{
  // The patch is two small letters wide, and so holds no line and no caliper's cross. Slighter words, such
  // as a number and its unit, go on from it in its rows.
  return marks.Dilated(3, 2).Opened(9, 4).Dilated(48, 2);
}

BitImage
FindInk(const BitImage & marks, const AnnotationLogits & logits)
{
  if (marks.Count() == 0)
  {
    return marks;
  }
  const BitImage margin = WithMargin(marks);
  const BitImage strokes = margin - FindLettering(marks);
  BitImage       ink = margin - strokes;
  if (strokes.Count() == 0)
  {
    return ink;
  }
  const Rings rings(marks);
  for (const BitImage::Run & run : strokes.Cells(SurveyCell).Runs())
  {
    for (const Index cell : Positions(run.Bounds()))
    {
      const Box box = BoxAt(cell).Pixels(SurveyCell).Intersection(marks.Bounds());
      const Pen pen = PenIn(box.Grown({ SurveyCell[0], SurveyCell[1], 0 }), logits.picture, rings);
      for (const Index pixel : Positions(box))
      {
        if (strokes.Has(pixel[0], pixel[1]) && HoldsInk(pixel, pen, logits, rings))
        {
          ink.Add(BoxAt(pixel));
        }
      }
    }
  }
  return ink;
}
} // namespace despeckle
