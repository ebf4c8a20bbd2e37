"""The cache of clang-tidy's verdicts never hides a fault."""

import json
import os
import shutil
import sys

import pytest
from program import ROOT, run

RULES = "Checks: '-*,{}'\nWarningsAsErrors: '*'\nHeaderFilterRegex: '.*'\n"


@pytest.mark.skipif(not shutil.which("clang-tidy-22"), reason="it needs clang-tidy 22, which Utilities/lint installs")
def test_a_pass_holds_in_another_clone_until_anything_that_it_read_changes(tmp_path):
    def tidy(name, header="", flags="", rules="modernize-use-nullptr", status=0):
        clone = tmp_path / name
        shutil.copytree(ROOT / "Utilities", clone / "Utilities")
        (clone / "Utilities/ClangAsGcc.h").write_text("")
        (clone / ".clang-tidy").write_text(RULES.format(rules))
        (clone / "a b.h").write_text(header)
        (clone / "a.cxx").write_text('#include "a b.h"\ntypedef int Count;\n#ifdef OLD\nint * old = 0;\n#endif\n')
        entry = {"directory": str(clone), "file": f"{clone}/a.cxx", "command": f"c++ {flags} -c {clone}/a.cxx"}
        (clone / "compile_commands.json").write_text(json.dumps([entry]))
        environment = {**os.environ, "XDG_CACHE_HOME": str(tmp_path / "cache")}
        return run(sys.executable, "Utilities/tidy.py", ".", "a.cxx", cwd=clone, env=environment, status=status).stdout

    assert "1 files checked" in tidy("first")
    assert "0 files checked" in tidy("second")
    for name in ("header", "header again"):
        assert "use nullptr" in tidy(name.replace(" ", "_"), header="int * pointer = 0;\n", status=1)
    assert "use nullptr" in tidy("flags", flags="-DOLD", status=1)
    assert "use 'using'" in tidy("rules", rules="modernize-use-using", status=1)
