// Shows a picture before and after vtkDespeckleImageFilter. Given a second name, it saves the window there and ends.
#include "vtkDespeckleImageFilter.h"

#include <vtkCamera.h>
#include <vtkImageActor.h>
#include <vtkImageData.h>
#include <vtkImageMapper3D.h>
#include <vtkInteractorStyleImage.h>
#include <vtkNew.h>
#include <vtkPNGReader.h>
#include <vtkPNGWriter.h>
#include <vtkRenderWindow.h>
#include <vtkRenderWindowInteractor.h>
#include <vtkRenderer.h>
#include <vtkWindowToImageFilter.h>

#include <array>

int
main(int argc, char * argv[])
{
  const vtkNew<vtkPNGReader> reader;
  if (argc < 2 || argc > 3 || reader->CanReadFile(argv[1]) == 0)
  {
    std::cerr << "usage: ViewSideBySide IN.png [SCREENSHOT.png]\n";
    return EXIT_FAILURE;
  }
  reader->SetFileName(argv[1]);
  const vtkNew<vtkDespeckleImageFilter> despeckle;
  despeckle->SetInputConnection(reader->GetOutputPort());
  despeckle->Update();

  const int *                   size = despeckle->GetOutput()->GetDimensions();
  const vtkNew<vtkRenderWindow> window;
  window->SetSize(2 * size[0], size[1]);
  // One camera for both halves, so that they pan and zoom together.
  const vtkNew<vtkCamera> camera;
  camera->ParallelProjectionOn();
  const std::array<vtkAlgorithm *, 2> sources{ reader, despeckle };
  for (int side = 0; side < 2; ++side)
  {
    const vtkNew<vtkImageActor> actor;
    actor->GetMapper()->SetInputConnection(sources[side]->GetOutputPort());
    const vtkNew<vtkRenderer> renderer;
    renderer->SetViewport(0.5 * side, 0, 0.5 * (side + 1), 1);
    renderer->SetActiveCamera(camera);
    renderer->AddActor(actor);
    renderer->ResetCamera();
    window->AddRenderer(renderer);
  }
  camera->SetParallelScale(0.5 * size[1] * despeckle->GetOutput()->GetSpacing()[1]);
  window->Render();

  if (argc == 3)
  {
    const vtkNew<vtkWindowToImageFilter> screenshot;
    screenshot->SetInput(window);
    const vtkNew<vtkPNGWriter> writer;
    writer->SetInputConnection(screenshot->GetOutputPort());
    writer->SetFileName(argv[2]);
    writer->Write();
    return writer->GetErrorCode() == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
  }
  const vtkNew<vtkRenderWindowInteractor> interactor;
  interactor->SetInteractorStyle(vtkNew<vtkInteractorStyleImage>());
  interactor->SetRenderWindow(window);
  interactor->Start();
  return EXIT_SUCCESS;
}
