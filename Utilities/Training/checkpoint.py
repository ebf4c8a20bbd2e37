"""Where a run that was stopped goes on from."""

import os
import pickle
from dataclasses import dataclass
from pathlib import Path
from typing import TypeAlias

import torch
from torch.optim import Optimizer

FORMAT_VERSION = 1
Part: TypeAlias = torch.nn.Module | Optimizer


@dataclass
class Checkpoint:
    path: Path
    # All that decides the weights. A run goes on only from one that had the same.
    recipe: dict[str, object]

    def save(self, step: int, parts: list[Part]) -> None:
        """A kill leaves the one before."""
        states = [part.state_dict() for part in parts]
        self.path.parent.mkdir(parents=True, exist_ok=True)
        partial = self.path.with_name(f"{self.path.name}.partial")
        with partial.open("wb") as file:
            torch.save({"version": FORMAT_VERSION, "recipe": self.recipe, "step": step, "states": states}, file)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(self.path)

    def restore(self, parts: list[Part]) -> int:
        """Returns the steps that are done."""
        if not self.path.exists():
            return 0
        try:
            saved = torch.load(self.path, map_location="cpu")
        except (OSError, EOFError, RuntimeError, pickle.UnpicklingError) as error:
            raise SystemExit(f"{self.path}: it is damaged; delete it to start anew") from error
        if saved["version"] != FORMAT_VERSION:
            raise SystemExit(f"{self.path}: it has format {saved['version']}, which a later release wrote")
        if other := [name for name, value in self.recipe.items() if saved["recipe"].get(name) != value]:
            raise SystemExit(f"{self.path}: its run had other {' and '.join(other)}; delete it to start anew")
        for part, state in zip(parts, saved["states"], strict=True):
            part.load_state_dict(state)
        return int(saved["step"])
