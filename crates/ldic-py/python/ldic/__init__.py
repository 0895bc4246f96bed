"""Locally decodable index codes: checked designs, curves and bounds.

>>> import ldic
>>> code = ldic.design("(1|2),(2|3),(3|1)", locality="4/3")
>>> code.rate
Fraction(2, 1)
>>> symbols = code.encode([b"ann", b"bob", b"cat"])
>>> code.decode(symbols, receiver=1, have={2: b"bob"})
{1: b'ann'}
"""

from . import _native
from ._bounds import Bound, Bounds
from ._certificate import Certificate
from ._check import Verdict, load, verify
from ._code import Code, Comparison, Recipe, TableCode
from ._codec import Symbols
from ._curve import Curve
from ._native import InputError, NoAnswerError
from ._problem import Problem
from ._refutation import Refutation
from ._search import bounds, design, tradeoff

__all__ = [
    "Bound",
    "Bounds",
    "Certificate",
    "Code",
    "Comparison",
    "Curve",
    "InputError",
    "NoAnswerError",
    "Problem",
    "Recipe",
    "Refutation",
    "Symbols",
    "TableCode",
    "Verdict",
    "bounds",
    "design",
    "load",
    "tradeoff",
    "verify",
]

__version__ = _native.VERSION
