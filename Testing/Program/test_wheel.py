"""Builds the wheel from a git URL, repairs it, installs it away from the checkout, and runs Testing/Python on it."""

import os
import re
import signal
import subprocess
import tarfile
import time
from pathlib import Path

import pytest
from builds import repository_of_checkout, with_compiler_cache
from program import ROOT, despeckle, run

PYTHON = os.environ.get("DESPECKLE_PACKAGE_PYTHON")
pytestmark = pytest.mark.skipif(not PYTHON, reason="the Python package is not in this build")


OFFLINE = ["--no-index", "--no-deps", "--no-build-isolation", "--no-cache-dir"]


def wheel_from_git(folder, *options):
    (folder / "tmp").mkdir()
    url = repository_of_checkout(folder / "repository")
    environment = {**with_compiler_cache(folder), "TMPDIR": str(folder / "tmp"), "SKBUILD_BUILD_DIR": "build"}
    run(PYTHON, "-m", "pip", "wheel", *OFFLINE, *options, f"git+{url}", cwd=folder, env=environment)
    return next(folder.glob("despeckle-*.whl"))


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    run(PYTHON, "-B", ROOT / "Utilities/Packaging/repair_wheel.py", wheel_from_git(folder), folder / "dist")
    run(PYTHON, "-m", "pip", "install", *OFFLINE, "--target", folder / "site", *folder.glob("dist/*manylinux*.whl"))
    return folder / "site"


def within(site):
    # With DCMTK's own dictionary out of reach.
    return {"cwd": site, "env": {**os.environ, "PYTHONPATH": str(site), "DCMDICTPATH": "/nowhere"}}


def test_its_command_is_the_program(site, tmp_path):
    def contents(folder):
        return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*.dcm")}

    command, study = site / "bin/despeckle", tmp_path / os.fsdecode(b"study \xe9")
    despeckle("simulate", study, "--width=200", "--height=150", "--frames=3", errors="replace")
    despeckle(study, tmp_path / "by program", "--look=natural", errors="replace")
    run(command, study, tmp_path / "by command", "--look=natural", errors="replace", **within(site))
    assert len(contents(tmp_path / "by program")) == 3
    assert contents(tmp_path / "by command") == contents(tmp_path / "by program")
    for words, status in [
        (["--version"], 0),
        (["inspect", tmp_path / "absent.dcm"], 1),
        (["a", "b", "--strength=9"], 2),
    ]:
        ours, theirs = run(command, *words, status=status, **within(site)), despeckle(*words, status=status)
        assert (ours.stdout, ours.stderr) == (theirs.stdout, theirs.stderr)


def test_ctrl_c_ends_its_command_at_once(site, tmp_path):
    words = [site / "bin/despeckle", "simulate", tmp_path / "long.mha", "--frames=100000"]
    # A shell starts its background jobs deaf to Ctrl-C.
    with subprocess.Popen(["env", "--default-signal=INT", *words], **within(site)) as process:
        try:
            deadline = time.monotonic() + 60
            # A result has no name until it is whole.
            while str(tmp_path) not in subprocess.getoutput(f"ls -l /proc/{process.pid}/fd"):
                assert time.monotonic() < deadline
                time.sleep(0.05)
            process.send_signal(signal.SIGINT)
            assert process.wait(60) == -signal.SIGINT
        finally:
            process.kill()


def test_without_itk_and_dcmtk_it_builds_for_arrays(tmp_path):
    hiding = [f"--config-settings=cmake.define.CMAKE_DISABLE_FIND_PACKAGE_{name}=ON" for name in ("ITK", "DCMTK")]
    wheel = wheel_from_git(tmp_path, *hiding)
    site = tmp_path / "site"
    run(PYTHON, "-m", "pip", "install", *OFFLINE, "--target", site, wheel)
    assert not re.search("(?i)itk|dcm", re.sub(r"=>.*", "", run("ldd", *site.glob("despeckle/_core*.so")).stdout))
    despeckle("simulate", tmp_path / "in.mha", "--width=200", "--height=150", "--frames=30")
    despeckle(tmp_path / "in.mha", tmp_path / "out.mha")
    run(PYTHON, "-B", Path(__file__).with_name("use_arrays_alone.py"), tmp_path, **within(site))
    assert "without ITK and DCMTK" in run(site / "bin/despeckle", "a", "b", status=1, **within(site)).stderr


def test_the_wheel_needs_only_the_c_and_cxx_runtimes(site):
    found = re.findall(r"=> (\S+)", run("ldd", *site.glob("despeckle/_core*.so")).stdout)
    outside = {Path(path).name.split(".")[0] for path in found if not path.startswith(str(site))}
    assert outside <= {"libc", "libm", "libstdc++", "libgcc_s", "libz"}
    assert any("dcmdata" in path for path in found)
    assert not [path for path in found if re.search("avcodec|x264|fftw", path)], "these are under the GPL"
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
    # DCMTK needs ICU on Debian 12, and not on 13.
    has_icu = any(site.glob("despeckle.libs/libicu*"))
    assert not has_icu or any("DATA FILES AND SOFTWARE" in text for text in texts.values())


def test_the_source_distribution_has_all_that_the_build_reads(site):
    repository = site.parent / "repository"
    run(PYTHON, "-m", "build", "--sdist", "--no-isolation", "--outdir", site.parent / "source", repository)
    with tarfile.open(next(site.parent.glob("source/*.tar.gz"))) as archive:
        packed = {name.partition("/")[2] for name in archive.getnames()}
    assert packed == {"PKG-INFO", *run("git", "ls-files", cwd=repository).stdout.splitlines()}


@pytest.mark.parametrize("suite", sorted(path.name for path in (ROOT / "Testing/Python").glob("test_*.py")))
def test_the_installed_package(site, suite):
    run(PYTHON, "-B", "-m", "pytest", "-q", "-p", "no:cacheprovider", ROOT / "Testing/Python" / suite, **within(site))
