"""What every host must show as removed."""

import numpy as np
from metaimage import Array


def expected_removed(source: Array, result: Array, is_colour: bool = False) -> Array:
    before, after = (own @ [0.299, 0.587, 0.114] if is_colour else own.astype(float) for own in (source, result))
    black, white = (0, 255) if source.dtype == np.uint8 else np.nanquantile(before, [0.001, 0.998])
    return np.asarray(np.clip(128 + 3 * np.nan_to_num(before - after) * 255 / (white - black), 0, 255))


def assert_shows_removed(shown: Array, source: Array, result: Array, is_colour: bool = False) -> None:
    """A level of play covers the rounding, and the ways to take a quantile. What was not touched has none."""
    expected = expected_removed(source, result, is_colour)
    untouched = expected == 128
    assert np.abs(shown - expected).max() < 1
    assert untouched.any()
    assert (shown[untouched] == 128).all()
    assert shown.std() > 10
