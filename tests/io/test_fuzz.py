"""Runs the fuzzer's targets on their seeds, whole and cut short."""

import runpy
import sys
from pathlib import Path

import pytest

FUZZ = runpy.run_path(str(Path(__file__).parents[2] / "fuzz" / "targets.py"))
LIBRARIES = {
    "mat": ["scipy"],
    "parquet": ["pyarrow"],
    "xlsx": ["openpyxl"],
    "wrappers": ["compression.zstd" if sys.version_info >= (3, 14) else "backports.zstd"],
}


@pytest.mark.slow
@pytest.mark.parametrize("name", FUZZ["TARGETS"])
def test_a_cut_seed_gives_a_valid_graph_or_an_input_error(tmp_path, name):
    for library in LIBRARIES.get(name, ()):
        pytest.importorskip(library)
    target, path = FUZZ["TARGETS"][name], tmp_path / "graph"
    for seed in list(FUZZ["seeds"](target, path)):
        assert target(seed, path) is not None
        for size in range(0, len(seed), 1 + len(seed) // 50):
            target(seed[:size], path)
