"""An index coding problem, in the two forms that the peers start from."""

from __future__ import annotations

from typing import Literal

import networkx as nx

Strategy = Literal[
    "largest_first",
    "random_sequential",
    "smallest_last",
    "independent_set",
    "connected_sequential_bfs",
    "connected_sequential_dfs",
    "saturation_largest_first",
]


class Problem:
    """`knows` has an arc i → j where i knows j. `interference` joins i and j unless both do."""

    def __init__(self, order: int, arcs: list[tuple[int, int]]) -> None:
        self.knows: nx.DiGraph[int] = nx.DiGraph()
        self.knows.add_nodes_from(range(order))
        self.knows.add_edges_from(arcs)
        self.interference: nx.Graph[int] = nx.complement(self.knows.to_undirected(reciprocal=True))

    def greedy_cliques(
        self, strategy: Strategy = "saturation_largest_first", interchange: bool = False
    ) -> list[list[int]]:
        """A cover by groups that all know each other: a colouring of the interference graph."""
        classes: dict[int, list[int]] = {}
        for vertex, colour in nx.greedy_color(self.interference, strategy, interchange).items():
            classes.setdefault(colour, []).append(vertex)
        return list(classes.values())
