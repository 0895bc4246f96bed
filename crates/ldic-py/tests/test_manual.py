"""Runs the Python in the manual: `python` blocks as they are, and `pycon` blocks as doctests."""

import doctest
import re
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

import ldic

_BLOCK = re.compile(r"^```(?:python|pycon)\n(.*?)^```", re.DOTALL | re.MULTILINE)


def blocks(root: Path, page: str) -> list[str]:
    return _BLOCK.findall((root / page).read_text(encoding="utf-8"))


def test_the_random_family_is_the_one_that_the_manual_spells_out(root: Path) -> None:
    (block,), names = blocks(root, "docs/problems.md"), {}
    exec(block, names)  # noqa: S102
    arcs = [(i, j) for i, known in ldic.Problem("random:9:0.4:7").knows.items() for j in known]
    assert arcs == names["random_arcs"](9, 0.4, 7)


def test_the_page_on_python_shows_real_runs(root: Path) -> None:
    page, names = "docs/python.md", {}
    assert len(blocks(root, page)) >= 5
    for block in blocks(root, page):
        test = doctest.DocTestParser().get_doctest(block, names, page, page, 0)
        runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS)
        assert runner.run(test, clear_globs=False).failed == 0
        names = test.globs


def test_the_docstring_shows_a_real_run() -> None:
    failed, attempted = doctest.testmod(ldic)
    assert attempted > failed == 0


def test_the_notebook_runs_and_shows_plots_and_mathematics(
    root: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    monkeypatch.delenv("MPLBACKEND")
    notebook = nbformat.read(root / "crates/ldic-py/examples/tour.ipynb", as_version=4)
    NotebookClient(notebook, startup_timeout=300).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    shown = {kind for output in outputs for kind in output.get("data", [])}
    assert shown >= {"image/svg+xml", "image/png", "text/latex"}
    assert [output for output in outputs if output.get("name") == "stderr"] == []
