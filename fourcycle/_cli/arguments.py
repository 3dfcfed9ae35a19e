"""The verbs and flags of the command, and their help."""

import argparse
import importlib
import sys
from collections.abc import Callable, Sequence
from functools import partial
from typing import NoReturn

from .. import __version__
from .._algorithms.counting import METHODS
from .._algorithms.groups.top_pairs import PAIR_MEASURES
from .._algorithms.measures import Item, checked_names, measure_names
from .._algorithms.randomized.estimates import checked_confidence, checked_fraction
from .._algorithms.randomized.null_model import ALTERNATIVES
from .._io.detect import format_names
from .._utils.errors import InputError
from . import verbs as _verbs
from .console import note
from .flag_types import column, columns, delimiter, file_name, integer, number, size, two_ids
from .writers import FORMATS

_EXAMPLES = {
    "count": [
        "count com-youtube.ungraph.txt.gz",
        "count ratings.csv --bipartite --columns user,film --json",
        "count kronecker:18 --threads 4 --verbose",
        "count graph.txt --induced",
        "count code.alist --length 4,6,8",
        "count big.fcg --sample 0.1 --seed 1",
    ],
    "vertices": [
        "vertices graph.txt --top 10",
        "vertices graph.txt --measures cycles,degree,square_clustering -o vertices.parquet",
        "vertices ratings.csv --side right --top 10",
        "vertices graph.txt --histogram",
    ],
    "edges": [
        "edges graph.mtx -o edges.csv --plot edges.png",
        "edges big.fcg --max-memory 4GiB -o edges.tsv",
        "edges ratings.csv --measures wing,cycles --top 1000",
    ],
    "pairs": ["pairs ratings.csv --side left --top 100", "pairs graph.txt --vertex 4 --measures jaccard"],
    "groups": ["groups ratings.csv --min-vertices 20", "groups graph.txt -k 50 -o groups.csv"],
    "list": ["list code.alist", "list graph.txt --limit 1000 -o cycles.csv", "list graph.txt --edge 4,17"],
    "stats": ["stats graph.txt", "stats grid:100x100 --json"],
    "significance": ["significance ratings.csv --samples 200 --seed 1"],
    "signed": [
        "signed votes.csv --sign vote --bipartite",
        "signed trust.csv --sign 2 --repeats min --per row",
    ],
    "directed": ["directed regulation.tsv", "directed follows.csv --per vertex -o motifs.csv"],
    "temporal": ["temporal posts.csv --time when --window 1h", "temporal log.txt --time 2 --window 3600"],
    "rings": [
        "rings payments.csv --time when --window 7D --list",
        "rings follows.csv --length 3 --per vertex",
    ],
    "convert": ["convert big.txt.gz big.fcg --max-memory 4GiB", "convert graph.graphml edges.tsv"],
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        note(f"error: {message} (see '{self.prog} --help')")
        self.exit(2)


def parse(arguments: Sequence[str] | None) -> argparse.Namespace:
    """Read the command line. The result's `run` is the verb's function."""
    arguments = sys.argv[1:] if arguments is None else arguments
    parser = build_parser()
    if not arguments or arguments[0] not in (*_EXAMPLES, "-h", "--help", "--version"):
        found = f", not {arguments[0]!r}" if arguments else ""
        parser.error(f"start with a VERB ({', '.join(_EXAMPLES)}){found}, as in: fourcycle count graph.txt")
    options, extra = parser.parse_known_args(arguments)
    verb = options.parser
    if extra:
        verb.error(f"{arguments[0]} does not take {' '.join(extra)!r}")
    if options.run is _verbs.list_cycles and options.side is not None and options.vertex is None:
        verb.error("--side says where to find the id of --vertex, so it needs that flag")
    is_exact_count = options.run is _verbs.count and options.sample is None
    if is_exact_count and {options.seed, options.confidence} != {None}:
        verb.error("--seed and --confidence apply only to an estimate, so they need --sample")
    if getattr(options, "output", None) == "-":
        options.output = None
    return options


def build_parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="fourcycle",
        description="Count and list the 4-cycles (butterflies) and other short cycles of a graph, exactly.",
        epilog=_examples([lines[0] for lines in _EXAMPLES.values()]),
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"fourcycle {__version__}")
    verbs = parser.add_subparsers(title="verbs", metavar="VERB", required=True)

    def add_verb(
        name: str, run: Callable[[argparse.Namespace], None], summary: str
    ) -> argparse.ArgumentParser:
        verb = verbs.add_parser(
            name,
            help=summary,
            description=f"{summary[0].upper()}{summary[1:]}.",
            usage=f"fourcycle {name} GRAPH {'OUTPUT ' if name == 'convert' else ''}[options]",
            prog=f"fourcycle {name}",
            epilog=_examples(_EXAMPLES[name]),
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )
        verb.set_defaults(run=run, parser=verb, warnings=[])
        _add_input(verb)
        return verb

    count = add_verb("count", _verbs.count, "print the number of cycles")
    count.add_argument("--json", action="store_true", help="print cycles, sizes and warnings as JSON")
    _add_lengths(count)
    kind = count.add_mutually_exclusive_group().add_argument
    kind("--induced", action="store_true", help="count only the cycles with no chord")
    kind(
        "--sample",
        type=number(checked_fraction),
        metavar="FRACTION",
        help="estimate the count from this fraction of the edges, such as 0.1",
    )
    count.add_argument(
        "--confidence",
        type=number(checked_confidence),
        metavar="P",
        help="of --sample's interval (default: 0.95)",
    )
    _add_seed(count)
    _add_counting(count)

    vertices = add_verb("vertices", _verbs.vertices, "count the cycles through each vertex")
    vertices.add_argument("--square-clustering", action="store_true", help="add that coefficient as a column")
    edges = add_verb("edges", _verbs.edges, "count the cycles through each edge")
    _add_side(vertices, "keep only this side of a bipartite graph")
    _add_measures(vertices, "vertex")
    _add_measures(edges, "edge")
    for verb in (vertices, edges):
        _add_lengths(verb)
        verb.add_argument(
            "--top", type=integer(1), metavar="K", help="keep the K highest by the first measure, in order"
        )
        verb.add_argument("--histogram", action="store_true", help="draw the distribution in the terminal")
        verb.add_argument(
            "--plot",
            type=file_name,
            metavar="FILE",
            help="draw the distribution in a .png, .svg or .pdf file",
        )
        _add_counting(verb)
        _add_output(verb)

    pairs = add_verb("pairs", _verbs.pairs, "find the pairs of vertices with the most common neighbours")
    pairs.add_argument("--top", type=integer(1), default=20, metavar="K", help="how many (default: 20)")
    pairs.add_argument("--vertex", metavar="ID", help="find the best partners of this vertex")
    pairs.add_argument(
        "--measures",
        default="common_neighbors,cycles",
        metavar="A,B",
        help=f"the columns, of: {', '.join(PAIR_MEASURES)}",
    )
    _add_side(pairs, "look only at this side of a bipartite graph")

    groups = add_verb("groups", _verbs.groups, "find the separate dense groups")
    groups.add_argument(
        "-k", "--k", type=integer(0), help="the cycles of each edge (default: the most possible)"
    )
    groups.add_argument("--min-vertices", type=integer(1), default=4, metavar="N", help="(default: 4)")
    for verb in (pairs, groups):
        _add_threads(verb.add_argument)
        _add_memory(verb.add_argument)
        _add_output(verb)

    listing = add_verb("list", _verbs.list_cycles, "write each cycle once, its vertices in cyclic order")
    listing.add_argument(
        "--length", type=integer(3), default=4, metavar="K", help="of the cycles (default: 4)"
    )
    listing.add_argument("--induced", action="store_true", help="list only the cycles with no chord")
    listing.add_argument("--limit", type=integer(0), metavar="N", help="stop after N cycles")
    through = listing.add_mutually_exclusive_group()
    through.add_argument("--vertex", metavar="ID", help="list only the cycles through this vertex")
    through.add_argument("--edge", type=two_ids, metavar="ID,ID", help="the same for an edge")
    _add_side(listing, "the side of --vertex, if both sides have that id")
    listing.add_argument(
        "--method", choices=["auto", "array"], default="auto", help="the engine, or the paper's Algorithm 2"
    )
    _add_threads(listing.add_argument)
    _add_output(listing)

    stats = add_verb("stats", _verbs.stats, "describe the graph: size, degrees, degeneracy, cycles and girth")
    stats.add_argument("--json", action="store_true", help="write a JSON object instead of a table")
    _add_threads(stats.add_argument)
    _add_memory(stats.add_argument)
    _add_output(stats)

    significance = add_verb(
        "significance", _verbs.significance, "compare the count with random graphs of the same degrees"
    )
    significance.add_argument(
        "--samples", type=integer(2), default=100, metavar="N", help="how many graphs (default: 100)"
    )
    significance.add_argument(
        "--alternative",
        choices=ALTERNATIVES,
        default="greater",
        help="which counts are extreme (default: greater)",
    )
    significance.add_argument("--json", action="store_true", help="print a JSON object instead of a table")
    _add_seed(significance)
    _add_threads(significance.add_argument)
    _add_memory(significance.add_argument)

    _add_event_verbs(add_verb)

    convert = add_verb("convert", _verbs.convert, "save the graph as a .fcg file, or as a clean edge list")
    convert.add_argument(
        "output", type=file_name, metavar="OUTPUT", help="a .fcg, .tsv, .csv or .parquet file"
    )
    _add_memory(convert.add_argument)
    _add_writing(convert.add_argument)
    return parser


def _add_event_verbs(add_verb: Callable[..., argparse.ArgumentParser]) -> None:
    def late(name: str) -> Callable[[argparse.Namespace], None]:
        return lambda options: getattr(importlib.import_module(".events", __package__), name)(options)

    signed = add_verb("signed", late("signed"), "count the balanced and the unbalanced 4-cycles")
    signed.add_argument("--sign", type=column, required=True, metavar="COLUMN", help="the column of signs")
    signed.add_argument(
        "--repeats", choices=["min", "max", "sum", "last"], help="the value for a pair whose rows disagree"
    )
    directed = add_verb("directed", late("directed"), "count rings, bifans, biparallels and feedforwards")
    temporal = add_verb("temporal", late("temporal"), "count the 4-cycles within a window of time")
    rings = add_verb(
        "rings", late("count_rings"), "count or list the rings of arcs, perhaps in order of time"
    )
    rings.add_argument("--length", type=integer(2), default=4, metavar="K", help="the arcs (default: 4)")
    rings.add_argument("--list", action="store_true", help="write each ring, with its rows and times")
    rings.add_argument("--vertex", metavar="ID", help="list only the rings through this vertex")
    rings.add_argument("--limit", type=integer(0), metavar="N", help="stop the list after N rings")
    rings.set_defaults(side=None)
    for verb in (temporal, rings):
        add = partial(verb.add_argument, required=verb is temporal)
        add("--time", type=column, metavar="COLUMN", help="the column of times")
        add(
            "--window",
            metavar="SPAN",
            help="the longest span, such as 7D, or a number if the times are numbers",
        )
        verb.add_argument("--time-format", metavar="TEXT", help="how times are written, such as %%d/%%m/%%Y")
    for verb in (signed, directed, temporal, rings):
        verb.set_defaults(directed=verb in (directed, rings))
        verb.add_argument(
            "--per",
            choices=["graph", "vertex", "row"],
            default="graph",
            help="what gets a count (default: graph)",
        )
        verb.add_argument("--json", action="store_true", help="print the totals as a JSON object")
        _add_threads(verb.add_argument)
        _add_memory(verb.add_argument)
        _add_output(verb)


def _add_input(verb: argparse.ArgumentParser) -> None:
    verb.add_argument(
        "graph",
        metavar="GRAPH",
        help="a file, a folder of parts, - for standard input, grid:RxC or kronecker:SCALE",
    )
    say = verb.add_mutually_exclusive_group().add_argument
    say("-v", "--verbose", action="store_true", help="say which strategy was picked, and why")
    say("-q", "--quiet", action="store_true", help="show only warnings and errors")
    verb.add_argument(
        "--progress",
        action=argparse.BooleanOptionalAction,
        help="show progress bars (default: on a terminal)",
    )
    add = verb.add_argument_group("reading (by default, each is recognised from the file)").add_argument
    add("--format", metavar="NAME", help=f"the input's format: {', '.join(format_names())}")
    add(
        "--bipartite",
        action=argparse.BooleanOptionalAction,
        help="whether the two columns hold two separate sets of ids",
    )
    add("--columns", type=columns, metavar="A,B", help="the two id columns: names, or positions from 0")
    add("--delimiter", type=delimiter, metavar="TEXT", help=r"what separates the columns; \t is a tab")
    add("--header", action=argparse.BooleanOptionalAction, help="whether the first row names the columns")
    add("--lift", type=integer(1), metavar="N", help="the size of each block of a quasi-cyclic base matrix")


def _add_measures(verb: argparse.ArgumentParser, item: Item) -> None:
    def convert(text: str) -> list[str]:
        try:
            return checked_names([name.strip() for name in text.split(",")], item)
        except InputError as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    verb.add_argument(
        "--measures",
        type=convert,
        default=["cycles"],
        metavar="A,B",
        help=f"the columns, of: {', '.join(measure_names(item))} (default: cycles)",
    )


def _add_lengths(verb: argparse.ArgumentParser) -> None:
    def convert(text: str) -> list[int]:
        return list(dict.fromkeys(integer(3)(length.strip()) for length in text.split(",")))

    verb.add_argument(
        "--length", type=convert, default=[4], metavar="K,L", help="of the cycles, one or more (default: 4)"
    )


def _add_seed(verb: argparse.ArgumentParser) -> None:
    verb.add_argument("--seed", type=integer(0), metavar="N", help="make the random draws repeatable")


def _add_side(verb: argparse.ArgumentParser, purpose: str) -> None:
    verb.add_argument("--side", choices=["left", "right"], help=purpose)


def _add_counting(verb: argparse.ArgumentParser) -> None:
    add = verb.add_argument_group("counting").add_argument
    add(
        "--method",
        choices=METHODS,
        default="auto",
        metavar="NAME",
        help=f"auto, the tuned engine (default), or one of the paper's: {', '.join(METHODS[1:])}",
    )
    _add_threads(add)
    _add_memory(add)
    add("--scheduler", metavar="ADDRESS", help="count on the workers of this Dask scheduler")


def _add_threads(add: Callable[..., object]) -> None:
    add("--threads", type=integer(1), metavar="N", help="the number of threads (default: all usable cores)")


def _add_memory(add: Callable[..., object]) -> None:
    add(
        "--max-memory",
        type=size,
        metavar="SIZE",
        help="working memory, such as 4GiB (default: what is free)",
    )
    add("--scratch-dir", metavar="FOLDER", help="where temporary files go")


def _add_output(verb: argparse.ArgumentParser) -> None:
    add = verb.add_argument_group("writing").add_argument
    add("-o", "--output", type=file_name, metavar="FILE", help="the file to write (default: standard output)")
    _add_writing(add)


def _add_writing(add: Callable[..., object]) -> None:
    add(
        "--output-format", choices=FORMATS, help="the format to write (default: by the file's name, else tsv)"
    )
    add("--verbatim", action="store_true", help="in CSV, do not escape labels that look like formulas")


def _examples(commands: list[str]) -> str:
    return "\n  fourcycle ".join(["examples:", *commands])
