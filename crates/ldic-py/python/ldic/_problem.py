"""A problem, with the user's own labels."""

import os
import re
from fractions import Fraction
from functools import cached_property
from typing import Any, TypeAlias

from . import _files, _native
from ._arguments import Number, warn
from ._document import Document
from ._labels import BY_NUMBER, Each, Label, Labels, from_spellings
from ._native import InputError
from ._refutation import Refutation
from ._spelling import spell_problem

# Anything that `Problem` takes. Graphs and arrays have types from packages that may be absent.
ProblemLike: TypeAlias = Any


class Problem(Document):
    """Messages, and receivers that each want some and know some.

    `source` is the text of a problem or a family such as "cycle:5", a path, a networkx or Sage
    graph, an adjacency matrix, a dict from each receiver to the messages that it knows, or a list
    of `(wants, knows)` pairs. An arc from `i` to `j` means that `i` knows `j`.

    `sizes` has the size of each message. `format` names a format that is not to be detected.
    `undirected` takes each arc both ways, `interference` takes the graph as the interference
    graph, and `transpose` reverses every arc.
    """

    # The labels, where they are not just those that the document spells.
    _given: tuple[Label, ...] | None = None

    def __init__(
        self,
        source: ProblemLike,
        *,
        sizes: Each[Number] | None = None,
        format: str | None = None,
        undirected: bool = False,
        interference: bool = False,
        transpose: bool = False,
    ) -> None:
        options = bool(undirected), bool(interference), bool(transpose)
        native, labels = _read(source, None if format is None else str(format), options)
        if sizes is not None:
            messages = Problem._of(native, _given=labels)._messages
            native = native.with_sizes(list(map(str, messages.ordered("sizes", sizes))))
        vars(self).update(_native=native, _given=labels)

    @property
    def messages(self) -> tuple[Label, ...]:
        """The labels of the messages, in order."""
        return self._messages.names

    @property
    def receivers(self) -> tuple[Label, ...]:
        """The labels of the messages if receiver `i` wants just message `i`, and else 1, 2, ..."""
        return self._receivers.names

    @property
    def wants(self) -> dict[Label, tuple[Label, ...]]:
        """The messages that each receiver wants."""
        return dict(self._demands["wants"])

    @property
    def knows(self) -> dict[Label, tuple[Label, ...]]:
        """The side information of each receiver."""
        return dict(self._demands["knows"])

    @property
    def sizes(self) -> dict[Label, Fraction]:
        """The size of each message."""
        sizes = self._json.get("sizes", [1] * len(self.messages))
        return self._messages.keyed(map(Fraction, sizes))

    @cached_property
    def _messages(self) -> Labels:
        labels = self._given or from_spellings(self._json.get("labels"), self._json["messages"])
        return Labels("message", labels)

    @cached_property
    def _receivers(self) -> Labels:
        wants = [receiver["wants"] for receiver in self._json["receivers"]]
        is_unicast = wants == [[index + 1] for index in range(len(self.messages))]
        return Labels("receiver", self.messages if is_unicast else range(1, len(wants) + 1))

    @cached_property
    def _demands(self) -> dict[str, dict[Label, tuple[Label, ...]]]:
        return {
            side: self._receivers.keyed(
                self._messages.numbered(receiver[side]) for receiver in self._json["receivers"]
            )
            for side in ("wants", "knows")
        }

    def _attributes(self) -> dict[str, object]:
        return {"_given": self._given}


class Result(Document):
    """A document about a problem."""

    _problem: Problem

    @property
    def problem(self) -> Problem:
        """The problem, with the labels that it was given."""
        return self._problem

    @property
    def refutations(self) -> list[Refutation]:
        """Its proofs that no linear code, colouring or chain does better."""
        statements = enumerate(self._native.refutations())
        return [Refutation(statement, self._native, index) for index, statement in statements]

    def _attributes(self) -> dict[str, object]:
        return {"_problem": self._problem}


def as_problem(source: ProblemLike) -> Problem:
    return source if isinstance(source, Problem) else Problem(source)


def _read(
    source: ProblemLike, format: str | None, options: tuple[bool, bool, bool]
) -> tuple[_native.Document, tuple[Label, ...] | None]:
    def parse(text: str, format: str | None = format, is_matrix: bool = False) -> _native.Document:
        native, warnings = _native.read_problem(text, format, is_matrix, *options)
        warn(warnings)
        return native

    if isinstance(source, str | os.PathLike):
        return _files.read(source, parse), None
    if isinstance(source, Document):
        problem = source.problem if isinstance(source, Result) else as_problem(source)
        return parse(problem.to_json(), "json"), problem._given
    text, format, labels, is_matrix = spell_problem(source, format)
    try:
        return parse(text, format, is_matrix), labels
    except InputError as error:
        # The user has seen no text, so its lines mean nothing, unless they are rows.
        if labels is None:
            raise InputError(re.sub(r"^line ", "row ", str(error))) from None
        cause = re.sub(r"^line \d+: ", "", str(error))
        is_confusing = labels != tuple(range(1, len(labels) + 1)) and cause.startswith("receiver")
        raise InputError(cause + BY_NUMBER * is_confusing) from None
