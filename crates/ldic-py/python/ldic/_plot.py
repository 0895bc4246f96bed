"""A curve on matplotlib axes."""

from fractions import Fraction
from typing import TYPE_CHECKING, Any, TypeAlias
from weakref import WeakSet

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.lines import Line2D
    from matplotlib.patches import Polygon

Corners: TypeAlias = list[tuple[Fraction, Fraction]]

# How far the flat end goes, as a share of the span of the corners, and at the least.
_TAIL_SHARE, _SHORTEST_TAIL = 0.25, 0.1
_GAP_OPACITY = 0.15

# What has been drawn, so that the flat ends of all curves on one axes can reach equally far.
_LINES: "WeakSet[Line2D]" = WeakSet()
_GAPS: "WeakSet[Polygon]" = WeakSet()


def draw(
    ax: "Axes | None", lower: Corners, upper: Corners, measure: str, style: dict[str, Any]
) -> "Axes":
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.gca()
    last = float(max(lower[-1][0], upper[-1][0]))
    end = last + max(_TAIL_SHARE * (last - 1), _SHORTEST_TAIL)
    (above_x, above_y), (below_x, below_y) = _line(upper, end), _line(lower, end)
    style = {"marker": "o", **style}
    (line,) = ax.plot(above_x, above_y, **style)
    _LINES.add(line)
    if lower != upper:
        colour = line.get_color()
        _LINES.update(ax.plot(below_x, below_y, color=colour, linestyle="dashed"))
        outline = above_x + below_x[::-1], above_y + below_y[::-1]
        _GAPS.update(ax.fill(*outline, color=colour, alpha=_GAP_OPACITY, linewidth=0))
    _align_ends(ax)
    ax.set_xlabel(ax.get_xlabel() or ("average locality" if measure == "avg" else "locality"))
    ax.set_ylabel(ax.get_ylabel() or "rate")
    return ax


def _align_ends(ax: "Axes") -> None:
    lines: dict[Line2D, Any] = {line: line.get_xdata() for line in ax.lines if line in _LINES}
    end = max(localities[-1] for localities in lines.values())
    for line, localities in lines.items():
        line.set_xdata([*localities[:-1], end])
    for gap in (gap for gap in _GAPS if gap.axes is ax):
        outline = gap.get_xy().copy()
        outline[outline[:, 0] == outline[:, 0].max(), 0] = end
        gap.set_xy(outline)


def _line(corners: Corners, end: float) -> tuple[list[float], list[float]]:
    rates = [float(rate) for _, rate in corners]
    return [*(float(locality) for locality, _ in corners), end], [*rates, rates[-1]]
