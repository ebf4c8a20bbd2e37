"""Each format, written and read by a library that is not ours."""

from dataclasses import dataclass, field

import nibabel
import nrrd
import numpy as np
import pydicom
import SimpleITK
import tifffile
import videos
from PIL import Image
from program import despeckle

TO_RAS = np.diag([-1.0, -1, 1, 1])
RGB = np.dtype([(name, "u1") for name in "RGB"])


@dataclass
class Scan:
    """The pixels' axes are time, depth, row, column and channel. The affine is ITK's."""

    pixels: np.ndarray
    affine: np.ndarray = field(default_factory=lambda: np.eye(4))
    frame_time: float = 0

    @property
    def spacing(self):
        return np.linalg.norm(self.affine[:3, :3], axis=0)

    def squeezed(self):
        return self.pixels.squeeze()


def spaced(*steps):
    return np.diag([*steps, 1.0, 1.0][:4])


def write_picture(path, scan, _):
    Image.fromarray(scan.squeezed()).save(path)


def read_picture(path):
    pixels = np.atleast_3d(Image.open(path))[None, None]
    return Scan(pixels, spaced(*SimpleITK.ReadImage(path).GetSpacing()) if path.suffix == ".png" else np.eye(4))


def write_tiff(path, scan, rng):
    described = {"axes": "TZCYXS", "unit": "mm", "spacing": scan.spacing[2], "finterval": scan.frame_time}
    options = {"compression": rng.choice([None, "zlib"]), "byteorder": rng.choice(["<", ">"])}
    pixels = scan.pixels[:, :, None]
    tifffile.imwrite(path, pixels, imagej=True, resolution=1 / scan.spacing[:2], metadata=described, **options)


def read_tiff(path):
    with tifffile.TiffFile(path) as file:
        series, described = file.series[0], file.imagej_metadata or {"unit": "cm"}
        sizes = dict(zip(series.axes, series.shape, strict=True))
        assert set(sizes) <= set("TZYXS")
        unit = {"mm": 1, "cm": 10}[described["unit"]]
        steps = [unit / each for each in file.pages[0].resolution] + [unit * described.get("spacing", 1 / unit)]
        pixels = series.asarray().reshape([sizes.get(axis, 1) for axis in "TZYXS"])
        return Scan(pixels, spaced(*steps), described.get("finterval", 0))


def write_nrrd(path, scan, rng):
    """As Slicer does, with the list first or last."""
    frames, channels = scan.pixels.shape[0], scan.pixels.shape[-1]
    order = [axis for axis in rng.choice(["CXYZT", "TCXYZ", "XYZTC"]) if {"T": frames, "C": channels}.get(axis) != 1]
    pixels = np.einsum(f"TZYXC->{''.join(order)}", scan.pixels)
    affine = TO_RAS @ scan.affine
    header = {
        "encoding": rng.choice(["raw", "gzip", "ascii"]),
        "space": "right-anterior-superior",
        "space origin": affine[:3, 3],
        "space directions": [affine[:3, "XYZ".index(axis)] if axis in "XYZ" else [np.nan] * 3 for axis in order],
        "kinds": [{"T": "list", "C": "RGB-color"}.get(axis, "domain") for axis in order],
    }
    if frames > 1:
        header[f"axis {order.index('T') and 3} index values"] = " ".join(
            str(k * scan.frame_time) for k in range(frames)
        )
    nrrd.write(str(path), pixels, header)


def read_nrrd(path):
    pixels, header = nrrd.read(str(path))
    space, vectors = iter("XYZ"), header["space directions"]
    order = [{"list": "T", "time": "T", "RGB-color": "C"}.get(kind) or next(space) for kind in header["kinds"]]
    scan, count = Scan(pixels), sum(axis in "XYZ" for axis in order)
    for number, axis in enumerate(order):
        if axis in "XYZ":
            scan.affine[:count, "XYZ".index(axis)] = vectors[number][:count]
        elif axis == "T" and header["kinds"][number] == "time":
            scan.frame_time = vectors[number][-1] if "space units" in header else 0
        elif axis == "T":
            scan.frame_time = float(header.get(f"axis {number and count} index values", "0 0").split()[1])
    scan.affine[:count, 3] = header["space origin"][:count]
    scan.affine = TO_RAS @ scan.affine if header.get("space", "").startswith("right") else scan.affine
    missing = [axis for axis in "TZC" if axis not in order]
    scan.pixels = np.einsum(f"{''.join(order + missing)}->TZYXC", pixels.reshape(pixels.shape + (1,) * len(missing)))
    return scan


def write_metaimage(path, scan, rng):
    volumes = []
    for pixels in scan.pixels:
        colour = pixels.shape[-1] > 1
        volumes.append(SimpleITK.GetImageFromArray(pixels if colour else pixels[..., 0], isVector=colour))
        volumes[-1].SetSpacing(scan.spacing)
        volumes[-1].SetOrigin(scan.affine[:3, 3])
        volumes[-1].SetDirection((scan.affine[:3, :3] / scan.spacing).ravel())
    image = SimpleITK.JoinSeries(volumes, 0, scan.frame_time) if len(volumes) > 1 else volumes[0]
    SimpleITK.WriteImage(image, path, useCompression=rng.random() < 0.5)


def read_metaimage(path):
    image = SimpleITK.ReadImage(path)
    kinds = image.GetMetaData("Kinds") if image.HasMetaDataKey("Kinds") else ""
    all_axes, size, steps = image.GetDimension(), image.GetSize(), image.GetSpacing()
    has_time = all_axes == 4 or kinds.endswith(("time", "list"))
    count = all_axes - has_time
    shape = (size[-1] if has_time else 1, size[2] if count == 3 else 1, size[1], size[0], -1)
    scan = Scan(SimpleITK.GetArrayFromImage(image).reshape(shape))
    scan.affine[:count, :count] = (np.reshape(image.GetDirection(), (all_axes, -1)) * steps)[:count, :count]
    scan.affine[:count, 3] = image.GetOrigin()[:count]
    scan.frame_time = steps[-1] if has_time and not kinds.endswith("list") else 0
    return scan


def write_nifti(path, scan, rng):
    pixels = scan.pixels.view(RGB) if scan.pixels.shape[-1] == 3 else scan.pixels
    kind = rng.choice([nibabel.Nifti1Image, nibabel.Nifti2Image])
    image = kind(pixels[..., 0].T, TO_RAS @ scan.affine, kind.header_class(endianness=rng.choice(["<", ">"])))
    image.set_data_dtype(pixels.dtype)
    image.header.set_xyzt_units("mm", "msec")
    image.header["pixdim"][4] = 1000 * scan.frame_time
    nibabel.save(image, path)


def read_nifti(path):
    image = nibabel.load(path)
    pixels = np.asarray(image.dataobj).reshape((*image.shape, 1, 1, 1)[:5]).transpose(3, 2, 1, 0, 4).copy()
    unit = {"sec": 1, "msec": 1e-3, "unknown": 0}[image.header.get_xyzt_units()[1]]
    pixels = pixels.view("u1") if pixels.dtype == RGB else pixels
    return Scan(pixels, TO_RAS @ image.affine, unit * image.header["pixdim"][4])


def write_video(path, scan, _):
    videos.write(path, scan.squeezed(), rate=1 / scan.frame_time)


def read_video(path):
    frames, times = videos.read(path)
    is_grey = (frames == frames[..., :1]).all()
    return Scan(frames[:, None, ..., : 1 if is_grey else 3], frame_time=np.diff(times).mean() if len(times) > 1 else 0)


def write_dicom(path, scan, _):
    frames, _, rows, columns, channels = scan.pixels.shape
    despeckle(
        "simulate", path, f"--width={columns}", f"--height={rows}", f"--frames={frames}", *["--colour"][: channels - 1]
    )
    dataset = pydicom.dcmread(path)
    dataset.PixelData, dataset.FrameTime = scan.pixels.tobytes(), round(1000 * scan.frame_time)
    region = dataset.SequenceOfUltrasoundRegions[0]
    region.PhysicalDeltaX, region.PhysicalDeltaY = scan.spacing[:2] / 10
    dataset.save_as(path)


def read_dicom(path):
    dataset = pydicom.dcmread(path)
    region = dataset.SequenceOfUltrasoundRegions[0]
    pixels = dataset.pixel_array.reshape(-1, 1, dataset.Rows, dataset.Columns, dataset.SamplesPerPixel)
    return Scan(pixels, spaced(10 * region.PhysicalDeltaX, 10 * region.PhysicalDeltaY), dataset.FrameTime / 1000)


PEERS = {
    **dict.fromkeys(["png", "jpg", "bmp"], (write_picture, read_picture)),
    "tif": (write_tiff, read_tiff),
    **dict.fromkeys(["nrrd", "nhdr", "seq.nrrd"], (write_nrrd, read_nrrd)),
    **dict.fromkeys(["mha", "mhd"], (write_metaimage, read_metaimage)),
    **dict.fromkeys(["nii", "nii.gz"], (write_nifti, read_nifti)),
    **dict.fromkeys(videos.CODECS, (write_video, read_video)),
    "dcm": (write_dicom, read_dicom),
}
