"""Each test runs a program of its own, as signals, forks and the end of the interpreter concern a whole process."""

import os
import subprocess
import sys
import textwrap

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="It looks for processes in /proc.")

PRELUDE = """
import os, pathlib, signal, threading, time
import numpy as np
import minorant

# A shell starts a job in the background with Ctrl-C ignored, and its children inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)

def children():
    stats = []
    for path in pathlib.Path("/proc").glob("[0-9]*/stat"):
        try:
            stats.append(path.read_text())
        except OSError:
            pass
    return [int(stat.split()[0]) for stat in stats if int(stat.rpartition(")")[2].split()[1]) == os.getpid()]

def least(bound):
    return minorant.solve({"costs": [1], "lower": bound}).objective
"""


def run(program, **environment):
    command = [sys.executable, "-c", PRELUDE + textwrap.dedent(program)]
    environment = os.environ | environment
    done = subprocess.run(command, capture_output=True, text=True, timeout=120, env=environment, start_new_session=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_one_process_serves_all_solves_is_replaced_if_it_dies_and_ends_with_python():
    last = run("""
        least(0)
        [first] = children()
        assert [round(least(k), 6) for k in range(5)] == list(range(5))
        assert children() == [first]
        os.kill(first, signal.SIGKILL)
        os.waitid(os.P_PID, first, os.WEXITED | os.WNOWAIT)
        assert round(least(7), 6) == 7
        print(*children())
    """)
    assert not os.path.exists(f"/proc/{int(last)}")


def test_ctrl_c_in_an_oracle_returns_the_best_point_and_leaves_no_process():
    run("""
        values = []
        def evaluate(y):
            if len(values) == 3:
                os.killpg(0, signal.SIGINT)
                time.sleep(60)
            values.append(np.abs(y - 1000).sum())
            return values[-1], np.sign(y - 1000)
        result = minorant.minimize(evaluate, 4)
        assert (result.status, result.value) == ("interrupted", min(values))
        assert children() == []
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    """)


def test_ctrl_c_in_a_search_returns_the_incumbent():
    run("""
        import re, sys
        class Presser:
            def write(self, text):
                if sys.stdout is self and re.search(r"objective \\d", text):
                    sys.stdout = sys.__stdout__
                    os.killpg(0, signal.SIGINT)
            def flush(self):
                pass
        # A market split, which no search finishes. Its slacks make every choice feasible.
        a = np.random.default_rng(1).integers(100, size=(6, 50))
        sides = a.sum(axis=1) // 2
        rows = {"matrix": np.hstack([a, np.eye(6), -np.eye(6)]), "lower": sides, "upper": sides}
        upper = [1] * 50 + [np.inf] * 12
        problem = {"costs": [0] * 50 + [1] * 12, "lower": 0, "upper": upper, "integers": range(50), "rows": rows}
        sys.stdout = Presser()
        result = minorant.solve(problem, start=[0] * 50 + [np.nan] * 12, verbose=True)
        assert result.status == "interrupted"
        assert np.allclose(rows["matrix"] @ result.x, sides)
        assert children() == []
    """)


def test_threads_and_forks_get_their_own_answers():
    run("""
        import concurrent.futures, multiprocessing
        least(0)
        with multiprocessing.get_context("fork").Pool(2) as pool:
            assert np.allclose(pool.map(least, range(8)), range(8), atol=1e-6)
        with concurrent.futures.ThreadPoolExecutor(2) as pool:
            assert np.allclose(list(pool.map(least, range(8))), range(8), atol=1e-6)
    """)


def test_without_node_the_error_says_how_to_get_it():
    printed = run(
        """
        try:
            least(0)
        except minorant.MinorantError as error:
            print(error)
        """,
        MINORANT_NODE="/missing/node",
    )
    assert "nodejs.org" in printed
