"""Documents and codes that the user brings."""

import os
from dataclasses import dataclass
from typing import Any, TypeAlias

from . import _files, _native
from ._arguments import DEFAULT_TIME_LIMIT, solver, warn, whole
from ._bounds import Bounds
from ._code import Code, TableCode
from ._curve import Curve
from ._document import Document
from ._labels import BY_NUMBER
from ._native import InputError
from ._problem import Problem, ProblemLike, Result, as_problem
from ._spelling import spell_matrix

AnyDocument: TypeAlias = Problem | Code | TableCode | Curve | Bounds

_RESULTS: dict[str, type[Code | TableCode | Curve | Bounds]] = {
    "code": Code,
    "table-code": TableCode,
    "tradeoff": Curve,
    "bounds": Bounds,
}
# `ldic batch` puts these before the fields of a document. They claim nothing.
_BATCH_FIELDS = {"line", "job", "name", "warnings"}


@dataclass(frozen=True, kw_only=True)
class Verdict:
    """What `verify` found. It is true if it is `valid`."""

    valid: bool
    """Whether every claim holds."""
    reason: str | None = None
    """The first fault, if there is one."""
    document: Any = None
    """If valid, what was checked. For a code of your own, a `Code` with the queries found."""
    smallest_queries: bool | None = None
    """For a valid code of your own, whether those queries are proven smallest."""

    def __bool__(self) -> bool:
        return self.valid


def load(source: _files.TextOrPath, *, time_limit: float | None = DEFAULT_TIME_LIMIT) -> Any:
    """The `Problem`, `Code`, `TableCode`, `Curve` or `Bounds` in a file or in JSON text.

    Every claim is checked, and a false one is an `InputError`.
    """
    verdict = _verdict(read_document(source), solver(time_limit), exhaustive=False)
    if not verdict.valid:
        name = "the document" if _is_json(source) else os.fsdecode(source)
        raise InputError(f"{name} is invalid: {verdict.reason}")
    return verdict.document


def verify(
    document: AnyDocument | _files.TextOrPath | None = None,
    *,
    problem: ProblemLike = None,
    code: Any = None,
    field: int | None = None,
    exhaustive: bool = False,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
) -> Verdict:
    """Checks every claim of a document, or else a `code` of your own for a `problem`.

    A document is a result, JSON text or a path. A code is text such as "x1+x2, x1+x3", LaTeX, an
    encoder matrix or a path, over the `field` of this order or else GF(2). With `exhaustive`, each
    code is also tried on every tuple of messages.
    """
    if document is not None and problem is None and code is None and field is None:
        return _verdict(read_document(document), solver(time_limit), exhaustive)
    if document is not None or problem is None or code is None:
        raise InputError("give either a document, or problem= and code=")
    given = _read_code(as_problem(problem), code, field)
    checker = solver(time_limit)
    if not (verdict := _verdict(given, checker, exhaustive=False)):
        return verdict
    sparsest, is_smallest = checker.smallest_queries(given._native)
    found = Code._of(sparsest, _problem=given.problem)
    if exhaustive and not (verdict := _verdict(found, checker, exhaustive)):
        return verdict
    return Verdict(valid=True, document=found, smallest_queries=is_smallest)


def read_document(source: Document | _files.TextOrPath) -> Document:
    """The document, not yet checked."""
    if isinstance(source, Document):
        return source
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"a document is a result, JSON or a path, not {type(source).__name__}")
    native, skipped = _files.read(source, _native.read_document, is_path=not _is_json(source))
    if unknown := [key for key in skipped if key not in _BATCH_FIELDS]:
        warn([f"unknown keys were skipped, and not checked: {', '.join(unknown)}"])
    problem = Problem._of(native.problem())
    kind = _RESULTS.get(native.kind())
    return problem if kind is None else kind._of(native, _problem=problem)


def _is_json(source: _files.TextOrPath) -> bool:
    return isinstance(source, str) and source.lstrip("\ufeff \t\r\n").startswith("{")


def _read_code(problem: Problem, code: Any, field: int | None) -> Code:
    if field is None and hasattr(code, "base_ring") and code.base_ring().is_finite():  # Sage
        field = code.base_ring().order()
    order = None if field is None else whole("field", field)

    def parse(text: str) -> Code:
        native, warnings = _native.read_code(text, problem._native, order)
        warn(warnings)
        return Code._of(native, _problem=problem)

    if isinstance(code, str | os.PathLike):
        return _files.read(code, parse)
    return parse(spell_matrix(code))


def _verdict(document: Document, checker: _native.Solver, exhaustive: bool) -> Verdict:
    reason = checker.refutation(document._native, bool(exhaustive))
    if reason is None:
        return Verdict(valid=True, document=document)
    is_labelled = isinstance(document, Result) and "labels" in document.problem._json
    return Verdict(valid=False, reason=reason + BY_NUMBER * is_labelled)
