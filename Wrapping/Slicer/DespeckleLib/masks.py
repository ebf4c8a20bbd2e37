"""Lays a label map or a segmentation over a scan's frames."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import slicer
import vtk
from vtk.util.numpy_support import vtk_to_numpy

from .scan import DespeckleError, Node, Scan, sequence_behind


def _labels_of(mask: Node) -> tuple[Any, Any]:
    """The labels as an image with no geometry, and the matrix from the mask's space to its voxels."""
    labels, to_voxels = vtk.vtkImageData(), vtk.vtkMatrix4x4()
    if mask.IsA("vtkMRMLSegmentationNode"):
        merged = slicer.vtkOrientedImageData()
        if mask.GetSegmentation().GetNumberOfSegments() and mask.CreateBinaryLabelmapRepresentation():
            mask.GenerateMergedLabelmapForAllSegments(merged, slicer.vtkSegmentation.EXTENT_UNION_OF_SEGMENTS)
        merged.GetWorldToImageMatrix(to_voxels)
    else:
        merged = mask.GetImageData() or labels
        mask.GetRASToIJKMatrix(to_voxels)
    labels.SetExtent(merged.GetExtent())
    labels.GetPointData().SetScalars(merged.GetPointData().GetScalars())
    return labels, to_voxels


class Mask:
    """One mask lies over the frame on show, and serves every frame. A sequence of masks gives each frame its own."""

    def __init__(self, node: Node, scan: Scan) -> None:
        if not node.IsA("vtkMRMLSegmentationNode") and not node.IsA("vtkMRMLLabelMapVolumeNode"):
            raise DespeckleError(f"{node.GetName()}: a mask must be a segmentation or a label map")
        self.name = node.GetName()
        self.covers_any = False
        self._node = node
        self._scan = scan
        sequence, browser = sequence_behind(node)
        self._sequence = sequence if scan.browser and browser is scan.browser else None
        self._to_mask = vtk.vtkGeneralTransform()
        parent = scan.volume.GetParentTransformNode() if scan.volume else None
        slicer.vtkMRMLTransformNode.GetTransformBetweenNodes(parent, node.GetParentTransformNode(), self._to_mask)

    def pairs_for(self, clip: range) -> list[tuple[Node, Node]]:
        """For each frame of the mask's file, the frame that gives the grid and the node that gives the labels."""
        scan = self._scan
        if self._sequence:
            return [(scan.frames[k], self._sequence.GetDataNodeAtValue(scan.index_values[k], False)) for k in clip]
        return [(scan.frames[scan.on_show if scan.on_show in clip else clip[0]], self._node)]

    def slices(self, frame: Node, mask: Node) -> Iterator[bytes]:
        """A byte for each of the frame's voxels, which is 1 under any label."""
        width, height, depth = frame.GetImageData().GetDimensions()
        labels, to_voxels = _labels_of(mask or self._node)
        if not labels.GetPointData().GetScalars() or not labels.GetNumberOfPoints():
            yield from [bytes(width * height)] * depth
            return
        to_space, path = vtk.vtkMatrix4x4(), vtk.vtkGeneralTransform()
        frame.GetIJKToRASMatrix(to_space)
        for step in (to_voxels, self._to_mask, to_space):
            path.Concatenate(step)
        nearest = vtk.vtkImageReslice()
        nearest.SetInputData(labels)
        nearest.SetResliceTransform(path)
        nearest.SetOutputOrigin(0, 0, 0)
        nearest.SetOutputSpacing(1, 1, 1)
        extent = frame.GetImageData().GetExtent()
        for z in range(extent[4], extent[5] + 1):
            nearest.SetOutputExtent(*extent[:4], z, z)
            nearest.UpdateWholeExtent()
            flags = vtk_to_numpy(nearest.GetOutput().GetPointData().GetScalars()) != 0
            self.covers_any |= bool(flags.any())
            yield flags.tobytes()
