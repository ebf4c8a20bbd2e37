"""ITK opens every result with the values and in the place that it finds in the source, or a note says why not."""

import os
import random
import struct

import nrrd
import numpy as np
import pytest
import SimpleITK
from program import records, report

SEED = os.environ.get("DESPECKLE_SEED", "1")
STACKS = ["nrrd", "nhdr", "mha", "mhd", "nii", "nii.gz"]
TYPES = {"png": ["u1", "u2"], "jpg": ["u1"], "bmp": ["u1"], "tif": ["u1", "i1", "u2", "i2", "f4"]}
TYPES |= {ending: ["u1", "i1", "u2", "i2", "u4", "i4", "u8", "i8", "f4", "f8"] for ending in STACKS}
ODD_KEYS = {"ID": "P0123", "Color": "grey", "SequenceID": "a", "Name": "n" * 300, "empty": "", "ImagePosition": "top"}
SimpleITK.ProcessObject.SetGlobalWarningDisplay(False)


def random_directions(count, rng):
    directions, space = np.eye(count), min(count, 3)
    turned = np.linalg.qr([[rng.gauss(0, 1) for _ in range(space)] for _ in range(space)])[0]
    permuted = np.eye(space)[rng.sample(range(space), space)] * [rng.choice([-1, 1]) for _ in range(space)]
    sheared = turned + 0.1 * np.eye(space, k=1) @ turned
    directions[:space, :space] = rng.choice([np.eye(space), turned, permuted, sheared])
    return directions / np.linalg.norm(directions, axis=0)


def random_image(ending, rng):
    count = rng.choice([2, 3, 4] if ending in STACKS else [2, 3] if ending == "tif" else [2])
    # Decoders of JPEG differ in how they enlarge the colours.
    channels = rng.choice([1, 1] + [3] * (ending != "jpg") + [2, 4] * (ending in [*STACKS, "png"]))
    shape = [rng.randint(5, 9) for _ in range(count)]
    pixels = np.random.default_rng(rng.getrandbits(32)).integers(0, 120, [*shape, channels])
    # Wider values count as colour only where the file calls them so, and SimpleITK calls them vectors.
    pixels = pixels.astype(rng.choice(TYPES[ending] if channels == 1 or ending == "png" else ["u1"]))
    image = SimpleITK.GetImageFromArray(pixels if channels > 1 else pixels[..., 0], isVector=channels > 1)
    image.SetSpacing([rng.uniform(0.1, 0.9) for _ in shape])
    image.SetOrigin([rng.uniform(-50, 50) for _ in shape])
    image.SetDirection(random_directions(count, rng).ravel())
    return image


def as_other_writers_have_it(path, rng):
    """What the formats allow, and ITK reads but never writes."""
    if path.suffix == ".nrrd":
        pixels, header = nrrd.read(str(path))
        header |= dict(rng.sample(sorted(ODD_KEYS.items()), 2))
        if rng.random() < 0.6:
            spatial = [kind == "domain" for kind in header["kinds"]]
            header = {key: value for key, value in header.items() if not key.startswith("space")}
            header["spacings"] = [rng.uniform(0.1, 0.9) if each else np.nan for each in spatial]
            header["axis mins"] = [rng.uniform(-50, 50) if each else np.nan for each in spatial]
            header["centerings"] = [rng.choice(["cell", "node", "???"]) if each else "???" for each in spatial]
        nrrd.write(str(path), pixels, header)
    if path.suffix == ".nii":
        stored = bytearray(path.read_bytes())
        struct.pack_into("<2h", stored, 252, rng.choice([0, 1, 1, 2]), rng.choice([0, 1, 1, 2]))
        # The sform's shear, its origin, or the width of a pixel beside it.
        place, change = rng.choice([(284, 0.05), (292, 3), (80, 0.05)])
        struct.pack_into("<f", stored, place, struct.unpack_from("<f", stored, place)[0] + change)
        path.write_bytes(stored)


def opened(path):
    try:
        return SimpleITK.ReadImage(path)
    except RuntimeError:
        return None


def values_of(image):
    """ITK gives the grey of a BMP file as three colours."""
    values = SimpleITK.GetArrayFromImage(image).reshape(-1, image.GetNumberOfComponentsPerPixel())
    return values[:, :1] if values.shape[1] == 3 and (values == values[:, :1]).all() else values


def places_of(image, count):
    """The origin, and the step along each of so many axes, in space and time."""
    own = image.GetDimension()
    steps = np.eye(4)
    steps[:own, :own] = np.reshape(image.GetDirection(), (own, own)) * image.GetSpacing()
    return np.pad(image.GetOrigin(), (0, 4 - own)), steps[:, :count]


def assert_alike(source, result, notes):
    if "ITK cannot" in notes:
        assert result is None or not np.array_equal(values_of(result), values_of(source))
        return
    if "lossy" not in notes:
        np.testing.assert_array_equal(values_of(result), values_of(source))
    if "but ITK does not" in notes:
        return
    count = source.GetDimension()
    assert result.GetSize()[:count] == source.GetSize()
    (origin, steps), (new_origin, new_steps) = places_of(source, count), places_of(result, count)
    if "the spacing" not in notes:
        np.testing.assert_allclose(np.linalg.norm(new_steps, axis=0), np.linalg.norm(steps, axis=0), rtol=1e-4)
    if "the origin and the directions" not in notes and "the spacing" not in notes:
        np.testing.assert_allclose(new_steps, steps, atol=1e-3)
        np.testing.assert_allclose(new_origin, origin, atol=1e-3)


@pytest.mark.parametrize("number", range(int(os.environ.get("DESPECKLE_IMAGES", "3"))))
@pytest.mark.parametrize("ending", TYPES)
def test_random_images_through_each_format(ending, number, tmp_path):
    rng, path, source = random.Random(f"{SEED}{ending}{number}"), tmp_path / f"in.{ending}", None
    while source is None:
        SimpleITK.WriteImage(random_image(ending, rng), path, useCompression=rng.random() < 0.5)
        as_other_writers_have_it(path, rng)
        source = opened(path)
    for target in TYPES:
        result = tmp_path / f"{target}.{target}"
        try:
            notes = "; ".join(report(path, result, "--strength=0")["notes"])
        except AssertionError:
            (record,) = records(path, result, "--strength=0", status=1).values()
            assert "cannot hold" in record["reason"]
            assert target in ("png", "jpg", "bmp")
            continue
        assert_alike(source, opened(result), notes)
        assert target not in STACKS or "cannot hold the s" not in notes.replace("the second", "")
