"""Real scans, lightly despeckled, to stand as the truth under new speckle."""

import numpy as np
from finder.chance import Levels
from finder.sampling import blurred


def lightly_despeckled(picture: Levels) -> Levels:
    """The speckle goes, and so does mottle where there is nothing else. No filter of ours has a hand in it."""
    wide = blurred(picture, 3, 5)
    detail = blurred(picture, 0.9, 1.4) - wide
    energy = blurred(detail**2, 3, 5)
    return np.asarray(wide + detail * energy / (energy + np.quantile(energy, 0.35) + 1e-3), np.float32)


def packed(pictures: list[Levels]) -> bytes:
    """As WriteExamples reads them."""
    return b"".join(np.array(picture.shape, np.float32).tobytes() + picture.tobytes() for picture in pictures)
