from collections.abc import Callable
from typing import Any

from numpy.typing import NDArray

from .._utils.types import Vertices

class Cells:
    quoted: int
    escaped: int
    respelled: int
    def __init__(
        self,
        delimiter: bytes,
        escape_formulas: bool,
        quote_padding: bool,
        also_quote: Callable[[str], bool] | None = None,
    ) -> None: ...
    def extend(self, labels: list[str], spellings: list[str]) -> None: ...

class RowFormatter:
    def __init__(self, delimiter: bytes) -> None: ...
    def format(self, columns: list[NDArray[Any] | tuple[Cells, Vertices]], rows: int) -> bytes: ...

def without_formulas(label: str) -> str: ...
