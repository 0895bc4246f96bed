"""The rates of networkx's greedy colourings, alone and with cycle packing."""

from __future__ import annotations

import signal
from collections.abc import Iterator
from contextlib import contextmanager
from typing import get_args

import networkx as nx

from problem import Problem, Strategy

WITHOUT_INTERCHANGE = ("independent_set", "saturation_largest_first")
COLOURINGS = [
    *((name, False) for name in get_args(Strategy)),
    *((name, True) for name in get_args(Strategy) if name not in WITHOUT_INTERCHANGE),
]


def best_rates(problem: Problem, seconds: float) -> tuple[int, int, int]:
    """The best rates at localities 1 and 2, and the number of colourings that ran out of time.

    Every colouring is a clique cover. Each cycle among the receivers that it leaves alone saves
    one more symbol, and no receiver on a cycle reads more than two.
    """
    colouring = packing = len(problem.knows)
    unfinished = 0
    for strategy, interchange in COLOURINGS:
        try:
            with time_limit(seconds / (len(COLOURINGS) + 1)):
                cliques = problem.greedy_cliques(strategy, interchange)
                colouring = min(colouring, len(cliques))
                packing = min(packing, colouring)
                alone = [clique[0] for clique in cliques if len(clique) == 1]
                cycles = pack_cycles(nx.DiGraph(problem.knows.subgraph(alone)))
                packing = min(packing, len(cliques) - cycles)
        except TimeoutError:
            unfinished += 1
    return colouring, packing, unfinished


def pack_cycles(digraph: nx.DiGraph[int]) -> int:
    """Removes a shortest cycle until none is left, and counts them."""
    cycles, length = 0, 2
    while not nx.is_directed_acyclic_graph(digraph):
        if cycle := next(nx.simple_cycles(digraph, length_bound=length), None):
            digraph.remove_nodes_from(cycle)
            cycles += 1
        else:
            length += 1
    return cycles


@contextmanager
def time_limit(seconds: float) -> Iterator[None]:
    def strike(*_: object) -> None:
        raise TimeoutError

    signal.signal(signal.SIGALRM, strike)
    signal.setitimer(signal.ITIMER_REAL, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
