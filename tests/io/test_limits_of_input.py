"""Small compressed files that unpack to a great deal: each is refused, or read in little memory."""

import gzip
import subprocess
import sys

import pytest

import fourcycle as fc

EDGE = b'<edge source="a" target="b"/>'
MEBIBYTE = 1 << 20
READ = """
import sys, fourcycle
try:
    outcome = fourcycle.read(sys.argv[1]).num_edges
except fourcycle.InputError:
    outcome = "refused"
print(outcome, open("/proc/self/status").read().partition("VmHWM:")[2].split()[0])
"""


def packed(path, start, filler, mebibytes, end):
    member = gzip.compress(filler * (MEBIBYTE // len(filler)))
    path.write_bytes(gzip.compress(start) + member * mebibytes + gzip.compress(end))
    return path


@pytest.mark.slow
@pytest.mark.memory_cap
@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
@pytest.mark.parametrize(
    ("start", "filler", "end", "expected"),
    [
        (b"<graphml><graph>", b"<a>", b"", "refused"),
        (b'<graphml><graph><node id="', b"a", b'"/></graph></graphml>', "refused"),
        (b"<graphml><graph>" + EDGE, b" ", b"</graph></graphml>", "1"),
        (b'{"links": [{"source": 1, "target": 2}]', b" ", b"}", "refused"),
        (b'{"links": [{"source": 1, "target": "', b"a", b'"}]}', "refused"),
        (b'{"links": ', b"[", b"", "refused"),
        (b"graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 ]", b" ", b"]", "refused"),
        (b'graph [ node [ id 1 label "', b"a", b'" ] ]', "refused"),
        (b"graph [ node [ id 1 ", b"a [ ", b"", "refused"),
    ],
)
def test_memory_follows_the_graph(tmp_path, start, filler, end, expected):
    path = packed(tmp_path / "graph.gz", start, filler, 400, end)
    outcome, kibibytes = subprocess.check_output([sys.executable, "-c", READ, path], text=True).split()
    assert outcome == expected
    assert int(kibibytes) < 350 * 1024


def test_an_image_in_an_attribute_is_within_the_limits(tmp_path):
    start, end = b'<graphml><graph><node id="a" image="', b'"/>' + EDGE + b"</graph></graphml>"
    assert fc.read(packed(tmp_path / "graph.gz", start, b"a", 8, end)).num_edges == 1
