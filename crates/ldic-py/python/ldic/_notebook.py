"""A LaTeX export as the prose and mathematics that MathJax and KaTeX can set in a notebook."""

import re

from ._problem import Problem

# A notebook shows the short `repr` in place of anything longer.
MOST_LINES = 200

_BODY = re.compile(r"\\begin\{document\}(.*?)(?:The messages are\n|\\end\{document\})", re.DOTALL)
_REASON = re.compile(r"\\parbox\[t\]\{.*?\}\{\\raggedright\\small (.*?)\\strut\}")
_REPLACEMENTS = [
    (r"\\emph\{(.*?)\}", r"\1"),
    (r"\$,\\quad", "$,"),
    (r"\\(?:begin|end)\{quote\}|\\raggedright|\\noindent|\\openup1ex|\\allowbreak", ""),
    (r"\\begin\{align(at)?\*\}", r"\\[\\begin{aligned\1}"),
    (r"\\end\{align(at)?\*\}", r"\\end{aligned\1}\\]"),
    (r"\s*\n\s*", " "),
    (r"\s*\\paragraph\{(.*?)\}", r"\n\n\1"),
    (r"\s*\\\[\s*", "\n\n$$"),
    (r"\s*\\\]\s*", "$$\n\n"),
]


def mathematics(page: str, problem: Problem) -> str | None:
    """The body of the page, and then the labels that its numbers stand for."""
    text: str = _BODY.findall(page)[0]
    if text.count("\n") > MOST_LINES:
        return None
    text = _REASON.sub(_as_mathematics, text)
    for pattern, replacement in _REPLACEMENTS:
        text = re.sub(pattern, replacement, text)
    if "labels" in problem._json:
        # The two engines escape text differently, but both have `\verb`.
        names = (re.sub(r"[|${}\\\s]", " ", label) for label in problem._json["labels"])
        legend = (rf"$x_{{{index + 1}}}\colon \verb|{name}|$" for index, name in enumerate(names))
        text += f"The messages are {', '.join(legend)}."
    return text.strip()


def _as_mathematics(reason: re.Match[str]) -> str:
    """Words with mathematics between dollars, turned inside out."""
    pieces = enumerate(reason[1].split("$"))
    return "".join(piece if index % 2 else rf"\text{{{piece}}}" for index, piece in pieces if piece)
