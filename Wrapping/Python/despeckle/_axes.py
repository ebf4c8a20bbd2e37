"""Names for an array's axes: batch, time, slice, row, column and channel."""

from typing import Any

ORDER = "NTZYXC"
MOST_CHANNELS = 4
Shape = tuple[int, ...]


def checked(axes: str, shape: Shape) -> str:
    names = axes.upper()
    if not {"Y", "X"} <= set(names) <= set(ORDER) or len(set(names)) < len(names):
        raise ValueError(f"axes is {axes!r}, but takes Y, X and any of N, T, Z and C, each once and in any order")
    if len(names) != len(shape):
        raise ValueError(f"axes is {axes!r}, but the image has the shape {shape}")
    if "C" in names and (channels := shape[names.index("C")]) > MOST_CHANNELS:
        raise ValueError(f"axes is {axes!r}, but {channels} channels are no colour; N names independent pictures")
    return names


def unclear(shape: Shape) -> ValueError:
    if not 3 <= len(shape) <= len(ORDER):
        return ValueError(f"an image of the shape {shape} is no picture, clip or volume")
    stacks = {0: [""], 1: ["N", "T", "Z"], 2: ["NT", "NZ", "TZ"], 3: ["NTZ"]}
    # Channels come last, or right after a batch's axis, or before the rows, or first.
    places = [k for k in (len(shape) - 1, 1, len(shape) - 3, 0) if shape[k] <= MOST_CHANNELS]
    plain = [stack + "YX" for stack in stacks.get(len(shape) - 2 - bool(places), [])]
    choices = [f"{names[: places[0]]}C{names[places[0] :]}" for names in plain] if places else plain
    return ValueError(
        f"the axes of the shape {shape} are unclear, so name them: "
        + " or ".join(f'axes="{names}"' for names in choices or [ORDER])
        + ". N is a batch, T time, Z slices and C colour"
    )


def guessed(shape: Shape) -> str:
    """For an array that says nothing: slices first and colour last."""
    if len(shape) == 2:
        return "YX"
    if len(shape) == 3:
        return "YXC" if shape[-1] in (1, 3, 4) else "ZYX"
    if len(shape) == 4 and shape[-1] <= MOST_CHANNELS:
        return "ZYXC"
    raise unclear(shape)


def without(axes: str, names: str) -> str:
    return "".join(name for name in axes if name not in names)


def in_order(array: Any, axes: str) -> Any:
    """A view with all six axes, of a NumPy or a Dask array."""
    moved = array.transpose([axes.index(name) for name in ORDER if name in axes])
    return moved[tuple(slice(None) if name in axes else None for name in ORDER)]


def as_named(array: Any, axes: str) -> Any:
    """The reverse of in_order()."""
    own = [name for name in ORDER if name in axes]
    return array[tuple(slice(None) if name in axes else 0 for name in ORDER)].transpose([own.index(a) for a in axes])


def depth_of(shape: Shape, frames: bool | None) -> int:
    """How many slices are one frame, as --frames and --volume have it. The shape has all six axes."""
    _, times, slices, *_ = shape
    if frames:
        return 1
    return times if frames is False and slices == 1 else slices
