"""Finds the graph among the files of a zip or tar archive."""

import contextlib
import posixpath
import re
from collections.abc import Callable
from typing import IO, Any

from ..._utils.errors import InputError
from ..request import Request, listed, plural
from .source import Source, damage_reported

_COMPRESSED = r"(\.(gz|bz2|xz|zstd?))?$"
_HIDDEN = re.compile(r"(?i)(^|/)(__macosx/|\.[^/]*$)")
_DOCUMENT = re.compile(
    r"(?i)(^|/)((readme|licen[cs]e|copying)[^/]*|citation(\.txt)?)$|\.(html?|md|pdf|png|cff|bib|ris)$"
)
_TABLE = re.compile(r"(?i)\.(csv|tsv|parquet|xlsx)" + _COMPRESSED)
# Those of the second pattern often come as another copy of the graph.
_GRAPHS = (
    re.compile(
        r"(?i)(^|/)out\.[^/]*$|\.(mtx|edges|edgelist|gml|graphml|net|graph|gr|alist|fcg)" + _COMPRESSED
    ),
    re.compile(r"(?i)\.(gexf|g6|s6|d6|paj|qc|adjlist|hgr)" + _COMPRESSED),
)


class Archive:
    """An open archive. `names` lists its files, and `kind` is "zip" or "tar"."""

    def __init__(self, kind: str, file: IO[bytes], stack: contextlib.ExitStack) -> None:
        self.kind, self._file = kind, file
        self._open: Callable[[str], Any]
        with damage_reported(kind):
            if kind == "zip":
                import zipfile

                archive = stack.enter_context(zipfile.ZipFile(file))
                self.names = [name for name in archive.namelist() if not name.endswith("/")]
                self._open = archive.open
            else:
                import tarfile

                bundle = stack.enter_context(tarfile.open(fileobj=file, mode="r:"))  # noqa: SIM115
                self.names = [member.name for member in bundle if member.isfile() or member.islnk()]
                self._open = bundle.extractfile
                # tarfile takes a missing or damaged header for the end of the archive.
                file.seek(bundle.offset)
                if file.read(tarfile.BLOCKSIZE) != bytes(tarfile.BLOCKSIZE):
                    raise EOFError("it lacks the mark of its end")

    def open(self, name: str, stack: contextlib.ExitStack) -> Source:
        with damage_reported(self.kind):
            stream = stack.enter_context(self._open(name))
        return Source(stream, posixpath.basename(name).lower(), wrapper=self.kind)

    def as_format(self) -> Source | None:
        """Return the whole archive, if it is a file format that happens to be a zip."""
        is_npz = self.names and all(name.endswith(".npy") for name in self.names)
        if self.kind != "zip" or not (is_npz or "xl/workbook.xml" in self.names):
            return None
        self._file.seek(0)
        whole = Source(self._file, "")
        whole.file, whole.format = self._file, "npz" if is_npz else "xlsx"
        return whole

    def graph(self, request: Request, stack: contextlib.ExitStack) -> Source:
        """Open the one file that holds the graph."""
        if "[Content_Types].xml" in self.names or "content.xml" in self.names:
            raise InputError("this is a spreadsheet or an office document: save the table as CSV")
        visible = [name for name in self.names if not _HIDDEN.search(name)]
        data = [name for name in visible if _TABLE.search(name) or not _DOCUMENT.search(name)]
        if not data:
            raise InputError(f"the {self.kind} archive holds no graph")
        name = _only_graph(data) or _suitesparse_matrix(data) or _edge_table(data)
        if name is None:
            raise InputError(
                f"the {self.kind} archive holds {len(data)} files ({listed(data)}): extract the one to read"
            )
        others = f", beside {plural(len(data) - 1, 'other file')}" if len(data) > 1 else ""
        request.note(f"{name!r} in a {self.kind} archive{others}")
        source = self.open(name, stack)
        vertices = posixpath.join(posixpath.dirname(name), "nodes.csv")
        if source.name == "edges.csv" and vertices in data and source.peek(16) == b"# source, target":
            source.vertex_table = self.open(vertices, stack)
        return source


def archive_kind(source: Source) -> str:
    """Return "zip" or "tar", or nothing if the source is no archive."""
    head = source.peek(265)
    if head[:4] in (b"PK\x03\x04", b"PK\x05\x06"):
        return "zip"
    return "tar" if head[257:263] in (b"ustar\0", b"ustar ") else ""


def _only_graph(data: list[str]) -> str | None:
    if len(data) == 1:
        return data[0]
    # Beside one file in a graph format, a .txt file describes it, but a table may be another graph.
    if any(map(_TABLE.search, data)):
        return None
    graphs = list(filter(_GRAPHS[0].search, data)) or list(filter(_GRAPHS[1].search, data))
    return graphs[0] if len(graphs) == 1 else None


def _suitesparse_matrix(data: list[str]) -> str | None:
    """SuiteSparse has NAME/NAME.mtx, and its coordinates, right-hand sides and names in NAME/NAME_*."""
    matrix = min(data, key=len)
    is_named = posixpath.basename(matrix) == posixpath.basename(posixpath.dirname(matrix)) + ".mtx"
    prefix = matrix.removesuffix(".mtx") + "_"
    return matrix if is_named and all(name == matrix or name.startswith(prefix) for name in data) else None


def _edge_table(data: list[str]) -> str | None:
    """Netzschleuder has edges.csv, with the vertices in nodes.csv and a description in gprops.csv."""
    files = {posixpath.basename(name): name for name in data}
    if len(files) == len(data) and files.keys() <= {"edges.csv", "nodes.csv", "gprops.csv"}:
        return files.get("edges.csv")
    return None
