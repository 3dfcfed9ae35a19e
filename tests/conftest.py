"""Fixtures for the tests of the file readers."""

import logging

import pytest

import fourcycle as fc
from fourcycle._io.scan import text as _text
from fourcycle._utils import threads as _threads


@pytest.fixture
def read(tmp_path, caplog):
    """Read text or bytes from a file, and return the graph with its notes as one line."""

    def read(content, name="graph.txt", **options):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        with caplog.at_level(logging.INFO, "fourcycle"):
            graph = fc.read(tmp_path / name, **options)
        return graph, caplog.messages[-1].removeprefix(f"{tmp_path / name}: ")

    return read


@pytest.fixture(params=[None, 1, 7, 100])
def blocks(request, monkeypatch):
    """Cut the text into tiny blocks, and scan those on several threads."""
    if request.param:
        monkeypatch.setattr(_text, "BLOCK_BYTES", request.param)
        monkeypatch.setattr(_text, "SAMPLE_BYTES", 16)
        monkeypatch.setattr(_threads, "_MIN_THREADED_ITEMS", 2)
        monkeypatch.setattr(_threads, "default_threads", lambda: 3)
