// SPDX-License-Identifier: Apache-2.0
#ifndef despeckleItkDriver_h
#define despeckleItkDriver_h

#include "despeckleItkImage.h"
#include "despeckleSettings.h"
#include "itkProcessObject.h"

#include <memory>
#include <optional>
#include <variant>

namespace despeckle
{
class Plan;

/** A method, and values for parameters in its row of the table. */
struct MethodChoice
{
  struct Value
  {
    Value(std::string parameter, double number)
      : name(std::move(parameter))
      , value(number)
    {}
    Value(std::string parameter, unsigned int number)
      : Value(std::move(parameter), static_cast<double>(number))
    {}
    Value(std::string parameter, std::string text)
      : name(std::move(parameter))
      , value(std::move(text))
    {}
    template <typename TEnum, typename = std::enable_if_t<std::is_enum_v<TEnum>>>
    Value(std::string parameter, TEnum choice)
      : name(std::move(parameter))
      , value(static_cast<std::size_t>(choice))
    {}

    std::string name;
    /** The last is a place among the parameter's choices. */
    std::variant<double, std::string, std::size_t> value;
  };

  std::string        name;
  std::vector<Value> values{};
};

/** The pipeline logic of every ITK filter here. It keeps a filter's plan for as long as that holds.
 * Errors are itk::ExceptionObjects. */
class Despeckle_EXPORT ItkDriver
{
public:
  struct Request
  {
    ItkImage image;
    ItkImage mask{};
    /** Empty to find the tissue and no more. */
    std::optional<MethodChoice> method{};
    /** The method and its parameters are taken from the above. */
    Settings settings{};
    /** Where there is no mask. */
    bool findsTissue{};
    /** Empty to go by the file that the image was read from. */
    std::optional<bool> sliceBySlice{};
    /** Whether to go by that file's regions and other hints, unless some are given. */
    bool                                heedsFile{};
    std::optional<itk::UltrasoundHints> hints{};
    bool                                isLive{};
  };

  /** They have one requested region, and any may be left out. */
  struct Outputs
  {
    ItkImage pixels;
    ItkImage tissue{};
    ItkImage labels{};
  };

  explicit ItkDriver(itk::ProcessObject & filter);
  ItkDriver(const ItkDriver &) = delete;
  ItkDriver &
  operator=(const ItkDriver &) = delete;
  ~ItkDriver();

  void
  Verify(const MethodChoice & method, const Settings & settings) const;

  /** Reads the file at once. An empty name stands for the built-in weights. */
  void
  LoadWeights(const std::string & fileName, Settings & settings);

  static void
  Print(const MethodChoice & method, Settings settings, std::ostream & os, itk::Indent indent);

  /** The input's, unless a pair of I and Q becomes one pixel. */
  static Index
  OutputSize(const ItkImage & input, const Settings & settings);

  static void
  HandOnDictionary(const ItkImage & input, const Settings & settings, itk::DataObject & output);

  /** The margin follows from the speckle size, so the first pass comes this early, if anything has changed. */
  void
  RequestInputs(const Request & request, const Part & wanted);

  /** Fills the allocated outputs. */
  void
  Generate(const Outputs & outputs);

  /** These are of the last plan, and empty before there is one. */
  const SpeckleModel &
  GetModel() const;
  std::string
  GetMethodUsed() const;
  std::vector<std::string>
  GetNotes() const;

  /** Lets a writer below the filter find its plan. */
  void
  OfferPlan();

  /** Null unless the image is the output of a filter that offers one. */
  static const Plan *
  PlanBehind(const itk::DataObject & image);

private:
  struct State;

  bool
  IsStale() const;
  void
  RequestFrame(const Request & request);

  itk::ProcessObject &   m_Filter;
  std::unique_ptr<State> m_State;
};
} // namespace despeckle

#endif
