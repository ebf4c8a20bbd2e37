"""Write a folder of seeds for each fuzz target."""

import bz2
import gzip
import io
import struct
import sys
from pathlib import Path

from PIL import Image


def jpeg(mode: str, **options: object) -> bytes:
    stream = io.BytesIO()
    Image.linear_gradient("L").resize((16, 16)).convert(mode).save(stream, "JPEG", **options)
    return stream.getvalue()


def words(*values: int) -> bytes:
    return struct.pack(f"<{len(values)}H", *values)


def region(height: int) -> str:
    return f"1\n1\n10\n20\n600\n400\n3\n3\n0.02\n-0.03\n5000\n0\\0\\{height}\n1\\0\\0\\0\\1\\0\nTISSUE_INTENSITY\n"


def graph(network: int, dimensions: int, inputs: int, outputs: int) -> bytes:
    """A U-Net of two scales, after the number of the network that it is tried as. That for the screen ends coarser."""
    layers = [(0, 0, 0, 1, 16), (1, 1, 0, 2, 16), (2, 1, 2, 0, 16), (0, 2 if network == 2 else 3, 0, 1, outputs)]
    stored = bytes([network, 1, dimensions, inputs, len(layers)])
    for kind, source, coarser, side, count in layers:
        stored += bytes([kind, source, coarser, side, count])
        if side:
            stored += struct.pack(">f", 0.01) * count + bytes(4 * count)
            stored += b"\1" * (count * side**dimensions * (16 if source else inputs))
    return stored


def bmp(mode: str) -> bytes:
    stream = io.BytesIO()
    Image.linear_gradient("L").resize((5, 4)).convert(mode).save(stream, "BMP")
    return stream.getvalue()


def bmp_in_runs() -> bytes:
    info = struct.pack("<IiiHHI5I", 40, 5, 2, 1, 8, 1, 0, 0, 0, 2, 0) + bytes(8)
    return b"BM" + struct.pack("<III", 0, 0, 14 + len(info)) + info + b"\5\1\0\0\0\3\1\0\1\0\2\1\0\1"


def nifti(datatype: int, sizes: tuple[int, ...], pixels: bytes) -> bytes:
    header = bytearray(348)
    struct.pack_into("<i", header, 0, len(header))
    struct.pack_into("<8h", header, 40, len(sizes), *sizes, *[1] * (7 - len(sizes)))
    struct.pack_into("<h", header, 70, datatype)
    struct.pack_into("<11f", header, 76, 1, 0.2, 0.3, 0.5, 0.04, 0, 0, 0, 400, 2, -5)
    struct.pack_into("<2h18f", header, 252, 1, 1, 0, 0, 1, 1, 2, 3, 0.2, 0, 0, 1, 0, 0.3, 0, 2, 0, 0, 0.5, 3)
    header[344:] = b"n+1\0"
    return bytes(header) + struct.pack("<3i", 1, 48, 6) + MARK[:40] + pixels


def nrrd(fields: str, encoding: str, pixels: bytes) -> bytes:
    return f"NRRD0004\n{fields}\nendian: big\nencoding: {encoding}\n\n".encode() + pixels


def metaimage(fields: str, pixels: bytes) -> bytes:
    return f"{fields}\nElementDataFile = LOCAL\n".encode() + pixels


MARK = b"ITKDespeckle 0.3.0 (format 2): recipe=5bbd5510f931ed0d8eaf6f7089c5e445 filtered=yes zeros=000000000012"
PIXELS = bytes(range(48))
SWEEP = (
    "type: short\ndimension: 3\nsizes: 4 3 2\nkinds: domain domain list\n"
    "Seq_Frame0001_Timestamp:=2\nSeq_Frame0000_Status:=OK"
)
VOLUME = (
    "type: uchar\ndimension: 4\nsizes: 2 4 3 2\nkinds: list domain domain domain\nspace: RAS\nspace origin: (1,2,3)\n"
    'space directions: none (0.2,0,0) (0,0.3,0) (0,0.1,1)\nspace units: "cm" "cm" "cm"\naxis 0 index values:=0 0.5'
)
PLAIN = "type: float\ndimension: 2\nsizes: 4 3\nspacings: 0.2 3\naxis mins: 1 2\naxis maxs: 3 4\ncenters: node cell"
OME = (
    "<OME UUID='u'><Image><Pixels DimensionOrder='XYCTZ' SizeZ='2' SizeT='2' SizeC='1' "
    "PhysicalSizeX='2' TimeIncrement='1'>"
    "<Channel/><TiffData IFD='0' PlaneCount='2'><UUID FileName='a'>u</UUID></TiffData>"
    "<TiffData IFD='2' FirstZ='1' FirstT='0' PlaneCount='2'><UUID>u</UUID></TiffData></Pixels></Image></OME>"
)


def link_image(version: int, channels: int, sample_type: int) -> bytes:
    """The target gives it its size and checksum."""
    image = struct.pack(">H4B3H12f6H", 1, channels, sample_type, 1, 1, 4, 3, 1, *range(12), 0, 0, 0, 4, 3, 1) + PIXELS
    body = struct.pack(">HHII", 12, 2, 0, 7) + image + bytes(2) if version > 1 else image
    return struct.pack(">H12s20s3Q", version, b"IMAGE", b"Image_Reference", 1 << 40, 0, 0) + body


SEEDS = {
    "FuzzLinkMessage": [link_image(1, 1, 3), link_image(2, 3, 3), link_image(2, 1, 4)],
    "FuzzBmp": [*map(bmp, ("1", "L", "P", "RGB", "RGBA")), bmp_in_runs()],
    "FuzzMark": [MARK, MARK + b"; a comment", MARK.replace(b"format 2", b"format 1")[:-19]],
    "FuzzNifti": [
        nifti(4, (4, 3, 2), PIXELS),
        nifti(128, (4, 2, 1, 2), PIXELS),
        gzip.compress(nifti(32, (3, 2), PIXELS)),
    ],
    "FuzzNrrd": [
        nrrd(SWEEP, "raw", PIXELS),
        nrrd(SWEEP + "\nbyte skip: -1", "gzip", gzip.compress(PIXELS)),
        nrrd(VOLUME, "bzip2", bz2.compress(PIXELS)),
        nrrd(VOLUME + "\nline skip: 1", "hex", b"\n" + PIXELS.hex().encode()),
        nrrd(PLAIN, "ascii", b"1.5 " * 12),
    ],
    "FuzzMetaImage": [
        metaimage(
            "NDims = 3\nDimSize = 4 3 2\nElementType = MET_SHORT\nKinds = domain domain list\n"
            "Seq_Frame0000_Timestamp = 1",
            PIXELS,
        ),
        metaimage(
            "NDims = 2\nDimSize = 4 4\nElementType = MET_UCHAR\nElementNumberOfChannels = 3\nCompressedData = True\n"
            "Offset = 1 2\nElementSpacing = 0.2 0.3\nTransformMatrix = 0 1 1 0\nBinaryDataByteOrderMSB = True",
            gzip.compress(PIXELS),
        ),
        metaimage(
            "NDims = 4\nDimSize = 2 1 2 2\nElementType = MET_FLOAT\nBinaryData = False\nHeaderSize = 0", b"1 " * 8
        ),
    ],
    "FuzzTiffDescription": [
        b"\4" + OME.encode(),
        b"\6ImageJ=1.11a\nimages=6\nslices=2\nframes=3\nchannels=1\nunit=um\nspacing=3\nfps=9\ncf=0\nc0=-32768\nc1=1\nxorigin=2\n",
        b'\6{"shape": [2, 3, 80, 96], "axes": "ZTYX"}',
    ],
    "FuzzWeights": [
        (Path(__file__).parents[1] / "Formats/version1.weights").read_bytes(),
        *(graph(*ends) for ends in ((0, 2, 16, 12), (1, 3, 28, 24), (2, 2, 4, 18), (3, 2, 4, 4))),
    ],
    "FuzzJpegHeader": [jpeg("L"), jpeg("RGB"), jpeg("RGB", subsampling=0), jpeg("CMYK", progressive=True)],
    "FuzzModel": [path.read_bytes() for path in Path(__file__).parents[1].glob("Formats/*.model")],
    "FuzzNiqeModel": [(Path(__file__).parents[1] / "Formats/version1.niqe").read_bytes()],
    "FuzzPalette": [
        words(4, 0, 16, 0, 0, 900, 30000, 65535),
        words(4, 2, 8, 2, 0x0100, 0x0302),
        words(12, 0, 16, 1, 0, 2, 5, 9, 1, 4, 900, 2, 2, 0, 0),
    ],
    "FuzzRegions": [
        ("0.2\\0.3\n4\\3\n33\n1\\2\\3\n1\\0\\0\\0\\1\\0\n" + "".join(map(region, heights))).encode()
        for heights in ([0], [0, 1, 2], [0, 1, 0, 1])
    ],
}

for target, seeds in SEEDS.items():
    folder = Path(sys.argv[1]) / target
    folder.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(seeds):
        (folder / f"seed{number}").write_bytes(seed)
