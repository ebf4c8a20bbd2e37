"""Builds the wheel from a git URL, repairs it, installs it away from the checkout, and runs Testing/Python on it."""

import os
import re
import tarfile
from pathlib import Path

import pytest
from builds import repository_of_checkout, with_compiler_cache
from program import ROOT, run

PYTHON = os.environ.get("DESPECKLE_PACKAGE_PYTHON")
pytestmark = pytest.mark.skipif(not PYTHON, reason="the Python package is not in this build")


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    (folder / "tmp").mkdir()
    url = repository_of_checkout(folder / "repository")
    environment = {**with_compiler_cache(folder), "TMPDIR": str(folder / "tmp"), "SKBUILD_BUILD_DIR": "build"}
    offline = ["--no-index", "--no-deps", "--no-build-isolation", "--no-cache-dir"]
    run(PYTHON, "-m", "pip", "wheel", *offline, f"git+{url}", cwd=folder, env=environment)
    run(PYTHON, "-B", ROOT / "Utilities/Packaging/repair_wheel.py", *folder.glob("despeckle-*.whl"), folder / "dist")
    run(PYTHON, "-m", "pip", "install", *offline, "--target", folder / "site", *folder.glob("dist/*manylinux*.whl"))
    return folder / "site"


def test_the_wheel_needs_only_the_c_and_cxx_runtimes(site):
    found = re.findall(r"=> (\S+)", run("ldd", *site.glob("despeckle/_core*.so")).stdout)
    outside = {Path(path).name.split(".")[0] for path in found if not path.startswith(str(site))}
    assert outside <= {"libc", "libm", "libstdc++", "libgcc_s", "libz"}
    assert any("dcmdata" in path for path in found)
    assert not [path for path in found if re.search("avcodec|x264", path)], "these are under the GPL"
    (stand_in,) = site.glob("despeckle.libs/libjbig*")
    assert b"does not read JBIG" in stand_in.read_bytes(), "the real one is under the GPL"
    assert (site / "despeckle/py.typed").exists()


def test_the_wheel_has_the_licence_of_all_that_it_carries(site):
    (information,) = site.glob("*.dist-info")
    listed = re.findall("(?m)^License-File: (.*)$", (information / "METADATA").read_text())
    texts = {name: (information / "licenses" / name).read_text() for name in listed}
    assert {"LICENSE", "bundled/pybind11", "bundled/libxxhash-dev", "bundled/common-licenses/Apache-2.0"} <= set(texts)
    assert any("OFFIS" in text for text in texts.values())
    assert any("Sam Leffler" in text for text in texts.values())
    assert any("DATA FILES AND SOFTWARE" in text for text in texts.values())


def test_the_source_distribution_has_all_that_the_build_reads(site):
    repository = site.parent / "repository"
    run(PYTHON, "-m", "build", "--sdist", "--no-isolation", "--outdir", site.parent / "source", repository)
    with tarfile.open(next(site.parent.glob("source/*.tar.gz"))) as archive:
        packed = {name.partition("/")[2] for name in archive.getnames()}
    assert packed == {"PKG-INFO", *run("git", "ls-files", cwd=repository).stdout.splitlines()}


@pytest.mark.parametrize("suite", sorted(path.name for path in (ROOT / "Testing/Python").glob("test_*.py")))
def test_the_installed_package(site, suite):
    # With DCMTK's own dictionary out of reach.
    environment = {**os.environ, "PYTHONPATH": str(site), "DCMDICTPATH": "/nowhere"}
    run(
        PYTHON,
        "-B",
        "-m",
        "pytest",
        "-q",
        "-p",
        "no:cacheprovider",
        ROOT / "Testing/Python" / suite,
        cwd=site,
        env=environment,
    )
