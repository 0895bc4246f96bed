"""Arguments as the compiled module takes them, and warnings as the caller should see them."""

import math
import operator
import os
import reprlib
import sys
import warnings
from collections.abc import Iterable, Sequence
from typing import Any, SupportsFloat, TypeAlias

from ._native import Document, InputError, Solver

# It stands for its spelling by `str`, so 1.1 is 11/10.
Number: TypeAlias = SupportsFloat | str

DEFAULT_TIME_LIMIT = 30
_MOST_THREADS = 1024


def whole(name: str, value: Any, least: int = 0, most: int = sys.maxsize) -> int:
    try:
        number = operator.index(value)
    except TypeError:
        raise InputError(f"{name} must be a whole number, not {reprlib.repr(value)}") from None
    if not least <= number <= most:
        raise InputError(f"{name} must be from {least} to {most}")
    return number


def solver(
    time_limit: float | None,
    seed: int = 0,
    threads: int | None = None,
    field: int | str | None = None,
    starts: Sequence[Document] = (),
) -> Solver:
    return Solver(
        _seconds(time_limit),
        whole("seed", seed, most=2**64 - 1),
        0 if threads is None else whole("threads", threads, 1, _MOST_THREADS),
        field if field is None or isinstance(field, str) else whole("field", field),
        starts,
    )


def _seconds(time_limit: float | None) -> float:
    try:
        seconds = math.inf if time_limit is None else float(time_limit)
    except (TypeError, ValueError, OverflowError):
        seconds = math.nan
    if not seconds >= 0:
        raise InputError(f"time_limit must be at least 0 seconds, not {reprlib.repr(time_limit)}")
    return seconds


def warn(messages: Iterable[str]) -> None:
    """Issues warnings in the name of the first caller outside the package."""
    for message in messages:
        frame, level, package = sys._getframe(), 1, os.path.dirname(__file__)
        while frame.f_back and os.path.dirname(frame.f_code.co_filename) == package:
            frame, level = frame.f_back, level + 1
        warnings.warn(message, stacklevel=level)
