#ifndef vtkDespeckleImageFilter_h
#define vtkDespeckleImageFilter_h

#include <vtkImageAlgorithm.h>

#include <memory>
#include <string>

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

  /** A name that `despeckle methods` lists; "auto" by default. Another method starts with its default parameters. */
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
  void
  SetLook(const std::string & name);
  std::string
  GetLook() const;

  /** 0 returns the input, 1 (the default) is the measured optimum, and up to 2 smooths more. */
  vtkSetMacro(Strength, double);
  vtkGetMacro(Strength, double);

  /** Follows the method's paper. Off by default. */
  vtkSetMacro(AsPublished, bool);
  vtkGetMacro(AsPublished, bool);
  vtkBooleanMacro(AsPublished, bool);

  /** Takes the third axis as time. Off by default. */
  vtkSetMacro(SliceBySlice, bool);
  vtkGetMacro(SliceBySlice, bool);
  vtkBooleanMacro(SliceBySlice, bool);

  /** How many frames on each side a clip's frame is averaged with. The default, -1, is 4 for "auto", and otherwise 0.
   */
  vtkSetMacro(Neighbours, int);
  vtkGetMacro(Neighbours, int);

  /** For an input that is updated frame by frame, as from a probe. Each update takes the input as the next frame, and
   * filters it with those before it. Off by default. */
  vtkSetMacro(Live, bool);
  vtkGetMacro(Live, bool);
  vtkBooleanMacro(Live, bool);

  /** Leaves text, colour and background as they are. On by default. */
  vtkSetMacro(FindScanArea, bool);
  vtkGetMacro(FindScanArea, bool);
  vtkBooleanMacro(FindScanArea, bool);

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

  double                     Strength{ 1 };
  bool                       AsPublished{};
  bool                       SliceBySlice{};
  int                        Neighbours{ -1 };
  bool                       Live{};
  bool                       FindScanArea{ true };
  std::unique_ptr<Internals> Own;
};

#endif
