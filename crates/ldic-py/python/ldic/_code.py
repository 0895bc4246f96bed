"""Codes and their figures."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from types import MappingProxyType
from typing import TYPE_CHECKING

from . import _codec, _notebook
from ._arguments import DEFAULT_TIME_LIMIT, solver
from ._certificate import Certificate, certificate
from ._codec import Buffer, Received, Symbols
from ._labels import Each, Label
from ._problem import Result

if TYPE_CHECKING:
    from numpy import int64
    from numpy.typing import NDArray


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """The least rate found at a code's locality, and the least locality found at its rate."""

    rate: Fraction
    rate_lower_bound: Fraction
    locality: Fraction
    locality_lower_bound: Fraction


@dataclass(frozen=True, kw_only=True)
class Recipe:
    """One wanted part, as a sum of multiples of symbols and of known parts. Positions are from 0."""

    message: Label
    part: int
    symbols: Mapping[int, int]
    """The coefficient of the symbol at each position."""
    side_information: Mapping[tuple[Label, int], int]
    """The coefficient of each `(message, part)`."""


class AnyCode(Result):
    @property
    def rate(self) -> Fraction:
        """The length of the broadcast, in the unit of the messages' sizes."""
        return Fraction(self._figures["rate"])

    @property
    def locality(self) -> Fraction:
        """The greatest of the `localities`."""
        return Fraction(self._figures["locality"])

    @property
    def average_locality(self) -> Fraction:
        """The mean of the `localities`."""
        return Fraction(self._figures["average_locality"])

    @property
    def localities(self) -> dict[Label, Fraction]:
        """What each receiver reads, over the size of what it wants."""
        return self.problem._receivers.keyed(map(Fraction, self._figures["localities"]))

    @property
    def subpackets(self) -> int:
        """The number of parts of a message; with uneven parts, the most that any has."""
        return int(self._figures["subpackets"])

    @property
    def length(self) -> int:
        """The number of symbols."""
        return int(self._figures["length"])

    @property
    def queries(self) -> dict[Label, tuple[int, ...]]:
        """The positions, from 0, of the symbols that each receiver reads."""
        queries = (tuple(number - 1 for number in query) for query in self._json["queries"])
        return self.problem._receivers.keyed(queries)


class TableCode(AnyCode):
    """A code, linear or not, whose encoder is a look-up table. It comes from `load`."""


class Code(AnyCode):
    """A linear code that the checker has accepted."""

    @property
    def field(self) -> int:
        """The order of the field."""
        return int(self._figures["field"])

    @property
    def parts(self) -> dict[Label, tuple[Fraction, ...]]:
        """The sizes of each message's parts."""
        if "parts" not in self._json:
            count = self.subpackets
            return {name: (size / count,) * count for name, size in self.problem.sizes.items()}
        parts = (tuple(map(Fraction, sizes)) for sizes in self._json["parts"])
        return self.problem._messages.keyed(parts)

    @property
    def lower_bound(self) -> Fraction | None:
        """For a design: no code within its budget, linear or not, has a lower rate."""
        bound = self._figures["lower_bound"]
        return None if bound is None else Fraction(bound)

    @property
    def locality_bound(self) -> Fraction | None:
        """For a design within a rate: no code of that rate, linear or not, has a lower locality."""
        bound = self._figures["locality_bound"]
        return None if bound is None else Fraction(bound)

    @property
    def linear_bound(self) -> Fraction | None:
        """Under `max_subpackets`: no linear code over this field in so few even parts does better.

        It is a rate, or for a design within a rate, a locality.
        """
        bound = self._figures["linear_bound"]
        return None if bound is None else Fraction(bound)

    @property
    def certificates(self) -> list[Certificate]:
        """The proofs of its bounds, beside any `refutations`."""
        return [certificate(self.problem, entry) for entry in self._json.get("certificates", [])]

    @property
    def scheme(self) -> str | None:
        """The constructions that the code came from."""
        scheme: str | None = self._figures["scheme"]
        return scheme

    @property
    def stopped(self) -> str | None:
        """Why the search ended: "proven", "time" or "methods"."""
        stopped: str | None = self._figures["stopped"]
        return stopped

    @property
    def decoders(self) -> dict[Label, tuple[Recipe, ...]]:
        """How each receiver computes each part that it wants."""
        return dict(self._decoders)

    @cached_property
    def _decoders(self) -> dict[Label, tuple[Recipe, ...]]:
        names = self.problem.messages
        return self.problem._receivers.keyed(
            tuple(
                Recipe(
                    message=names[message],
                    part=part,
                    symbols=dict(symbols),
                    side_information={(names[at], piece): weight for at, piece, weight in known},
                )
                for message, part, symbols, known in self._native.decoder(receiver)
            )
            for receiver in range(len(self.problem.receivers))
        )

    def encoder(self) -> "NDArray[int64]":
        """A NumPy array with a column for each symbol, and a row for each part of each message.

        Part `m` of the message at position `i`, both from 0, has the row `i * subpackets + m`.
        """
        import numpy

        parts = self.subpackets
        matrix = numpy.zeros((len(self.problem.messages) * parts, self.length), numpy.int64)
        for column, terms in enumerate(self._json["symbols"]):
            for message, part, coefficient in terms:
                matrix[(message - 1) * parts + part - 1, column] = coefficient
        return matrix

    def encode(self, messages: Each[Buffer]) -> Symbols:
        """The symbols for a buffer of any length for each message, over GF(2) or GF(256)."""
        return _codec.encode(self._native, self.problem, messages)

    def decode(
        self,
        symbols: Received,
        receiver: Label,
        have: Mapping[Label, Buffer] = MappingProxyType({}),
        *,
        header: Buffer | None = None,
        lengths: Each[int] | int | None = None,
    ) -> dict[Label, bytes]:
        """Each message that the receiver wants, from its symbols and the messages in `have`.

        `symbols` is what `encode` gave. It may also be a list, or a dict by position, with at least
        the receiver's `queries`; then pass the `header` of those `Symbols`. A damaged symbol or
        stale side information raises `InputError`.

        If your transport does its own checking, `lengths` may take the header's place. It gives the
        length of each message, or of all.
        """
        return _codec.decode(self._native, self.problem, symbols, receiver, have, header, lengths)

    def compare(
        self,
        *,
        time_limit: float | None = DEFAULT_TIME_LIMIT,
        seed: int = 0,
        threads: int | None = None,
    ) -> Comparison:
        """Searches for a lower rate at this code's locality, and a lower locality at its rate."""
        best = json.loads(solver(time_limit, seed, threads, "any").compare(self._native))
        return Comparison(**{name: Fraction(figure) for name, figure in best.items()})

    def _repr_latex_(self) -> str | None:
        if self.length > _notebook.MOST_LINES:
            return None
        return _notebook.mathematics(self.export("latex"), self.problem)
