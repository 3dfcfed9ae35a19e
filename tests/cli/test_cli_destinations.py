"""Where results go: never on the input, never over a log, and never raw to a terminal."""

import contextlib
import io
import os
import subprocess
import sys

import pytest
from command import AS_PROCESS, read_rows, run

import fourcycle as fc
from fourcycle._cli import main

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX links, descriptors or terminals")
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="needs /proc")

SQUARE = "1 2\n2 3\n3 4\n4 1\n"
TABLE = "vertex\tcycles\n1\t1\n2\t1\n3\t1\n4\t1\n"
OUTPUTS = [
    ("edges -o", "g.txt"),
    ("stats --json -o", "g.txt"),
    ("edges --plot", "g.svg"),
    ("convert", "g.fcg"),
]


def writing(command, source, output):
    verb, *flags = command.split()
    return [verb, source, *flags, output]


@pytest.fixture(autouse=True)
def square(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "g.txt").write_text(SQUARE)


@pytest.mark.parametrize(("command", "name"), OUTPUTS)
@pytest.mark.parametrize("detour", ["absent/..", "absent/deeper/../..", "folder/..", "."])
def test_no_detour_leads_onto_the_input(tmp_path, command, name, detour):
    (tmp_path / "folder").mkdir()
    (tmp_path / name).write_text(SQUARE)
    status, _, notes = run(*writing(command, name, f"{detour}/{name}"), "--format", "edgelist")
    assert status == 1
    assert "is the input" in notes
    assert (tmp_path / name).read_text() == SQUARE


@posix_only
def test_a_path_that_the_system_refuses_is_not_written(tmp_path):
    (tmp_path / "link.fcg").symlink_to("absent/../g.txt")
    (tmp_path / "loop.fcg").symlink_to("loop.fcg")
    for path in ("absent/../g.fcg", "g.txt/../g.fcg", "g.txt/", "link.fcg", "loop.fcg"):
        with pytest.raises(OSError, match=path):
            fc.generators.grid(2, 2).save(path)
    assert (tmp_path / "g.txt").read_text() == SQUARE


@pytest.mark.parametrize(("command", "name"), OUTPUTS)
def test_nothing_is_written_into_a_folder_of_parts(tmp_path, command, name):
    (tmp_path / "parts/day=1").mkdir(parents=True)
    for folder in ("parts", "parts/day=1"):
        status, _, notes = run(*writing(command, "parts", f"{folder}/{name}"))
        assert status == 1
        assert "folder that is the input" in notes
    assert list((tmp_path / "parts").rglob("*")) == [tmp_path / "parts/day=1"]


@posix_only
def test_a_part_that_is_a_link_is_the_input_too(tmp_path):
    (tmp_path / "parts").mkdir()
    (tmp_path / "parts/part-0.txt").symlink_to("../g.txt")
    assert "is the input" in run("edges", "parts", "-o", "g.txt").notes


def test_standard_output_is_not_appended_to_the_input(tmp_path):
    with open("g.txt", "a") as file, contextlib.redirect_stdout(file):
        assert main(["edges", "g.txt"]) == 1
    assert (tmp_path / "g.txt").read_text() == SQUARE


@posix_only
@pytest.mark.parametrize("stream", ["stdout", "stderr"])
def test_a_standard_stream_adds_to_its_log(tmp_path, stream):
    (tmp_path / "log").write_text("before\n")
    with open("log", "a") as log:
        subprocess.run(
            [*AS_PROCESS, "vertices", "g.txt", "-o", f"/dev/{stream}"], check=True, **{stream: log}
        )
    assert (tmp_path / "log").read_text().startswith("before\n")
    assert (tmp_path / "log").read_text().endswith(TABLE)


@linux_only
@pytest.mark.parametrize("mode", ["ab", "wb"])
@pytest.mark.parametrize("folder", ["/dev/fd", "/proc/self/fd", "/proc/thread-self/fd", "/dev/../dev/fd"])
def test_a_descriptor_is_continued_under_any_name(tmp_path, folder, mode):
    with open("log", mode, buffering=0) as log:
        log.write(b"before\n")
        (tmp_path / "link.tsv").symlink_to(f"{folder}/{log.fileno()}")
        assert run("vertices", "g.txt", "-o", f"{folder}/{log.fileno()}").status == 0
        assert run("vertices", "g.txt", "-o", "link.tsv").status == 0
        log.write(b"after\n")
    assert (tmp_path / "log").read_text() == f"before\n{TABLE}{TABLE}after\n"


@linux_only
def test_the_descriptor_of_another_process_is_appended_to(tmp_path):
    with open("log", "ab", buffering=0) as log:
        log.write(b"before\n")
        name = f"/proc/{os.readlink('/proc/self')}/fd/{log.fileno()}"
        subprocess.run([*AS_PROCESS, "vertices", "g.txt", "-o", name], check=True)
    assert (tmp_path / "log").read_text() == f"before\n{TABLE}"


@posix_only
def test_plots_and_saved_graphs_keep_a_log_too(tmp_path):
    with open("log", "wb", buffering=0) as log:
        for name in ("link.svg", "link.fcg"):
            (tmp_path / name).symlink_to(f"/dev/fd/{log.fileno()}")
        assert run("convert", "g.txt", "link.fcg").status == 0
        assert fc.count("log") == 1
        saved = (tmp_path / "log").read_bytes()
        assert run("convert", "grid:5x5", "link.fcg").status == 1  # Its header would go over the start.
        assert run("edges", "g.txt", "--plot", "link.svg").status == 0
    assert (tmp_path / "log").read_bytes().startswith(saved + b"<?xml")


@posix_only
def test_a_descriptor_that_cannot_be_written_is_refused(tmp_path):
    with open("g.txt") as file:
        name = f"/dev/fd/{file.fileno()}"
        assert "reading only" in run("edges", "grid:2x2", "-o", name).notes
        assert "is the input" in run("edges", "g.txt", "-o", name).notes
    assert name in run("edges", "grid:2x2", "-o", name).notes
    assert (tmp_path / "g.txt").read_text() == SQUARE


CONTROLS = ["\x1b[2J", "\x07", "\r", "\x7f", "\x9b", "\x85", "\u202e", "\u2066", "\u200f", "\u2028"]


class Terminal(io.BytesIO):
    def isatty(self):
        return True


@pytest.mark.parametrize("command", ["vertices", "edges --output-format csv --verbatim", "list", "convert"])
def test_a_terminal_gets_control_characters_spelled_out(command, capsys):
    controls = [control for control in CONTROLS if (control, command) != ("\r", "convert")]
    labels = [f"a{control}é\u200dz" for control in controls]
    fc.Graph.from_edges(["x"] * len(labels) + ["y"] * len(labels), labels * 2).save("g.fcg")
    with contextlib.redirect_stdout(io.TextIOWrapper(Terminal())) as screen:
        assert main(arguments := [*command.split(), "g.fcg", *"-" * (command == "convert")]) == 0
    shown = screen.buffer.getvalue().decode()
    assert [control for control in CONTROLS if control in shown] == []
    assert all(f"a{repr(control)[1:-1]}é\u200dz" in shown for control in controls)
    assert f"control characters of {len(labels)} labels" in capsys.readouterr().err
    assert all(label in run(*arguments).output for label in labels)


@posix_only
def test_a_terminal_is_recognised_when_it_is_named():
    fc.Graph.from_edges(["\x1b[2J"], ["b"]).save("g.fcg")
    screen, terminal = os.openpty()
    try:
        assert (
            "not for a terminal"
            in run("edges", "g.fcg", "-o", os.ttyname(terminal), "--output-format", "parquet").notes
        )
        assert run("edges", "g.fcg", "-o", os.ttyname(terminal)).status == 0
        shown = b""
        while b"[2J" not in shown:
            shown += os.read(screen, 1000)
        assert rb"\x1b[2J" in shown
    finally:
        os.close(screen)
        os.close(terminal)


@pytest.mark.parametrize("control", CONTROLS)
def test_messages_spell_out_control_characters(tmp_path, control):
    (tmp_path / "g.csv").write_text(f"source,target,a{control}z\n1,2,3\n", encoding="utf-8")
    for arguments in (["g.csv", "--columns", "p,q"], [f"absent{control}"], ["g.csv", f"--x{control}"]):
        notes = run("count", *arguments).notes
        assert "error" in notes
        assert notes.removesuffix("\n").isprintable()


def test_csv_escapes_a_formula_after_blanks_and_wherever_a_cell_may_start():
    written = {" =1+1": "' =1+1", "\xa0-a": "'\xa0-a", "\t=1+1": "'\t'=1+1", "\r\n+a": "'\r\n'+a"}
    written |= {"a\t=1": "a\t'=1", "a;=2+2;b": "a;'=2+2;b", "a;'=2+2;b": "a;''=2+2;b"}
    written |= {label: label for label in (" -5", " a", " ", "a;-5", "x")}
    fc.Graph.from_edges(list(written), ["x"] * len(written)).save("g.fcg")
    output = run("vertices", "g.fcg", "--output-format", "csv").output
    assert {row[0] for row in read_rows(output, ",")[1:]} == set(written.values())


def test_the_result_is_written_when_nobody_reads_the_notes(tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "wb") as closed:
        subprocess.run([*AS_PROCESS, "vertices", "g.txt", "-o", "out.tsv"], stderr=closed, check=True)
    assert (tmp_path / "out.tsv").read_text() == TABLE
