"""One scan in every format and coding, to be damaged."""

import gzip
import re
import struct
import zlib

import metaimage
import videos
from PIL import Image
from program import despeckle, run

COPY = ("--strength=0", "--mask=none")
CODERS = {"deflated": "dcmconv +td", "rle": "dcmcrle", "jpeg": "dcmcjpeg +eb", "lossless": "dcmcjpeg", "ls": "dcmcjpls"}


def write(path, slices, volume):
    variety, _, ending = path.name.removeprefix("a.").rpartition(".")
    pictures = [Image.fromarray(frame) for frame in volume]
    if ending in videos.CODECS:
        videos.write(path, volume, videos.CODECS[ending] + " -movflags +faststart" * (ending == "mp4"))
    elif ending == "dcm":
        run(*CODERS.get(variety, "dcmconv").split(), slices, path)
    elif ending == "tif":
        compression = {"zip": "tiff_adobe_deflate", "lzw": "tiff_lzw"}.get(variety)
        pictures[0].save(path, save_all=True, append_images=pictures[1:], compression=compression)
    elif ending in ("png", "jpg", "bmp"):
        pictures[0].save(path, quality=95)
    elif variety == "gz":
        header = b"NRRD0004\ntype: uint8\ndimension: 3\nsizes: 128 96 12\nencoding: gzip\n\n"
        path.write_bytes(header + gzip.compress(volume.tobytes(), mtime=0))
    elif variety == "z":
        path.write_bytes(
            metaimage.header_for(volume.shape, volume.dtype, CompressedData="True") + zlib.compress(volume)
        )
    else:
        despeckle(slices, path, *COPY)
    return path.read_bytes()


def resized(ending, whole, rows):
    """The header declares another number of rows than the 96 that there are."""
    if ending == "png":
        header = whole[12:20] + struct.pack(">I", rows) + whole[24:29]
        return whole[:12] + header + struct.pack(">I", zlib.crc32(header)) + whole[33:]
    if ending == "jpg":
        return whole.replace(b"\x08\0\x60\0\x80", struct.pack(">BHH", 8, rows, 128), 1)
    if ending == "bmp":
        return whole[:22] + struct.pack("<I", rows) + whole[26:]
    if ending.endswith("tif"):
        return re.sub(rb"(\x01\x01[\3\4]\0\x01\0\0\0)\x60\0", lambda match: match[1] + struct.pack("<H", rows), whole)
    if ending.startswith("nii"):
        plain = gzip.decompress(whole) if ending == "nii.gz" else whole
        return (gzip.compress if ending == "nii.gz" else bytes)(plain[:44] + struct.pack("<H", rows) + plain[46:])
    return whole.replace(b" 128 96 ", b" 128 %d " % rows, 1)
