"""The module for JavaScript, against the program."""

import json
import shutil

import metaimage
import numpy as np
import pytest
from program import despeckle, report, run, simulated
from web import DIST, IS_BUILT, in_node

pytestmark = pytest.mark.skipif(not IS_BUILT, reason="DESPECKLE_WEB does not name what Utilities/web built")

SIZE = ("--width=200", "--height=150")
FRAME = "width: 200, height: 150"


def by_program(folder, pixels, *flags):
    despeckle(metaimage.write(folder / "in.mha", pixels), folder / "out.mha", "--overwrite", *flags)
    return metaimage.read(folder / "out.mha")


def difference(kept, expected):
    return np.abs(kept.view(expected.dtype).reshape(expected.shape).astype(float) - expected).max()


@pytest.mark.parametrize(
    ("flags", "depth"),
    [([], 1), (["--frames=6"], 1), (["--frames=12", "--bare"], 12)],
    ids=["picture", "clip", "volume"],
)
def test_every_method_gives_the_programs_result(tmp_path, flags, depth):
    pixels = simulated(*SIZE, *flags)[0]
    names, _ = in_node("return despeckler.methods.filter((method) => !method.reads_rf).map(({ name }) => name)")
    names = names if not flags else ["auto", "llmmse", "block-fusion", "tv", "srad"]
    body = f"""
        const image = {{ data, {FRAME}, depth: {depth} }};
        for (const method of {json.dumps(names)}) keep(despeckler.despeckle(image, {{ method }}).data);"""
    results = in_node(body, data=pixels)[1].reshape(len(names), -1)
    axis = [] if not flags else ["--volume" if depth > 1 else "--frames"]
    differences = {
        name: difference(result, by_program(tmp_path, pixels, f"--method={name}", *axis))
        for name, result in zip(names, results, strict=True)
    }
    # WebAssembly has no fused multiply-add, and the network for volumes makes the most of a last bit.
    allowed = {"auto": 2} if depth > 1 else {}
    assert {name: most for name, most in differences.items() if most > allowed.get(name, 1)} == {}


@pytest.mark.parametrize(("kind", "scale"), [(np.uint16, 200), (np.int16, 10), (np.float32, 1 / 255)])
def test_samples_keep_their_type(tmp_path, kind, scale):
    pixels = (simulated(*SIZE)[0].astype(float) * scale).astype(kind)
    _, kept = in_node(f"keep(despeckler.despeckle({{ data, {FRAME} }}).data)", data=pixels)
    assert difference(kept, by_program(tmp_path, pixels)) <= scale


def test_its_options_are_the_programs():
    options, _ = in_node("return despeckler.options")
    declared = (DIST / "module/despeckle.d.ts").read_text()
    for option in options:
        assert f"--{option['name'].replace('_', '-')}" in despeckle("--help").stdout
        assert f"\n  {option['name']}?: " in declared
    ours = {method["name"] for method in report("methods")} - {"median", "gaussian", "diffusion", "obnlm"}
    assert set(in_node("return despeckler.methods.map(({ name }) => name)")[0]) == ours


def test_options_parameters_a_model_and_a_mask_reach_the_filter(tmp_path):
    pixels = simulated(*SIZE, "--bare")[0]
    mask = np.zeros_like(pixels)
    mask[..., 60:140] = 1
    despeckle("inspect", metaimage.write(tmp_path / "a.mha", pixels // 2), "--save-model", tmp_path / "a.model")
    model = np.fromfile(tmp_path / "a.model", np.uint8)
    options = '{ method: "llmmse", look: "natural", strength: 1.5, parameters: { levels: 2 }, model, mask }'
    body = (
        f"const result = despeckler.despeckle({{ data, {FRAME} }}, {options}); keep(result.data); keep(result.tissue)"
    )
    result, tissue = in_node(body, data=pixels, model=model, mask=mask)[1].reshape(2, -1)
    flags = ["--method=llmmse", "--look=natural", "--strength=1.5", "--set=levels=2", "--model", tmp_path / "a.model"]
    assert (
        difference(result, by_program(tmp_path, pixels, *flags, "--mask", metaimage.write(tmp_path / "m.mha", mask)))
        <= 1
    )
    assert difference(tissue, mask) == 0


def test_a_stream_gains_from_the_frames_before_and_starts_afresh():
    frames, truth = simulated(*SIZE, "--frames=30", "--bare")
    body = f"""
        const frame = (k) => ({{ data: data.subarray(30000 * k, 30000 * (k + 1)), {FRAME} }});
        const stream = despeckler.stream();
        for (let k = 0; k < 8; ++k) keep(stream.push(frame(k)).data);
        stream.reset();
        keep(stream.push(frame(7)).data);
        keep(despeckler.despeckle(frame(7)).data);
        stream.close();
        try {{ stream.push(frame(0)); }} catch (error) {{ return error.message; }}"""
    message, kept = in_node(body, data=frames)
    *_, followed, afresh, alone = kept.reshape(10, 150, 200).astype(float)
    assert message == "the stream is closed"
    assert np.array_equal(afresh, alone)
    assert np.mean((followed - truth[7]) ** 2) < np.mean((alone - truth[7]) ** 2)


def test_regions_say_where_tissue_can_be():
    body = "keep(despeckler.despeckle({ ...despeckler.simulate(), regions: [[200, 150, 400, 900]] }).tissue)"
    tissue = in_node(body)[1].reshape(480, 640)
    assert tissue.sum() == tissue[150:, 200:400].sum() > 40000


def test_a_label_map_is_left_alone():
    labels = np.zeros((150, 200), np.uint8)
    labels[30:90, 40:120], labels[100:130, 20:180] = 100, 200
    body = f"const result = despeckler.despeckle({{ data, {FRAME} }}); keep(result.data); return result.notes"
    notes, kept = in_node(body, data=labels)
    assert notes == ["it is a label map, so its values are unchanged"]
    assert difference(kept, labels) == 0


def test_wrong_calls_are_refused_and_the_module_goes_on():
    body = """
        const scan = despeckler.simulate();
        const stop = () => { throw new SyntaxError("enough"); };
        const large = { data: new Uint8Array(4097 * 4096), width: 4097, height: 4096 };
        const calls = [
            [scan, { strength: 9 }], [scan, { colour: 1 }], [{ ...scan, width: 641 }], [{ ...scan, data: [1] }],
            [scan, { mask: new Uint8Array(5) }], [scan, { weights: "x" }], [large], [scan, {}, stop],
            [{ ...scan, regions: [[1, 2, 3]] }], [{ ...scan, spacing: [NaN] }]];
        const errors = calls.map((call) => {
            try { despeckler.despeckle(...call); } catch (error) { return `${error}`; }
        });
        const shares = [];
        despeckler.despeckle(scan, {}, (share) => shares.push(share));
        return [errors, shares];"""
    (errors, shares), _ = in_node(body)
    words = ["strength", "colour", "no whole frames", "typed array", "a mask has", "weights", "4096 x 4096", "enough"]
    words += ["region", "spacing"]
    assert all(word in error for word, error in zip(words, errors, strict=True)), errors
    assert shares == sorted(shares)
    assert shares[-1] == 1


@pytest.mark.skipif(not shutil.which("deno"), reason="Deno is not on the path")
def test_a_typescript_program_is_checked_against_its_types(tmp_path):
    def check(look):
        (tmp_path / "use.ts").write_text(f"""// @ts-types="{(DIST / "module/despeckle.d.ts").as_uri()}"
            import {{ load }} from "{(DIST / "module/despeckle.js").as_uri()}";
            const despeckler = await load();
            const {{ tissue }} = despeckler.despeckle(despeckler.simulate(), {{ look: "{look}" }});
            console.log(tissue.length);""")
        return run("deno", "run", "--check", "--allow-read", tmp_path / "use.ts", status=0 if look == "natural" else 1)

    assert check("natural").stdout.split() == [str(640 * 480)]
    assert "TS2322" in check("pretty").stderr
