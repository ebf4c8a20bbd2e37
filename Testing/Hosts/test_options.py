"""Walks the description of the settings. Testing/Unit/Hosts/OptionsTest.cxx does so for equality, ITK and VTK."""

import inspect
import re
import runpy
import subprocess

import despeckle
import metaimage
import pytest
from despeckle import _core
from program import BIN, BUILD, ROOT, refusal, report, run

FORMATS = ROOT / "Testing/Formats"
MODULE = BUILD / "Slicer/DespeckleUltrasound"
OPTIONS = {option["name"]: option for option in _core.options()}


def other_value(option):
    if option["type"] == "file":
        return FORMATS / f"version1.{option['name']}"
    if option["type"] == "flag":
        return not option["default"]
    if option["type"] == "choice":
        # From the end, since the first other method is the one that the rest are tried with.
        return next(choice for choice in option["choices"][:3][::-1] if choice != option["default"])
    return next(end for end in option["range"][::-1] if end != option["default"])


def words_for(keywords, joint):
    flags = {f"--{name.replace('_', joint)}": value for name, value in keywords.items()}
    return [word for flag, value in flags.items() for word in ([flag] if value is True else [flag, value])]


def recipe_in(path):
    """The fingerprint, and the words."""
    return re.search(r"recipe=(\w+) filtered=yes (.*)", metaimage.fields_of(path)["ITKDespeckle"]).groups()


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    return despeckle.simulate(tmp_path_factory.mktemp("options") / "in.mha", width=96, height=80)[0]


@pytest.mark.parametrize("name", OPTIONS)
def test_an_option_changes_the_recipe_alike_in_each_host(name, source, tmp_path):
    keywords = {"method": "llmmse", name: other_value(OPTIONS[name])}
    report(source, tmp_path / "plain.mha", "--method=llmmse")
    report(source, tmp_path / "program.mha", *words_for(keywords, "-"))
    run(MODULE, *words_for(keywords, "_"), source, tmp_path / "slicer.mha")
    despeckle.process(source, tmp_path / "python.mha", **keywords)

    plain, program = recipe_in(tmp_path / "plain.mha"), recipe_in(tmp_path / "program.mha")
    assert program[0] != plain[0]
    assert name in {word.partition("=")[0] for word in set(program[1].split()) - set(plain[1].split())}
    assert recipe_in(tmp_path / "python.mha") == program
    assert recipe_in(tmp_path / "slicer.mha")[1] == program[1]


@pytest.mark.parametrize("name", OPTIONS)
def test_an_option_is_on_show_in_each_host(name):
    assert f"  --{name.replace('_', '-')} " in run(BIN / "despeckle", "--help").stdout
    for call in (despeckle.despeckle, despeckle.process, despeckle.Stream, despeckle.Transform):
        assert inspect.signature(call).parameters[name].default == OPTIONS[name]["default"]
    assert f" {name}=" in despeckle.despeckle.__doc__

    # The panel makes a control for each of these.
    settings_in = runpy.run_path(ROOT / "Wrapping/Slicer/DespeckleLib/description.py")["settings_in"]
    setting = settings_in(subprocess.check_output([MODULE, "--xml"]))[name]
    kinds = {"choice": "string-enumeration", "number": "double", "flag": "boolean"}
    assert setting.kind == kinds.get(OPTIONS[name]["type"], OPTIONS[name]["type"])


@pytest.mark.parametrize(
    ("contents", "cause"),
    [
        (None, "no such file"),
        (b"", "the file is empty"),
        (b"PK\3\4", "it is not a weights file"),
        ((FORMATS / "version1.weights").read_bytes()[:-20], "it is cut short"),
        (10**11, "it is too large: the limit is 20 MB"),
    ],
    ids=["absent", "empty", "foreign", "cut", "huge"],
)
def test_a_bad_weights_file_is_refused_by_name_in_each_host(contents, cause, source, tmp_path):
    weights = tmp_path / "lab é.weights"
    if isinstance(contents, int):
        with weights.open("wb") as sparse:
            sparse.truncate(contents)
    elif contents is not None:
        weights.write_bytes(contents)
    message = f"{weights}: {cause}"
    assert refusal(source, tmp_path / "out.mha", "--weights", weights).endswith(message)
    assert refusal("inspect", source, "--weights", weights).endswith(message)
    assert run(MODULE, "--weights", weights, source, tmp_path / "out.mha", status=1).stderr.strip() == message
    with pytest.raises(despeckle.DespeckleError, match=re.escape(message)):
        despeckle.Stream(weights=weights)
    assert not (tmp_path / "out.mha").exists()


def test_no_result_replaces_the_weights(source, tmp_path):
    weights = tmp_path / "weights.mha"
    weights.write_bytes(before := (FORMATS / "version1.weights").read_bytes())
    assert "never overwritten" in refusal(source, weights, "--weights", weights, "--overwrite")
    assert "never overwritten" in run(MODULE, "--weights", weights, source, weights, status=1).stderr
    with pytest.raises(despeckle.DespeckleError, match="never overwritten"):
        despeckle.process(source, weights, weights=weights, overwrite=True)
    assert weights.read_bytes() == before
