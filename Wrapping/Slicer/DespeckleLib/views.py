"""Puts volumes in the slice views."""

from __future__ import annotations

from typing import Any

from .scan import Node, nodes_of


def _bounds_of(volume: Node) -> list[float]:
    bounds = [0.0] * 6
    if volume:
        volume.GetRASBounds(bounds)
    return bounds


class Views:
    def __init__(self, scene: Any) -> None:
        self._scene = scene
        # The label layer that each view had before the tissue took its place.
        self._displaced: dict[str, tuple[str | None, float]] = {}

    def show(self, volume: Node, tissue: Node) -> bool:
        """Returns whether the views showed another place, and so should be fitted to this one."""
        has_moved = False
        for view in nodes_of(self._scene, "vtkMRMLSliceCompositeNode"):
            if volume and volume.GetScene():
                before = self._scene.GetNodeByID(view.GetBackgroundVolumeID() or "")
                has_moved |= _bounds_of(before) != _bounds_of(volume)
                view.SetBackgroundVolumeID(volume.GetID())
            if tissue:
                self._displaced.setdefault(view.GetID(), (view.GetLabelVolumeID(), view.GetLabelOpacity()))
                view.SetLabelVolumeID(tissue.GetID())
                view.SetLabelOpacity(0.4)
            elif labels := self._displaced.pop(view.GetID(), None):
                view.SetLabelVolumeID(labels[0])
                view.SetLabelOpacity(labels[1])
        return has_moved
