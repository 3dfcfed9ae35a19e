"""The ways of Windows, played by mocks so that every system tests them."""

import contextlib
import errno
import gzip
import io
import mmap
import os

import pytest
from command import run

import fourcycle as fc
from fourcycle._cli import main
from fourcycle._utils import atomic, pipes

SQUARE = "1 2\n2 3\n3 4\n4 1\n"
TABLE = "vertex\tcycles\n1\t1\n2\t1\n3\t1\n4\t1\n"


@pytest.fixture(autouse=True)
def square(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "g.txt").write_text(SQUARE)


class ClosedWindowsPipe(io.FileIO):
    def write(self, data):
        raise OSError(errno.EINVAL, "Invalid argument")


@pytest.fixture
def closed_windows_pipe(monkeypatch):
    monkeypatch.setattr(pipes, "_WINDOWS", True)
    reader, writer = os.pipe()
    with open(reader, "rb"), io.TextIOWrapper(ClosedWindowsPipe(writer, "w"), "utf-8") as pipe:
        yield contextlib.redirect_stdout(pipe)


@pytest.mark.parametrize(
    "command", ["count", "list", "stats --json", "edges --histogram", "edges --output-format parquet"]
)
def test_a_closed_pipe_ends_quietly_on_windows(closed_windows_pipe, capsys, command):
    with closed_windows_pipe:
        assert main([*command.split(), "g.txt"]) == 0
    assert "error" not in capsys.readouterr().err


def test_the_same_error_from_elsewhere_is_a_failure_on_windows(closed_windows_pipe, monkeypatch):
    def refuse(*_):
        raise OSError(errno.EINVAL, "Invalid argument")

    monkeypatch.setattr(os, "replace", refuse)
    with closed_windows_pipe:
        assert main(["edges", "g.txt", "-o", "out.tsv"]) == 1


@pytest.mark.parametrize("refusals", [2, 100])
def test_a_file_in_use_on_windows_is_waited_for_and_then_named(tmp_path, monkeypatch, refusals):
    replace, pauses = os.replace, []

    def replace_unless_in_use(partial, target):
        if len(pauses) < refusals:
            raise PermissionError(errno.EACCES, "Access is denied", partial)
        replace(partial, target)

    monkeypatch.setattr(atomic, "_WINDOWS", True)
    monkeypatch.setattr(atomic.time, "sleep", pauses.append)
    monkeypatch.setattr(os, "replace", replace_unless_in_use)
    (tmp_path / "out.tsv").write_text("old")
    status, _, notes = run("vertices", "g.txt", "-o", "out.tsv")
    assert (status, (tmp_path / "out.tsv").read_text()) == ((0, TABLE) if refusals == 2 else (1, "old"))
    assert ("out.tsv: Windows cannot replace a file that is in use" in notes) == bool(status)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["g.txt", "out.tsv"]


def test_a_compressed_saved_graph_opens_where_mapping_rewinds_the_file(tmp_path, monkeypatch):
    class WindowsMapping(mmap.mmap):
        def __new__(cls, descriptor, *arguments, **options):
            if descriptor >= 0:
                os.lseek(descriptor, 0, os.SEEK_SET)
            return super().__new__(cls, descriptor, *arguments, **options)

    fc.Graph.from_biadjacency([[1, 0, 1], [1, 0, 1]]).save("g.fcg")
    (tmp_path / "g.fcg.gz").write_bytes(gzip.compress((tmp_path / "g.fcg").read_bytes()))
    monkeypatch.setattr(mmap, "mmap", WindowsMapping)
    assert run("count", "g.fcg.gz").output.strip() == "1"
