"""Uses a package that was built without ITK and DCMTK: use_arrays_alone.py FOLDER, which has in.mha and out.mha."""

import sys
from pathlib import Path

import dask.array
import despeckle
import numpy as np
import pytest
import SimpleITK

folder = Path(sys.argv[1])
image = SimpleITK.ReadImage(folder / "in.mha")
clip, expected = (
    SimpleITK.GetArrayFromImage(image),
    SimpleITK.GetArrayFromImage(SimpleITK.ReadImage(folder / "out.mha")),
)

assert np.array_equal(despeckle.despeckle(clip, frames=True), expected)
assert np.array_equal(SimpleITK.GetArrayFromImage(despeckle.despeckle(image)), expected)
assert np.array_equal(despeckle.despeckle(dask.array.from_array(clip, (10, 150, 200)), frames=True), expected)
assert np.array_equal(despeckle.Stream()(clip[0]), despeckle.despeckle(clip[0]))
assert not (expected != clip)[~despeckle.tissue(clip, frames=True)].any()
(folder / "a.model").write_text(despeckle.measure(clip[0])["model"])
assert np.array_equal(despeckle.despeckle(clip[0], model=folder / "a.model"), despeckle.despeckle(clip[0]))
assert despeckle.score(expected[0], clip[0])["psnr"] > 10

path = folder / "in.mha"
for call in (
    lambda: despeckle.read(path),
    lambda: despeckle.write(clip[0], folder / "a.png"),
    lambda: despeckle.process(path, folder / "b.mha"),
    lambda: despeckle.simulate(folder / "c.png"),
    lambda: despeckle.measure(path),
    lambda: despeckle.despeckle(clip[0], mask=path),
):
    with pytest.raises(despeckle.DespeckleError, match="without ITK and DCMTK"):
        call()
