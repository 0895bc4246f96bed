"""The LaTeX exports, as the mathematics that a notebook can set."""

import re

from ._problem import Problem

# A notebook shows the short `repr` in place of anything longer.
MOST_LINES = 200

_DISPLAY = re.compile(r"\\begin\{align\*\}\n(.*?)\n\\end\{align\*\}", re.DOTALL)


def mathematics(page: str, heading: str, problem: Problem) -> str | None:
    """A heading, the page's displays, and the labels that their numbers stand for."""
    displays = _DISPLAY.findall(page)
    if sum(display.count("\n") + 1 for display in displays) > MOST_LINES:
        return None
    blocks = [heading, *(rf"\begin{{aligned}}{display}\end{{aligned}}" for display in displays)]
    if "labels" in problem._json:
        names = (re.sub(r"[|$\s]", " ", label) for label in problem._json["labels"])
        legend = (rf"x_{{{index + 1}}}\colon \verb|{name}|" for index, name in enumerate(names))
        blocks.append(r",\ ".join(legend))
    return r"$\displaystyle \begin{array}{l}" + r" \\[1ex] ".join(blocks) + r"\end{array}$"
