"""Nothing is timed here: what fails would never end, and meets `PATIENCE`."""

import multiprocessing
import subprocess
import sys
from concurrent.futures import Executor, ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial

import networkx
import pytest
from distributed import Client

import ldic

PATIENCE = 300
# The last is large enough for several threads.
GRAPHS = [networkx.cycle_graph("abcde"), networkx.grid_2d_graph(2, 2), networkx.complete_graph(20)]


def check_a_sweep(executor: Executor) -> None:
    curves = list(executor.map(ldic.tradeoff, GRAPHS))
    assert curves == list(map(ldic.tradeoff, GRAPHS))
    assert [curve.upper[-1][1] for curve in curves] == [2.5, 2, 1]
    assert [curve.problem.receivers for curve in curves] == list(map(tuple, GRAPHS))
    with pytest.raises(ldic.InputError, match="which it wants"):
        executor.submit(ldic.tradeoff, {1: [1]}).result(PATIENCE)


def test_a_sweep_runs_on_threads() -> None:
    with ThreadPoolExecutor(2) as executor:
        check_a_sweep(executor)


def test_a_sweep_runs_on_new_processes() -> None:
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as executor:
        check_a_sweep(executor)


@pytest.mark.skipif(sys.platform == "win32", reason="Windows does not fork")
def test_a_process_that_forks_after_a_search_can_search() -> None:
    curves = list(map(ldic.tradeoff, GRAPHS))
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.map_async(ldic.tradeoff, GRAPHS).get(PATIENCE) == curves


@pytest.mark.skipif(sys.platform == "win32", reason="Windows does not fork")
@pytest.mark.parametrize("threads", [1, None])
@pytest.mark.parametrize("problem", ["caching:2:1", "losses:20:30:0.2:1"])
def test_a_forked_process_repeats_a_search_that_restarts(problem: str, threads: int | None) -> None:
    search = partial(ldic.design, problem, scheme="stripes", field=256, threads=threads)
    code = search()
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(search).get(PATIENCE) == code


def test_a_sweep_runs_on_dask() -> None:
    local = {"host": "127.0.0.1", "dashboard_address": None, "worker_dashboard_address": None}
    http = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with Client(n_workers=1, threads_per_worker=2, scheduler_kwargs=http, **local) as client:
        check_a_sweep(client.get_executor())


def test_the_check_for_ctrl_c_never_cuts_a_tiny_search_short() -> None:
    assert len({ldic.tradeoff("cycle:4", time_limit=None) for _ in range(5000)}) == 1


def run(script: str) -> str:
    return subprocess.check_output([sys.executable, "-c", script], text=True, timeout=PATIENCE)


@pytest.mark.parametrize("problem", ["cycle:4", "random:16:0.5:1", "random:200:0.5:1"])
def test_ctrl_c_stops_a_search_that_has_let_go_of_the_lock(problem: str) -> None:
    script = f"""
import signal, threading, time
import ldic

signal.signal(signal.SIGINT, signal.default_int_handler)
try:
    threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
    while True:
        ldic.tradeoff({problem!r}, time_limit=None)
except KeyboardInterrupt:
    print(ldic.design("cycle:3").rate)

is_busy = True
while is_busy:
    before = time.process_time()
    time.sleep(0.5)
    is_busy = time.process_time() - before > 0.005
"""
    assert run(script) == "2\n"


def test_the_package_imports_no_other() -> None:
    script = """
import sys
before = set(sys.modules)
import ldic
ldic.tradeoff({1: [2], 2: [1]}).codes[0].encode([b"a", b"b"])
print({name.partition(".")[0] for name in set(sys.modules) - before} - sys.stdlib_module_names)
"""
    assert run(script) == "{'ldic'}\n"
