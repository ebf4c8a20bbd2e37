from collections.abc import Callable, Sequence
from os import PathLike
from pathlib import Path
from typing import Any, Literal, TypeAlias

from numpy.typing import NDArray

from ._options import Options

_Array: TypeAlias = NDArray[Any]
_Path: TypeAlias = str | PathLike[str]
_Json: TypeAlias = dict[str, Any]
_Index: TypeAlias = Sequence[int]
_Job: TypeAlias = tuple[list[Path], list[Path]]

release: str

class DespeckleError(RuntimeError): ...

class ChunkFilter:
    model: str | None
    margin: list[int]
    def __init__(
        self, size: _Index, is_volume: bool, may_have_gaps: bool, options: Options, fetch: Callable[..., Any], /
    ) -> None: ...
    def filter(
        self, piece: tuple[_Array, _Array | None], held: tuple[_Index, _Index], wanted: tuple[_Index, _Index], /
    ) -> _Array: ...

def use_dictionary(path: _Path, /) -> None: ...
def methods() -> list[_Json]: ...
def despeckle(
    pixels: _Array, is_volume: bool, hints: object, mask: _Array | None, options: Options, threads: int, /
) -> _Array: ...
def measure_array(
    pixels: _Array, is_volume: bool, hints: object, mask: _Array | None, options: Options, /
) -> _Json: ...
def measure_file(path: _Path, options: Options, /) -> _Json: ...
def read(
    path: _Path, /
) -> tuple[_Array, Literal["picture", "clip", "volume"], list[float], list[float], list[list[float]], object]: ...
def score(
    images: Sequence[_Array | None],
    is_volume: bool,
    peak: float,
    background: _Index | None,
    target: _Index | None,
    niqe_model: _Path | None,
    /,
) -> _Json: ...
def find_tissue(pixels: _Array, is_volume: bool, hints: object, /) -> _Array: ...
def process(
    source: _Path, output: _Path, options: Options, threads: int, progress: Callable[[float], object] | None, /
) -> tuple[list[_Json], bool]: ...
def simulate(output: _Path, numbers: Sequence[int], switches: Sequence[bool], /) -> list[Path]: ...
def list_study(source: _Path, output: _Path, options: Options, /) -> tuple[Path, list[bytes], list[_Json]]: ...
def examine(source: _Path, output: _Path, /) -> object: ...
def plan(entries: Sequence[object], root: _Path, options: Options, /) -> tuple[list[_Job], list[_Json]]: ...
def run_job(sources: list[Path], outputs: list[Path], options: Options, threads: int, /) -> list[_Json]: ...
def failure(source: _Path, cause: str, /) -> _Json: ...
