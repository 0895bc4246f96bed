"""The fractional chromatic number, as a covering program over independent sets on HiGHS."""

from __future__ import annotations

import random
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import chain

import networkx as nx
import numpy as np
from highspy import Highs, HighsModelStatus, HighsVarType, ObjSense, kHighsInf

from problem import Problem

TOLERANCE = 1e-6
PRIMAL_SIMPLEX = 4
# Greedy pricing tries this many orders at a time, and gives up after this many batches.
ORDERS, BATCHES = 5, 10
# Up to this order or above this density, networkx's clique search beats an integer program.
SMALL, DENSE = 64, 0.25


def by_listing(problem: Problem) -> float:
    """One column for each maximal independent set."""
    graph = problem.interference
    master = Master(len(graph))
    master.add(list(nx.find_cliques(nx.complement(graph))))
    return master.solve()[0]


def by_column_generation(problem: Problem) -> float:
    """A warm-started master, priced greedily and only then exactly."""
    graph = problem.interference
    pricing, master = Pricing(graph), Master(len(graph))
    master.highs.setOptionValue("simplex_strategy", PRIMAL_SIMPLEX)
    clique = pricing.greedy_clique()
    columns = [pricing.maximal(members) for members in problem.greedy_cliques()]
    while True:
        master.add(columns)
        value, prices = master.solve()
        if value <= clique + TOLERANCE:
            return value
        columns = pricing.greedy(prices) or pricing.exact(prices)
        if not columns:
            return value


def quiet_solver() -> Highs:
    highs = Highs()  # type: ignore[no-untyped-call]
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    return highs


class Master:
    """The least weight on the sets so far that covers every vertex once."""

    def __init__(self, order: int) -> None:
        self.highs = quiet_solver()
        for _ in range(order):
            self.highs.addRow(1, kHighsInf, 0, np.empty(0, np.int32), np.empty(0))

    def add(self, sets: Sequence[Sequence[int]]) -> None:
        count = len(sets)
        starts = np.cumsum([0, *map(len, sets)], dtype=np.int32)[:-1]
        rows = np.fromiter(chain.from_iterable(sets), np.int32)
        costs, lower, upper = np.ones(count), np.zeros(count), np.full(count, kHighsInf)
        self.highs.addCols(count, costs, lower, upper, len(rows), starts, rows, np.ones(len(rows)))

    def solve(self) -> tuple[float, list[float]]:
        """The value, and the price of each vertex."""
        self.highs.run()
        status = self.highs.getModelStatus()
        if status == HighsModelStatus.kMemoryLimit:
            raise MemoryError
        if status != HighsModelStatus.kOptimal:
            raise RuntimeError(f"HiGHS ended with {status}")
        return self.highs.getObjectiveValue(), list(self.highs.getSolution().row_dual)


class Pricing:
    """Finds independent sets whose prices sum to more than 1."""

    def __init__(self, graph: nx.Graph[int]) -> None:
        self.graph = graph
        self.vertices = range(len(graph))
        self.neighbours = [set(graph[vertex]) for vertex in self.vertices]

    def maximal(self, first: Iterable[int]) -> tuple[int, ...]:
        """The independent set that takes these vertices in order, and then any others."""
        chosen, barred = [], set[int]()
        for vertex in chain(first, self.vertices):
            if vertex not in barred:
                chosen.append(vertex)
                barred.add(vertex)
                barred |= self.neighbours[vertex]
        return tuple(sorted(chosen))

    def grow_clique(self, clique: list[int]) -> list[int]:
        candidates = set.intersection(*(self.neighbours[vertex] for vertex in clique))
        while candidates:
            clique.append(max(candidates, key=lambda vertex: len(self.neighbours[vertex])))
            candidates &= self.neighbours[clique[-1]]
        return clique

    def greedy_clique(self) -> int:
        """A lower bound, which spares the last exact pricing when the master reaches it."""
        return max(len(self.grow_clique([vertex])) for vertex in self.vertices)

    def greedy(self, prices: list[float]) -> list[tuple[int, ...]]:
        def attempt(noise: float) -> tuple[int, ...]:
            keys = [-price * (1 + noise * random.random()) for price in prices]
            return self.maximal(sorted(self.vertices, key=keys.__getitem__))

        for _ in range(BATCHES):
            if found := improving({attempt(step / 2) for step in range(ORDERS)}, prices):
                return found
        return []

    def exact(self, prices: list[float]) -> list[tuple[int, ...]]:
        suits_cliques = len(self.graph) <= SMALL or nx.density(self.graph) > DENSE
        search = self.by_clique_search if suits_cliques else self.by_program
        return improving([self.maximal(members) for members in search(prices)], prices)

    def by_clique_search(self, prices: list[float]) -> list[list[int]]:
        priced = [vertex for vertex in self.vertices if prices[vertex] > 0]
        complement = self.complement.subgraph(priced).copy()
        for vertex in priced:
            complement.nodes[vertex]["weight"] = round(prices[vertex] * 1e9)
        return [nx.max_weight_clique(complement)[0]]

    @cached_property
    def complement(self) -> nx.Graph[int]:
        return nx.complement(self.graph)

    def by_program(self, prices: list[float]) -> list[list[int]]:
        order = len(prices)
        self.program.changeColsCost(order, np.arange(order, dtype=np.int32), np.array(prices))
        self.program.run()
        taken = self.program.getSolution().col_value
        return [[vertex for vertex in self.vertices if taken[vertex] > 0.5]]

    @cached_property
    def program(self) -> Highs:
        """At most one vertex from each clique of a cover of the edges."""
        highs = quiet_solver()
        highs.setOptionValue("mip_rel_gap", 0.0)
        # Any set that is clearly worth adding will do.
        highs.setOptionValue("objective_target", 1.01)
        highs.changeObjectiveSense(ObjSense.kMaximize)
        for vertex in self.vertices:
            highs.addVar(0, 1)
            highs.changeColIntegrality(vertex, HighsVarType.kInteger)
        covered = [set[int]() for _ in self.vertices]
        for a, b in self.graph.edges:
            if b not in covered[a]:
                clique = self.grow_clique([a, b])
                highs.addRow(0, 1, len(clique), np.array(clique, np.int32), np.ones(len(clique)))
                for vertex in clique:
                    covered[vertex].update(clique)
        return highs


def improving(sets: Iterable[tuple[int, ...]], prices: list[float]) -> list[tuple[int, ...]]:
    return [members for members in sets if sum(prices[v] for v in members) > 1 + TOLERANCE]
