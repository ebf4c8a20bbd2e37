"""Folders of images, as researchers keep them."""

import shutil

import metaimage
import numpy as np
import pytest
from dicom_files import contents, pixels_of
from PIL import Image, ImageDraw
from program import ROOT, despeckle, records, report
from scipy import ndimage

FAST = "--method=llmmse"
ENDINGS = ["png", "jpg", "bmp", "tif", "nrrd", "nhdr", "mha", "mhd", "nii", "nii.gz", "mp4", "avi"]


def reasons(*words, status=0):
    found = records(*words, status=status)
    return {name: record["reason"] for name, record in found.items() if not name.endswith(".raw")}


@pytest.fixture(scope="module")
def copies(picture, tmp_path_factory):
    folder = tmp_path_factory.mktemp("copies")
    for ending in ENDINGS:
        despeckle(picture, folder / f"a.{ending}", "--strength=0")
    return folder


def test_a_rerun_knows_its_results_and_their_settings(copies, tmp_path):
    out, names = tmp_path / "out", [f"a.{ending}" for ending in ENDINGS]
    assert reasons(copies, out, FAST) == dict.fromkeys(names)
    first = contents(out)
    assert reasons(copies, out, FAST) == dict.fromkeys(names, "its result exists already")
    assert all("not the result" in reason for reason in reasons(copies, out, FAST, "--look=natural", status=1).values())
    assert reasons(out, tmp_path / "twice") == dict.fromkeys(names, "it is despeckled already")
    assert contents(out) == first
    for name, whole in first.items():
        (out / name).write_bytes(whole[: len(whole) * 9 // 10])
    assert all("not the result" in reason for reason in reasons(copies, out, FAST, status=1).values())


def test_a_copy_of_a_result_is_still_one(picture, tmp_path):
    despeckle(picture, tmp_path / "a.dcm", FAST)
    despeckle(tmp_path / "a.dcm", tmp_path / "a.nii", "--strength=0")
    despeckle(tmp_path / "a.nii", tmp_path / "in/a.png", "--strength=0")
    assert reasons(tmp_path / "in", tmp_path / "out") == {"a.png": "it is despeckled already"}


def test_results_of_every_version_are_known(tmp_path):
    """The first release left no mark, so its results cannot be told from any other picture."""
    for folder in ("in", "out"):
        (tmp_path / folder).mkdir()
    despeckle("simulate", tmp_path / "scan.png", "--width=48", "--height=40")
    shutil.copy(tmp_path / "scan.png", tmp_path / "in/a.png")
    shutil.copy(ROOT / "Testing/Formats/unmarked.png", tmp_path / "out/a.png")
    for version in (1, 2):
        shutil.copy(ROOT / f"Testing/Formats/version{version}-mark.png", tmp_path / f"in/{version}.png")
    found = reasons(tmp_path / "in", tmp_path / "out", status=1)
    assert found.pop("a.png").startswith(f"{tmp_path}/out/a.png: exists, and bears no mark of ours")
    assert found == {"1.png": "it is despeckled already", "2.png": "it is despeckled already"}
    despeckle(tmp_path / "out/a.png", tmp_path / "opened.mha", "--strength=0")


def label_maps():
    radius = np.hypot(*(np.indices((96, 128)) - 50))
    outline = Image.new("L", (128, 96))
    ImageDraw.Draw(outline).ellipse((20, 20, 90, 70), outline=255)
    return {
        "rings": (radius < 40).astype("u1") + (radius < 30),
        "many": (radius // 7).astype("u1"),
        "line": np.array(outline),
    }


@pytest.mark.parametrize("name", label_maps())
def test_a_label_map_is_skipped_in_a_folder_and_copied_alone(volume, name, tmp_path):
    labels, folder = label_maps()[name], tmp_path / "in"
    folder.mkdir()
    Image.fromarray(volume[0]).save(folder / "scan.png")
    Image.fromarray(volume[0, :24, :32] // 4).resize((128, 96), Image.NEAREST).save(folder / "dark_and_zoomed.png")
    coloured = Image.fromarray(labels)
    coloured.putpalette(np.random.default_rng(1).integers(0, 256, 768).tolist())
    for ending in ("png", "bmp", "tif"):
        coloured.save(folder / f"labels.{ending}")
    metaimage.write(folder / "labels.mha", np.stack([0 * labels, labels]).astype("f4"))
    Image.new("P", (128, 96)).save(folder / "no_finding.png")
    (folder / "._scan.png").write_bytes(b"\0\5\26\7" + bytes(100))
    found = reasons(folder, tmp_path / "out", FAST, "--mask=none")
    assert set(contents(tmp_path / "out")) == {"scan.png", "dark_and_zoomed.png"}
    assert "stray" in found["._scan.png"]
    assert [found[key] for key in found if key.startswith("labels")] == ["it is a label map"] * 4
    assert "label map" in report(folder / "labels.png", tmp_path / "alone.png")["notes"][0]
    np.testing.assert_array_equal(Image.open(tmp_path / "alone.png"), labels)
    despeckle(folder / "labels.mha", tmp_path / "alone.nrrd")
    assert (tmp_path / "alone.nrrd").read_bytes().endswith(labels.astype("f4").tobytes())


def test_a_mask_stays_one_as_jpeg_and_after_resizing(picture, tmp_path):
    (tmp_path / "in").mkdir()
    radius = np.hypot(*(np.indices((240, 320)) - 130) * [[[1.4]], [[1]]])
    classes = (radius < 100).astype("u1") + (radius < 85) + (radius < 30)
    pictures = {
        "mask-binary": 255 * (radius < 70).astype("u1"),
        "mask-line": 255 * (abs(radius - 90) < 1).astype("u1"),
        "mask-small": 255 * (radius < 12).astype("u1"),
        "mask-grey": np.array([0, 255, 85, 170], "u1")[classes],
        "mask-colour": np.array([[68, 1, 84], [255, 0, 0], [0, 200, 0], [250, 230, 40]], "u1")[classes],
        "scan-raw": pixels_of(picture),
        "scan-dark": pixels_of(picture) // 4,
        "scan-smooth": ndimage.gaussian_filter(pixels_of(picture), 2),
    }
    for name, pixels in pictures.items():
        for size in ((320, 240), (224, 224), (800, 600)):
            for way in (Image.BILINEAR, Image.LANCZOS):
                resized = Image.fromarray(pixels).resize(size, way)
                resized.save(tmp_path / f"in/{name}-{size[0]}-{way}.bmp")
                resized.save(tmp_path / f"in/{name}-{size[0]}-{way}.jpg", quality=40 if way == Image.BILINEAR else 85)
    envelope = np.expm1(pixels_of(picture) / 37, dtype="f4")
    envelope[120, 160] = 1e5
    metaimage.write(tmp_path / "in/scan-envelope.mha", envelope)
    found = reasons(tmp_path / "in", tmp_path / "out", "--strength=0")
    assert found == {name: "it is a label map" if name.startswith("mask") else None for name in found}
    alone = tmp_path / f"in/mask-grey-224-{Image.LANCZOS}.jpg"
    despeckle(alone, tmp_path / "alone.jpg")
    assert (tmp_path / "alone.jpg").read_bytes() == alone.read_bytes()
