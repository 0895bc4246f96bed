from fractions import Fraction
from itertools import count
from pathlib import Path

import networkx
import numpy
import pandas
import pytest

import ldic

BAR = "(1|2,3),(2|3),(3|1)"
MATRIX = [[0, 1, 1], [0, 0, 1], [1, 0, 0]]


@pytest.mark.parametrize(
    "source",
    [
        "&BX_",
        {1: {2, 3}, 2: {3}, 3: {1}},
        {3: [1], 2: (3,), 1: numpy.array([3, 2])},
        [({1}, {2, 3}), ([2], [3]), (3, [1])],
        [[2, 3], [3], [1]],
        MATRIX,
        numpy.array(MATRIX),
        numpy.array(MATRIX, dtype=float),
        numpy.array(MATRIX, dtype=bool),
        numpy.array(MATRIX).view(numpy.matrix),
        numpy.array(MATRIX) + numpy.eye(3),
        2 * numpy.array(MATRIX) + numpy.eye(3),
        pandas.DataFrame(MATRIX, index=[1, 2, 3], columns=[1, 2, 3]).iloc[::-1],
        networkx.DiGraph([(3, 1), (2, 3), (1, 3), (1, 2)]),
        networkx.MultiDiGraph([(1, 2), (1, 2), (1, 3), (2, 3), (3, 1)]),
        ldic.Problem(BAR),
    ],
)
def test_every_form_is_the_same_problem(source: object) -> None:
    problem = ldic.Problem(source)
    assert problem.knows == {1: (2, 3), 2: (3,), 3: (1,)}
    assert problem == ldic.Problem(BAR)
    assert str(problem) == BAR


def test_a_file_is_read_by_path_or_by_name_also_in_utf_16() -> None:
    Path("network").write_text("ann -> bob\nbob -> ann\n", encoding="utf-16")
    assert ldic.Problem("network").knows == {"ann": ("bob",), "bob": ("ann",)}
    assert ldic.Problem(Path("network")) == ldic.Problem("network")


def test_the_options_say_what_the_arcs_mean() -> None:
    arcs = networkx.DiGraph([(1, 2), (2, 3), (3, 4), (4, 1)])
    assert str(ldic.Problem(arcs, transpose=True)) == "(1|4),(2|1),(3|2),(4|3)"
    assert str(ldic.Problem(arcs, undirected=True)) == "(1|2,4),(2|1,3),(3|2,4),(4|1,3)"
    assert str(ldic.Problem(arcs.to_undirected(), interference=True)) == "(1|3),(2|4),(3|1),(4|2)"
    lost = numpy.array([[1, 1, 0], [0, 0, 1]])
    assert str(ldic.Problem(lost, format="losses")) == "(1,2|3),(3|1,2)"


def test_labels_of_any_type_come_back_in_results() -> None:
    a, b, c, d = (0, 1), frozenset("x"), 1, "1"
    graph = networkx.DiGraph([(a, b), (b, c), (c, d), (d, a)])
    code = ldic.design(graph, localities={d: 2, c: 1, b: 1, a: 2}, max_subpackets=1)
    assert code.problem.receivers == (a, b, c, d)
    assert code.localities[b] == code.localities[c] == 1
    symbols = code.encode({d: b"d", c: b"c", b: b"b", a: b"a"})
    assert code.decode(symbols, a, {b: b"b"}) == {a: b"a"}
    assert code.decode(symbols, c, {d: b"d"}) == {c: b"c"}
    assert set(ldic.bounds(graph)["mais"].witness["acyclic_set"]) < {a, b, c, d}
    assert networkx.utils.graphs_equal(networkx.DiGraph(code.problem.knows), graph)


def test_numbers_and_names_stay_labels_in_a_file() -> None:
    for graph in networkx.cycle_graph(3), networkx.cycle_graph("abc"):
        assert ldic.load(ldic.Problem(graph).to_json()).messages == tuple(graph)


def test_general_demands_count_their_receivers_from_one() -> None:
    sizes = {"news": 0.1, "film": Fraction(7, 2), "quiz": "1/3"}
    problem = ldic.Problem([({"news", "film"}, {"quiz"}), ("quiz", ["film"])], sizes=sizes)
    assert problem.wants == {1: ("film", "news"), 2: ("quiz",)}
    assert problem.sizes == {name: Fraction(str(size)) for name, size in sizes.items()}


def test_a_message_that_is_no_key_has_a_receiver_that_knows_nothing() -> None:
    assert ldic.Problem({"a": {"b"}}).knows == {"a": ("b",), "b": ()}


@pytest.mark.parametrize("weight", [2, -1])
def test_a_weight_does_not_turn_adjacency_into_a_fitting_pattern(weight: int) -> None:
    graph = networkx.cycle_graph(5)
    graph.edges[0, 1]["weight"] = weight
    array = networkx.to_numpy_array(graph, dtype=int)
    for source in array, array.tolist(), networkx.to_pandas_adjacency(graph):
        with pytest.raises(ldic.InputError, match="write 1 for each weight"):
            ldic.Problem(source)
    assert ldic.bounds(array != 0)["rate"].upper == Fraction(5, 2)
    pattern = numpy.array([[1, 1, weight], [weight, 0, 1]])
    assert str(ldic.Problem(pattern, format="matrix")) == "(1,2|3),(3|1)"


def test_a_series_goes_by_its_index() -> None:
    sizes = pandas.Series({"b": 2, "a": 3})
    assert ldic.Problem({"a": ["b"], "b": []}, sizes=sizes).sizes == {"a": 3, "b": 2}
    with pytest.raises(ldic.InputError, match="there is no message 0"):
        ldic.Problem(BAR, sizes=pandas.Series([1, 2, 3]))
    with pytest.raises(ldic.InputError, match="message 1 twice"):
        ldic.Problem(BAR, sizes=pandas.Series([1, 2, 3, 4], index=[1, 1, 2, 3]))
    with pytest.raises(ldic.InputError, match="not set"):
        ldic.Problem(BAR, sizes={4, 5, 6})


def test_a_warning_points_at_the_caller() -> None:
    with pytest.warns(UserWarning, match="self-loops are dropped, as at 'a'") as caught:
        curve = ldic.tradeoff(networkx.Graph(["aa", "ab"]))
    assert curve.problem.knows == {"a": ("b",), "b": ("a",)}
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (None, "not NoneType"),
        (count(), "not count"),
        (b"(1|2),(2|1)", "not bytes"),
        ("", "empty"),
        ("[" * 100_000, "line 1"),
        ('{"messages":' + "[" * 100_000, "line 1"),
        ("cycle:99999999999", "limit"),
        ("absent.csv", "absent.csv: there is no such file"),
        (Path("."), "directory"),
        ([], "no receivers"),
        ({}, "no receivers"),
        (networkx.Graph(), "no receivers"),
        (networkx.empty_graph(10_001), "10001 receivers"),
        ({1: 2}, "must be a set or a list"),
        ({1: [[2]]}, "hashable"),
        ({1: count(2)}, "than the limit"),
        ({"a": ["a"]}, r"^receiver 1 knows message 1, which it wants \(counting from 1"),
        ([([], [1])], "^receiver 1 wants no message$"),
        ([(1, 2), (1, 3), (2, 1)], "could be arcs"),
        ([(1, 2), (2, 3)], "could be arcs"),
        (networkx.cycle_graph(5).edges(), "pass the graph itself"),
        (networkx.cycle_graph(5, networkx.MultiDiGraph).edges, "pass the graph itself"),
        (networkx.cycle_graph(5).nodes(), "pass the graph itself"),
        (dict(networkx.cycle_graph(5).edges), "pass the graph itself"),
        ({"a": {"b+c"}, "b": {"a"}, "c": {"a"}}, "coded side information"),
        ([("x1", ["x2+x3"]), ("x2", ["x1"])], "coded side information"),
        (range(10**12), "limit"),
        (numpy.zeros(3), "two dimensions"),
        (numpy.array([[0, 1], [0.5, 0]]), "^row 2"),
        (numpy.broadcast_to(0, (10**6, 10**6)), "limit"),
    ],
    ids=lambda value: str(value)[:20] if isinstance(value, str) else "",
)
def test_bad_input_names_its_cause(source: object, cause: str) -> None:
    with pytest.raises(ldic.InputError, match=cause):
        ldic.Problem(source)
