#!/usr/bin/python3
"""Orthanc receives studies, despeckle filters each once it is stable, and Orthanc keeps and forwards the results."""

import json
import secrets
import shutil
import socket
from base64 import b64encode
from http import HTTPStatus
from http.client import HTTPException
from pathlib import Path
from typing import Any
from urllib.error import HTTPError
from urllib.request import ProxyHandler, Request, build_opener

from relay import Relay, make_parser

# Some scanners give an ultrasound object one of the last three.
MODALITIES = ("US", "IVUS", "OT", "SC", "")

parser = make_parser(__doc__)
parser.add_argument("--configuration", type=Path, metavar="FILE", help="more of Orthanc's options, in JSON")
relay = Relay(parser)
password = secrets.token_hex()
with socket.create_server(("127.0.0.1", 0)) as probe:
    http_port = probe.getsockname()[1]
last_change: int | None = None


def ask(path: str, body: bytes | None = None, into: Path | None = None) -> Any:
    headers = {"Authorization": "Basic " + b64encode(f"relay:{password}".encode()).decode()}
    try:
        with build_opener(ProxyHandler({})).open(
            Request(f"http://127.0.0.1:{http_port}/{path}", body, headers)
        ) as reply:
            if not into:
                return json.load(reply)
            with (partial := relay.spool / "partial").open("wb") as file:
                shutil.copyfileobj(reply, file)
            if reply.length:
                raise OSError("Orthanc's answer is cut short")
            return partial.replace(into)
    except HTTPException as error:
        raise OSError(error) from error


def watch() -> list[str]:
    global last_change  # noqa: PLW0603
    if last_change is None:
        # Orthanc forgets over a restart which studies were about to be stable.
        last_change, studies = ask("changes?last")["Last"], ask("studies")
        return list(studies)
    changes = ask(f"changes?since={last_change}&limit=1000")
    last_change = changes["Last"]
    return [change["ID"] for change in changes["Changes"] if change["ChangeType"] == "StableStudy"]


def send(result: Path) -> None:
    instance = ask("instances", result.read_bytes())["ID"]
    relay.settle(instance)
    ask("modalities/destination/store", json.dumps({"Resources": [instance], "Synchronous": True}).encode())


def handle(study: str) -> float | None:
    try:
        if not ask(f"studies/{study}")["IsStable"]:
            return None
    except HTTPError as error:
        if error.code != HTTPStatus.NOT_FOUND:
            raise
        return None
    instances = [
        instance
        for series in ask(f"studies/{study}/series")
        if series["MainDicomTags"].get("Modality", "") in MODALITIES
        and not all(map(relay.is_settled, series["Instances"]))
        for instance in series["Instances"]
    ]
    if not instances:
        return None
    folder = relay.spool / "received" / study
    folder.mkdir(exist_ok=True)
    for instance in instances:
        if not (folder / instance).exists():
            ask(f"instances/{instance}/file", into=folder / instance)
    pause = relay.deliver(study, send)
    if pause is None:
        # Orthanc holds both.
        shutil.rmtree(folder)
        shutil.rmtree(relay.spool / "results" / study, ignore_errors=True)
    return pause


try:
    more = dict(json.loads(relay.arguments.configuration.read_bytes())) if relay.arguments.configuration else {}
except (OSError, ValueError, TypeError) as error:
    parser.error(f"{str(relay.arguments.configuration)!a}: {error}")
configuration = {
    "StorageDirectory": str(relay.spool / "orthanc"),
    "IndexDirectory": str(relay.spool / "orthanc"),
    "DicomAet": relay.arguments.title,
    "UnknownSopClassAccepted": True,
    **more,
    "DicomPort": relay.arguments.port,
    "DicomModalities": {**more.get("DicomModalities", {}), "destination": relay.arguments.destination},
    "StableAge": relay.arguments.stable,
    "HttpPort": http_port,
    "AuthenticationEnabled": True,
    "RegisteredUsers": {"relay": password},
}
(relay.spool / "orthanc.json").write_text(json.dumps(configuration, indent=2))
relay.serve([shutil.which("Orthanc") or "/usr/sbin/Orthanc", str(relay.spool / "orthanc.json")], watch, handle)
