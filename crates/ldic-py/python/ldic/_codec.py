"""Codes on bytes."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import Any, TypeAlias, overload

from . import _native
from ._arguments import whole
from ._labels import Each, Label, is_keyed
from ._native import InputError
from ._problem import Problem

# Anything with the buffer protocol, which has no type of its own before Python 3.12.
Buffer: TypeAlias = Any
Received: TypeAlias = Sequence[Buffer | None] | Mapping[int, Buffer]

# In a buffer's format: the name of a field, and an item that is an address.
_FIELD_NAME = re.compile(r":[^:]*:")
_POINTER = re.compile(r"[OPXz&]|Z(?![efdg])")


@dataclass(frozen=True, repr=False)
class Symbols(Sequence[bytes]):
    """The coded symbols, with what a decoder needs beside them."""

    _symbols: tuple[bytes, ...]
    lengths: tuple[int, ...]
    """The length of each message."""
    header: bytes
    """Those lengths, and the checksums of the messages and the symbols."""

    @overload
    def __getitem__(self, index: int) -> bytes: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[bytes]: ...
    def __getitem__(self, index: int | slice) -> bytes | Sequence[bytes]:
        return self._symbols[index]

    def __iter__(self) -> Iterator[bytes]:
        return iter(self._symbols)

    def __len__(self) -> int:
        return len(self._symbols)

    def __repr__(self) -> str:
        return f"<Symbols: {len(self)}, of {sum(map(len, self))} bytes in all>"


def encode(code: _native.Document, problem: Problem, messages: Each[Buffer]) -> Symbols:
    given = zip(problem.messages, problem._messages.ordered("messages", messages), strict=True)
    views = [_view(message, "message", name) for name, message in given]
    symbols, header = _native.encode(code, views)
    return Symbols(tuple(symbols), tuple(map(len, views)), header)


def decode(
    code: _native.Document,
    problem: Problem,
    symbols: Received,
    receiver: Label,
    have: Mapping[Label, Buffer],
    header: Buffer | None,
    lengths: Each[int] | int | None,
) -> dict[Label, bytes]:
    if not is_keyed(have):
        raise InputError("have must be a dict from each known message to its bytes")
    position = problem._receivers.index(receiver)
    held = problem._messages.by_position("have", have)
    if header is not None:
        header = _view(header, "the argument", "header").tobytes()
    elif isinstance(symbols, Symbols):
        header = symbols.header
    elif lengths is None:
        raise InputError("these symbols are not as encode gave them, so pass header= or lengths=")

    def symbol(index: int) -> memoryview:
        try:
            found = symbols[index]
        except (LookupError, TypeError):
            found = None
        if found is None:
            raise InputError(f"a symbol is missing: receiver {receiver!r} needs symbols[{index}]")
        return _view(found, "the symbol at", index)

    def known(index: int) -> memoryview:
        name = problem.messages[index]
        if index not in held:
            raise InputError(
                f"side information is missing: receiver {receiver!r} needs message {name!r}"
            )
        return _view(held[index], "message", name)

    decoded = _native.decode(code, header, _lengths(problem, lengths), position, symbol, known)
    return dict(zip(problem._demands["wants"][problem.receivers[position]], decoded, strict=True))


def _lengths(problem: Problem, lengths: Any) -> list[int] | None:
    if lengths is None:
        return None
    if isinstance(lengths, Integral):
        lengths = [lengths] * len(problem.messages)
    return [whole("a length", length) for length in problem._messages.ordered("lengths", lengths)]


def _view(buffer: Buffer, kind: str, name: Label) -> memoryview:
    """The buffer as a row of bytes, which is a copy only if it has gaps."""
    try:
        view = memoryview(buffer)
    except (TypeError, ValueError) as error:
        raise InputError(f"{kind} {name!r}: {error}") from None
    if _POINTER.search(_FIELD_NAME.sub("", view.format)):
        raise InputError(
            f"{kind} {name!r} holds objects or pointers, not bytes: serialise it first"
        )
    # A view with an empty dimension cannot be cast.
    return view.cast("B") if view.c_contiguous and view.nbytes else memoryview(view.tobytes())
