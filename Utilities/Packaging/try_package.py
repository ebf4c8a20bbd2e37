"""Fails unless the installed package takes the speckle out of an array, and keeps its edge."""

import sys

import despeckle
import numpy as np

truth = np.where(np.arange(200) < 100, 80, 160) * np.ones((150, 1))
speckled = (truth + 20 * np.log(np.random.default_rng(1).rayleigh(1.0, truth.shape))).clip(0, 255).astype(np.uint8)
left_over = np.std(despeckle.despeckle(speckled, mask="none") - truth) / np.std(speckled - truth)
if not left_over < 0.4:
    sys.exit(f"{left_over:.0%} of the speckle is left")
