"""Batches of despeckled frames from PyTorch's DataLoader: python data_loader.py FOLDER"""

import sys
from pathlib import Path

import despeckle
import torch
from torchvision.transforms import v2


class Frames:
    """One random frame of each DICOM file."""

    def __init__(self, folder: Path) -> None:
        self.paths = sorted(folder.rglob("*.dcm"))
        self.transform = v2.Compose(
            [
                # First, while the frame has its own size and the scanner's regions, which keep M-mode as it is.
                despeckle.Transform(strength=(0.5, 1.2)),
                pixels_of,
                v2.ToImage(),
                v2.Grayscale(),
                v2.Resize((224, 224)),
                v2.ToDtype(torch.float32, scale=True),
            ]
        )

    def __len__(self) -> int:
        return len(self.paths)

    def __getitem__(self, index: int) -> torch.Tensor:
        scan = despeckle.read(self.paths[index])
        frames = len(scan.pixels) if scan.kind == "clip" else 1
        return self.transform(scan.frame(int(torch.randint(frames, ()))))


def pixels_of(scan: despeckle.Scan) -> object:
    """Of a volume, the middle slice."""
    return scan.pixels if scan.kind == "picture" else scan.pixels[len(scan.pixels) // 2]


if __name__ == "__main__":
    for batch in torch.utils.data.DataLoader(Frames(Path(sys.argv[1])), batch_size=2, num_workers=2):
        print(tuple(batch.shape))
