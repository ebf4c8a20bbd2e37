"""Makes variants of the simulated DICOM files with pydicom, and reads results with it."""

import copy
import re
import subprocess

import pydicom
from program import despeckle, run
from pydicom.encaps import encapsulate
from pydicom.filebase import DicomBytesIO
from pydicom.filewriter import write_dataset, write_file_meta_info
from pydicom.pixel_data_handlers.util import apply_color_lut, convert_color_space
from pydicom.uid import generate_uid


def item(**attributes):
    return changed(pydicom.Dataset(), **attributes)


def changed(dataset, **attributes):
    """None deletes an attribute."""
    for keyword, value in attributes.items():
        if value is None:
            dataset.pop(keyword, None)
        else:
            setattr(dataset, keyword, value)
    return dataset


def variant(source, path, pixels=None, **attributes):
    dataset = changed(pydicom.dcmread(source), **attributes)
    if pixels is not None:
        dataset.add_new("PixelData", "OW" if pixels.itemsize == 2 else "OB", pixels.tobytes())
    path.parent.mkdir(parents=True, exist_ok=True)
    dataset.save_as(path, write_like_original=False)
    return path


def encapsulated(source, path, syntax, fragments, **attributes):
    """Under 1.2.840.10008.1.2.4, in a syntax that pydicom need not know."""
    dataset = changed(pydicom.dcmread(source), **attributes)
    dataset.add_new("PixelData", "OB", encapsulate(fragments))
    dataset["PixelData"].is_undefined_length = True
    stream = DicomBytesIO()
    stream.is_little_endian, stream.is_implicit_VR = True, False
    dataset.file_meta.TransferSyntaxUID = f"1.2.840.10008.1.2.4.{syntax}"
    write_file_meta_info(stream, dataset.file_meta)
    write_dataset(stream, dataset)
    path.write_bytes(bytes(128) + b"DICM" + stream.getvalue())
    return path


def encoded(command, source, folder):
    run(*command.split(), source, folder / "encoded")
    return folder / "encoded"


def with_palette(source, path, indices, colours, **attributes):
    """`colours` has a row of 8-bit red, green and blue for each index."""
    depth = 8 * indices.itemsize
    attributes = {"BitsAllocated": depth, "BitsStored": depth, "HighBit": depth - 1, **attributes}
    dataset = pydicom.dcmread(variant(source, path, indices, PhotometricInterpretation="PALETTE COLOR", **attributes))
    for name, levels in zip(("Red", "Green", "Blue"), colours.T, strict=True):
        dataset.add_new(f"{name}PaletteColorLookupTableDescriptor", "US", [len(levels) % 65536, 0, 16])
        dataset.add_new(f"{name}PaletteColorLookupTableData", "OW", (257 * levels.astype("<u2")).tobytes())
    dataset.save_as(path)
    return path


def another_instance(source, path, pixels=None, **attributes):
    return variant(source, path, pixels, SOPInstanceUID=generate_uid(entropy_srcs=[path.name]), **attributes)


def region(source, box, **attributes):
    keywords = ("RegionLocationMinX0", "RegionLocationMinY0", "RegionLocationMaxX1", "RegionLocationMaxY1")
    first = copy.deepcopy(pydicom.dcmread(source).SequenceOfUltrasoundRegions[0])
    return changed(first, **dict(zip(keywords, box, strict=True)), **attributes)


def pixels_of(path):
    return pydicom.dcmread(path).pixel_array


def rgb_of(path):
    """The first frame, in 8 bits."""
    dataset = pydicom.dcmread(path)
    frame = dataset.pixel_array[0] if dataset.get("NumberOfFrames", 1) > 1 else dataset.pixel_array
    if dataset.PhotometricInterpretation == "PALETTE COLOR":
        return apply_color_lut(frame, dataset) >> 8
    if "YBR_FULL" in dataset.PhotometricInterpretation:
        return convert_color_space(frame, "YBR_FULL", "RGB")
    return frame if frame.ndim == 3 else frame[..., None]


def result_of(source, folder, *flags, method="llmmse"):
    """By the fastest method, since these tests also run under the sanitizers."""
    result = folder / f"{source.stem}.result"
    despeckle(source, result, "--overwrite", "--method", method, *flags)
    return pydicom.dcmread(result)


def conformance_errors(path):
    report = subprocess.run(["dciodvfy", path], capture_output=True, text=True, errors="replace", check=False).stderr
    return {re.sub(r"\d+", "#", line) for line in report.splitlines() if line.startswith("Error")}


def contents(folder):
    """Every file below a folder, the hidden ones too."""
    return {str(path.relative_to(folder)): path.read_bytes() for path in folder.rglob("*") if path.is_file()}
