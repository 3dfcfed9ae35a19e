from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

MAX_LINE_BYTES: int
VALUE_BYTES: int
COMMENT_LINE: int
UNCLOSED_LINE: int

_Block: TypeAlias = bytes | memoryview
_Findings: TypeAlias = dict[str, Any]  # The fields of that struct in edges.hpp.
_Bytes: TypeAlias = NDArray[np.uint8]
_Bounds: TypeAlias = NDArray[np.uint32]
_Widths: TypeAlias = NDArray[np.int64]

def count_lines(text: _Block) -> int: ...
def with_line_feeds(text: _Block) -> bytes: ...
def spell(sources: NDArray[Any], targets: NDArray[Any], text: _Bytes, bounds: _Bounds) -> None: ...

class Scanner:
    quote: bytes
    def __init__(
        self,
        *,
        delimiter: str = ...,
        comments: str = ...,
        quote: str = ...,
        mark: str = ...,
        tags: str = ...,
        columns: tuple[int, ...] | None = ...,
        value_column: int | None = ...,
        header: bytes = ...,
        width: int = ...,
        marked_rows: bool = ...,
        vertex_rows: bool = ...,
    ) -> None: ...
    def split(self, block: _Block, limit: int = ...) -> tuple[list[bytes], int]: ...
    def whole_records(self, block: _Block) -> int: ...
    def numbers(self, block: _Block, values: NDArray[np.float64], widths: _Widths) -> tuple[int, bool]: ...
    def fields(self, block: _Block, out: _Bytes, bounds: _Bounds, widths: _Widths) -> int: ...
    def indices(self, block: _Block, ends: NDArray[np.uint32], limits: tuple[int, int]) -> _Findings: ...
    def integers(
        self, block: _Block, ends: NDArray[Any], values: _Bytes | None
    ) -> tuple[_Findings, bool]: ...
    def texts(self, block: _Block, ids: _Bytes, bounds: _Bounds, values: _Bytes | None) -> _Findings: ...
