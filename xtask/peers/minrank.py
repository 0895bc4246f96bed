"""The min-rank over GF(2), by asking CaDiCaL for ever thinner factors of a fitting matrix."""

from itertools import combinations, count, product

from pysat.solvers import Cadical195

from problem import Problem


def by_factorisation(problem: Problem, reads: int | None = None) -> int:
    """Descends from a greedy clique cover, so that only the last call is unsatisfiable."""
    rank = len(problem.greedy_cliques())
    while rank > 1 and has_rank(problem, rank - 1, reads):
        rank -= 1
    return rank


def has_rank(problem: Problem, rank: int, reads: int | None) -> bool:
    """Whether some product of an n-by-rank and a rank-by-n matrix fits the digraph.

    With `reads`, no row of the first has more ones than that.
    """
    fresh = count(1)
    left = [[next(fresh) for _ in range(rank)] for _ in problem.knows]
    right = [[next(fresh) for _ in range(rank)] for _ in problem.knows]
    with Cadical195() as solver:

        def conjunction(a: int, b: int) -> int:
            c = next(fresh)
            solver.append_formula([[-c, a], [-c, b], [c, -a, -b]])
            return c

        def parity(a: int, b: int) -> int:
            c = next(fresh)
            solver.append_formula([[-c, a, b], [-c, -a, -b], [c, -a, b], [c, a, -b]])
            return c

        for i, j in product(problem.knows, repeat=2):
            if not problem.knows.has_edge(i, j):
                entry, *terms = map(conjunction, left[i], right[j])
                for term in terms:
                    entry = parity(entry, term)
                solver.add_clause([entry if i == j else -entry])
        if reads is not None:
            too_many = (chosen for row in left for chosen in combinations(row, reads + 1))
            solver.append_formula([[-entry for entry in chosen] for chosen in too_many])
        return bool(solver.solve())
