"""Loads a file as a volume, as Slicer does when it is dropped on the window, runs the logic, and prints the notes."""

import sys

import numpy as np
import slicer
from DespeckleLib import DespeckleLogic
from mrml import load, pixels_of

source, kind, result_file = sys.argv[1:]
scene = slicer.vtkMRMLScene()
result = DespeckleLogic().run(load(scene, source, kind))
np.save(result_file, pixels_of(result.output))
print(*result.notes, sep="\n", end="")
