"""Makes a wheel that was built on Debian fit to publish: repair_wheel.py WHEEL FOLDER"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import pybind11

HERE = Path(__file__).parent
# Their code is in the extension module itself, or their data beside it.
COMPILED_IN = ["libcli11-dev", "libdcmtk-dev", "libhwy-dev", "libinsighttoolkit5-dev", "libxxhash-dev"]
COMPILED_IN += ["libasio-dev", "nlohmann-json3-dev"]


def run(*words: str | Path, **environment: str) -> str:
    done = subprocess.run(words, env={**os.environ, **environment}, check=True, stdout=subprocess.PIPE, text=True)
    return done.stdout


def needing_own_expat(wheel: Path, folder: Path) -> Path:
    """auditwheel trusts every system to have libexpat.so.1, and slim containers do not. It bundles any other name."""
    run(sys.executable, "-m", "wheel", "unpack", "--dest", folder / "built", wheel)
    (root,) = (folder / "built").iterdir()
    expat = Path(run("c++", "-print-file-name=libexpat.so").strip()).resolve()
    patchelf = Path(sys.executable).with_name("patchelf")
    run(patchelf, "--replace-needed", "libexpat.so.1", expat.name, *root.glob("despeckle/_core*.so"))
    run(sys.executable, "-m", "wheel", "pack", "--dest-dir", folder / "built", root)
    return next((folder / "built").glob("*.whl"))


def with_libraries(wheel: Path, folder: Path) -> Path:
    # auditwheel takes the first library of each name that it finds, and so the stand-in.
    run("c++", "-shared", "-fPIC", "-Wl,-soname,libjbig.so.0", HERE / "NoJbig.cxx", "-o", folder / "libjbig.so.0")
    # PyPI's patchelf lies beside this Python.
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    run(sys.executable, "-m", "auditwheel", "repair", "-w", folder, wheel, LD_LIBRARY_PATH=str(folder), PATH=path)
    return next(folder.glob("*.whl"))


def package_of(library: Path) -> str:
    original = re.sub(r"-[0-9a-f]{8}(?=\.)", "", library.name)
    return run("dpkg-query", "--search", f"*/{original}").partition(":")[0]


def add_licences(root: Path) -> None:
    libraries = [path for path in (root / "despeckle.libs").iterdir() if not path.name.startswith("libjbig-")]
    files = {name: Path("/usr/share/doc", name, "copyright") for name in {*COMPILED_IN, *map(package_of, libraries)}}
    # Debian's files give the common licences by name alone.
    for file in list(files.values()):
        for name in re.findall(r"/usr/share/common-licenses/([\w.-]*\w)", file.read_text("utf-8")):
            files[f"common-licenses/{name}"] = Path("/usr/share/common-licenses", name)
    files["pybind11"] = next(Path(pybind11.__file__).parents[1].glob("pybind11-*.dist-info/**/LICENSE"))
    # Debian's file for ICU leaves out the notices of its data.
    if any(library.name.startswith("libicu") for library in libraries):
        files["icu"] = next(Path("/usr/share/icu").glob("*/LICENSE"))
    information = next(root.glob("*.dist-info"))
    for name, file in files.items():
        copy = information / "licenses/bundled" / name
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(file, copy)
    fields, _, description = (information / "METADATA").read_text("utf-8").partition("\n\n")
    listed = "".join(f"\nLicense-File: bundled/{name}" for name in sorted(files))
    (information / "METADATA").write_text(f"{fields}{listed}\n\n{description}", "utf-8")


def main(wheel: Path, destination: Path) -> None:
    destination.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory() as name:
        folder = Path(name)
        repaired = with_libraries(needing_own_expat(wheel, folder), folder)
        run(sys.executable, "-m", "wheel", "unpack", "--dest", folder / "unpacked", repaired)
        (root,) = (folder / "unpacked").iterdir()
        add_licences(root)
        run(sys.executable, "-m", "wheel", "pack", "--dest-dir", destination, root)


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:3]))
