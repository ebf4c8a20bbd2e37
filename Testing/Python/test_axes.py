import os
import pickle
import re
import warnings

import dask.array
import despeckle
import metaimage
import nrrd
import numpy as np
import pytest
from PIL import Image

SEED = int(os.environ.get("DESPECKLE_SEED", "1"))
ORDER = "NTZYXC"
OF_RF_LINES = {"envelope", "frequency-compounding"}


@pytest.fixture(scope="module")
def patients(tmp_path_factory):
    """Unrelated anatomy on one screen."""
    folder = tmp_path_factory.mktemp("patients")
    paths = [despeckle.simulate(folder / f"{k}.png", width=160, height=120, seed=k, linear=True)[0] for k in range(5)]
    pictures = np.stack([despeckle.read(path).pixels for path in paths])
    shifted = [np.roll(picture, 29 * k, axis=1) for k, picture in enumerate(pictures)]
    return np.where((pictures == pictures[0]).all(0), pictures, shifted)


def by_program(scan, run_program, folder, *flags):
    """Of time, slices, rows, columns and channels, through files that pynrrd writes and reads."""
    kinds = zip(["time", "domain", "domain", "domain", "RGB-color"], scan.shape, strict=True)
    header = {"kinds": [kind for kind, size in kinds if size > 1][::-1], "encoding": "raw"}
    nrrd.write(str(folder / "in.nrrd"), scan.squeeze(), header, index_order="C")
    run_program(folder / "in.nrrd", folder / "out.nrrd", "--overwrite", *flags)
    return nrrd.read(str(folder / "out.nrrd"), index_order="C")[0].reshape(scan.shape)


@pytest.mark.parametrize("case", range(16))
def test_any_axes_type_and_strides_equal_the_program(case, volume, run_program, tmp_path):
    random = np.random.default_rng([SEED, case])
    sizes = [size if case >> bit & 1 else 1 for bit, size in enumerate((2, 3, 4, 3))]
    slices = volume[random.permutation(24)[: np.prod(sizes[:3])] % len(volume), 20:92, 30:126]
    whole = slices.reshape(*sizes[:3], 72, 96, 1) * [1, 0.9, 0.8][: sizes[3]]
    dtype = np.dtype(random.choice(["u1", "i2", ">u2", "i4", "f4", ">f4", "f8"]))
    whole = (whole / 255 if dtype.kind == "f" else whole).astype(dtype)
    method = random.choice(["auto", "llmmse"])
    flags = [f"--method={method}", *["--volume"] * (sizes[2] > 1)]
    wanted = np.stack([by_program(scan, run_program, tmp_path, *flags) for scan in whole])
    assert (wanted != whole).any()

    named = [name for name, size in zip(ORDER, whole.shape, strict=True) if size > 1 or random.random() < 0.3]
    axes = "".join(random.permutation(named))
    image = np.einsum(f"{ORDER}->{axes}", whole)
    steps = tuple(slice(None, None, random.choice([1, 2, -1])) for _ in axes)
    room = np.empty([size * abs(step.step) for size, step in zip(image.shape, steps, strict=True)], dtype)
    view = (np.asfortranarray(room) if random.random() < 0.5 else room)[steps]
    view[...] = image
    view.flags.writeable = False
    result = despeckle.despeckle(view, method, axes=axes)
    assert result.dtype == dtype
    np.testing.assert_array_equal(result, np.einsum(f"{ORDER}->{axes}", wanted))

    chunked = dask.array.from_array(view, [random.integers(size // 3, size) + 1 for size in view.shape])
    lazy = despeckle.despeckle(chunked, method, axes=axes)
    assert (lazy.chunks, lazy.dtype) == (chunked.chunks, dtype.newbyteorder("="))
    np.testing.assert_array_equal(lazy.compute(), result)


@pytest.mark.parametrize("lazy", [np.asarray, dask.array.from_array])
def test_each_picture_of_a_batch_equals_its_own_call(patients, lazy):
    masks = np.indices(patients.shape)[2] > 10 * np.indices(patients.shape)[0]
    for mask, own in ((None, [None] * 5), (masks, masks), (masks[:, None], masks), (masks[3], [masks[3]] * 5)):
        result = despeckle.despeckle(lazy(patients[:, None]), mask=mask, axes="NCYX", threads=3)
        alone = [despeckle.despeckle(picture, mask=flags) for picture, flags in zip(patients, own, strict=True)]
        np.testing.assert_array_equal(result[:, 0], alone)


def test_a_bad_picture_of_a_batch_is_named():
    echoes = np.random.default_rng(1).rayleigh(size=(400, 64))
    lines = echoes * np.sin(np.indices(echoes.shape)[0] * 1.3)
    with pytest.raises(despeckle.DespeckleError, match=r"number 2 of the batch: .*raw echoes"):
        despeckle.despeckle(np.stack([echoes, echoes, lines]), axes="NYX")


def test_a_guess_warns_only_of_what_is_no_volume(patients, volume):
    with pytest.warns(UserWarning, match='axes="NYX"') as caught:
        guessed = despeckle.despeckle(patients, "llmmse")
    assert caught[0].filename == __file__
    with pytest.warns(UserWarning, match='axes="CYX"'):
        despeckle.tissue(patients[[0, 0, 0]])
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        np.testing.assert_array_equal(despeckle.despeckle(patients, "llmmse", frames=True), guessed)
        for image, options in ((patients, {"axes": "ZYX"}), (volume, {}), (volume * 0, {}), (volume[:, :9, :9], {})):
            despeckle.despeckle(image, strength=0, **options)


@pytest.mark.parametrize(
    ("shape", "axes"),
    [((8, 1, 40, 50), "NCYX"), ((3, 9, 40, 50), "CZYX"), ((6, 9, 40, 50), "TZYX"), ((2, 9, 40, 50, 3), "NTYXC")],
)
def test_an_unclear_shape_is_told_axes_that_work(shape, axes):
    with pytest.raises(ValueError, match=f'axes="{axes}"') as caught:
        despeckle.despeckle(np.zeros(shape))
    for offered in re.findall(r'axes="(\w+)"', str(caught.value)):
        assert despeckle.despeckle(np.zeros(shape), axes=offered).shape == shape


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"axes": "YX"}, "shape"),
        ({"axes": "NHW"}, "takes Y, X"),
        ({"axes": "YYX"}, "each once"),
        ({"axes": "CYX"}, "5 channels"),
        ({"axes": "TYX", "frames": True}, "not both"),
        ({"axes": "NYX", "mask": np.ones((4, 120, 160))}, "mask has the shape"),
    ],
)
def test_wrong_axes_are_refused(patients, options, words):
    with pytest.raises(ValueError, match=words):
        despeckle.despeckle(patients, **options)


@pytest.mark.parametrize("method", sorted({entry["name"] for entry in despeckle.methods()} - OF_RF_LINES))
def test_a_result_stays_within_its_inputs_range(patients, method):
    levels = np.clip(patients[0], 40, 150)
    colour = np.stack([levels] * 3, -1) * 0.00301 + 0.2
    for image in (levels, levels.astype(np.float32) / 150, levels * 0.00301 + 0.2, levels * np.uint16(77), colour):
        for options in ({"strength": 2}, {"look": "natural"}):
            result = despeckle.despeckle(image, method, mask="none", **options)
            assert image.min() <= result.min() <= result.max() <= image.max()


def test_float_colour_is_filtered_as_bytes_are(study):
    flow = despeckle.read(study / "flow.dcm").pixels
    result = despeckle.despeckle(flow.transpose(2, 0, 1) / np.float32(255), axes="CYX")
    np.testing.assert_allclose(result.transpose(1, 2, 0) * 255, despeckle.despeckle(flow), atol=1e-3)


@pytest.mark.parametrize("mode", ["L", "RGB", "RGBA", "LA", "I", "F", "P"])
def test_a_pil_image_comes_back_as_one_only_with_axes(patients, mode):
    picture = Image.fromarray(patients[0]).convert(mode)
    if mode == "P":
        picture = picture.remap_palette(np.random.default_rng(1).permutation(256).tolist())
    result = despeckle.despeckle(picture, axes="YX")
    assert result.mode == ("RGB" if mode == "P" else mode)
    difference = np.asarray(result.convert("F")) - despeckle.despeckle(patients[0])
    assert np.abs(difference).max() <= 1
    assert type(despeckle.despeckle(picture)) is np.ndarray


def test_the_tissue_is_all_that_changes(study, run_program, tmp_path):
    scan = despeckle.read(study / "flow.dcm")
    tissue = despeckle.tissue(scan)
    assert (tissue.dtype, tissue.shape) == (bool, scan.pixels.shape[:2])
    changed = (despeckle.despeckle(scan).pixels != scan.pixels).any(-1)
    assert not changed[~tissue].any()
    assert changed[tissue].mean() > 0.7
    batch = np.stack([scan.pixels, scan.pixels[:, ::-1]]).transpose(0, 3, 1, 2)
    np.testing.assert_array_equal(despeckle.tissue(batch, axes="NCYX")[1, 0], despeckle.tissue(scan.pixels[:, ::-1]))
    run_program(metaimage.write(tmp_path / "in.mha", scan.pixels, 3), tmp_path / "out.mha")
    assert not (metaimage.read(tmp_path / "out.mha") != scan.pixels)[~despeckle.tissue(scan.pixels)].any()


def test_a_transform_is_picklable_and_leaves_labels_alone(patients):
    step = pickle.loads(pickle.dumps(despeckle.Transform("llmmse", levels=3)))
    wanted, labels = despeckle.despeckle(patients[0], "llmmse", levels=3), patients[1]
    for shaped in (lambda a: a, lambda a: a[None], lambda a: a[..., None], lambda a: a[None, None], Image.fromarray):
        np.testing.assert_array_equal(step(shaped(patients[0])), shaped(wanted))
    sample = step({"image": patients[0], "label": labels})
    for image, label in (sample.values(), step(patients[0], labels), step((patients[0], labels))):
        np.testing.assert_array_equal(image, wanted)
        assert label is labels
    varied = despeckle.Transform("llmmse", (0.1, 1))
    assert len({varied(patients[0]).tobytes() for _ in range(5)}) > 2
    with pytest.raises(ValueError, match="from 0 to 2"):
        despeckle.Transform(strength=(1, 3))
    with pytest.raises(ValueError, match='axes="NYX"'):
        step(patients)
