"""A table that Spark, Hive, Dask, Polars or DuckDB wrote as a folder of parts."""

import bisect
import contextlib
import itertools
import json
import os
import re
from collections.abc import Callable, Generator, Iterator
from typing import IO
from urllib.parse import unquote

from ..._utils.errors import InputError
from ..._utils.types import Report
from ..request import Request, excerpt, plural
from ..scan.text import Text, decode
from .compression import decompressed
from .source import Source, damage_reported

Opener = Callable[[str, contextlib.ExitStack], Source]

# As in part-00000-ID.csv, part-r-00000, part.0.parquet, 0.part, 000000_0, ID-0.parquet and data_0.csv.
_PART_NAME = re.compile(
    r"part[-._]([mr]-)?[0-9]|[0-9]+\.part\b|[0-9]{6}_[0-9]|([0-9a-f]{32}-|data_|(?=0{4}))[-0-9a-f]+\.|[0-9]+\.parquet$"
)
_PARQUET = (".parquet", ".parq", ".pq")
_SPARK_LOG = "_spark_metadata/"
_HIVE_NULL = "__HIVE_DEFAULT_PARTITION__"
_REFUSED = {
    r"(^|/)(_delta_log|\.hoodie)(/|$)": "this is a Delta Lake or Hudi table, whose folder also keeps "
    "rows that were deleted: export the table as plain Parquet or CSV",
    r"\.(snappy|deflate|lz4|lzo)$": "the parts are compressed in a way that only Hadoop reads: "
    "write them with gzip, bzip2, Zstandard or no compression",
}
_FIELD = re.compile(rb"[^\s,;|]+")
_HEAD_BYTES = 1 << 12
_COMPARED_PARTS = 8


def files_below(folder: str) -> list[str]:
    """List a folder's files and other subfolders, and those of the subfolders that belong to a table."""
    names = []
    with os.scandir(folder) as entries:
        for entry in entries:
            name = entry.name + "/" * entry.is_dir()
            belongs = entry.is_dir() and ("=" in name or name == _SPARK_LOG)
            names += [name + inner for inner in files_below(entry.path)] if belongs else [name]
    return names


def find_parts(names: list[str], folder_name: str, open_file: Opener) -> list[str]:
    """Return the parts among a folder's files, in order, or nothing if the files are no set of parts."""
    parts = sorted((name for name in names if not _is_ignored(name)), key=_natural_order)
    paths = [name.split("/") for name in parts]
    if any("=" not in step for path in paths for step in path[:-1]):
        return []
    declared = "_SUCCESS" in names or "_metadata" in names
    named_as_parts = all(_PART_NAME.match(path[-1]) for path in paths)
    # Other Parquet writers name their files freely, but number them or sort them into subfolders.
    numbered = folder_name.lower().endswith(_PARQUET) and all(re.search("[0-9]", name) for name in parts)
    partitioned = all(len(path) > 1 for path in paths)
    all_parquet = all(name.endswith(_PARQUET) for name in parts)
    if not (declared or named_as_parts or (all_parquet and (numbered or partitioned))):
        return []
    for pattern, problem in _REFUSED.items():
        if any(re.search(pattern, name) for name in names):
            raise InputError(problem)
    if not declared and any("_temporary" in name.split("/") for name in names):
        raise InputError(
            "the folder has _temporary and no _SUCCESS, so the job that writes it has not finished; "
            "if all parts are there, add an empty file named _SUCCESS"
        )
    logs = [name for name in names if re.fullmatch(rf"{_SPARK_LOG}[0-9]+(\.compact)?", name)]
    return _committed(parts, sorted(logs, key=_natural_order), open_file) if logs else parts


def _committed(parts: list[str], logs: list[str], open_file: Opener) -> list[str]:
    """Keep the parts that a Spark stream has logged. Others are left over from tasks that failed."""
    wanted: set[str] = set()
    for name in logs:
        with contextlib.ExitStack() as stack, damage_reported("Spark log"):
            entries = map(json.loads, "".join(Text(open_file(name, stack)).decoded()).splitlines()[1:])
            actions = {unquote(entry["path"].rpartition("/")[2]): entry["action"] for entry in entries}
        # A compacted log repeats all that came before it.
        known = actions.keys() if name.endswith(".compact") else wanted | actions.keys()
        wanted = {part for part in known if actions.get(part) != "delete"}
    if lost := wanted - {name.rpartition("/")[2] for name in parts}:
        raise InputError(f"{_SPARK_LOG} lists the part {excerpt(min(lost))}, which is missing")
    return [name for name in parts if name.rpartition("/")[2] in wanted]


class Parts(Source):
    """The parts of one table. Read as a stream, they are one text. Parquet parts need `each_part`."""

    def __init__(self, names: list[str], open_file: Opener, request: Request, report: Report | None) -> None:
        super().__init__(None, "")
        self._names, self._open_file, self._request, self._report = names, open_file, request, report
        self._in_hand = ""
        self.keys = [_keys_in(name) for name in names]
        self.first_lines: list[int] = []  # The number that each part's first line has in the joined text.
        self.repeats_first_line = False
        self._pieces = self._join()
        request.note(plural(len(names), "part"))

    def close(self) -> None:
        self._pieces.close()

    def each_part(self) -> Generator[tuple[Source, dict[str, str]], None, None]:
        for position, self._in_hand in enumerate(self._names):  # noqa: B020
            if self._report is not None:
                self._report(position, len(self._names))
            with contextlib.ExitStack() as stack:
                part = self._open_file(self._in_hand, stack)
                part = decompressed(part, self._request) or part
                part.scratch_dir = self.scratch_dir
                yield part, self.keys[position]
        self._in_hand = ""

    def part_at(self, line: int) -> int:
        return max(bisect.bisect_right(self.first_lines, line) - 1, 0)

    def place(self, line: int | None) -> str:
        if self._in_hand or line is None or not self.first_lines:
            return ", ".join(filter(None, [self._in_hand, super().place(line)]))
        part = self.part_at(line)
        return f"{self._names[part]}, line {line - self.first_lines[part] + 1}"

    @contextlib.contextmanager
    def seekable(self) -> Iterator[IO[bytes]]:
        if len(self._names) > 1:
            raise InputError("files of this format cannot be read as parts: name the file to read")
        for part, _ in self.each_part():
            with part.seekable() as file:
                yield file

    def _pull(self, size: int) -> bytes:
        return next(self._pieces, b"")

    def _join(self) -> Generator[bytes, None, None]:
        heads = list(itertools.islice(self._heads(), _COMPARED_PARTS))
        self._in_hand = ""
        if heads and heads[0].startswith(b"PAR1"):
            yield heads[0]  # This is enough to recognise the format by.
            return
        header = _possible_header(heads[0]) if heads else b""
        self.repeats_first_line = len(heads) > 1 and all(head.startswith(header + b"\n") for head in heads)
        line = 1
        for part, _ in self.each_part():
            name, text = self._in_hand, Text(part)
            self.first_lines.append(line)
            for position, piece in enumerate(text.pieces()):
                if position == 0 and line > 1 and header:
                    piece = _without_header(piece, header)
                # A fault that the reader finds may lie in an earlier part, so its line tells which.
                self._in_hand = ""
                yield piece
                self._in_hand = name
            line += text.line - 1

    def _heads(self) -> Iterator[bytes]:
        for part, _ in self.each_part():
            if head := part.peek(_HEAD_BYTES):
                self.name = self.name or part.name
                yield head if head.startswith(b"PAR1") else Text(part).head(_HEAD_BYTES)


def _possible_header(head: bytes) -> bytes:
    line = head.partition(b"\n")[0]
    is_data = line[:1] in b"#%{[<*" or all(field.strip(b'"').isdigit() for field in _FIELD.findall(line)[:2])
    return b"" if is_data else line


def _without_header(piece: bytes, header: bytes) -> bytes:
    """Blank out a repeat of the first line. If that line is an edge, the first part has given it."""
    line = piece.partition(b"\n")[0]
    if line == header:
        return piece[len(line) :]
    if len(names := sorted(_FIELD.findall(line))) > 2 and names == sorted(_FIELD.findall(header)):
        raise InputError(
            f"this part starts with {excerpt(decode(line))}, and the first with {excerpt(decode(header))}: "
            "write all parts with their columns in one order"
        )
    return piece


def _keys_in(name: str) -> dict[str, str]:
    """Hive keeps a column's value in the name of a folder, escaped as in a URL."""
    steps = [step.partition("=") for step in name.split("/")[:-1]]
    return {unquote(key): "" if value == _HIVE_NULL else unquote(value) for key, _, value in steps}


def _is_ignored(name: str) -> bool:
    """Tell the files that writers keep for themselves, such as _SUCCESS and checksums."""
    hidden = any(step[:1] == "." or (step[:1] == "_" and "=" not in step) for step in name.split("/"))
    return hidden or name.endswith((".crc", "_$folder$"))


def _natural_order(name: str) -> list[str | int]:
    """Sort part.2 before part.10."""
    return [int(piece) if at % 2 else piece for at, piece in enumerate(re.split("([0-9]+)", name))]
