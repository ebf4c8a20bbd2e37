import pydicom
import pytest
from browsers import chromium
from dicom_files import pixels_of, variant
from program import despeckle


def simulate(factory, *flags):
    path = factory.mktemp("simulated") / "scan.dcm"
    despeckle("simulate", path, *flags)
    return path


@pytest.fixture(scope="session")
def picture(tmp_path_factory):
    return simulate(tmp_path_factory, "--width=320", "--height=240")


@pytest.fixture(scope="session")
def grey_clip(tmp_path_factory):
    """Its frames have an odd number of bytes."""
    return simulate(tmp_path_factory, "--width=241", "--height=181", "--frames=3")


@pytest.fixture(scope="session")
def deep_clip(grey_clip, tmp_path_factory):
    path = tmp_path_factory.mktemp("deep") / "deep.dcm"
    return variant(
        grey_clip, path, 16 * pixels_of(grey_clip).astype("<u2"), BitsAllocated=16, BitsStored=12, HighBit=11
    )


@pytest.fixture(scope="session")
def colour_clip(tmp_path_factory):
    return simulate(tmp_path_factory, "--width=242", "--height=181", "--frames=3", "--colour", "--linear")


@pytest.fixture(scope="session")
def slices(tmp_path_factory):
    """A clip with nothing drawn on it, to serve as a volume."""
    return simulate(tmp_path_factory, "--width=128", "--height=96", "--frames=12", "--bare", "--linear")


@pytest.fixture(scope="session")
def volume(slices):
    return pydicom.dcmread(slices).pixel_array


@pytest.fixture(scope="module")
def browser():
    with chromium() as driver:
        yield driver
