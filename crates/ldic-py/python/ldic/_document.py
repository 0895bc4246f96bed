"""What problems, codes, curves and bounds have in common."""

import json
import textwrap
from functools import cached_property
from typing import Any, NoReturn, Self

from . import _files
from ._native import Document as Native
from ._native import export, read_document

_LONGEST_REPR = 100


class Document:
    """An immutable value. Two are equal when they have the same JSON."""

    _native: Native

    def __init__(self) -> None:
        raise TypeError(f"a {type(self).__name__} comes from a search, or from ldic.load")

    @classmethod
    def _of(cls, native: Native, **attributes: object) -> Self:
        document = object.__new__(cls)
        vars(document).update(attributes, _native=native)
        return document

    def to_json(self) -> str:
        """The document, as the command line writes it."""
        return self.export("json")

    def export(self, format: str) -> str:
        """The document in a format of `ldic show --to`, such as "dot", "latex", "sage" or "svg"."""
        return export(self._native, str(format).lower())

    def save(self, path: _files.TextOrPath, format: str = "json") -> None:
        """Writes `export(format)` to a file, which appears whole or not at all."""
        _files.write(path, self.export(format))

    @cached_property
    def _json(self) -> Any:
        return json.loads(self.to_json())

    @cached_property
    def _figures(self) -> Any:
        return json.loads(self._native.figures())

    def _attributes(self) -> dict[str, object]:
        """What a copy needs besides the JSON."""
        raise NotImplementedError

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle, (type(self), self.to_json(), self._attributes())

    def __eq__(self, other: object) -> bool:
        return self.to_json() == other.to_json() if isinstance(other, Document) else NotImplemented

    @cached_property
    def _hash(self) -> int:
        return hash(self.to_json())

    def __hash__(self) -> int:
        return self._hash

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(f"a {type(self).__name__} is immutable")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError(f"a {type(self).__name__} is immutable")

    def __str__(self) -> str:
        return self._native.text()

    def __repr__(self) -> str:
        summary = textwrap.shorten(self._native.answer(), _LONGEST_REPR, placeholder=" ...")
        return f"<{type(self).__name__}: {summary}>"


def _unpickle(kind: type[Document], text: str, attributes: dict[str, object]) -> Document:
    return kind._of(read_document(text)[0], **attributes)
