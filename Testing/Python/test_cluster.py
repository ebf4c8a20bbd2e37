import json
import os
import re
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import dask.array
import despeckle
import numpy as np
import pydicom
import pytest
from despeckle._spread import spread_batches
from distributed import Client, KilledWorker, LocalCluster
from program import run

CLUSTER = [sys.executable, "-m", "despeckle.cluster"]
LOOPBACK = ["--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0", "--no-dashboard"]


@pytest.fixture(scope="module")
def archive(study, tmp_path_factory):
    folder = tmp_path_factory.mktemp("archive")
    clip, picture = pydicom.dcmread(study / "clip.dcm"), pydicom.dcmread(study / "sector.dcm")
    for number in range(60):
        clip.SOPInstanceUID = f"2.25.{number + 1}"
        (folder / f"{number % 3}").mkdir(exist_ok=True)
        clip.save_as(folder / f"{number % 3}/{number}.dcm")
    for number in range(4):
        picture.SOPInstanceUID, picture.ImagePositionPatient = f"2.25.{100 + number}", [0, 0, number]
        picture.save_as(folder / f"slice{number}.dcm")
    (folder / "notes.txt").write_text("Not a scan.")
    return folder


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_a_killed_worker_costs_no_file(archive, run_program, tmp_path):
    with ExitStack() as stack:

        def start(*words, **options):
            process = stack.enter_context(subprocess.Popen(words, cwd=tmp_path, **options))
            stack.callback(process.kill)
            return process

        meeting = ["--scheduler-file", tmp_path / "scheduler.json"]
        start(sys.executable, "-m", "distributed.cli.dask_scheduler", "--port=0", *meeting, *LOOPBACK)
        worker = [
            sys.executable,
            "-m",
            "distributed.cli.dask_worker",
            "--no-nanny",
            "--nthreads=1",
            *meeting,
            *LOOPBACK,
        ]
        doomed, _ = start(*worker), start(*worker)
        client = stack.enter_context(Client(scheduler_file=str(meeting[1]), timeout=120))
        client.wait_for_workers(2)
        job = start(
            *CLUSTER,
            archive,
            tmp_path / "out",
            "--scheduler",
            client.scheduler.address,
            "--json",
            stdout=subprocess.PIPE,
        )
        lines = [job.stdout.readline() for _ in range(6)]
        doomed.kill()
        assert len(list((tmp_path / "out").rglob("*.dcm"))) < 64
        assert len(lines + job.stdout.readlines()) == 65
        assert job.wait() == 0
    run_program(archive, tmp_path / "single")
    assert contents(tmp_path / "out") == contents(tmp_path / "single")


def test_a_local_cluster_resumes_and_reports_a_bad_file(archive, run_program, tmp_path):
    run_program(archive, tmp_path / "out", "--method=lee", "--set=radius=2")
    whole = contents(tmp_path / "out")
    (tmp_path / "out/1/4.dcm").unlink()
    (archive / "cut\x1b.dcm").write_bytes(b"cut")
    try:
        done = run(*CLUSTER, archive, "out", "--method=lee", "--set=radius=2", "--json", cwd=tmp_path, status=1)
    finally:
        (archive / "cut\x1b.dcm").unlink()
    assert done.stderr.splitlines()[-1] == "despeckle: 1 despeckled, 64 skipped, 1 failed"
    assert "\x1b" not in done.stderr
    assert len([json.loads(line) for line in done.stdout.splitlines()]) == 66
    assert contents(tmp_path / "out") == whole
    assert "from 0 to 2" in run(*CLUSTER, archive, "out", "--strength=5", status=2).stderr


def test_a_cluster_writes_the_programs_dicomdir(run_program, tmp_path):
    (tmp_path / "in").mkdir()
    despeckle.simulate(tmp_path / "a.dcm", width=96, height=72)[0].rename(tmp_path / "in/IM1")
    # The wheel's test hides DCMTK's dictionary from the package, but DCMTK's own tool needs it.
    run("env", "--unset=DCMDICTPATH", "dcmmkdir", "+I", "IM1", cwd=tmp_path / "in")
    run_program(tmp_path / "in", tmp_path / "by_program", "--compress=jpeg")
    run(*CLUSTER, "in", "out", "--compress=jpeg", "--workers=1", cwd=tmp_path)
    assert set(contents(tmp_path / "out")) == {Path("IM1"), Path("DICOMDIR")}
    assert contents(tmp_path / "out") == contents(tmp_path / "by_program")


def test_a_cluster_offers_every_option_of_the_program(run_program):
    offered = [set(re.findall("--[a-z-]+", done.stdout)) for done in (run_program("-h"), run(*CLUSTER, "-h"))]
    assert offered[1] == offered[0] | {"--scheduler", "--workers"}


@pytest.mark.parametrize("endings", ["png jpg bmp nrrd mha mhd nii.gz tif mp4 avi", ""], ids=["images", "series"])
def test_a_cluster_spreads_every_format_and_reviews_it(study, archive, endings, run_program, tmp_path):
    (tmp_path / "in").mkdir()
    for ending in endings.split():
        source = study / ("sector.dcm" if ending in ("png", "jpg", "bmp") else "clip.dcm")
        despeckle.process(source, tmp_path / f"in/{ending[:3]}.{ending}", strength=0)
    for path in [] if endings else archive.glob("slice*.dcm"):
        (tmp_path / "in" / path.name).write_bytes(path.read_bytes())
    despeckle.write(np.indices((180, 240), np.uint8)[0] // 90, tmp_path / "mask.png")
    flags = ["--method=llmmse", "--look=natural", "--mask=mask.png", "--stream-divisions=2", "--compress=rle"]
    run_program("in", "out", *flags, "--review=program.html", cwd=tmp_path)
    wanted = contents((tmp_path / "out").rename(tmp_path / "program"))
    done = run(*CLUSTER, "in", "out", *flags, "--review=cluster.html", "--workers=1", cwd=tmp_path)
    assert f": {len(endings.split()) or 4} despeckled, " in done.stderr
    assert contents(tmp_path / "out") == wanted
    page = (tmp_path / "cluster.html").read_text().replace(f"{tmp_path}/", "")
    assert page == (tmp_path / "program.html").read_text()


def test_only_the_item_that_kills_workers_is_set_aside():
    def work(items):
        return os._exit(1) if 5 in items else items

    local = {
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
        "scheduler_kwargs": {"allowed_failures": 0, "dashboard": False},
    }
    with LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster, Client(cluster) as client:
        outcomes = list(spread_batches(client, work, list(range(20)), 2))
    assert [batch for batch, outcome in outcomes if isinstance(outcome, KilledWorker)] == [[5]]
    assert sorted(item for batch, _ in outcomes for item in batch) == list(range(20))


@pytest.mark.parametrize("method", ["auto", "llmmse", "wavelet-bilateral", "block-fusion", "srad", "median"])
@pytest.mark.parametrize("kind", ["picture", "clip", "volume"])
def test_chunks_equal_the_whole(volume, method, kind):
    pixels = {
        "picture": np.tile(volume[0], (2, 3)),
        "clip": volume[:7],
        "volume": volume[:, 40:, 40:110].astype(np.float32),
    }[kind]
    chunks = dask.array.from_array(pixels, (6, 47, 61) if pixels.ndim == 3 else (97, 131))
    result = despeckle.despeckle(chunks, method, frames=kind == "clip")
    assert (result.chunks, result.dtype) == (chunks.chunks, chunks.dtype)
    np.testing.assert_array_equal(result.compute(), despeckle.despeckle(pixels, method, frames=kind == "clip"))


def test_chunks_take_a_mask_and_run_in_other_processes(volume):
    mask = volume[0] > 0
    result = despeckle.despeckle(
        dask.array.from_array(volume, (7, 110, 80)), "wavelet-bilateral", mask=mask, frames=True
    )
    expected = despeckle.despeckle(volume, "wavelet-bilateral", mask=mask, frames=True)
    np.testing.assert_array_equal(result.compute(scheduler="processes"), expected)
