"""Published counts of real graphs, where FOURCYCLE_SHARED says they are."""

import csv
import os
from pathlib import Path

import pytest

import fourcycle as fc

FOLDER = Path(os.environ.get("FOURCYCLE_SHARED", "")) / "graphs"


def published():
    if not (FOLDER / "graphs.tsv").exists():
        return [pytest.param(None, marks=pytest.mark.skip(reason="FOURCYCLE_SHARED has no graphs"))]
    with open(FOLDER / "graphs.tsv", encoding="utf-8") as table:
        return [pytest.param(row, id=row["file"]) for row in csv.DictReader(table, delimiter="\t")]


@pytest.mark.parametrize("row", published())
@pytest.mark.slow
def test_all_three_counts_add_up_to_the_published_total(row):
    graph, cycles = fc.read(FOLDER / row["file"]), int(row["cycles"])
    assert (graph.num_vertices, graph.num_edges) == (int(row["vertices"]), int(row["edges"]))
    assert fc.count(graph) == cycles
    assert fc.count_per_vertex(graph).sum() == fc.count_per_edge(graph).sum() == 4 * cycles
