"""The trade-off between rate and locality."""

from fractions import Fraction
from typing import TYPE_CHECKING, Any

from . import _plot
from ._arguments import Number
from ._certificate import Certificate, certificate
from ._code import Code
from ._problem import Result

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Curve(Result):
    """The least rate at each locality, between codes from above and proofs from below.

    Both curves start at locality 1, are straight between their corners, and flat after the last.
    Under `max_subpackets` they are staircases, flat after each corner, and speak of such codes.
    """

    @property
    def exact(self) -> bool:
        """Whether the two curves are the same."""
        return bool(self._figures["exact"])

    @property
    def upper(self) -> list[tuple[Fraction, Fraction]]:
        """The corners that codes reach, as `(locality, rate)`."""
        return self._corners("upper")

    @property
    def lower(self) -> list[tuple[Fraction, Fraction]]:
        """The corners below which no code lies, linear or not."""
        return self._corners("lower")

    @property
    def codes(self) -> list[Code]:
        """The code at each corner of `upper`."""
        return [Code._of(code, _problem=self.problem) for code in self._native.corners()]

    @property
    def certificates(self) -> list[Certificate]:
        """The proofs of `lower`."""
        return [certificate(self.problem, entry) for entry in self._json["certificates"]]

    @property
    def measure(self) -> str:
        """Whether locality is the greatest over the receivers, "max", or their mean, "avg"."""
        return str(self._figures["measure"])

    @property
    def max_subpackets(self) -> int | None:
        """For a staircase: the most even parts of the linear codes that it speaks of."""
        most: int | None = self._figures["max_subpackets"]
        return most

    @property
    def stopped(self) -> str | None:
        """Why the search ended: "proven", "time" or "methods"."""
        stopped: str | None = self._figures["stopped"]
        return stopped

    def at(self, locality: Number) -> tuple[Fraction, Fraction]:
        """The lower and the upper curve's rate at this locality."""
        lower, upper = self._native.rates_at(str(locality))
        return Fraction(lower), Fraction(upper)

    def plot(self, ax: "Axes | None" = None, **style: Any) -> "Axes":
        """Draws on matplotlib axes, or else the current ones, and returns them.

        The upper curve is a line in this `style`, such as `label` and `color`. Where a gap remains,
        it is shaded and the lower curve is dashed.
        """
        lower, upper = self._corners("lower_outline"), self._corners("upper_outline")
        marked = slice(0, len(upper), 1 if self.max_subpackets is None else 2)
        return _plot.draw(ax, lower, upper, self.measure, {"markevery": marked, **style})

    def _corners(self, side: str) -> list[tuple[Fraction, Fraction]]:
        return [
            (Fraction(point["locality"]), Fraction(point["rate"])) for point in self._figures[side]
        ]

    def _repr_svg_(self) -> str:
        return self.export("svg")
