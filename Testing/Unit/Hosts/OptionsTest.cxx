// Walks the description of Settings. Testing/Hosts/test_options.py does so for the hosts that follow it unaided.
#include "OtherValues.h"
#include "despeckleMethods.h"
#include "itkUltrasoundDespeckleImageFilter.h"
#include "vtkDespeckleImageFilter.h"

#include <gtest/gtest.h>
#include <vtkNew.h>

#include <sstream>

namespace despeckle::test
{
namespace
{
using ItkFilter = itk::UltrasoundDespeckleImageFilter<itk::Image<float, 2>>;
using VtkFilter = vtkDespeckleImageFilter;

struct Setters
{
  std::function<void(ItkFilter &, const Settings &)>                      inItk;
  std::function<void(VtkFilter &, const Settings &, const std::string &)> inVtk;
};

/** Each is given the settings to match, and VTK's the same value as text. */
std::map<std::string, Setters>
SettersByOption()
{
  return {
    { "method",
      { [](auto & filter, auto & to) { filter.SetMethod(to.method); },
        [](auto & filter, auto &, auto & text) { filter.SetMethod(text); } } },
    { "look",
      { [](auto & filter, auto & to) { filter.SetLook(to.look); },
        [](auto & filter, auto &, auto & text) { filter.SetLook(text); } } },
    { "exam",
      { [](auto & filter, auto & to) { filter.SetExam(to.exam); },
        [](auto & filter, auto &, auto & text) { filter.SetExam(text); } } },
    { "strength",
      { [](auto & filter, auto & to) { filter.SetStrength(to.strength); },
        [](auto & filter, auto & to, auto &) { filter.SetStrength(to.strength); } } },
    { "neighbours",
      { [](auto & filter, auto & to) { filter.SetNeighbours(to.neighbours); },
        [](auto & filter, auto & to, auto &) { filter.SetNeighbours(to.neighbours); } } },
    { "as_published",
      { [](auto & filter, auto &) { filter.AsPublishedOn(); },
        [](auto & filter, auto &, auto &) { filter.AsPublishedOn(); } } },
    { "model",
      { [](auto & filter, auto & to) { filter.SetSpeckleModel(to.model.value()); },
        [](auto & filter, auto &, auto & text) { filter.SetSpeckleModelFileName(text); } } },
    { "weights",
      { [](auto & filter, auto &) { filter.SetWeightsFileName(DESPECKLE_FORMATS "/version1.weights"); },
        [](auto & filter, auto &, auto & text) { filter.SetWeightsFileName(text); } } },
  };
}

/** Without the blanks that start its lines. */
template <typename TPrint>
std::string
Printed(const TPrint & print)
{
  std::stringstream stream;
  print(stream);
  std::string text;
  for (std::string line; std::getline(stream >> std::ws, line);)
  {
    text += line + '\n';
  }
  return text;
}

TEST(Options, EachChangesEquality)
{
  const std::map<std::string, Settings> changed = EachOptionChanged();
  for (const auto & [name, settings] : changed)
  {
    EXPECT_FALSE(settings == Settings()) << name;
    for (const auto & [otherName, other] : EachOptionChanged())
    {
      EXPECT_EQ(settings == other, name == otherName) << name << ' ' << otherName;
    }
  }
}

TEST(Options, NoParameterOfAMethodHasTheNameOfOne)
{
  for (const Method & method : Methods())
  {
    for (const auto & [name, settings] : EachOptionChanged())
    {
      EXPECT_EQ(FindParameter(method.newOptions().parameters, name), nullptr) << method.name << ' ' << name;
    }
  }
}

TEST(Options, EachHasASetterInItkAndInVtk)
{
  const std::map<std::string, Setters> setters = SettersByOption();
  for (const auto & entry : EachOptionChanged())
  {
    const auto & [name, settings] = entry;
    ASSERT_EQ(setters.count(name), 1U) << name << " needs a setter in each filter, and a row in this test";
    const auto              inItk = ItkFilter::New();
    const vtkNew<VtkFilter> inVtk;
    const auto              itkTime = inItk->GetMTime();
    const auto              vtkTime = inVtk->GetMTime();
    Settings                defaults;
    setters.at(name).inItk(*inItk, settings);
    setters.at(name).inVtk(*inVtk, settings, OtherValueOf(defaults.Option(name)));

    const std::string expected = Printed([&](std::ostream & stream) { entry.second.Print(stream, ""); });
    EXPECT_NE(Printed([&](std::ostream & stream) { inItk->Print(stream); }).find(expected), std::string::npos) << name;
    EXPECT_NE(Printed([&](std::ostream & stream) { inVtk->Print(stream); }).find(expected), std::string::npos) << name;
    EXPECT_GT(inItk->GetMTime(), itkTime) << name;
    EXPECT_GT(inVtk->GetMTime(), vtkTime) << name;
  }
}

TEST(Options, AParameterMayComeBeforeItsMethodAndGoesWithIt)
{
  const auto check = [](auto & filter) {
    const auto hasLevels = [&] {
      return Printed([&](std::ostream & stream) { filter.Print(stream); }).find("evels: 2") != std::string::npos;
    };
    filter.SetParameter("levels", "2");
    filter.SetMethod("llmmse");
    EXPECT_TRUE(hasLevels());
    filter.SetMethod("wavelet-shrinkage");
    EXPECT_FALSE(hasLevels());
  };
  check(*ItkFilter::New());
  check(*vtkNew<VtkFilter>());
}
} // namespace
} // namespace despeckle::test
