"""Measures what Python adds to a sweep and to encoding, and checks that the answers are the same.

Run it with the package installed from this checkout. It builds the Rust side with cargo.
"""

import argparse
import json
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from itertools import combinations, permutations
from pathlib import Path

import ldic

RECEIVERS = 4
MESSAGE_BYTES = 100_000_000
MOST_RATIO = 1.2

Timer = Callable[[], float]


def built(target: str) -> str:
    """The path of a program that cargo builds."""
    # With both packages named, the two programs share one build of the libraries.
    packages = ["--package=ldic-cli", "--package=ldic-py"]
    command = ["cargo", "build", "--release", "--quiet", "--message-format=json", *packages, target]
    lines = subprocess.check_output(command, cwd=Path(__file__).parent).splitlines()
    return str(next(filter(None, (json.loads(line).get("executable") for line in lines))))


def problems() -> list[str]:
    """One problem from each isomorphism class, in bar notation."""
    names = range(1, RECEIVERS + 1)
    pairs = list(permutations(names, 2))
    classes = {
        min(tuple(sorted((new[i - 1], new[j - 1]) for i, j in arcs)) for new in permutations(names))
        for count in range(len(pairs) + 1)
        for arcs in combinations(pairs, count)
    }
    return [
        ",".join(f"({i}|{','.join(str(j) for j in names if (i, j) in arcs)})" for i in names)
        for arcs in sorted(classes)
    ]


def timed(work: Callable[[], object]) -> float:
    """The seconds that the work takes, without those for freeing its result."""
    started = time.perf_counter()
    _result = work()
    return time.perf_counter() - started


def sweep(folder: Path) -> tuple[str, Timer, Timer]:
    texts, listing = problems(), folder / "problems.txt"
    listing.write_text("\n".join(texts))
    command = [built("--bin=ldic"), "batch", "tradeoff", str(listing), "--threads", "1"]

    def in_python() -> list[str]:
        return [ldic.tradeoff(text, threads=1).to_json() for text in texts]

    def in_rust() -> list[bytes]:
        return subprocess.check_output(command).splitlines()

    if [ldic.load(line.decode()).to_json() for line in in_rust()] != in_python():
        sys.exit("the documents differ from those of ldic batch")
    name = f"The curves of {len(texts)} problems, as JSON"
    return name, lambda: timed(in_python), lambda: timed(in_rust)


def encoding(folder: Path, problem: str, field: int) -> tuple[str, Timer, Timer]:
    code, path = ldic.design(problem, field=field), folder / f"code-{field}.json"
    code.save(path)
    length = MESSAGE_BYTES // len(code.problem.messages)
    messages = [b"\x01" * length for _ in code.problem.messages]
    command = [built("--example=encode"), str(path), str(length)]
    code.encode(messages)
    return (
        f"Encoding {MESSAGE_BYTES // 10**6} MB, `{problem}` over GF({field})",
        lambda: timed(lambda: code.encode(messages)),
        lambda: float(subprocess.check_output(command)),
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=21, help="how often each side runs, in turn")
    runs, ratios = parser.parse_args().runs, []
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        cases = [
            sweep(folder),
            encoding(folder, "cycle:5", 2),
            encoding(folder, "circulant:10:1..4", 256),
        ]
        print(f"| Median of {runs} runs | Python, ms | Rust, ms | Ratio |")
        print("| --- | ---: | ---: | ---: |")
        for case, in_python, in_rust in cases:
            times = [(in_python(), in_rust()) for _ in range(runs)]
            python, rust = map(statistics.median, zip(*times, strict=True))
            ratios.append(python / rust)
            print(f"| {case} | {python * 1000:.1f} | {rust * 1000:.1f} | {ratios[-1]:.2f} |")
    if max(ratios) > MOST_RATIO:
        sys.exit(f"Python takes more than {MOST_RATIO} times as long")


if __name__ == "__main__":
    main()
