"""A series of slices that lacks one, or has a bad one."""

import numpy as np
import pydicom
import pytest
from dicom_files import another_instance, contents, encoded, pixels_of
from program import records

FAST = "--method=llmmse"


@pytest.fixture
def series(slices, volume, tmp_path):
    def write(places):
        for number, place in enumerate(places):
            position = {
                "ImagePositionPatient": [0, 0, round(0.4 * place, 4)],
                "ImageOrientationPatient": [1, 0, 0, 0, 1, 0],
            }
            another_instance(slices, tmp_path / f"in/{number}", volume[number], NumberOfFrames=None, **position)
        return tmp_path / "in", tmp_path / "out", FAST

    return write


def spoil(path, how):
    if how == "missing":
        path.unlink()
    elif how == "truncated":
        path.write_bytes(path.read_bytes()[:-3000])
    else:
        coded = encoded("dcmcjpls", path, path.parent.parent).read_bytes()
        path.write_bytes(coded[:-4000] + bytes(3992) + coded[-8:])


@pytest.mark.parametrize("how", ["missing", "truncated", "undecodable"])
@pytest.mark.parametrize("name", ["0", "5"])
def test_the_rest_stay_a_volume_and_the_rerun_completes(series, name, how, tmp_path):
    source, out, _ = words = series(range(12))
    records(source, tmp_path / "whole", FAST)
    sound = (source / name).read_bytes()
    spoil(source / name, how)
    found = records(*words, status=int(how != "missing"))
    assert how == "missing" or found.pop(name)["status"] == "failed"
    assert [(record["status"], record["kind"]) for record in found.values()] == [("done", "volume")] * 11
    assert all(("lacks 1 slice," in " ".join(record["notes"])) == (name == "5") for record in found.values())

    before = contents(out)
    (source / name).write_bytes(sound)
    found = records(*words)
    assert found.pop(name)["status"] == "done"
    assert all("of 11 slices; give --overwrite" in record["reason"] for record in found.values())
    assert contents(out) == {**before, name: contents(tmp_path / "whole")[name]}
    assert len({pydicom.dcmread(path).SeriesInstanceUID for path in out.iterdir()}) == 1
    for path in out.iterdir():
        twin = tmp_path / "whole" / path.name
        are_equal = np.array_equal(pixels_of(path), pixels_of(twin))
        assert (pydicom.dcmread(path).SOPInstanceUID == pydicom.dcmread(twin).SOPInstanceUID) == are_equal
    records(*words, "--overwrite")
    assert contents(out) == contents(tmp_path / "whole")


@pytest.mark.parametrize(
    ("places", "kinds", "note"),
    [
        ([0, 1.1, 2, 2.9, 4], "vvvvv", ""),
        ([0, 1, 2, 5, 6, 20, 21, 22, 40], "vvvvvvvvp", "lacks 32 slices"),
        ([0, 1, 2.5, 3, 4.4], "ppppp", "not evenly spaced"),
        ([0, 1, 1, 2, 3], "ppppp", "not evenly spaced"),
        ([0, 2], "pp", "too few slices"),
        ([3, 3, 3], "ppp", ""),
    ],
)
def test_no_slice_is_filtered_otherwise_in_silence(series, places, kinds, note):
    found = [record for _, record in sorted(records(*series(places)).items())]
    assert "".join(record["kind"][0] for record in found) == kinds
    assert [[note in each for each in record["notes"]] for record in found] == [[True] * bool(note)] * len(places)


def test_a_name_that_is_taken_fails_one_slice_alone(series):
    _, out, _ = words = series(range(4))
    out.mkdir()
    (out / "2").write_text("something else")
    found = records(*words, status=1)
    assert [found[name]["status"] for name in "0123"] == ["done", "done", "failed", "done"]
