"""Outside projects use the installed package, the Debian package and FetchContent."""

import os
import re
import shutil
import textwrap

import metaimage
import numpy as np
import pytest
from builds import build, configure, repository_of_checkout
from dicom_files import pixels_of
from program import BIN, BUILD, ROOT, despeckle, run

LICENCE_LINE = "// SPDX-License-Identifier: Apache-2.0\n"


@pytest.fixture
def project(tmp_path):
    shutil.copytree(ROOT / "Testing/Consumer", tmp_path / "project")
    shutil.copy(ROOT / "Examples/DicomPipeline.cxx", tmp_path / "project")
    return tmp_path / "project"


def assert_does_the_main_job(folder, picture):
    run(folder / "DicomPipeline", picture, folder / "outside.dcm", cwd=folder)
    run(BIN / "DicomPipeline", picture, folder / "inside.dcm")
    assert (folder / "outside.dcm").read_bytes() == (folder / "inside.dcm").read_bytes()


def test_find_package(project, picture, tmp_path):
    run("cmake", "--install", BUILD, "--prefix", tmp_path / "first")
    prefix = (tmp_path / "first").rename(tmp_path / "moved")
    assert not any(str(ROOT) in path.read_text() for path in prefix.rglob("*.cmake"))
    assert_does_the_main_job(build(project, tmp_path / "build", f"-DCMAKE_PREFIX_PATH={prefix}"), picture)


def test_find_package_in_the_build_tree(project, picture, tmp_path):
    assert_does_the_main_job(build(project, tmp_path / "build", f"-DDespeckle_DIR={BUILD}"), picture)


def test_the_manuals_recipe_builds_a_program_with_itks_readers(project, grey_clip, tmp_path):
    recipe = re.search(r"(?m)^    cmake_minimum_required.*\n(    .*\n)+", (ROOT / "docs/itk.md").read_text())[0]
    (project / "CMakeLists.txt").write_text(textwrap.dedent(recipe))
    (project / "ReadAndWrite.cxx").rename(project / "Mine.cxx")
    program = build(project, tmp_path / "build", f"-DDespeckle_DIR={BUILD}", target="Mine") / "Mine"
    sources = [grey_clip, tmp_path / "in.mha", tmp_path / "in.nrrd"]
    for source in sources[1:]:
        despeckle(grey_clip, source, "--strength=0")
    for source in sources:
        run(program, source, tmp_path / "mine.mha")
        despeckle(source, tmp_path / "ours.mha", "--overwrite")
        np.testing.assert_array_equal(metaimage.read(tmp_path / "mine.mha"), metaimage.read(tmp_path / "ours.mha"))


def test_the_installed_headers_are_those_that_the_public_ones_reach(tmp_path):
    run("cmake", "--install", BUILD, "--prefix", tmp_path)
    folder = tmp_path / "include/Despeckle"
    public = sorted(folder.glob("[iv]tk*.h"))
    assert len(public) > 30
    assert [path.name for path in folder.iterdir() if not path.read_text().startswith(LICENCE_LINE)] == []
    # Headers that are not found, which should be other projects' alone, are listed without a folder.
    reached = set(re.findall(r"\S+\.h(?:xx)?\b", run("c++", "-xc++", "-std=c++17", "-MM", "-MG", *public).stdout))
    assert {name for name in reached if name.startswith("/")} == {str(path) for path in folder.iterdir()}
    assert not [name for name in reached if not name.startswith("/") and "despeckle" in name.lower()]


def test_fetch_content(project, picture, tmp_path):
    url = repository_of_checkout(tmp_path / "repository")
    options = [f"-DREPOSITORY={url}", "-DDespeckle_USE_DICOM=ON"]
    configure(project, tmp_path / "first", *options)
    # Built from within what was fetched, where the compiler's cache knows its files.
    fetched = tmp_path / "first/_deps/despeckle-src"
    folder = build(project, fetched / "build", *options, f"-DFETCHCONTENT_SOURCE_DIR_DESPECKLE={fetched}")
    assert_does_the_main_job(folder, picture)


def test_the_debian_package_is_whole_and_leaves_obnlm_out(picture, tmp_path):
    run("cpack", "-B", tmp_path, cwd=BUILD)
    (package,) = tmp_path.glob("despeckle_*.deb")
    run("dpkg-deb", "--extract", package, tmp_path / "root")
    names = {path.name for path in (tmp_path / "root").rglob("*")}
    assert names > {"despeckle.1", "bash-completion", "DespeckleConfig.cmake", "libDespeckle.a", "DespeckleUltrasound"}
    assert "itkLLMMSEDespeckleImageFilter.h" in names
    assert "libdcmtk" in run("dpkg-deb", "--field", package, "Depends").stdout
    program = tmp_path / "root/usr/bin/despeckle"
    assert "obnlm" not in (run(program, "methods").stdout + os.linesep.join(names)).lower()
    run(program, picture, tmp_path / "packaged.dcm", cwd=tmp_path)
    despeckle(picture, tmp_path / "built.dcm")
    np.testing.assert_array_equal(pixels_of(tmp_path / "packaged.dcm"), pixels_of(tmp_path / "built.dcm"))
