"""Turns the text of a flag into its value."""

import argparse
import csv
import os
from collections.abc import Callable

from .._utils.checks import parse_size
from .._utils.errors import InputError


def integer(least: int) -> Callable[[str], int]:
    def convert(text: str) -> int:
        if not text.isdecimal() or int(text) < least:
            raise argparse.ArgumentTypeError(f"expected a whole number of at least {least}, not {text!r}")
        return int(text)

    return convert


def number(check: Callable[[object], float]) -> Callable[[str], float]:
    def convert(text: str) -> float:
        try:
            return check(float(text))
        except InputError as error:
            raise argparse.ArgumentTypeError(str(error)) from None
        except ValueError:
            raise argparse.ArgumentTypeError(f"expected a number between 0 and 1, not {text!r}") from None

    return convert


def file_name(text: str) -> str:
    if not os.path.basename(text):
        raise argparse.ArgumentTypeError(f"expected the name of a file, not {text!r}")
    return text


def size(text: str) -> int:
    try:
        return parse_size(text)
    except InputError:
        raise argparse.ArgumentTypeError(f"expected a size such as 500MB or 4GiB, not {text!r}") from None


def columns(text: str) -> tuple[int | str, ...]:
    names = [name.strip() for name in text.split(",")]
    if len(names) not in (2, 4) or not all(names):
        raise argparse.ArgumentTypeError(f"expected two columns, such as user,item or 0,2, not {text!r}")
    return tuple(map(column, names))


def column(name: str) -> int | str:
    return int(name) if name.isdecimal() else name


def two_ids(text: str) -> list[str]:
    try:
        ids = next(csv.reader([text]), [])
    except csv.Error:
        ids = []
    if len(ids) != 2:
        raise argparse.ArgumentTypeError(
            f'expected two ids, such as 4,17, with any that holds a comma in "quotes", not {text!r}'
        )
    return ids


def delimiter(text: str) -> str:
    return {r"\t": "\t", "tab": "\t", "space": " ", "comma": ",", "semicolon": ";"}.get(text, text)
