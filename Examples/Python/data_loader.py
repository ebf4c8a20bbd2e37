"""A data set of despeckled frames. PyTorch's DataLoader takes it as it is: python data_loader.py FOLDER"""

import sys
from pathlib import Path

import despeckle
import numpy as np
from numpy.typing import NDArray


class DespeckledFrames:
    """One random frame of each DICOM file, at a random strength, which also serves as augmentation."""

    def __init__(self, folder: Path) -> None:
        self.paths = sorted(folder.rglob("*.dcm"))

    def __len__(self) -> int:
        return len(self.paths)

    def __getitem__(self, index: int) -> NDArray[np.float32]:
        random = np.random.default_rng()
        scan = despeckle.read(self.paths[index])
        frame = scan.pixels if scan.kind == "picture" else random.choice(scan.pixels)
        # The loader's own workers already use the cores.
        smooth = despeckle.despeckle(frame, strength=random.uniform(0.5, 1.2), threads=1)
        return np.asarray(np.atleast_3d(smooth).mean(axis=2)[None] / 255, np.float32)


if __name__ == "__main__":
    frames = DespeckledFrames(Path(sys.argv[1]))
    for number in range(len(frames)):
        print(frames[number].shape)
