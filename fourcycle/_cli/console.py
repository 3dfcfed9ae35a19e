"""Standard error: notes, warnings, and whether anyone is there to watch a progress bar."""

import argparse
import re
import sys

from .._utils.pipes import discard_output

# The C0 and C1 controls, the line and paragraph separators, and the marks that reorder text.
_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\u061c\u200e\u200f\u202a-\u202e\u2066-\u2069]")


def note(message: str, prefix: str = "fourcycle: ") -> None:
    """Print one line. A message may quote a file, whose control characters must not reach the terminal."""
    line = "".join(letter if letter.isprintable() else repr(letter)[1:-1] for letter in message)
    if sys.stderr is None:
        return
    try:
        print(prefix + line, file=sys.stderr)
    except OSError:
        discard_output(sys.stderr)  # The result is still wanted when nobody reads the notes.


def inform(options: argparse.Namespace, message: str) -> None:
    """Print a note that is neither a warning nor an error, unless --quiet is given."""
    if not options.quiet:
        note(message)


def without_controls(label: str) -> str:
    """Spell out the characters that a terminal would obey rather than show, as Python does."""
    return _CONTROLS.sub(lambda control: repr(control[0])[1:-1], label)


def warn(options: argparse.Namespace, message: str) -> None:
    """Print a warning on a line of its own, and keep it for the `warnings` of a JSON answer."""
    options.warnings.append(message)
    note(f"warning: {message}")


def shows_progress(options: argparse.Namespace) -> bool:
    wanted: bool | None = options.progress
    if sys.stderr is None:
        return False
    return (sys.stderr.isatty() and not options.quiet) if wanted is None else wanted


def counted(number: int, singular: str, plural: str | None = None) -> str:
    return f"{number:,} {singular if number == 1 else plural or singular + 's'}"
