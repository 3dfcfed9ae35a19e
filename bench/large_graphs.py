"""Make the six large graphs of docs/performance.md, as .fcg files (1.5 GB).

    python bench/large_graphs.py SOURCES OUTPUT

SOURCES is a folder with the four real graphs below, as NAME.txt.gz. Each is copied many times, and some of
its edges are turned to join one copy to another. That keeps the degrees, and most of the communities.
"""

import argparse
from pathlib import Path
from typing import NamedTuple

import numpy as np

import fourcycle as fc


class Recipe(NamedTuple):
    copies: int
    crossing: float  # The fraction of the edges that join two copies.
    is_shuffled: bool  # The vertex numbers have no locality.


RECIPES = {
    "ego-twitter": Recipe(24, 0.3, False),
    "cnr-2000": Recipe(12, 0.03, False),
    "loc-gowalla": Recipe(24, 0.3, True),
    "gowalla-lightgcn": Recipe(24, 0.3, True),
}


def joined_copies(graph, recipe):
    random = np.random.default_rng(0)
    size, vertices = graph.num_vertices, recipe.copies * graph.num_vertices
    crosses = random.random(graph.num_edges) < recipe.crossing
    distances = crosses * random.integers(1, recipe.copies, graph.num_edges)
    numbers = random.permutation(vertices) if recipe.is_shuffled else np.arange(vertices)
    numbers_by_copy = numbers.reshape(recipe.copies, size)
    first, second = graph.edges().T
    sources = [numbers_by_copy[copy, first] for copy in range(recipe.copies)]
    targets = [numbers_by_copy[(copy + distances) % recipe.copies, second] for copy in range(recipe.copies)]
    return fc.Graph.from_edges(np.concatenate(sources), np.concatenate(targets), num_vertices=vertices)


def texts_by_words(texts=60_000, words=4_000_000, topics=600):
    """Lengths are log-normal, and words follow Zipf's law. Half of them belong to the text's topic."""
    random = np.random.default_rng(0)
    lengths = random.lognormal(5.7, 1.3, texts).clip(max=texts).astype(int) + 1
    text = np.arange(texts).repeat(lengths)
    word = np.power(words, random.random(len(text))).astype(np.int64)
    word += (random.random(len(text)) < 0.5) * (1 + text % topics) * (words // topics)
    return fc.Graph.from_edges(text, random.permutation(words)[word % words], bipartite=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("sources", type=Path)
    parser.add_argument("output", type=Path)
    options = parser.parse_args()
    options.output.mkdir(parents=True, exist_ok=True)
    for name, recipe in RECIPES.items():
        graph = joined_copies(fc.read(options.sources / f"{name}.txt.gz"), recipe)
        graph.save(options.output / f"{name}-x{recipe.copies}.fcg")
    fc.generators.chung_lu(3_000_000, 30_000_000).save(options.output / "chung-lu.fcg")
    texts_by_words().save(options.output / "texts-by-words.fcg")


if __name__ == "__main__":
    main()
