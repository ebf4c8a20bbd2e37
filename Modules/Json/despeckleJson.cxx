#include "despeckleJson.h"

#include "despeckleBandNoise.h"
#include "despeckleEscape.h"

namespace despeckle
{
namespace
{
Json
ToJson(const Box & box)
{
  return { box.lower[0], box.lower[1], box.upper[0], box.upper[1] };
}

Json
ToJson(const SpeckleModel & model)
{
  if (!model.HasSpeckle())
  {
    return nullptr;
  }
  Json json{ { "scale", model.IsLinear() ? "linear" : "compressed" },
             { "typical_level", model.GetTypicalLevel() },
             { "deviation", model.GetDeviation(model.GetTypicalLevel()) },
             { "homogeneity", model.GetHomogeneity() },
             { "rawness", model.GetRawness() },
             { "state", StateOfSpeckle(model) } };
  for (unsigned axis = 0; axis < model.GetDimension(); ++axis)
  {
    json["grain"].push_back(model.GetGrain(axis));
  }
  for (const auto & point : model.GetValues().greyCurve)
  {
    json["deviation_by_level"].push_back({ point.level, model.GetDeviation(point.level) });
  }
  json["deviation_by_band"] = MeanBandDeviations(model);
  return json;
}

Json
ToJson(const Parameter & parameter)
{
  using Kind = Parameter::Kind;
  const Kind        kind = parameter.GetKind();
  const std::string value = parameter.GetValue();
  Json              json{ { "name", parameter.GetName() },
             { "type", std::array{ "integer", "number", "choice", "flag", "file" }[static_cast<std::size_t>(kind)] },
             { "unit", parameter.GetUnit() },
             { "default", kind == Kind::Choice ? Json(value) : Json() } };
  if (kind == Kind::Choice)
  {
    json["choices"] = parameter.GetChoices();
  }
  else if (kind != Kind::File && value != Parameter::Automatic)
  {
    json["default"] = Json::parse(value);
  }
  if (kind == Kind::Integer || kind == Kind::Number)
  {
    json["range"] = { Json::parse(FormatNumber(parameter.GetLimits().lowest)),
                      Json::parse(FormatNumber(parameter.GetLimits().highest)) };
  }
  json["help"] = parameter.GetHelp();
  return json;
}

/** The library writes no lone surrogate. So a byte goes through it as a noncharacter and two digits. */
constexpr std::string_view Noncharacter = "\xEF\xB7\x90";

void
ReplaceStrayBytes(Json & value)
{
  if (value.is_structured())
  {
    std::for_each(value.begin(), value.end(), ReplaceStrayBytes);
  }
  if (value.is_string())
  {
    value = WithStrayBytesAs(value.get<std::string>(), Noncharacter);
  }
}
} // namespace

std::string
ToText(const Json & value, int indent)
{
  Json whole = value;
  ReplaceStrayBytes(whole);
  std::string text = whole.dump(indent, ' ', true, Json::error_handler_t::replace);
  for (std::size_t place = text.find('\\'); place != std::string::npos; place = text.find('\\', place + 2))
  {
    if (text.compare(place, 6, "\\ufdd0") == 0)
    {
      text.replace(place, 6, "\\udc");
    }
  }
  return text;
}

Json
PositiveOrNull(double value)
{
  return value > 0 ? Json(value) : Json();
}

Json
ToJson(const std::string & path, const Inspection & inspection)
{
  const Layout &   layout = inspection.source.layout;
  const Geometry & geometry = inspection.source.geometry;
  Json             json{ { "version", ReportVersion },
             { "file", path },
             { "format", inspection.source.format },
             { "kind", KindOf(layout) },
             { "size", layout.IsVolume() ? layout.size : layout.StackSize() },
             { "frames", layout.frames },
             { "frame_time_ms", PositiveOrNull(1000 * inspection.source.metadata.times.MeanStep()) },
             { "channels", layout.channels },
             { "sample_type", NameOf(layout.type) },
             { "spacing", geometry.spacing },
             { "origin", geometry.origin },
             { "axes", geometry.axes },
             { "lossy", inspection.source.hints.lossy },
             { "dicom", nullptr } };
  json["scan_area"] = { { "share", inspection.TissueShare() }, { "box", ToJson(inspection.tissueBounds) } };
  for (const Inspection::View & view : inspection.views)
  {
    json["views"].push_back({ { "box", ToJson(view.box) }, { "speckle", ToJson(view.model) } });
  }
  json["auto_method"] = inspection.automaticMethod;
  json["exam"] = inspection.exam.Name();
  json["exam_by"] = inspection.exam.BasisName();
  json["notes"] = inspection.notes;
  return json;
}

Json
DescribeOptions()
{
  Settings defaults;
  Json     json;
  for (const Parameter & option : defaults.Describe())
  {
    json.push_back(ToJson(option));
  }
  return json;
}

Json
ToJson(const Method & method)
{
  Json json{ { "name", method.name },
             { "summary", method.summary },
             { "as_published", method.hasPublishedMode },
             { "planar", method.isPlanar },
             { "reads_rf", method.readsRadioFrequency },
             { "parameters", Json::array() } };
  if (method.usesNetworks)
  {
    json["weights"] = Weights().GetHash();
  }
  for (const Parameter & parameter : method.newOptions().parameters)
  {
    json["parameters"].push_back(ToJson(parameter));
  }
  return json;
}

Json
ToJson(const Scores & scores)
{
  Json json{ { "version", ReportVersion } };
  for (const Measure & measure : Measures())
  {
    json[measure.name] = std::isfinite(scores.*measure.value) ? Json(scores.*measure.value) : Json();
  }
  return json;
}
} // namespace despeckle
