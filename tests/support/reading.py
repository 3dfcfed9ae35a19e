"""What the tests of the file readers share."""

import pytest

import fourcycle as fc

SQUARE = {(1, 2), (2, 3), (3, 4), (1, 4)}
LETTERS = {("a", "b"), ("b", "c"), ("c", "d"), ("a", "d")}


def edges_of(graph):
    pairs = graph.labels[graph.edges()].tolist()
    return {tuple(pair if graph.num_left is not None else sorted(pair)) for pair in pairs}


def spelled(edges, two_sides=False):
    """Put edges in a form in which 1 and "1" are alike, and only two sides have an order."""
    return {(tuple if two_sides else frozenset)(map(str, edge)) for edge in edges}


def spelled_graph(graph):
    return spelled(graph.labels[graph.edges()].tolist(), graph.num_left is not None)


def readings_of(read, *source, **options):
    """Return the options of each reading that the refusal of an ambiguous input offers."""
    with pytest.raises(fc.AmbiguousInput) as caught:
        read(*source, **options)
    assert 1 <= len(caught.value.readings) <= 4
    return [reading.options for reading in caught.value.readings]


def offered(read, content, name="graph.txt", **options):
    """Return the graph of each reading. `read` is the fixture, and every reading has to work as it stands."""
    return [read(content, name, **each)[0] for each in readings_of(read, content, name, **options)]


def meant(read, content, name="graph.txt", **options):
    """Return the graph that is read, or else those of the readings."""
    try:
        return [read(content, name, **options)[0]]
    except fc.AmbiguousInput:
        return offered(read, content, name, **options)


def refusal(read, content, name="graph.txt", **options):
    """Return the message of an InputError, which names the cause and the place."""
    with pytest.raises(fc.InputError) as caught:
        read(content, name, **options)
    return str(caught.value).partition(name)[2]
