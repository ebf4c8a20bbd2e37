"""The page of `--review`, in headless Chromium."""

import json
import re

import metaimage
import numpy as np
import pytest
from dicom_files import another_instance, pixels_of, variant
from pages import NAME, decoded, find, load, shown, wait_for
from PIL import Image
from program import despeckle, refusal
from removed_view import assert_shows_removed, expected_removed
from selenium.webdriver import Keys
from selenium.webdriver.common.by import By

FAST = "--method=llmmse"


@pytest.fixture(scope="module")
def folder(picture, grey_clip, tmp_path_factory):
    folder = tmp_path_factory.mktemp("review")
    another_instance(grey_clip, folder / "in" / NAME, PatientName="Secret^Name")
    another_instance(picture, folder / "in/blank", 0 * pixels_of(picture))
    another_instance(picture, folder / "in/ct", Modality="</script><b>")
    (folder / "in/x\n<img src=x onerror=document.title=3>.dcm").write_bytes(picture.read_bytes()[:5000])
    despeckle("in", "out", FAST, "--review=page.html", cwd=folder, status=1)
    return folder


@pytest.fixture
def page(browser, folder):
    wait_for(load(browser, folder / "page.html"), "article[data-drawn]")
    yield browser
    assert not browser.get_log("browser")


def data_of(path):
    return json.loads(re.search(r'id="data">(.*)</script>', path.read_text())[1])


def side(page, number):
    return shown(page, f"article canvas:nth-child({number})")


def pause(page):
    """Returns the frame that it stops at."""
    find(page, "#play").click()
    return int(find(page, "article code").text.split()[1]) - 1


def test_failures_and_skips_come_first_and_hostile_text_stays_text(page, folder):
    headings = [heading.text for heading in page.find_elements(By.TAG_NAME, "h2")]
    assert headings == ["Failed: 1", "Skipped: 1", f"in/{NAME}", "in/blank"]
    assert find(page, "#failed li").text.startswith("in/x\\x0a<img src=x onerror=document.title=3>.dcm: ")
    assert "</script><b>" in find(page, "#skipped li").text
    assert "1 despeckled, 1 unchanged, 1 skipped, 1 failed" in find(page, "#about").text
    assert "no speckled tissue" in find(page, "article .warning").text
    assert page.title == "Despeckling reviewed"
    assert not page.find_elements(By.CSS_SELECTOR, "img, b")
    assert "secret" not in (folder / "page.html").read_text().lower()


def test_a_clip_plays_its_source_beside_its_result(page, folder):
    seen = set()
    while len(seen) < 3:
        seen.add(find(page, "article code").text)
    assert seen == {f"frame {number} of 3" for number in (1, 2, 3)}
    frame = pause(page)
    for number, name in ((1, "in"), (2, "out")):
        assert np.abs(side(page, number) - pixels_of(folder / name / NAME)[frame]).mean() < 2


def test_the_switch_shows_the_tissue(page, folder):
    frame, plain = pause(page), side(page, 1)
    find(page, "article input").click()
    tinted = side(page, 1) > plain
    changed = pixels_of(folder / "in" / NAME)[frame] != pixels_of(folder / "out" / NAME)[frame]
    assert tinted[changed].mean() > 0.99
    assert changed[tinted].mean() > 0.8


def test_the_keyboard_shows_what_was_removed_in_one_or_in_all(page, folder):
    frame = pause(page)
    before, after = side(page, 1), side(page, 2)
    assert "input minus the result, at 3 times" in find(page, "#legend").text
    for previous in ("article [name=tissue]", "#tissue"):
        find(page, previous).send_keys(Keys.TAB)
        page.switch_to.active_element.send_keys(Keys.SPACE)
        assert_shows_removed(side(page, 2), *(pixels_of(folder / name / NAME)[frame] for name in ("in", "out")))
        assert find(page, "article canvas:nth-child(2)").accessible_name == "what was removed"
        np.testing.assert_array_equal(side(page, 1), before)
        page.switch_to.active_element.send_keys(Keys.SPACE)
        np.testing.assert_array_equal(side(page, 2), after)


def test_what_was_removed_shrinks_before_the_pictures_do(browser, tmp_path):
    despeckle("simulate", tmp_path / "a.dcm", "--width=800", "--height=600", "--linear")
    (tmp_path / "in").mkdir()
    for number in range(70):
        (tmp_path / f"in/{number:02}").hardlink_to(tmp_path / "a.dcm")
    despeckle(tmp_path / "in", tmp_path / "out", FAST, "--mask=none", "--review", tmp_path / "page.html")
    page = load(browser, tmp_path / "page.html")
    wait_for(page, "article[data-drawn]")
    assert "Show what was removed, at 1/2 of its size" in find(page, "article").text
    find(page, "#removed").click()
    assert side(page, 1).shape == (600, 800)
    expected = expected_removed(*(pixels_of(tmp_path / name / "00") for name in ("in", "out")))
    assert np.abs(side(page, 2) - expected.reshape(300, 2, 400, 2).mean(axis=(1, 3))).max() <= 0.5


def test_rf_lines_have_no_view_of_what_was_removed(browser, tmp_path):
    lines = (np.random.default_rng(1).normal(900, 90, (40, 600)) * np.sin(np.arange(600))).astype(np.int16)
    source = metaimage.write(tmp_path / "rf.mha", lines)
    despeckle(source, tmp_path / "b.png", "--method=envelope", "--review", tmp_path / "page.html")
    page = load(browser, tmp_path / "page.html")
    wait_for(page, "article[data-drawn]")
    after = side(page, 2)
    find(page, "#removed").click()
    assert not page.find_elements(By.CSS_SELECTOR, "article [name=removed]")
    np.testing.assert_array_equal(side(page, 2), after)
    assert not page.get_log("browser")


def test_a_click_enlarges_three_times(page):
    pause(page)
    whole = side(page, 2)
    find(page, "article canvas").click()
    part = side(page, 2)[1::3, 1::3]
    # The click is in the middle of as much as the window shows.
    assert min(np.abs(part - whole[y : y + 60, x : x + 80]).mean() for y in range(120) for x in (79, 80, 81)) < 1.5


def test_a_rerun_shows_the_results_that_exist_and_replaces_only_its_own_page(folder):
    despeckle("in", "out", FAST, "--review=in/again.html", cwd=folder, status=1)
    despeckle("in", "out", FAST, "--review=in/again.html", cwd=folder, status=1)
    first, again = (data_of(folder / name)["files"] for name in ("page.html", "in/again.html"))
    assert [file["frames"] for file in again] == [file["frames"] for file in first]
    (folder / "mine.html").write_text("mine")
    assert "--overwrite" in refusal("in", "new", "--review=mine.html", cwd=folder)
    assert ".html" in refusal("in", "new", "--review=page.dcm", cwd=folder, status=2)
    assert not (folder / "new").exists()


def test_slices_deep_pixels_and_single_pictures(slices, volume, deep_clip, tmp_path):
    for number in range(4):
        position = {"ImagePositionPatient": [0, 0, -0.4 * number], "ImageOrientationPatient": [1, 0, 0, 0, 1, 0]}
        another_instance(slices, tmp_path / f"in/{number}", volume[number], NumberOfFrames=None, **position)
    another_instance(deep_clip, tmp_path / "in/deep")
    despeckle(tmp_path / "in", tmp_path / "out", FAST, "--review", tmp_path / "a.html")
    Image.fromarray(volume[0]).convert("RGBA").save(tmp_path / "a.png")
    despeckle(tmp_path / "a.png", tmp_path / "b.png", FAST, "--review", tmp_path / "b.html")
    files = data_of(tmp_path / "a.html")["files"] + data_of(tmp_path / "b.html")["files"]
    for file, source in zip(files, [*volume[:4], pixels_of(deep_clip)[0], volume[0]], strict=True):
        before, after, tissue, removed = map(decoded, file["frames"][0])
        assert np.corrcoef(before.ravel(), source.ravel())[0, 1] > 0.99
        assert np.diff(after)[tissue[:, 1:] > 0].std() < 0.8 * np.diff(before)[tissue[:, 1:] > 0].std()
        assert np.corrcoef(removed.ravel(), (before - after).ravel())[0, 1] > 0.9


def test_a_large_run_is_sampled_and_stays_small(browser, grey_clip, tmp_path):
    # Noise is what compresses least.
    noise = np.random.default_rng(1).integers(0, 256, (4, 300, 400), np.uint8)
    source = variant(grey_clip, tmp_path / "in/0", noise, Rows=300, Columns=400, NumberOfFrames=4)
    for number in range(1, 230):
        (tmp_path / f"in/{number}").hardlink_to(source)
    despeckle(
        tmp_path / "in", tmp_path / "out", FAST, "--strength=0", "--mask=none", "--review", tmp_path / "page.html"
    )
    assert (tmp_path / "page.html").stat().st_size < 50e6
    assert [len(file["frames"]) for file in data_of(tmp_path / "page.html")["files"]] == [4] * 200
    page = load(browser, tmp_path / "page.html")
    assert "a sample: 200 of 230" in find(page, "#about").text
    page.execute_script("scrollTo(0, document.body.scrollHeight)")
    wait_for(page, "article:last-child[data-drawn]")
    assert len(page.find_elements(By.CSS_SELECTOR, "[data-drawn]")) < 10
