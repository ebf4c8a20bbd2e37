"""Colour maps as scanners and plotting libraries have them: a row of red, green and blue for each grey."""

import numpy as np
from metaimage import Array


def through(*stops: tuple[float, int, int, int]) -> Array:
    places, *channels = np.array(stops).T
    ramps = [np.interp(np.linspace(0, 1, 256), places, channel) for channel in channels]
    return np.asarray(np.rint(np.stack(ramps, 1)), np.uint8)


BLACK, WHITE = (0, 0, 0, 0), (1, 255, 255, 255)
MAPS = {
    "hot": through(BLACK, (0.37, 255, 0, 0), (0.75, 255, 255, 0), WHITE),
    "afmhot": through(BLACK, (0.25, 128, 0, 0), (0.5, 255, 128, 0), (0.75, 255, 255, 128), WHITE),
    "inferno": through(BLACK, (0.2, 65, 10, 105), (0.4, 150, 40, 105), (0.6, 220, 80, 60), (0.8, 250, 165, 10), WHITE),
    "copper": through(BLACK, (0.8, 255, 160, 102), (1, 255, 200, 128)),
    "bone": through(BLACK, (0.37, 82, 82, 114), (0.75, 167, 199, 199), WHITE),
    "blue": through(BLACK, (0.4, 50, 95, 150), WHITE),
}
POWER_DOPPLER = through((0, 110, 0, 0), (0.5, 240, 70, 0), (1, 255, 230, 60))


def distance_from(colours: Array, pixels: Array) -> Array:
    """For each pixel, in the channel that is furthest from the nearest colour."""
    own, places = np.unique(pixels.reshape(-1, 3), axis=0, return_inverse=True)
    return np.asarray(np.abs(own[:, None].astype(int) - colours).max(2).min(1)[places.ravel()])
