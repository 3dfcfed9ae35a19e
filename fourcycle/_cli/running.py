"""Run one verb, and turn every way of ending into an exit status."""

import argparse
import contextlib
import json
import logging
import shlex
import signal
import sys
import threading
import warnings
from collections.abc import Iterator, Sequence
from types import FrameType

from .._utils.errors import AmbiguousInput, InputError
from .._utils.pipes import discard_output, reporting_closed_pipes
from .arguments import parse
from .console import note, warn
from .inputs import flags_of, protect_input_from_redirection, read_options

_SIGNAL_STATUS = 128


class _Interrupt(KeyboardInterrupt):
    """Ctrl-C. Once a plain KeyboardInterrupt has left an `exec`, `python -m` ignores our exit status."""


def run(arguments: Sequence[str] | None = None) -> int:
    """Run the command and return its exit status."""
    try:
        options = parse(arguments)
        if sys.stdout is None and getattr(options, "output", None) is None:
            raise InputError("standard output is closed")
        protect_input_from_redirection(options.graph)
        with _stopping_once(), _messages_as_notes(options), reporting_closed_pipes():
            options.run(options)
            print(end="", flush=True)
    except KeyboardInterrupt:
        discard_output(sys.stdout)
        return _SIGNAL_STATUS + signal.SIGINT
    except BrokenPipeError:
        discard_output(sys.stdout)
    except AmbiguousInput as error:
        _offer_readings(error, options, sys.argv[1:] if arguments is None else arguments)
        return 1
    except (InputError, ImportError, MemoryError, OverflowError, OSError) as error:
        note(f"error: {_describe(error)}")
        discard_output(sys.stdout)
        return 1
    return 0


def _offer_readings(error: AmbiguousInput, options: argparse.Namespace, arguments: Sequence[str]) -> None:
    """Give each reading as a command to paste, and as JSON if that was asked for."""
    note(f"error: {error.cause}")
    given = read_options(options)
    for meaning, needed in error.readings:
        added = flags_of({name: value for name, value in needed.items() if given.get(name) != value})
        note(f"to read it as {meaning}:")
        note(shlex.join(["fourcycle", *arguments, *added]), prefix="    ")
    if getattr(options, "json", False):
        readings = [{"meaning": meaning, "flags": flags_of(needed)} for meaning, needed in error.readings]
        with contextlib.suppress(OSError):
            print(json.dumps({"error": error.cause, "readings": readings}), flush=True)
        discard_output(sys.stdout)


def _describe(error: Exception) -> str:
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    if isinstance(error, MemoryError):
        return f"out of memory: {error}" if str(error) else "out of memory"
    return str(error)


@contextlib.contextmanager
def _stopping_once() -> Iterator[None]:
    """Unwind on a request to stop, so that unfinished files go, and let no second request cut that short."""
    handled = [
        number
        for name in ("SIGINT", "SIGTERM", "SIGHUP")
        if (number := getattr(signal, name, None))
        and signal.getsignal(number) != signal.SIG_IGN
        and threading.current_thread() is threading.main_thread()
    ]
    stopping: BaseException | None = None

    def stop(number: int, frame: FrameType | None) -> None:
        nonlocal stopping
        if stopping is None:
            stopping = _Interrupt() if number == signal.SIGINT else SystemExit(_SIGNAL_STATUS + number)
            raise stopping

    previous = {number: signal.signal(number, stop) for number in handled}
    try:
        yield
    except Exception:
        if stopping is None:
            raise
        # A library that is interrupted while it loads may turn the interruption into an error of its own.
        raise stopping from None
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)


class _NoteHandler(logging.Handler):
    def __init__(self, options: argparse.Namespace) -> None:
        super().__init__()
        self._options = options

    def emit(self, record: logging.LogRecord) -> None:
        if record.levelno >= logging.WARNING:
            warn(self._options, record.getMessage())
        else:
            note(record.getMessage())


@contextlib.contextmanager
def _messages_as_notes(options: argparse.Namespace) -> Iterator[None]:
    """Show warnings without Python's source lines and, if asked, what the planner logs."""
    logger, handler = logging.getLogger("fourcycle"), _NoteHandler(options)
    level = logger.level
    logger.setLevel(logging.INFO if options.verbose else logging.WARNING)
    logger.addHandler(handler)
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: warn(options, str(message))
            yield
    finally:
        logger.removeHandler(handler)
        logger.setLevel(level)
