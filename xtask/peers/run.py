"""Runs one peer on one problem, for `cargo xtask bench`.

It reads a line of JSON, prints `ready` when the clock starts, and then prints `[answer, seconds]`
or `out of memory`. It stays until its input closes, so that the caller can read its peak memory.
The caller kills it at the time limit.
"""

import json
import random
import resource
import sys
import time
from collections.abc import Callable

import chromatic
import greedy
import minrank
from problem import Problem

PENTAGON = [(i, (i + step) % 5) for i in range(5) for step in (1, 4)]


def main() -> None:
    request = json.loads(sys.stdin.readline())
    peers: dict[str, Callable[[Problem], object]] = {
        "listing": chromatic.by_listing,
        "column generation": chromatic.by_column_generation,
        "CaDiCaL": minrank.by_factorisation,
        "two reads": lambda problem: minrank.by_factorisation(problem, reads=2),
        "greedy": lambda problem: greedy.best_rates(problem, request["seconds"]),
    }
    solve = peers[request["peer"]]
    problem = Problem(request["order"], request["arcs"])
    # Libraries load and compile parts of themselves on first use, which is not to be timed.
    solve(Problem(5, PENTAGON))
    random.seed(0)
    resource.setrlimit(resource.RLIMIT_AS, (request["megabytes"] * 10**6,) * 2)
    print("ready", flush=True)
    start = time.perf_counter()
    try:
        answer = solve(problem)
        line = json.dumps([answer, time.perf_counter() - start])
    except MemoryError:
        line = "out of memory"
    print(line, flush=True)
    sys.stdin.read()


if __name__ == "__main__":
    main()
