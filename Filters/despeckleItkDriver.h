#ifndef despeckleItkDriver_h
#define despeckleItkDriver_h

#include "despeckleChoices.h"
#include "despeckleItkImage.h"
#include "despeckleSpeckleModel.h"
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
    double                      strength{ 1 };
    bool                        asPublished{};
    std::optional<SpeckleModel> model{};
    bool                        wantsLabels{};
    /** Where there is no mask. */
    bool findsTissue{};
    /** Whether to go by the file that the image was read from, in all that the next two leave open. */
    bool                                heedsFile{};
    std::optional<bool>                 sliceBySlice{};
    std::optional<itk::UltrasoundHints> hints{};
    Look                                look{};
    /** Below 0 to leave it to the method. */
    int  neighbours{ -1 };
    bool isLive{};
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
  Verify(const MethodChoice & method, double strength, bool asPublished) const;

  static void
  Print(const MethodChoice & method, std::ostream & os, itk::Indent indent);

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

  /** Names the learned filter's weights. */
  static std::string
  ModelVersionOf(const std::string & method);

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
