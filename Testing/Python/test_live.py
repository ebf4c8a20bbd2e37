"""`despeckle live` between pyigtl and pyigtl, and what a stream tells of its frames."""

import random
import socket
import struct
import time
from contextlib import ExitStack

import despeckle
import igtl
import metaimage
import numpy as np
import pyigtl
import pytest
import SimpleITK
from numpy.testing import assert_array_equal
from PIL import Image
from program import refusal, simulated
from pyigtl.messages import CRC64
from raw_echoes import rf_lines
from scipy.ndimage import binary_dilation

NAME, RESULT = "Image_Reference", "Image_Reference_desp"
PLACE = np.array([[0, -0.25, 0, 10], [0.5, 0, 0, -20], [0, 0, 1, 30], [0, 0, 0, 1]])


@pytest.fixture(scope="module")
def clips():
    flags = {"grey": [], "colour": ["--colour"]}
    return {kind: simulated("--width=320", "--height=240", "--frames=8", *flags[kind])[0] for kind in flags}


def at(k):
    return 1700000000 + k / 32


def image(pixels, k, version=1, name=NAME):
    message = pyigtl.ImageMessage(pixels[None], PLACE, timestamp=at(k), device_name=name)
    message.header_version, message.metadata = version, {"Depth": "55", "Probe": "L14"} if version > 1 else {}
    return message


def needle(k, version=1):
    message = pyigtl.TransformMessage(np.eye(4) + np.eye(4, k=3) * k, timestamp=at(k), device_name="NeedleToReference")
    message.header_version, message.metadata = version, {"TransformStatus": "OK"} if version > 1 else {}
    return message


def text(words, k):
    return pyigtl.StringMessage(words, timestamp=at(k), device_name="Words")


def changed(message, start, replacement):
    """With a right checksum."""
    raw = bytearray(message if isinstance(message, bytes) else message.pack())
    raw[start : start + len(replacement)] = replacement
    raw[50:58] = struct.pack(">Q", CRC64(bytes(raw[58:])))
    return bytes(raw)


@pytest.fixture
def connected(tmp_path):
    """Gives the relay, the scanner's end of it, a viewer, and the scanner's server."""
    with ExitStack() as stack:

        def connected(*flags):
            server = stack.enter_context(igtl.scanner())
            relay = stack.enter_context(igtl.relay_from(server.getsockname()[1], tmp_path, *flags))
            source = igtl.Peer(server.accept()[0])
            relay.wait_for("connected to")
            return relay, source, relay.viewer(), server

        yield connected


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize("kind", ["grey", "colour"])
def test_frames_equal_a_streams_and_all_else_is_intact(connected, clips, kind, version):
    relay, source, viewer, _ = connected()
    stream = despeckle.Stream(look="natural")
    for k, frame in enumerate(clips[kind]):
        sent = [image(frame, k, version).pack(), needle(k, version).pack(), text("hello", k).pack()]
        source.send(*(sent[::-1] if k % 2 else sent))
        raw, others = viewer.raw(), [viewer.raw(), viewer.raw()]
        result, expected = igtl.unpacked(raw), stream(frame)
        assert (expected != frame).any()
        assert_array_equal(result.image.reshape(frame.shape), expected)
        assert raw == image(expected, k, version, RESULT).pack()
        assert others == (sent[:0:-1] if k % 2 else sent[1:])
    assert relay.stop() == 0
    assert relay.said().endswith("8 frames sent, 0 dropped\n")


def test_between_pyigtls_own_server_and_client(clips, tmp_path):
    server = pyigtl.OpenIGTLinkServer(port=0)
    with igtl.relay_from(server.server_address[1], tmp_path, "--look=clean", "--method=llmmse") as relay:
        client = pyigtl.OpenIGTLinkClient(port=relay.port)
        try:
            relay.wait_for("has connected")
            stream = despeckle.Stream("llmmse")
            for k, frame in enumerate(clips["grey"][:3]):
                server.send_message(needle(k, 2))
                server.send_message(image(frame, k, 2))
                result = client.wait_for_message(RESULT, igtl.PATIENCE)
                assert_array_equal(result.image[0], stream(frame))
                assert result.metadata["Depth"] == "55"
                assert client.wait_for_message("NeedleToReference", igtl.PATIENCE).timestamp == result.timestamp
            client.send_message(text("a command", 9))
            assert server.wait_for_message("Words", igtl.PATIENCE).string == "a command"
        finally:
            client.stop()
            server.stop()


def test_a_needle_is_never_ahead_of_its_picture_and_only_frames_and_their_poses_are_dropped(connected, clips):
    relay, source, viewer, _ = connected()
    slow, count, order = relay.viewer(), 120, random.Random(1)
    received = viewer.listen()
    groups = [[image(clips["grey"][k % 8], k), needle(k), text(str(k), k)] for k in range(count)]
    source.send(*(message for group in groups for message in order.sample(group, 3)), text("end", count - 1))
    shown_first = None
    for take in (lambda: received.get(timeout=igtl.PATIENCE), slow.raw):
        times, words = {RESULT: [], "NeedleToReference": []}, []
        while words[-1:] != ["end"]:
            message = igtl.unpacked(take())
            assert message.device_name == RESULT or message.timestamp <= times[RESULT][-1]
            if message.device_name == "Words":
                words.append(message.string)
            else:
                times[message.device_name].append(message.timestamp)
        assert words[:-1] == [str(k) for k in range(count)]
        assert times[RESULT] == sorted(times[RESULT]) == times["NeedleToReference"]
        assert times[RESULT][-1] == at(count - 1)
        shown_first = shown_first or len(times[RESULT])
    relay.stop()
    assert shown_first < count
    assert f"{shown_first} frames sent, {count - shown_first} dropped" in relay.said()


def test_poses_pass_when_no_frames_come(connected, clips):
    _, source, viewer, _ = connected()
    source.send(needle(0), needle(1))
    assert [viewer.raw(), viewer.raw()] == [needle(0).pack(), needle(1).pack()]
    source.send(image(clips["grey"][0], 2), needle(3))
    assert [viewer.receive().timestamp for _ in range(2)] == [at(2), at(3)]


def test_each_side_may_go_and_come_back(connected, clips):
    relay, source, viewer, server = connected()
    frames, port = clips["grey"], server.getsockname()[1]
    start_tracking = changed(text("", 0), 2, b"STT_TDATA")
    viewer.send(needle(0, 2), start_tracking)
    assert [source.raw(), source.raw()] == [needle(0, 2).pack(), start_tracking]
    source.send(image(frames[0], 0))
    viewer.receive()
    server.close()
    source.send(image(frames[1], 1).pack()[:5000])
    source.close()
    relay.wait_for("waiting for .*refused")
    viewer.send(text("too late to obey", 1))
    time.sleep(0.3)
    with igtl.scanner(port) as again:
        source = igtl.Peer(again.accept()[0])
        assert source.raw() == b"\0\2GET_STATUS".ljust(58, b"\0")
        assert source.raw() == start_tracking
        stream = despeckle.Stream(look="natural")
        source.send(image(frames[2], 0))
        assert_array_equal(viewer.receive().image[0], stream(frames[2]))
        viewer.close()
        relay.wait_for("the viewer at .* has gone")
        viewer = relay.viewer()
        source.send(image(frames[3], 1))
        assert_array_equal(viewer.receive().image[0], stream(frames[3]))
        viewer.send(text("next", 2))
        assert source.receive().string == "next"


def test_a_viewer_that_never_reads_holds_back_nobody_and_costs_no_memory(connected):
    relay, source, viewer, _ = connected("--strength=0")
    deaf, frame = relay.viewer(), image(np.zeros((1000, 1000), np.uint8), 0).pack()
    words = changed(text("x" * 60000, 0), 0, b"")
    for k in range(900):
        stamp = struct.pack(">Q", (k + 1) << 27)
        source.send(*(raw[:34] + stamp + raw[42:] for raw in (frame, words)))
        assert [viewer.raw()[34:42], viewer.raw()[34:42]] == [stamp, stamp]
        if k == 650:
            before = relay.megabytes()
    assert relay.megabytes() < before + 8
    relay.stop()
    deaf.close()
    relay.wait_for(r"900 frames sent, 0 dropped, 8\d\d missed by slow viewers, \d+ other messages lost")


DAMAGES = {
    "its checksum is wrong": lambda raw: raw[:-1] + bytes([raw[-1] ^ 1]),
    "the limit is 256 MiB": lambda raw: raw[:42] + struct.pack(">Q", 2**28 + 1) + raw[50:],
    "is not OpenIGTLink": lambda _: b"GET / HTTP/1.1\r\n".ljust(58),
    "fewer pixels than its header says": lambda raw: changed(raw, 58 + 66, b"\xff" * 6),
    "lacks the extended header": lambda raw: changed(raw, 0, b"\0\2"),
}


def test_a_damaged_message_ends_its_connection_and_no_more(connected, clips):
    relay, source, viewer, server = connected()
    sound = image(clips["grey"][0][:40, :40].copy(), 0, name="\x1b[2J").pack()
    for cause, damage in DAMAGES.items():
        other = relay.viewer()
        other.send(damage(sound))
        relay.wait_for(f"the viewer at .* was disconnected: .*{cause}")
        source.send(damage(sound))
        relay.wait_for(rf"despeckle: 127\S+ was disconnected: .*{cause}")
        source = igtl.Peer(server.accept()[0])
    source.send(needle(1))
    assert viewer.raw() == needle(1).pack()
    assert "\x1b" not in relay.said()


def test_types_byte_orders_volumes_and_raw_echoes(connected, clips):
    _, source, viewer, _ = connected()
    frame = clips["grey"][0]
    for k, pixels in enumerate(
        [frame.astype(np.int16) * 9 - 300, frame / np.float32(255), rf_lines().astype(np.int16)]
    ):
        expected = despeckle.Stream(look="natural")(pixels) if k < 2 else None
        swapped = changed(image(pixels.byteswap(), k), 58 + 4, b"\1")
        source.send(swapped if k == 0 else image(pixels, k))
        if expected is None:
            with pytest.warns(despeckle.DespeckleWarning, match="raw echoes"):
                expected = despeckle.Stream(look="natural")(pixels)
        result = viewer.receive().image[0]
        assert result.dtype == expected.dtype
        assert_array_equal(result, expected)
    volume = SimpleITK.GetImageFromArray(simulated("--width=96", "--height=80", "--frames=12", "--bare", "--linear")[0])
    volume.SetSpacing([0.5, 0.25, 1])
    source.send(pyigtl.ImageMessage(SimpleITK.GetArrayFromImage(volume), PLACE, timestamp=at(5), device_name=NAME))
    assert_array_equal(viewer.receive().image, SimpleITK.GetArrayFromImage(despeckle.Stream(look="natural")(volume)))


def test_what_cannot_be_filtered_keeps_its_pixels(connected, clips):
    relay, source, viewer, _ = connected()
    labels = (np.indices((240, 320)).sum(0) // 90).astype(np.uint8)
    for k, pixels in enumerate([0 * labels, labels, np.stack([clips["grey"][0]] * 5, -1)]):
        source.send(image(pixels, k))
        assert viewer.raw() == image(pixels, k, name=RESULT).pack()
    piece = changed(image(labels, 3), 58 + 10, b"\0\7")
    source.send(piece)
    assert viewer.raw() == piece
    for note in ("it is a label map", "not filtered: ", "it is no whole image"):
        relay.wait_for(f"note: {NAME}: {note}")


def test_each_device_has_its_own_stream_and_name(connected, clips):
    _, source, viewer, _ = connected()
    names = ["ImageOfTheProbe_Left", "ImageOfTheProbe_Rght"]
    streams, seen = [despeckle.Stream(look="natural") for _ in names], set()
    for k in range(3):
        frames = [clips[kind][k] for kind in clips]
        source.send(*(image(frame, k, name=name) for frame, name in zip(frames, names, strict=True)))
        for frame, stream in zip(frames, streams, strict=True):
            result = viewer.receive()
            assert_array_equal(result.image[0], stream(frame))
            seen.add(result.device_name)
    assert len(seen - set(names)) == 2


def test_a_mask_file(connected, clips, tmp_path):
    mask = np.zeros((240, 320), np.uint8)
    mask[90:200, 100:220] = 1
    _, source, viewer, _ = connected("--mask", metaimage.write(tmp_path / "mask.mha", mask))
    stream = despeckle.Stream(mask=mask, look="natural")
    for k, frame in enumerate(clips["grey"][:3]):
        source.send(image(frame, k))
        assert_array_equal(viewer.receive().image[0], stream(frame))


@pytest.mark.parametrize("address", ["localhost", ":18944", "localhost:", "localhost:70000", "localhost:18944x"])
def test_a_wrong_address(address):
    assert "takes HOST:PORT" in refusal("live", "--from", address, "--port=0", status=2)


def test_a_port_that_is_taken_or_is_the_sources():
    with socket.create_server(("127.0.0.1", 0)) as server:
        port = server.getsockname()[1]
        assert f"cannot listen on port {port}" in refusal("live", f"--from=127.0.0.1:{port}", "--port", port)
    assert "this program itself" in refusal("live", f"--from=127.0.0.1:{port}", "--port", port, "--quiet", status=2)


@pytest.mark.parametrize("kind", ["grey", "colour"])
def test_a_stream_tells_its_tissue_and_notes_and_starts_afresh(clips, kind):
    stream, frames = despeckle.Stream(), clips[kind]
    assert (stream.tissue, stream.notes) == (None, [])
    first = [stream(frame) for frame in frames[:2]]
    changes = (first[1] != frames[1]).reshape(240, 320, -1).any(-1)
    assert stream.tissue.dtype == bool
    assert not changes[~stream.tissue].any()
    assert changes[stream.tissue].mean() > 0.7
    stream.reset()
    assert stream.tissue is None
    assert_array_equal([stream(frame) for frame in frames[:2]], first)
    with pytest.warns(despeckle.DespeckleWarning):
        stream(np.zeros((50, 60), np.uint8))
    assert "no speckled tissue" in stream.notes[0]
    assert stream.tissue.shape == (50, 60)


@pytest.mark.parametrize("look", ["clean", "natural"])
def test_a_large_frame_is_as_good_at_half_size(look):
    """Its size is odd, and a mask leaves gaps. A clip, for which there is time, is filtered at full size."""
    scan, truth = (
        np.stack([np.asarray(Image.fromarray(frame).resize((1281, 1079), Image.BICUBIC)) for frame in clip])
        for clip in simulated("--frames=3", "--linear", "--bare")
    )
    mask = np.hypot(*np.indices(scan.shape[1:])) % 400 > 9
    streams = [despeckle.Stream(mask=mask, look=look, threads=threads) for threads in (1, 3)]
    alone, shared = (np.stack([stream(frame) for frame in scan]) for stream in streams)
    assert_array_equal(alone, shared)
    assert_array_equal(alone[:, ~mask], scan[:, ~mask])
    full_size = despeckle.despeckle(scan[0], mask=mask, look=look)
    assert (alone[0] != full_size).any()
    beside_gaps = mask & binary_dilation(~mask, iterations=2)
    frame = np.pad(np.zeros((1075, 1277), bool), 2, constant_values=True) & mask
    for place, allowed in ((mask, 1.05), (beside_gaps, 1.15), (frame, 1.15)):
        errors = [np.sqrt(np.mean((result - truth[0].astype(float))[place] ** 2)) for result in (alone[0], full_size)]
        assert errors[0] < allowed * errors[1]
