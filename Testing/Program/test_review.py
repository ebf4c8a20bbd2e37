"""The page of `--review`, in headless Chromium."""

import json
import re

import metaimage
import numpy as np
import pytest
from dicom_files import another_instance, pixels_of
from pages import NAME, find, load, shown, wait_for
from program import despeckle
from raw_echoes import rf_lines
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


def test_raw_echoes_are_shown_as_their_envelope(browser, tmp_path):
    source = metaimage.write(tmp_path / "rf.mha", rf_lines())
    despeckle(source, tmp_path / "envelope.mha", "--method=envelope")
    despeckle(source, tmp_path / "b.mha", "--review", tmp_path / "page.html")
    page = load(browser, tmp_path / "page.html")
    wait_for(page, "article[data-drawn]")
    assert np.abs(side(page, 1) - metaimage.read(tmp_path / "envelope.mha")).mean() < 5
    assert not page.get_log("browser")
