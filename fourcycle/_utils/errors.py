"""The package's error types, its warnings, and the late import of optional libraries."""

import importlib
import sys
import warnings
from collections.abc import Sequence
from types import ModuleType
from typing import Any, NamedTuple


class InputError(ValueError):
    """A graph, a file or an argument is not valid. The message names the cause and the place."""

    __module__ = "fourcycle"


class Reading(NamedTuple):
    """One thing that an input could mean, and the options that read it so."""

    meaning: str
    options: dict[str, Any]


class AmbiguousInput(InputError):
    """The input could be more than one graph.

    Attributes
    ----------
    cause : str
        What cannot be told.
    readings : list
        At most four, likeliest first. Each has a `meaning`, and the `options` to pass to
        `fourcycle.read`, `fourcycle.as_graph`, or the function that refused `pairs`.
    """

    __module__ = "fourcycle"

    def __init__(self, cause: str, readings: Sequence[Reading]) -> None:
        super().__init__(cause, readings)
        self.cause, self.readings = cause, list(readings)

    def __str__(self) -> str:
        lines = [f"{self.cause}. To read it as"]
        for meaning, options in self.readings:
            spelled = (
                f"{name}={'...' if name == 'pairs' else repr(value)}" for name, value in options.items()
            )
            lines.append(f"- {meaning}: {', '.join(spelled)}")
        return "\n".join(lines)


def warn(message: str) -> None:
    """Give a warning that points at the user's line, however deep in the package it arises."""
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] == "fourcycle":
        level, frame = level + 1, frame.f_back
    warnings.warn(message, stacklevel=level)


def require(module: str, *, extra: str, purpose: str) -> ModuleType:
    """Import an optional library, or name the extra that provides it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise ImportError(
            f"{purpose} needs {module.partition('.')[0]}: install fourcycle with the "
            f"'{extra}' extra (in a clone, pip install \".[{extra}]\")"
        ) from error
