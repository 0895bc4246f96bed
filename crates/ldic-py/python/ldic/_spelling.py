"""Graphs, matrices, dicts and lists, spelt as text for the readers that the command line uses."""

import json
import reprlib
from collections.abc import Hashable, Iterable, Mapping, Sequence
from collections.abc import Set as AbstractSet
from itertools import chain, islice
from numbers import Integral
from typing import Any, NamedTuple

from ._arguments import warn
from ._labels import Label, is_collection
from ._native import MAX_ARCS, MAX_RECEIVERS, InputError


class Spelling(NamedTuple):
    text: str
    # `None` leaves it to the reader.
    format: str | None
    # `None` where the text itself names the messages.
    labels: tuple[Label, ...] | None = None
    # Whether the source's type says that it is a matrix, though not what its numbers mean.
    is_matrix: bool = False


def spell_problem(source: Any, format: str | None) -> Spelling:
    if hasattr(source, "shape") or hasattr(source, "nrows"):  # NumPy and its like, or Sage
        return Spelling(spell_matrix(source), format, is_matrix=True)
    if hasattr(source, "adj"):  # networkx
        return _graph(source.adj, format)
    if hasattr(source, "to_dictionary"):  # Sage
        return _graph(source.to_dictionary(), format)
    if isinstance(source, Mapping):
        if isinstance(source, AbstractSet) or _maps_edges(source):
            raise InputError("these are the edges or the nodes of a graph: pass the graph itself")
        return _sets(source, format)
    if not isinstance(source, Sequence) or isinstance(source, bytes):
        raise InputError(
            "a problem is text, a path, a graph, a matrix, a dict of sets or a list of "
            f"(wants, knows), and not {type(source).__name__}"
        )
    if format is None and all(map(_is_demand, islice(source, MAX_RECEIVERS + 1))):
        return _pairs(source)
    return Spelling(spell_matrix(source), format)


def spell_matrix(matrix: Any) -> str:
    """Rows of numbers, one a line, from an array or from nested lists."""
    if len(getattr(matrix, "shape", (0, 0))) != 2:
        raise InputError(f"a matrix has two dimensions, but this has the shape {matrix.shape}")
    if hasattr(matrix, "to_csv"):  # pandas, whose labels say which row is which
        return str(matrix.to_csv())
    if hasattr(matrix, "toarray"):  # SciPy
        _check_side(max(matrix.shape))
        matrix = matrix.toarray()
    elif hasattr(matrix, "__array__"):
        # The rows of a `numpy.matrix` are matrices again.
        matrix = matrix.__array__()
    rows = _members(matrix, "a matrix", MAX_RECEIVERS + 1)
    _check_side(len(rows))
    return "[" + ",\n".join(map(_row, rows)) + "]"


def _row(row: Any) -> str:
    cells = _members(row, "a row", MAX_RECEIVERS + 1)
    _check_side(len(cells))
    return "[" + ",".join(map(str, cells)) + "]"


def _check_side(length: int) -> None:
    if length > MAX_RECEIVERS:
        raise InputError(f"the matrix has more rows or columns than the limit of {MAX_RECEIVERS}")


def _members(collection: Any, what: str, most: int) -> list[Any]:
    if not is_collection(collection):
        raise InputError(f"{what} must be a set or a list, not {reprlib.repr(collection)}")
    members = list(islice(collection, most))
    # The order of a set of strings differs from one process to the next.
    return sorted(members, key=str) if isinstance(collection, AbstractSet) else members


def _maps_edges(source: Mapping[Label, Any]) -> bool:
    """Whether it maps pairs to their attributes, and not receivers to one another."""
    return bool(source) and all(
        isinstance(key, tuple) and isinstance(value, Mapping) and source.keys().isdisjoint(value)
        for key, value in source.items()
    )


def _is_demand(entry: object) -> bool:
    """Whether it is a `(wants, knows)` pair, and not a row of a matrix or of a set list."""
    if not isinstance(entry, tuple | list) or len(entry) != 2:
        return False
    return isinstance(entry, tuple) or any(map(is_collection, entry))


def _pairs(pairs: Sequence[Any]) -> Spelling:
    are_bare = not any(is_collection(side) for pair in pairs for side in pair)
    # The two readings agree only if each label comes first in exactly one pair.
    firsts = sorted(str(wanted) for wanted, _ in pairs) if are_bare else []
    if are_bare and firsts != sorted({str(side) for pair in pairs for side in pair}):
        raise InputError(
            "the pairs could be arcs or (wants, knows): pass a graph for the first, "
            "or put each side in a list for the second"
        )
    return _demands([side if is_collection(side) else [side] for side in pair] for pair in pairs)


def _graph(adjacency: Mapping[Label, Any], format: str | None) -> Spelling:
    loops = [node for node, neighbours in adjacency.items() if node in neighbours]
    if loops:
        warn([f"self-loops are dropped, as at {loops[0]!r}"])
        adjacency = {
            node: [other for other in neighbours if other != node]
            for node, neighbours in adjacency.items()
        }
    return _sets(adjacency, format)


def _sets(sets: Mapping[Label, Any], format: str | None) -> Spelling:
    if format is not None:
        raise InputError("a graph or a dict has no format")
    return _demands((([name], knows) for name, knows in sets.items()), one_for_each=True)


def _demands(pairs: Iterable[Sequence[Any]], *, one_for_each: bool = False) -> Spelling:
    """The problem's JSON. With `one_for_each`, every message has one receiver, in their order."""
    wants, knows = _listed(pairs)
    labels = _in_order(chain.from_iterable(wants + knows))
    if one_for_each:
        known_by = {wanted: known for (wanted,), known in zip(wants, knows, strict=True)}
        wants, knows = [[name] for name in labels], [known_by.get(name, []) for name in labels]
    number = {name: index + 1 for index, name in enumerate(labels)}.__getitem__
    receivers = [
        {"wants": list(map(number, wanted)), "knows": list(map(number, known))}
        for wanted, known in zip(wants, knows, strict=True)
    ]
    problem = {"messages": len(labels), "receivers": receivers, "labels": list(map(str, labels))}
    return Spelling(json.dumps(problem), "json", labels)


def _listed(pairs: Iterable[Sequence[Any]]) -> tuple[list[list[Label]], list[list[Label]]]:
    """What each receiver wants and what each knows. An endless input ends at the limit."""
    sides: tuple[list[list[Label]], list[list[Label]]] = ([], [])
    room = MAX_ARCS
    for pair in pairs:
        for side, collection in zip(sides, pair, strict=True):
            side.append(_members(collection, "side information", room + 1))
            room -= len(side[-1])
            if room < 0:
                raise InputError(
                    f"the problem has more wanted and known messages than the limit of {MAX_ARCS}"
                )
    return sides


def _in_order(names: Iterable[Hashable]) -> tuple[Label, ...]:
    try:
        distinct: tuple[Label, ...] = tuple(dict.fromkeys(names))
    except TypeError as error:
        raise InputError(f"a label must be hashable: {error}") from None
    are_numbers = all(isinstance(name, Integral) for name in distinct)
    return tuple(sorted(distinct)) if are_numbers else distinct
