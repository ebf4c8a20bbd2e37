"""Run clang-tidy on each file, unless it has passed with the very same inputs: tidy.py BUILD_FOLDER FILE...

A pass is remembered with the hash of every file that it read. Paths count from the checkout, so another clone finds
it too.
"""

import hashlib
import json
import os
import re
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

ROOT = Path.cwd()
PASSES = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache"), "despeckle/tidy")
KEPT_SECONDS = 30 * 24 * 3600
# From version 22, clang-tidy passes over system headers, which took most of its time.
PROGRAM = "clang-tidy-22"
SUPPRESSIONS = Path(__file__).resolve().with_name("warnings.supp")
COMPILER_FLAGS = [
    f"-include{SUPPRESSIONS.with_name('ClangAsGcc.h')}",
    # One SIMD target will do, as all are compiled from the same lines.
    "-DHWY_COMPILE_ONLY_STATIC",
    f"--warning-suppression-mappings={SUPPRESSIONS}",
]
COMMAND = [PROGRAM, "--quiet", "--experimental-custom-checks", *(f"--extra-arg={flag}" for flag in COMPILER_FLAGS)]


def portable(text: str) -> str:
    return text.replace(f"{ROOT}/", "")


def hash_of(*parts: str) -> str:
    return hashlib.sha256(portable("\0".join(parts)).encode()).hexdigest()


@cache
def contents_hash(name: str) -> str:
    return hashlib.sha256(Path(name).read_bytes()).hexdigest() if Path(name).is_file() else ""


def has_passed(folder: Path) -> bool:
    for record in folder.glob("*.json"):
        if all(contents_hash(name) == digest for name, digest in json.loads(record.read_text()).items()):
            record.touch()
            return True
    return False


def check(source: Path, build: Path, compiled: list[dict[str, str]], folder: Path) -> bool:
    with TemporaryDirectory(dir=PASSES) as scratch:
        listing, record = Path(scratch, "read"), Path(scratch, "record")
        words = [*COMMAND, "-p", str(build), f"--extra-arg=-Wp,-MD,{listing}", str(source)]
        done = subprocess.run(words, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, check=False)
        if done.returncode:
            print(done.stdout, end="", flush=True)
            return False
        # A rule for make, in which a backslash joins lines or protects a blank.
        names = [word.replace("\\ ", " ") for word in re.findall(r"(?:\\ |[^\s\\])+", listing.read_text())[1:]]
        paths = [portable(str(Path(compiled[0]["directory"], name).resolve())) for name in names]
        record.write_text(json.dumps({path: contents_hash(path) for path in paths}))
        folder.mkdir(exist_ok=True)
        record.replace(folder / f"{hash_of(record.read_text())}.json")
    return True


def main() -> int:
    build, *sources = map(Path, sys.argv[1:])
    PASSES.mkdir(parents=True, exist_ok=True)
    database = json.loads((build / "compile_commands.json").read_text())
    version = subprocess.check_output([PROGRAM, "--version"], text=True)
    waiting = []
    for source in sources:
        # For a file that is in no target, clang-tidy borrows the flags of any other.
        compiled = [entry for entry in database if Path(entry["file"]) == ROOT / source] or database
        rules = [contents_hash(str(parent / ".clang-tidy")) for parent in source.parents]
        commands = [entry["command"] for entry in compiled]
        folder = PASSES / hash_of(str(source), version, *COMMAND, contents_hash(str(SUPPRESSIONS)), *rules, *commands)
        if not has_passed(folder):
            waiting.append((source, build, compiled, folder))

    # The longest first, so that no core is left alone with one at the end.
    waiting.sort(key=lambda job: -job[0].stat().st_size)
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        failed = list(pool.map(lambda job: check(*job), waiting)).count(False)
    for record in PASSES.glob("*/*.json"):
        if record.stat().st_mtime < time.time() - KEPT_SECONDS:
            record.unlink()
    print(f"clang-tidy: {len(waiting)} files checked, {failed} with faults; {len(sources) - len(waiting)} unchanged")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
