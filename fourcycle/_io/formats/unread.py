"""Names the kinds of file that no reader takes, and says what to do with each."""

import re

from ..._utils.errors import InputError

_LOAD = "load it with {}, and pass the edges to Graph.from_edges or the matrix to Graph.from_adjacency"
_COMMENTS = rb"(?:[ \t]*+(?:[#%].*)?\n)*+"
BINARY = {
    rb"7z\xbc\xaf|Rar!\x1a": "a 7z or RAR archive: extract it first",
    rb"\xd0\xcf\x11\xe0": "an Excel workbook in the old format: save the table as CSV",
    rb"\x89HDF": "an HDF5 file: " + _LOAD.format("h5py"),
    rb"ARROW1\0": "an Arrow or Feather table: " + _LOAD.format("pyarrow.feather"),
    rb"\x80[\x02-\x05]": "a pickle, which can run code: if you trust it, " + _LOAD.format("pickle"),
}
TEXT = {
    rb"version https://git-lfs": "a Git LFS pointer, not the data: run 'git lfs pull'",
    rb"(?i)\s*+<(!doctype html|html[\s>])": "a web page, not a graph: the download may have failed",
    rb"\s*+<(\?xml|!--)": "XML, but not GraphML or GEXF",
    # NetworkX writes the edge from "graph" to "theory" as `graph theory {}`, or with a dict in the braces.
    rb"""(?isx) (?: \s | //[^\n]* | \#[^\n]* | /\*.*?\*/ )*+ (?:strict\s+)? (?:di)?graph \b \s*+
    (?: "[^"\n]*" | [\w.\x80-\xff]+ )? \s*+ \{ (?! \} | ' | "[^"\n]*":\s ) .*? (--|->|[;=])""": (
        "a Graphviz file, which is not read: Graphviz lists its edges, with "
        """gvpr 'E{printf("%s\\t%s\\n", tail.name, head.name)}' FILE | fourcycle count - --no-header"""
    ),
    rb"(?is)\s*+dl[\s,]++(n[rcm]?(\s*+=|\s)\s*+[0-9]|format\s*=).*?\b(data|labels)\s*:": (
        "a UCINET file, which is not read: export it as a Pajek file, or keep only the lines after 'data:'"
    ),
    rb"(?i)\s*+nodedef>": "a GDF file, which is not read: keep only the lines after the one with 'edgedef>'",
    _COMMENTS + rb"t[ \t][ \t#]*[0-9].*\n\s*v[ \t]+[01]\s+\S.*\n\s*[vet][ \t]": (
        "a list of graphs as gSpan reads them, where each 't' line starts a graph with its own ids; to count "
        """them all together, use awk '$1 == "t" {g++} $1 == "e" {print "g" g "v" $2, "g" g "v" $3}' FILE """
        "| fourcycle count -"
    ),
    # Each heading names a vertex that is not a number, or else a neighbour is alone on its line.
    rb"(?:# \S++\n++)++\w++\n(?:(?:# \S++|\w*+)\n)*+\Z"
    rb"|(?:# \S++ *+\n(?:[^#\s]\S*+[ \t]++[0-9]*\.[-+0-9eE]++ *+\n)++){2,}+\Z": (
        "an LGL file, where each '#' line names the vertex whose neighbours follow; to list its edges, use "
        """awk '$1 == "#" {v = $2; next} NF {print v, $1}' FILE | fourcycle count - --no-header"""
    ),
}


def refuse_unread(head: bytes, kinds: dict[bytes, str]) -> None:
    """Look at the start of a file that no format has recognised."""
    for pattern, what in kinds.items():
        if re.match(pattern, head):
            raise InputError(f"this is {what}")
