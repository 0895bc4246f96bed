"""Proofs that no linear code, colouring or chain of some size exists."""

from dataclasses import dataclass

from ._native import Document, export_refutation


@dataclass(frozen=True, repr=False)
class Refutation:
    """A formula that such a thing would satisfy, with a proof that nothing does."""

    statement: str
    """What it shows, in words."""
    _document: Document
    _index: int

    def cnf(self) -> str:
        """The formula, in the DIMACS format."""
        return export_refutation(self._document, self._index, "cnf")

    def lrat(self) -> str:
        """The proof, in the LRAT format."""
        return export_refutation(self._document, self._index, "lrat")

    def __repr__(self) -> str:
        return f"<Refutation: {self.statement}>"
