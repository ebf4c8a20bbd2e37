// SPDX-License-Identifier: Apache-2.0
#ifndef vtkDespeckleImageFilter_h
#define vtkDespeckleImageFilter_h

#include "despeckleSettings.h"

#include <vtkImageAlgorithm.h>

#include <memory>

/** Defines Set##name and Get##name for a member of despeckle::Settings. */
#define vtkDespeckleOptionMacro(name, type, member) \
  virtual void Set##name(type value)                \
  {                                                 \
    if (this->Settings.member != value)             \
    {                                               \
      this->Settings.member = value;                \
      this->Modified();                             \
    }                                               \
  }                                                 \
  virtual type Get##name() const                    \
  {                                                 \
    return this->Settings.member;                   \
  }                                                 \
  static_assert(true, "A semicolon follows the macro.")

/** The same for a choice or a file's name. A wrong one is an error at the next update. */
#define vtkDespeckleTextOptionMacro(name, option) \
  void Set##name(const std::string & text)        \
  {                                               \
    this->SetText(option, text);                  \
  }                                               \
  std::string Get##name() const                   \
  {                                               \
    return this->GetText(option);                 \
  }                                               \
  static_assert(true, "A semicolon follows the macro.")

/** \class vtkDespeckleImageFilter
 * \brief Removes speckle from ultrasound, by any method of the despeckle program and with the same result.
 *
 * The input has grey, RGB or RGBA scalars of any type. Its other point and cell arrays pass through. The output covers
 * the update extent and no more. After a change, or for a new time step, the first update reads the whole input, to
 * measure its speckle; later ones read their own slices and a margin.
 *
 * \ingroup Despeckle
 */
class vtkDespeckleImageFilter : public vtkImageAlgorithm
{
public:
  static vtkDespeckleImageFilter *
  New();
  vtkTypeMacro(vtkDespeckleImageFilter, vtkImageAlgorithm);
  void
  PrintSelf(ostream & os, vtkIndent indent) override;

  vtkDespeckleImageFilter(const vtkDespeckleImageFilter &) = delete;
  void
  operator=(const vtkDespeckleImageFilter &) = delete;

  /** A name that `despeckle methods` lists; "auto" by default. The parameters of the method before it are dropped. */
  void
  SetMethod(const std::string & name);
  std::string
  GetMethod() const;

  /** As `--set name=value`. A wrong name or value is an error at the next update. */
  void
  SetParameter(const std::string & name, const std::string & value);

  /** Optional. Only points where it is not 0 are filtered. It may be a part of the input's grid. */
  void
  SetMaskData(vtkImageData * mask);
  void
  SetMaskConnection(vtkAlgorithmOutput * mask);

  /** "clean", the default, for algorithms and rendering; or "natural", for people to read. */
  vtkDespeckleTextOptionMacro(Look, "look");

  /** "lung" leaves the image as it is, "general" filters it, and "auto", the default, recognises a lung. */
  vtkDespeckleTextOptionMacro(Exam, "exam");

  /** 0 returns the input, 1 (the default) is the measured optimum, and up to 2 smooths more. */
  vtkDespeckleOptionMacro(Strength, double, strength);

  /** Follows the method's paper. Off by default. */
  vtkDespeckleOptionMacro(AsPublished, bool, asPublished);
  vtkBooleanMacro(AsPublished, bool);

  /** Takes the third axis as time. Off by default, and then only a plain stack that shows a scanner's screen is a clip.
   */
  vtkSetMacro(SliceBySlice, bool);
  vtkGetMacro(SliceBySlice, bool);
  vtkBooleanMacro(SliceBySlice, bool);

  /** How many frames on each side a clip's frame is averaged with. The default, -1, is 4 for "auto", and otherwise 0.
   */
  vtkDespeckleOptionMacro(Neighbours, int, neighbours);

  /** A saved speckle model, in place of measuring one. None by default. */
  vtkDespeckleTextOptionMacro(SpeckleModelFileName, "model");

  /** A weights file, whose trained networks take the place of the built-in ones. None by default. */
  vtkDespeckleTextOptionMacro(WeightsFileName, "weights");

  /** For an input that is updated frame by frame, as from a probe. Each update takes the input as the next frame, and
   * filters it with those before it. Off by default. */
  vtkSetMacro(Live, bool);
  vtkGetMacro(Live, bool);
  vtkBooleanMacro(Live, bool);

  /** Leaves text, colour and background as they are. On by default. */
  vtkSetMacro(FindScanArea, bool);
  vtkGetMacro(FindScanArea, bool);
  vtkBooleanMacro(FindScanArea, bool);

  /** After an update: what the user should know of the result, as the program would print it. A new note is also a
   * warning. */
  std::vector<std::string>
  GetNotes() const;

protected:
  vtkDespeckleImageFilter();
  ~vtkDespeckleImageFilter() override;

  int
  FillInputPortInformation(int port, vtkInformation * information) override;
  int
  RequestInformation(vtkInformation * request, vtkInformationVector ** inputs, vtkInformationVector * outputs) override;
  int
  RequestUpdateExtent(vtkInformation *        request,
                      vtkInformationVector ** inputs,
                      vtkInformationVector *  outputs) override;
  int
  RequestData(vtkInformation * request, vtkInformationVector ** inputs, vtkInformationVector * outputs) override;

private:
  struct Internals;

  void
  SetText(const std::string & option, const std::string & text);
  std::string
  GetText(const std::string & option) const;

  /** With the texts applied. Throws as despeckle::Settings::Set() does. */
  const despeckle::Settings &
  SettingsInUse();

  void
  TakeNotes(const std::vector<std::string> & notes);

  despeckle::Settings        Settings;
  bool                       SliceBySlice{};
  bool                       Live{};
  bool                       FindScanArea{ true };
  std::unique_ptr<Internals> Own;
};

#endif
