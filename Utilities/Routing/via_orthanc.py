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

from relay import PATIENCE, Relay, make_parser

parser = make_parser(__doc__)
parser.add_argument("--configuration", type=Path, metavar="FILE", help="more of Orthanc's options, in JSON")
relay = Relay(parser)
spool = relay.spool
password = secrets.token_hex()
with socket.create_server(("127.0.0.1", 0)) as probe:
    http_port = probe.getsockname()[1]


def ask(path: str, body: bytes | None = None, into: Path | None = None) -> Any:
    headers = {"Authorization": "Basic " + b64encode(f"relay:{password}".encode()).decode()}
    try:
        with build_opener(ProxyHandler({})).open(
            Request(f"http://127.0.0.1:{http_port}/{path}", body, headers)
        ) as reply:
            if not into:
                return json.load(reply)
            with into.open("wb") as file:
                shutil.copyfileobj(reply, file)
            if reply.length:
                raise OSError("Orthanc's answer is cut short")
            return None
    except HTTPException as error:
        raise OSError(error) from error


def take_up(instance: str, is_migration: bool) -> None:
    """Copies one that the spool has not seen: it was uploaded, or received while the spool had format 1."""
    is_settled = spool.is_settled(instance)
    if not is_migration and (is_settled or ask(f"instances/{instance}/metadata?expand")["Origin"] == "DicomProtocol"):
        return
    ask(f"instances/{instance}/file", into=(file := spool.scratch / "download"))
    if place := spool.place_for(file):
        if is_settled:
            spool.settle(place.name)
        else:
            spool.take(file, place)


def follow_changes() -> None:
    followed = spool.recall("orthanc.change")
    changes: Any = {"Done": False, "Last": followed or 0}
    while not changes["Done"]:
        changes = ask(f"changes?since={changes['Last']}&limit=1000")
        for instance in [change["ID"] for change in changes["Changes"] if change["ChangeType"] == "NewInstance"]:
            try:
                take_up(instance, is_migration=followed is None)
            except HTTPError as error:
                if error.code != HTTPStatus.NOT_FOUND:
                    raise
    if changes["Last"] != followed:
        spool.remember("orthanc.change", changes["Last"])


def send(result: Path) -> None:
    instance = ask("instances", result.read_bytes())["ID"]
    spool.settle(instance)
    ask("modalities/destination/store", json.dumps({"Resources": [instance], "Synchronous": True}).encode())


try:
    more = dict(json.loads(relay.arguments.configuration.read_bytes())) if relay.arguments.configuration else {}
except (OSError, ValueError, TypeError) as error:
    parser.error(f"{str(relay.arguments.configuration)!a}: {error}")
configuration = {
    "StorageDirectory": str(spool.folder / "orthanc"),
    "IndexDirectory": str(spool.folder / "orthanc"),
    "DicomAet": relay.arguments.title,
    "UnknownSopClassAccepted": True,
    "DicomScuTimeout": PATIENCE,
    **more,
    "DicomPort": relay.arguments.port,
    "DicomModalities": {**more.get("DicomModalities", {}), "destination": relay.arguments.destination},
    "OverwriteInstances": False,
    "HttpPort": http_port,
    "AuthenticationEnabled": True,
    "RegisteredUsers": {"relay": password},
}
(spool.folder / "orthanc.json").write_text(json.dumps(configuration, indent=2))
relay.serve([shutil.which("Orthanc") or "/usr/sbin/Orthanc", str(spool.folder / "orthanc.json")], send, follow_changes)
