"""A scan beside two methods' results, in Matplotlib: python plot_methods.py IN PICTURE.png"""

import sys

import despeckle
from matplotlib import pyplot

scan = despeckle.read(sys.argv[1])
panels = {"input": scan} | {method: despeckle.despeckle(scan, method) for method in ("llmmse", "learned")}
figure, axes = pyplot.subplots(1, len(panels), figsize=(15, 4.5), layout="constrained")
for axis, (name, panel) in zip(axes, panels.items(), strict=True):
    scores = despeckle.score(panel, input=scan, mask="auto")
    frame = panel.pixels if scan.kind == "picture" else panel.pixels[0]
    axis.imshow(frame, cmap="gray", vmin=0, vmax=scan.pixels.max(), aspect=scan.spacing[1] / scan.spacing[0])
    axis.set_title(f"{name}: {scores['enl'] or 0:.0f} looks, edges {scores['edge_width'] or 0:.1f} pixels wide")
    axis.set_axis_off()
figure.savefig(sys.argv[2])
