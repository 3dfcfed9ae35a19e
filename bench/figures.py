"""Measure the figures of the manual, one benchmark after another. Run it on an idle machine.

    python bench/figures.py GRAPHS SCRATCH [PART ...]

GRAPHS is a folder with the nine real graphs, as NAME.txt.gz, and a folder `codes` beside it has 5G's first
base graph. SCRATCH needs 20 GB. The part `paper` needs the graphs of `large`. The parts are:
"""

import argparse
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
SMALL = ("ego-facebook", "email-Enron", "soc-Epinions1")
MIDDLING = ("loc-gowalla", "biogrid-all")
PEELED = ("gowalla-lightgcn", "cnr-2000")
PAPER = ("-m", "fourcycle.bench", "--paper", "--only", "2^18", "x24", "--time-limit", "inf", "--resume")


def parts(folder, scratch):
    """Return the commands of each part. Python runs each in this folder."""
    real = sorted(folder.glob("*.txt.gz"))
    skewed = [path for path in real if not path.name.startswith("road")]
    small, middling, peeled = (
        [folder / f"{name}.txt.gz" for name in names] for names in (SMALL, MIDDLING, PEELED)
    )
    large = scratch / "large"
    return {
        "small": [
            ["speed.py", "engine", *skewed, "--runs", 3, "--chart", HERE.parent / "docs/speed.png"],
            ["speed.py", "engine", "--runs", 3, "--no-paths"],
            ["speed.py", "engine", *sorted({*real} - {*skewed}), "--runs", 3, "--no-paths"],
        ],
        "large": [
            ["large_graphs.py", folder, large],
            ["speed.py", "engine", large, "--runs", 1, "--no-paths"],
        ],
        "listing": [["speed.py", "listing", *small[:2]]],
        "planner": [["planner.py", "regret", *real]],
        "overheads": [["overheads.py", check] for check in ("small", "tensors", "tables")],
        "peers": [
            ["peers.py", *small, "--peers", "networkit", "scipy", "fglt", "--limit", 20],
            ["square_clustering.py", "--runs", 3],
        ],
        "groups": [["dense_groups.py", *peeled, "--budgets", "256MiB"], ["growth.py"]],
        "lengths": [
            *(["lengths.py", check, *small[:2], *middling] for check in ("graphs", "peers")),
            ["lengths.py", "molecules"],
            ["lengths.py", "search", *sorted({*real} - {*skewed}), folder.parent / "codes/5g-bg1-384.qc"],
        ],
        "events": [["events.py", "counts", small[0], *middling], ["events.py", "payments"]],
        "random": [["randomness.py", "significance"], ["randomness.py", "speed"]],
        "scale": [
            *(["scale.py", check, "--folder", scratch] for check in ("sizes", "budget")),
            ["scale.py", "workers", "--edges", 40_000_000, "--folder", scratch],
        ],
        "huge": [["scale.py", "huge", "--folder", scratch]],
        "budgets": [["budgets.py"]],
        "reading": [["reading.py"]],
        "cython": [
            ["paper_in_cpp.py", *real, "--methods", "array", "sorted", "--runs", 1],
            ["paper_in_cpp.py", *small[:2], "--methods", "boost_flat", "boost", "std", "--runs", 1],
        ],
        "paper": [[*PAPER, "--graphs", large / "ego-twitter-x24.fcg", "--output", scratch / "paper"]],
    }


def main():
    names = list(parts(HERE, HERE))
    description = f"{__doc__}    {', '.join(names)}"
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("graphs", type=Path)
    parser.add_argument("scratch", type=Path)
    parser.add_argument("parts", nargs="*", metavar="PART")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(names):
        parser.error(f"there is no part {unknown.pop()}")
    options.scratch.mkdir(parents=True, exist_ok=True)
    commands = parts(options.graphs.resolve(), options.scratch.resolve())
    for name in options.parts or names:
        for command in commands[name]:
            print(f"\n## {name}: {command[0]}", flush=True)
            subprocess.run([sys.executable, *map(str, command)], cwd=HERE, check=True)


if __name__ == "__main__":
    main()
