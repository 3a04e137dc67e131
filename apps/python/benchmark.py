"""What the bridge costs: `python apps/python/benchmark.py`, with the package and CVXPY installed."""

import statistics
import time
from collections.abc import Callable
from typing import cast

import cvxpy as cp
import numpy as np
from numpy.typing import NDArray

import minorant
from minorant.cvxpy import Minorant

DIMENSION = 10_000
CALLS = 300
SOLVES = 100


def time_oracle() -> None:
    """The largest of many dense affine functions, so that every subgradient has all its entries."""
    random = np.random.default_rng(1)
    slopes, offsets = random.standard_normal((200, DIMENSION)), random.standard_normal(200)
    slopes -= slopes.mean(axis=0)
    own = 0.0

    def evaluate(y: NDArray[np.float64]) -> tuple[float, NDArray[np.float64]]:
        nonlocal own
        began = time.perf_counter()
        values = slopes @ y + offsets
        own += time.perf_counter() - began
        return values.max(), slopes[values.argmax()]

    minorant.minimize(evaluate, DIMENSION, max_oracle_calls=20)
    own, began = 0.0, time.perf_counter()
    result = minorant.minimize(evaluate, DIMENSION, max_oracle_calls=CALLS)
    whole = time.perf_counter() - began
    waiting = cast(dict[str, float], result.details["timings"])["oracle"]
    bridge, total = (1000 * (seconds - own) / result.oracle_calls for seconds in (waiting, whole))
    print(f"oracle of {DIMENSION:,} variables: {bridge:.2f} ms a call beyond its own time, {total:.2f} with the method")


def time_cvxpy(name: str, build: Callable[[NDArray[np.float64]], cp.Problem]) -> None:
    """All that follows CVXPY's compilation counts: the translation, the solve, and the way back."""
    random = np.random.default_rng(1)
    times = []
    for _ in range(SOLVES):
        problem = build(random.standard_normal((10, 5)))
        data, chain, inverse = problem.get_problem_data(Minorant())
        began = time.perf_counter()
        problem.unpack_results(chain.solve_via_data(problem, data), chain, inverse)
        times.append(1000 * (time.perf_counter() - began))
        if problem.status != cp.OPTIMAL:
            raise RuntimeError(f"A {name} ended as {problem.status}.")
    print(f"{name}: {statistics.median(times):.1f} ms a solve beyond CVXPY's own, {times[0]:.0f} for the first")


if __name__ == "__main__":
    time_oracle()
    x, z, s = cp.Variable(5), cp.Variable(5, boolean=True), cp.Variable((5, 5), PSD=True)
    time_cvxpy("linear program", lambda a: cp.Problem(cp.Minimize(cp.norm1(a @ x - 1))))
    time_cvxpy("quadratic program", lambda a: cp.Problem(cp.Minimize(cp.sum_squares(a @ x - 1)), [x >= 0]))
    time_cvxpy("semidefinite program", lambda a: cp.Problem(cp.Minimize(cp.trace(a.T @ a @ s)), [cp.diag(s) == 1]))
    time_cvxpy("integer program", lambda a: cp.Problem(cp.Maximize(abs(a[0]) @ z), [abs(a[1]) @ z <= 2]))
