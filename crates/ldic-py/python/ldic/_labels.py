"""The names by which a user knows the messages or the receivers."""

import re
import reprlib
from collections.abc import Iterable, Mapping, Sequence
from collections.abc import Set as AbstractSet
from functools import cached_property
from itertools import islice
from numbers import Integral
from typing import Any, TypeAlias, TypeVar

from ._native import InputError

# Any hashable value. The type is open so that a checker accepts a `dict[str, bytes]`.
Label: TypeAlias = Any
_T = TypeVar("_T")
# A value for each message or receiver: by label, or in order.
Each: TypeAlias = Mapping[Label, _T] | Iterable[_T]

BY_NUMBER = " (counting from 1, not by label)"
_NUMERAL = re.compile(r"0|-?[1-9][0-9]{0,99}")


def from_spellings(spellings: list[str] | None, count: int) -> Sequence[Label]:
    """The labels of a document, which holds them as text. They are of no use unless distinct."""
    if spellings is None or len(set(spellings)) < count:
        return range(1, count + 1)
    return list(map(int, spellings)) if all(map(_NUMERAL.fullmatch, spellings)) else spellings


def is_collection(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes)


def is_keyed(values: object) -> bool:
    """Whether the values have labels of their own, as in a dict or a pandas `Series`."""
    return hasattr(values, "keys") and hasattr(values, "items")


class Labels:
    def __init__(self, kind: str, names: Iterable[Label]) -> None:
        self.kind = kind
        self.names = tuple(names)

    @cached_property
    def _indices(self) -> dict[Label, int]:
        indices = {name: index for index, name in enumerate(self.names)}
        if not any(isinstance(name, Integral) for name in self.names):
            return {index + 1: index for index in range(len(self.names))} | indices
        return indices

    def index(self, name: Label) -> int:
        """The position of a label, or of a number from 1 if no label is a number."""
        try:
            return self._indices[name]
        except (KeyError, TypeError):
            asked, known = reprlib.repr(name), reprlib.repr(list(self.names))
            raise InputError(f"there is no {self.kind} {asked}: they are {known}") from None

    def numbered(self, numbers: Iterable[int]) -> tuple[Label, ...]:
        """The labels for a document's numbers, which count from 1."""
        return tuple(self.names[number - 1] for number in numbers)

    def keyed(self, values: Iterable[_T]) -> dict[Label, _T]:
        return dict(zip(self.names, values, strict=True))

    def by_position(self, argument: str, values: Any) -> dict[int, Any]:
        """Values that have labels of their own, by the position of each label."""
        given = {}
        for name, value in values.items():
            if (index := self.index(name)) in given:
                raise InputError(f"{argument} has {self.kind} {self.names[index]!r} twice")
            given[index] = value
        return given

    def ordered(self, argument: str, values: Each[_T]) -> list[_T]:
        """One value for each label, in order."""
        count = len(self.names)
        if is_keyed(values):
            given = self.by_position(argument, values)
            for index, name in enumerate(self.names):
                if index not in given:
                    raise InputError(f"{argument} has nothing for {self.kind} {name!r}")
            return [given[index] for index in range(count)]
        if not is_collection(values) or isinstance(values, AbstractSet):
            raise InputError(f"{argument} must be a list or a dict, not {type(values).__name__}")
        listed = list(islice(values, count + 1))
        if len(listed) != count:
            found = "more" if len(listed) > count else len(listed)
            raise InputError(f"{argument} needs {count} entries, one a {self.kind}, not {found}")
        return listed
