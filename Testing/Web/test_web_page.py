"""The page in Chromium and Firefox, as a user works it, against the program and FFmpeg."""

import re
import shutil

import browsers
import metaimage
import numpy as np
import pytest
import videos
from PIL import Image
from program import despeckle, report, simulated
from scipy.ndimage import binary_erosion
from selenium.webdriver import ActionChains, Keys
from web import IS_BUILT, Page

pytestmark = pytest.mark.skipif(not IS_BUILT, reason="DESPECKLE_WEB does not name what Utilities/web built")

SMALL = ("--width=320", "--height=240")
HOSTILE = "<img src=http:evil.invalid onerror=document.title=1>'\"&amp;{{wasm}}.png"


@pytest.fixture(scope="module", params=["chromium", "firefox"])
def session(request, tmp_path_factory):
    if request.param == "firefox" and not (shutil.which("geckodriver") and shutil.which("firefox-esr")):
        pytest.skip("Firefox or geckodriver is not on the path")
    downloads = tmp_path_factory.mktemp("downloads")
    with browsers.trap() as proxy, getattr(browsers, request.param)(proxy, downloads) as browser:
        yield browser, downloads, proxy


@pytest.fixture
def page(session):
    """Whatever a test does, the page asks for nothing, not even in vain."""
    browser, downloads, proxy = session
    for path in downloads.iterdir():
        path.unlink()
    opened = Page(browser, downloads)
    browser.execute_script("self.refused = []; document.onsecuritypolicyviolation = (e) => refused.push(e.blockedURI)")
    yield opened
    assert browser.execute_script("return refused") == []
    browsers_own = r"[./ ](mozilla|firefox|google|googleapis|gstatic|gvt1)\.(com|net|org)\b"
    assert [line for line in proxy.requests if not re.search(browsers_own, line)] == []


@pytest.fixture(scope="module")
def clip():
    return simulated(*SMALL, "--frames=30")[0][:9]


def pixels_of(path):
    return np.asarray(Image.open(path), int)


def picture(path, *flags):
    despeckle("simulate", path, *flags)
    return path


def test_it_opens_with_a_simulated_scan_and_its_warning(page):
    assert "Not clinically validated" in page.find(".warning").text
    assert page.text("#status").startswith("Done: simulated scan")
    before, after = page.shown("before"), page.shown("after")
    assert after[360:400, 260:320].std() < 0.6 * before[360:400, 260:320].std()
    page.find("[value=removed]").click()
    assert np.abs(page.shown("removed") - np.clip(128 + 3 * (before - after), 0, 255)).max() <= 1


def test_it_could_send_nothing_even_if_it_tried(session):
    browser, downloads, proxy = session
    Page(browser, downloads)
    script = "fetch(arguments[0], { mode: 'no-cors' }).catch(() => {}).then(arguments[1])"
    browser.execute_async_script(script, f"http://127.0.0.1:{proxy.port}/leak")
    assert not [line for line in proxy.requests if "leak" in line]


@pytest.mark.parametrize("flags", [[], ["--colour", "--linear"]], ids=["grey", "colour"])
def test_a_saved_picture_is_the_programs_to_a_level(page, tmp_path, flags):
    source = picture(tmp_path / "scan.png", *flags)
    page.open(source)
    for look in ("natural", "clean"):
        page.choose("look", look)
        saved = page.save()
        despeckle(source, tmp_path / f"{look}.png", "--look", look)
        assert saved.name == "scan_despeckled.png"
        assert Image.open(saved).mode == Image.open(source).mode
        assert np.abs(pixels_of(saved) - pixels_of(tmp_path / f"{look}.png")).max() <= 1


@pytest.mark.parametrize("ending", ["jpg", "bmp", "webp"])
def test_other_pictures_are_read_as_they_are_shown(page, tmp_path, ending):
    source, exif = tmp_path / f"scan.{ending}", Image.Exif()
    exif[0x112] = 6
    how = {"jpg": {"exif": exif, "quality": 95}, "webp": {"lossless": True}, "bmp": {}}[ending]
    Image.fromarray(simulated(*SMALL)[0].squeeze()).save(source, **how)
    page.open(source)
    expected = np.rot90(np.asarray(Image.open(source).convert("RGB"), int), -1 if ending == "jpg" else 0)
    assert np.abs(page.shown("before") - expected).max() <= 1


def test_a_result_keeps_its_pixel_size_and_is_not_filtered_twice(page, tmp_path):
    Image.fromarray(simulated(*SMALL)[0].squeeze()).save(tmp_path / "a.png", dpi=(254, 127))
    page.open(tmp_path / "a.png")
    saved = shutil.move(page.save(), tmp_path / "saved.png")
    assert Image.open(saved).info["dpi"] == (254, 127)
    assert "despeckled already" in str(report(saved, tmp_path / "again.png"))
    despeckle(tmp_path / "a.png", tmp_path / "b.png")
    for result in (saved, tmp_path / "b.png"):
        page.open(result)
        assert "despeckled already" in page.text("#errors")


@pytest.mark.parametrize(
    ("name", "options"),
    [("a.mp4", videos.CODECS["mp4"]), ("a.webm", "-c:v libvpx-vp9 -crf 8 -b:v 0 -pix_fmt yuv420p")],
)
def test_a_clip_keeps_every_frame_and_its_time(page, tmp_path, clip, name, options):
    # With a pause after the fourth frame.
    source = videos.write(tmp_path / name, clip, rf"-vf setpts=PTS+3*gte(N\,4) -fps_mode passthrough {options}")
    page.open(source)
    assert "9 frames" in page.text("#status"), page.text("#errors")
    saved = shutil.move(page.save(), tmp_path / "saved.webm")
    despeckle(source, tmp_path / "expected.mha", "--look=natural")
    frames, times = videos.read(saved)
    before, times_before = videos.read(source)
    np.testing.assert_allclose(times, times_before - times_before[0], atol=1e-5)
    expected = metaimage.read(tmp_path / "expected.mha").reshape(9, 240, 320, -1)[..., :1].astype(float)
    errors = np.abs(frames - expected).mean(axis=(1, 2, 3))
    assert (errors < 0.25 * np.abs(before - expected).mean()).all(), errors
    assert "despeckled already" in str(report(saved, tmp_path / "again.mp4"))
    page.find("#frame").send_keys(Keys.END)
    assert np.abs(page.shown("before") - before[-1]).mean() < 1


@pytest.mark.parametrize(
    ("name", "width", "options"),
    [
        (
            "odd.webm",
            321,
            "-vf scale=out_color_matrix=bt709 -colorspace bt709 -c:v libvpx-vp9 -crf 4 -pix_fmt yuv420p",
        ),
        ("standard.mp4", 322, "-c:v libx264 -crf 8 -pix_fmt yuv420p -colorspace smpte170m"),
    ],
)
def test_a_clip_keeps_its_colours_and_levels(page, tmp_path, name, width, options):
    frames = simulated(f"--width={width}", "--height=240", "--frames=3", "--colour", "--linear")[0]
    page.open(videos.write(tmp_path / name, frames, options))
    assert ("even" in page.text("#notes")) == (width % 2 == 1)
    page.choose("exam", "lung")
    saved = videos.read(page.save())[0]
    assert saved.shape == (3, 240, 322, 3)
    errors = np.abs(saved[:, :, :width] - frames.astype(float))
    flow = binary_erosion(np.ptp(frames, axis=-1) > 100, np.ones((1, 5, 5)))
    assert flow.sum() > 300
    assert errors[flow].mean() < 5
    assert errors.mean() < 3


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("high.mp4", "-c:v libx264 -crf 8 -pix_fmt yuvj420p -vf setsar=17/13 -x264-params cqm=jvt"),
        ("baseline.mp4", "-c:v libx264 -crf 8 -pix_fmt yuvj420p -profile:v baseline"),
        ("a.webm", "-vf scale=out_range=pc -color_range pc -c:v libvpx-vp9 -crf 4 -pix_fmt yuv420p"),
    ],
)
def test_the_weakest_echoes_of_a_clip_in_full_range_are_never_cut_off(page, tmp_path, clip, name, options):
    dark = clip[:2] // 8
    page.open(videos.write(tmp_path / name, dark, options))
    if page.browser.name == "firefox":
        assert "full range" in page.text("#errors")
    else:
        assert np.abs(page.shown("before")[..., 0] - dark[0]).mean() < 1


def test_what_was_trimmed_off_a_turned_clip_stays_off(page, tmp_path, clip):
    whole = videos.write(tmp_path / "whole.mp4", clip)
    videos.ffmpeg("-ss", 0.12, "-i", whole, "-c", "copy", tmp_path / "cut.mov")
    videos.turn(tmp_path / "cut.mov", 1)
    page.open(tmp_path / "cut.mov")
    assert page.text("#status").endswith("240 x 320, 6 frames")
    assert np.abs(page.shown("before")[..., 0] - np.rot90(clip[3], -1)).mean() < 2


def test_a_file_that_it_cannot_read_is_named_with_the_cause_and_what_to_use(page, tmp_path, clip):
    png, mp4 = picture(tmp_path / "a.png", *SMALL).read_bytes(), videos.write(tmp_path / "a.mp4", clip).read_bytes()
    webm = videos.write(tmp_path / "a.webm", clip, "-c:v libvpx").read_bytes()
    Image.fromarray(clip[0]).save(tmp_path / "a.jpg")
    jpeg = (tmp_path / "a.jpg").read_bytes()
    damaged = {"half.png": png[:9000], "half.mp4": mp4[:9000], "half.webm": webm[:9000], "half.jpg": jpeg[:9000]}
    damaged |= {"flipped.png": png[:5000] + bytes(9) + png[5009:], "hollow.mp4": mp4.replace(b"stsz", b"free")}
    for name, contents in {**damaged, "empty.png": b"", "notes.txt": b"liver"}.items():
        (tmp_path / name).write_bytes(contents)
    Image.fromarray(clip[0].astype(np.uint16) * 200).save(tmp_path / "deep.png")
    Image.new("L", (5000, 5000)).save(tmp_path / "huge.png")
    videos.write(tmp_path / "moving.png", clip, "-f apng")
    videos.write(tmp_path / "a.avi", clip)
    videos.write(tmp_path / "old.mov", clip, "-c:v mjpeg")
    picture(tmp_path / "IM0001.dcm", *SMALL)
    others = {"deep.png": "16 bits", "huge.png": "too large", "moving.png": "animated", "a.avi": "AVI"}
    others |= {"old.mov": "coded as jpeg", "IM0001.dcm": "DICOM", "notes.txt": "cannot read"}
    for name, cause in (dict.fromkeys(damaged, "damaged") | others | {"empty.png": "empty"}).items():
        page.open(tmp_path / name)
        message = page.text("#errors")
        assert message.startswith(f"{name}: ")
        assert cause in message
        assert name not in others or "Use the despeckle program" in message
        assert not page.find("#save").is_enabled()
        assert not page.find("#pictures").is_displayed()
    page.open(tmp_path / "a.png")
    assert page.text("#errors") == ""


def test_names_stay_text_and_one_bad_file_stops_no_other(page, tmp_path):
    paths = [tmp_path / f"0{HOSTILE}", tmp_path / f"1{HOSTILE}", picture(tmp_path / "good.png", *SMALL)]
    paths[0].write_bytes(b"nothing")
    shutil.copy(paths[2], paths[1])
    page.open(*paths)
    page.find("#save-all").click()
    assert len(page.saved(2)) == 2
    assert page.text("#errors").startswith(paths[0].name)
    assert page.text("#scans") == "".join(path.name for path in paths)
    assert page.browser.execute_script("return [document.title, document.images.length]") == ["ITKDespeckle", 0]


def test_a_dropped_file_is_opened_and_a_later_choice_wins(page, tmp_path):
    source = picture(tmp_path / "a.png", *SMALL)
    script = """
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([new Uint8Array(arguments[0])], "dropped.png"));
        document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
        document.getElementById("exam").value = "lung";
        document.getElementById("exam").dispatchEvent(new Event("change"));"""
    page.browser.execute_script(script, list(source.read_bytes()))
    page.wait()
    assert page.text("#status").startswith("Done: dropped.png")
    assert "lung" in page.text("#notes")
    assert np.array_equal(page.shown("after")[..., 0], pixels_of(source))


def test_the_keyboard_reaches_everything(page):
    def press(*keys):
        ActionChains(page.browser).send_keys(*keys).perform()
        page.wait()
        return page.browser.switch_to.active_element.get_attribute("id")

    assert [press(Keys.TAB) for _ in range(4)] == ["open", "scans", "look", "strength"]
    press(Keys.HOME)
    assert np.array_equal(page.shown("after"), page.shown("before"))
    assert [press(Keys.TAB) for _ in range(2)] == ["exam", "save"]
    press(Keys.ENTER)
    assert page.saved()[0].name == "simulated scan_despeckled.png"
    press(Keys.TAB, Keys.ARROW_RIGHT)
    assert [page.find(f"#{view}").is_displayed() for view in ("before", "after")] == [True, False]
