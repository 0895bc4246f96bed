"""Python and the command line give the same documents, text and errors."""

import json
from collections.abc import Callable
from fractions import Fraction
from pathlib import Path

import networkx
import pytest

import ldic

Cli = Callable[..., str]


def flags(options: dict[str, object]) -> list[str]:
    def flag(name: str, value: object) -> str:
        spelt = ",".join(map(str, value)) if isinstance(value, list) else value
        return "--" + name.replace("_", "-") + ("" if value is True else f"={spelt}")

    return [flag(name, value) for name, value in options.items()]


@pytest.mark.parametrize(
    ("command", "problem", "options"),
    [
        ("design", "cycle:5", {}),
        ("design", "cycle:5", {"locality": 1.1}),
        ("design", "cycle:4", {"avg_locality": Fraction(5, 4), "field": 3}),
        ("design", "cycle:5", {"localities": [1, 1, 1, 2, 3], "max_subpackets": 1}),
        ("design", "cycle:5", {"rate": "9/2", "field": "any"}),
        ("design", "cycle:5", {"locality": 1.5, "uneven_parts": True}),
        ("design", "cycle:4", {"scheme": "minrank"}),
        ("design", "random:20:0.5:1", {"locality": 1, "seed": 7, "threads": 2}),
        ("design", "caching:4:2", {"field": 256}),
        ("tradeoff", "circulant:5:1,2", {"seed": 3}),
        ("tradeoff", "random:5:0.5:2", {"measure": "avg", "field": 4}),
        ("bounds", "undirected-cycle:5", {}),
        ("bounds", "random:18:0.4:1", {"only": ["chromatic", "mais"], "seed": 2**64 - 1}),
    ],
)
def test_a_search_gives_the_same_bytes(
    cli: Cli, command: str, problem: str, options: dict[str, object]
) -> None:
    options = options | {"time_limit": 3600}
    getattr(ldic, command)(problem, **options).save("ours.json")
    cli(command, problem, *flags(options), "-o", "theirs.json")
    assert Path("ours.json").read_bytes() == Path("theirs.json").read_bytes()


def test_a_graph_gives_the_same_document_and_text_as_its_file(cli: Cli) -> None:
    graph = networkx.DiGraph([(2, 0), (0, 1), (1, 2)])
    Path("graph.json").write_text(json.dumps(networkx.node_link_data(graph)))
    curve = ldic.tradeoff(ldic.Problem(graph, sizes=[3, 2, 1]))
    assert curve.to_json() == cli("tradeoff", "graph.json", "--sizes=3,2,1", "--json")
    assert str(curve) == cli("tradeoff", "graph.json", "--sizes=3,2,1")


def test_whole_parts_are_those_of_files(cli: Cli) -> None:
    sizes = {"a": 7, "b": 5, "c": 4}
    for name, size in sizes.items():
        Path(name).write_bytes(bytes(size))
    problem = ldic.Problem("cycle:3", sizes=sizes.values())
    code = ldic.design(problem, locality=1.2, whole_parts=True)
    assert code.to_json() == cli("design", "cycle:3", "--locality=1.2", "--json", "--files", *sizes)


@pytest.mark.parametrize(
    ("name", "formats"),
    [
        ("problem", "json bar sets matrix edges digraph6 matrix-market dot"),
        ("designed-code", "json latex numpy matlab sage csv bar"),
        ("tradeoff-with-gap", "json latex csv pgfplots svg"),
        ("bounds", "json csv graph6"),
    ],
)
def test_the_exports_are_the_same(cli: Cli, root: Path, name: str, formats: str) -> None:
    path = root / "fixtures" / "v1" / f"{name}.json"
    for format in formats.split():
        assert ldic.load(path).export(format) == cli("show", path, "--to", format)


def test_a_line_of_a_batch_loads(cli: Cli) -> None:
    Path("list.txt").write_text("cycle:3..4\n")
    lines = cli("batch", "tradeoff", "list.txt").splitlines()
    assert list(map(ldic.load, lines)) == [ldic.tradeoff("cycle:3"), ldic.tradeoff("cycle:4")]


@pytest.mark.parametrize(
    ("problem", "options", "error"),
    [
        ("(1|1)", {}, ldic.InputError),
        ("(1|2),(2|", {}, ldic.InputError),
        ("cycel:3", {}, ldic.InputError),
        ("absent.txt", {}, ldic.InputError),
        ("cycle:3", {"locality": 0.5}, ldic.InputError),
        ("cycle:3", {"rate": 1}, ldic.NoAnswerError),
        ("complete:3", {"scheme": "cycle"}, ldic.NoAnswerError),
    ],
)
def test_an_error_has_the_same_message(
    cli: Cli, problem: str, options: dict[str, object], error: type[Exception]
) -> None:
    with pytest.raises(error) as caught:
        ldic.design(problem, **options)
    assert str(caught.value) == cli("design", problem, *flags(options))
