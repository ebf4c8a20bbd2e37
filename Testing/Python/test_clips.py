import dask.array
import despeckle
import numpy as np
import pydicom
import pytest
import SimpleITK
from colour_maps import MAPS, distance_from
from lungs import SIZE, sliding_lung
from PIL import Image
from screens import fan, speckle


@pytest.fixture(scope="module", params=[False, True], ids=["grey", "colour"])
def clip(request, tmp_path_factory):
    path = tmp_path_factory.mktemp("clip") / "clip.dcm"
    return despeckle.simulate(path, width=320, height=240, frames=12, colour=request.param)


def test_neighbours_equal_the_programs_and_are_part_of_the_identity(clip, run_program, tmp_path):
    uids = set()
    for count in (0, 2):
        run_program(clip[0], tmp_path / f"{count}.dcm", "--method=llmmse", f"--neighbours={count}")
        despeckle.process(clip[0], tmp_path / "package.dcm", "llmmse", neighbours=count, overwrite=True)
        assert (tmp_path / "package.dcm").read_bytes() == (tmp_path / f"{count}.dcm").read_bytes()
        written = pydicom.dcmread(tmp_path / f"{count}.dcm")
        result = despeckle.despeckle(despeckle.read(clip[0]), "llmmse", neighbours=count)
        np.testing.assert_array_equal(result, written.pixel_array)
        assert ("neighbours=2" in written.DerivationDescription) == (count == 2)
        uids.add(written.SOPInstanceUID)
    assert len(uids) == 2


def test_a_dask_clip_in_any_chunks_equals_the_whole(tmp_path):
    pixels = despeckle.read(despeckle.simulate(tmp_path / "a.mha", width=130, height=100, frames=21)[0]).pixels
    chunked = dask.array.from_array(pixels, (3, 64, 50))
    result = despeckle.despeckle(chunked, frames=True, neighbours=1)
    assert result.chunks == chunked.chunks
    np.testing.assert_array_equal(result, despeckle.despeckle(pixels, frames=True, neighbours=1))


@pytest.mark.parametrize("method", ["auto", "llmmse"])
def test_a_dask_clip_of_two_scans_equals_the_whole(clip, method):
    frames = despeckle.read(clip[0]).pixels[:, ::2, ::2]
    pixels = np.concatenate([frames, frames // 2], axis=2)[np.arange(40) % 12]
    result = despeckle.despeckle(dask.array.from_array(pixels, {0: 7, 2: 100}), method, frames=True)
    np.testing.assert_array_equal(result, despeckle.despeckle(pixels, method, frames=True))


def test_a_stream_gains_from_earlier_frames_and_leaves_what_is_drawn(clip):
    frames, truth = (despeckle.read(path).pixels for path in clip)
    live, alone = (np.array(list(map(despeckle.Stream(neighbours=count), frames))) for count in (None, 0))
    assert live.dtype == frames.dtype
    np.testing.assert_array_equal(live[0], despeckle.despeckle(frames[0]))
    assert np.std(live - truth.astype(float)) < 0.95 * np.std(alone - truth.astype(float))
    drawn = (frames == truth) & (frames > 200)
    assert drawn.sum() > 2000
    assert (live == frames)[drawn].mean() > 0.995


def test_a_stream_takes_masks_volumes_and_other_kinds_of_image(volume):
    everywhere, left = np.ones(volume.shape[1:], bool), np.indices(volume.shape[1:])[1] < 75
    stream = despeckle.Stream(mask=left)
    assert (stream(volume[0]) == volume[0])[~left].all()
    assert (stream(volume[0], everywhere) != volume[0])[~left].any()
    np.testing.assert_array_equal(despeckle.Stream()(volume), despeckle.despeckle(volume, frames=False))
    image = SimpleITK.GetImageFromArray(volume[0])
    image.SetSpacing((0.3, 0.2))
    assert despeckle.Stream("llmmse", levels=3)(image).GetSpacing() == (0.3, 0.2)


def test_what_a_stream_cannot_take_is_refused(clip):
    with pytest.raises(ValueError, match='neighbours is "-1"'):
        despeckle.Stream(neighbours=-1)
    with pytest.raises(ValueError, match="one frame at a time, not 12"):
        despeckle.Stream()(despeckle.read(clip[0]))


def test_a_dask_lung_is_spared_in_every_chunk():
    lung = sliding_lung(40)
    with pytest.warns(despeckle.DespeckleWarning, match="looks like a lung"):
        result = despeckle.despeckle(dask.array.from_array(lung, {0: 7}), frames=True)
    np.testing.assert_array_equal(result, lung)


def test_a_stream_follows_the_probe_to_a_lung_and_back_without_flicker():
    lung, liver = list(sliding_lung(10)), [speckle(*SIZE, seed) * fan(*SIZE) for seed in range(10)]
    frames, stream = 2 * liver + 4 * lung + 22 * liver, despeckle.Stream(method="llmmse", neighbours=1)
    with pytest.warns(despeckle.DespeckleWarning, match="looks like a lung"):
        spared = [np.array_equal(stream(frame), frame) for frame in frames]
    begins, ends = np.nonzero(np.diff(spared))[0] + 1
    assert 20 <= begins <= 36
    assert 60 + 150 <= ends <= 60 + 190
    with pytest.warns(despeckle.DespeckleWarning, match="looks like a lung"):
        np.testing.assert_array_equal(despeckle.Stream()(lung[0]), lung[0])
    assert (despeckle.Stream(exam="general")(lung[0]) != lung[0]).any()


def test_an_array_that_shows_a_screen_is_a_clip_unless_its_axes_are_named(clip):
    pixels = despeckle.read(clip[0]).pixels
    as_clip, as_volume = (despeckle.despeckle(pixels, "llmmse", frames=frames) for frames in (True, False))
    assert (as_clip != as_volume).mean() > 0.1
    np.testing.assert_array_equal(despeckle.despeckle(pixels, "llmmse"), as_clip)
    np.testing.assert_array_equal(despeckle.despeckle(dask.array.from_array(pixels, {0: 5}), "llmmse"), as_clip)
    np.testing.assert_array_equal(despeckle.despeckle(pixels, "llmmse", axes="ZYXC"[: pixels.ndim]), as_volume)
    chunked = dask.array.from_array(pixels, {0: 5})
    np.testing.assert_array_equal(despeckle.despeckle(chunked, "llmmse", frames=False), as_volume)


def test_a_hot_stream_follows_the_grey_one(tmp_path):
    path = despeckle.simulate(tmp_path / "a.mha", width=320, height=240, frames=12, bare=True)[0]
    frames, hot = despeckle.read(path).pixels, MAPS["hot"]
    for grey, result in zip(map(despeckle.Stream(), frames), map(despeckle.Stream(), hot[frames]), strict=True):
        assert np.quantile(distance_from(hot, result), 0.999) <= 4
        assert np.abs(result.astype(int) - hot[grey])[grey > 0].mean() < 2.5


@pytest.mark.parametrize(("scale", "known_from"), [(1, 0), (3, 8)])
def test_a_calipers_dots_stay_in_every_frame_of_a_stream(tmp_path, scale, known_from):
    frames, truth = (despeckle.read(path).pixels[:24] for path in despeckle.simulate(tmp_path / "a.mha", frames=40))
    neighbours = np.maximum.reduce([np.roll(truth[0], step, axis) for step in (-1, 1) for axis in (0, 1)])
    rows, columns = np.nonzero((truth[0] > 200) & (neighbours < 160) & (neighbours > 60))
    assert len(rows) >= 10
    size = (640 * scale, 480 * scale)
    stream = despeckle.Stream()
    for number, frame in enumerate(np.asarray(Image.fromarray(frame).resize(size, Image.BICUBIC)) for frame in frames):
        dots = scale * rows + scale // 2, scale * columns + scale // 2
        kept = stream(frame)[dots] == frame[dots]
        assert number < known_from or kept.all(), number
