"""The page of `despeckle compare`, in headless Chromium, and its CSV."""

import csv
import os

import metaimage
import numpy as np
import pytest
from dicom_files import pixels_of, variant
from pages import MAKER, NAME, decoded, find, load, shown
from PIL import Image
from program import BIN, despeckle, refusal, report, run, simulated
from removed_view import assert_shows_removed
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.by import By
from selenium.webdriver.support.ui import Select


@pytest.fixture(scope="module")
def folder(grey_clip, tmp_path_factory):
    folder = tmp_path_factory.mktemp("compare")
    variant(grey_clip, folder / NAME, Manufacturer=MAKER, PatientName="Secret^Name", PatientID="SECRET7")
    despeckle("compare", NAME, "report.html", cwd=folder)
    return folder


@pytest.fixture
def page(browser, folder):
    yield load(browser, folder / "report.html")
    assert not browser.get_log("browser")


def panel(page, number):
    return shown(page, f"figure:nth-child({number}) canvas")


def rows_of(folder):
    with (folder / "report.csv").open(newline="") as table:
        return {row["method"]: row for row in csv.DictReader(table)}


def test_it_opens_on_the_method_that_auto_picks(page, folder):
    assert (
        Select(find(page, "#method")).first_selected_option.text == report(folder / NAME, folder / "auto.dcm")["method"]
    )


def test_the_slider_moves_between_the_input_and_the_chosen_method(page):
    Select(find(page, "#method")).select_by_visible_text("wavelet-shrinkage")
    for key, number in ((Keys.HOME, 3), (Keys.END, 1)):
        find(page, "#slider").send_keys(key)
        np.testing.assert_array_equal(shown(page, "#wipe")[:, 20:-20], panel(page, number)[:, 20:-20])
    assert "wavelet-shrinkage" in find(page, "#profile-title").text


def test_zoom_and_pan_are_linked(page):
    before = panel(page, 2)
    find(page, "#zoom-in").click()
    height, width = before.shape
    magnified = panel(page, 2)[::2, ::2]
    assert np.abs(magnified - before[height // 4 :, width // 4 :][: len(magnified), : width // 2]).mean() < 2
    unmoved = panel(page, 5)
    ActionChains(page).drag_and_drop_by_offset(find(page, "#wipe"), 60, 0).perform()
    assert np.abs(panel(page, 5) - unmoved).mean() > 4
    find(page, "#zoom-reset").click()
    np.testing.assert_array_equal(panel(page, 2), before)


def test_what_was_removed_is_grey_where_nothing_was(page):
    source, result = panel(page, 1), panel(page, 2)
    assert not find(page, "#legend").is_displayed()
    find(page, "#removed").send_keys(Keys.SPACE)
    assert "input minus the result, at 3 times" in find(page, "#legend").text
    removed = panel(page, 2)
    assert (removed[-20:, -20:] == 128).all()
    assert removed[250:400, 300:400].std() > 15
    np.testing.assert_array_equal(panel(page, 1), source)
    before, after = (decoded(page.execute_script(f"return data.trials[{k}].picture")) for k in (0, 1))
    assert_shows_removed(decoded(page.execute_script("return data.trials[1].removed")), before.astype(np.uint8), after)
    find(page, "#removed").send_keys(Keys.SPACE)
    np.testing.assert_array_equal(panel(page, 2), result)


@pytest.mark.parametrize("kind", ["grey", "colour", "deep colour", "floats"])
def test_what_was_removed_is_the_difference_of_the_files(kind, browser, tmp_path):
    # As wide as a canvas, which then shows each pixel as it is.
    flags, is_colour = ["--width=720", "--height=200", "--linear"], "colour" in kind
    pixels = simulated(*flags, *["--colour"] * is_colour)[0]
    source = tmp_path / "in.tif"
    if kind == "floats":
        pixels = np.exp(pixels / 90).astype(np.float32)
        pixels[:4] = np.nan
    if kind == "deep colour":
        pixels = 257 * pixels.astype("<u2")
        header = (
            "type: ushort\nendian: little\nencoding: raw\ndimension: 3\nsizes: 3 720 200\nkinds: RGB-color space space"
        )
        source = tmp_path / "in.nrrd"
        source.write_bytes(f"NRRD0004\n{header}\n\n".encode() + pixels.tobytes())
    else:
        Image.fromarray(pixels).save(source)
    despeckle("compare", source, tmp_path / "page.html", "--methods=llmmse")
    despeckle(source, tmp_path / "out.mha", "--method=llmmse")
    page = load(browser, tmp_path / "page.html")
    find(page, "#removed").send_keys(Keys.SPACE)
    assert_shows_removed(panel(page, 2), pixels, metaimage.read(tmp_path / "out.mha"), is_colour)


def test_the_table_sorts_both_ways_and_the_plot_has_every_method(page):
    def times():
        return [float(cell.text) for cell in page.find_elements(By.CSS_SELECTOR, "td:nth-child(2)") if cell.text]

    for descending in (True, False):
        find(page, "th:nth-child(2) button").click()
        assert times() == sorted(times(), reverse=descending)
    smoothing = [entry for entry in report("methods")[1:] if not entry["reads_rf"]]
    assert len(page.find_elements(By.CSS_SELECTOR, "#plot circle")) == len(times()) == len(smoothing)


def test_hostile_text_stays_text_and_no_patient_is_named(page, folder):
    assert page.title == "Despeckling methods compared"
    assert f"{NAME}, {MAKER}" in find(page, "#about").text
    assert not page.find_elements(By.TAG_NAME, "img")
    assert "burned into" in find(page, ".warning").text
    row = rows_of(folder)["lee"]
    assert (row["file"], row["scanner"]) == (f"'{NAME}", f"'{MAKER} simulator")
    for name in ("report.html", "report.csv"):
        assert "secret" not in (folder / name).read_text().lower()


def test_the_command_reproduces_its_panel(page, folder):
    command = find(page, "figure:nth-child(2) code").text
    assert command == rows_of(folder)["llmmse"]["command"]
    run("sh", "-c", command, cwd=folder, env={"PATH": f"{BIN}:{os.environ['PATH']}"})
    np.testing.assert_array_equal(
        pixels_of(folder / "llmmse.dcm")[1], decoded(page.execute_script("return data.trials[1].picture"))
    )
    assert not (folder / "ran").exists()


def test_a_reference_chosen_methods_and_an_unprintable_name(tmp_path):
    despeckle("simulate", tmp_path / "a.png", "--width=160", "--height=120")
    source = (tmp_path / "a.png").rename(tmp_path / "-a\n%\\.png")
    despeckle("compare", source, tmp_path / "report.html", "--methods=lee,tv", "--reference", tmp_path / "a_truth.png")
    rows = rows_of(tmp_path)
    assert list(rows) == ["input", "lee", "tv"]
    run("sh", "-c", rows["tv"]["command"], cwd=tmp_path, env={"PATH": f"{BIN}:{os.environ['PATH']}"})
    scores = report(
        "score", tmp_path / "tv.mha", "--input", source, "--reference", tmp_path / "a_truth.png", "--mask=auto"
    )
    assert float(rows["tv"]["psnr"]) == pytest.approx(scores["psnr"])
    assert "--overwrite" in refusal("compare", source, tmp_path / "report.html")
    assert "from 0 to 0" in refusal("compare", source, tmp_path / "other.html", "--frame=3", status=2)
