import math

import numpy as np
import pytest
import scipy.sparse as sp
from scipy.optimize import linprog

import minorant
from minorant import Function, Outside


def distance(target):
    return lambda y: (np.abs(y - target).sum(), np.sign(y - target))


def test_bounds_rows_and_costs():
    # |a − 3| + |b − 3| + a/2 with a + b ≤ 2 and b ≤ 1.5 is least at (0.5, 1.5).
    for matrix in ([[1, 1]], sp.csr_array([[1, 1]])):
        result = minorant.minimize(distance(3), upper=[np.inf, 1.5], costs=[0.5, 0], rows=(matrix, None, 2), offset=1)
        assert result.status == "optimal"
        assert result.value == pytest.approx(5.25, abs=1e-5)
        assert result.point == pytest.approx([0.5, 1.5], abs=1e-4)


@pytest.mark.parametrize("is_batched", [False, True])
def test_recovered_primals_solve_the_relaxation(is_batched):
    random = np.random.default_rng(1)
    profits, uses, capacity = random.random((3, 4)), random.random((3, 2, 4)), np.array([1.5, 2.0])

    def block(k, y):
        x = (profits[k] - y @ uses[k] > 0).astype(float)
        return (profits[k] - y @ uses[k]) @ x, -uses[k] @ x, x.reshape(2, 2)

    functions = [Function() if is_batched else lambda y, k=k: block(k, y) for k in range(3)]
    evaluate_all = (lambda y: [block(k, y) for k in range(3)]) if is_batched else None
    result = minorant.minimize(functions, lower=0, costs=capacity, evaluate_all=evaluate_all, tolerance=1e-9)
    reference = linprog(-profits.ravel(), np.hstack(uses), capacity, bounds=(0, 1))
    assert result.value == pytest.approx(-reference.fun)
    assert result.primals[0].shape == (2, 2)
    assert np.ravel(result.primals) == pytest.approx(reference.x, abs=1e-5)


def test_primals_keep_their_form():
    def evaluate(y):
        return abs(y[0]), [1 if y[0] >= 0 else -1], ({("side", y[0] >= 0): 1}, 7)

    [(shares, constant)] = minorant.minimize(evaluate, start=[0.3]).primals
    assert shares == pytest.approx({("side", True): 0.5, ("side", False): 0.5}, abs=1e-4)
    assert constant == pytest.approx(7)


def test_transforms_and_the_kinds_of_answer():
    # 2|y₁ − 4| + |y₀ + y₁ − 1| on the domain y₁ ≤ 3 is least at (−2, 3).
    def first(z):
        return Outside(z[0] + 1, [1]) if z[0] > -1 + 1e-9 else [(z[0], {0: 1}), (-z[0], sp.csr_array([[-1]]))]

    functions = [Function(first, indices=[1], offset=-4, factor=2), Function(distance(1), matrix=[[1, 1]])]
    result = minorant.minimize(functions, 2)
    assert result.point == pytest.approx([-2, 3], abs=1e-4)


def test_an_infinite_value_shortens_the_step_and_hints_come_by_name():
    precisions = []

    def barrier(y, relative_precision):
        precisions.append(relative_precision)
        return math.inf if y[0] <= 0 else (y[0] - math.log(y[0]), 1 - 1 / y)

    assert minorant.minimize(barrier, start=[30.0]).value == pytest.approx(1, abs=1e-5)
    assert all(0 < precision < 1 for precision in precisions)


def test_an_exception_comes_back_as_itself():
    error, values = KeyError("mine"), []

    def evaluate(y):
        if len(values) == 2:
            raise error
        values.append(distance(50)(y)[0])
        return distance(50)(y)

    with pytest.raises(KeyError) as caught:
        minorant.minimize(evaluate, 3)
    assert caught.value is error
    assert error.minorant_result.value == min(values)


@pytest.mark.parametrize(
    ("answer", "kind", "message"),
    [
        ((math.nan, [0, 0]), minorant.OracleError, "NaN"),
        ((1, [0]), minorant.OracleError, "1 entr"),
        ((1, None), minorant.OracleError, "subgradient"),
        (1.0, TypeError, "must return"),
    ],
)
def test_a_bad_answer_is_named(answer, kind, message):
    with pytest.raises(kind, match=message):
        minorant.minimize(lambda y: distance(5)(y) if not y.any() else answer, 2)


def test_bad_options_leave_the_package_usable():
    with pytest.raises(minorant.InputError, match="time_limit"):
        minorant.minimize(distance(1), 2, time_limit=-1)
    with pytest.raises(minorant.InputError, match="dimension"):
        minorant.minimize(distance(1))
    with pytest.raises(minorant.InputError, match="evaluate_all"):
        minorant.minimize(distance(1), 2, threads=2)
    assert minorant.minimize(lambda y: (abs(y - 1), np.sign(y - 1)), 1).status == "optimal"


def test_a_checkpoint_is_resumed(tmp_path):
    path = tmp_path / "run.checkpoint"
    first = minorant.minimize(distance(np.arange(5)), 5, max_oracle_calls=2, checkpoint=path)
    assert first.status == "iteration_limit"
    assert minorant.minimize(distance(np.arange(5)), 5, resume=path).value < 1e-5


def test_an_oracle_may_solve():
    def evaluate(y):
        inner = minorant.solve({"sense": "maximize", "costs": y - 2, "lower": -1, "upper": 1})
        return inner.objective, inner.x

    assert minorant.minimize(evaluate, 2).point == pytest.approx([2, 2], abs=1e-4)


def test_a_fault_at_the_first_call_has_no_result():
    for function, kind in ((lambda y: (math.nan, y), minorant.OracleError), (lambda y: {}[0], KeyError)):
        with pytest.raises(kind) as caught:
            minorant.minimize(function, 2)
        assert caught.value.minorant_result is None


@pytest.mark.parametrize(("answer", "message"), [((1, [1j, 0]), "complex"), (([0, 1], 1), "must return")])
def test_no_part_of_an_answer_is_dropped(answer, message):
    with pytest.raises(TypeError, match=message):
        minorant.minimize(lambda y: answer, 2)


@pytest.mark.parametrize("shape", [(1, 3), (3, 1), (3,)])
def test_a_sparse_subgradient_stays_sparse(shape, monkeypatch):
    def function(z):
        halves = np.sign(z[2] - 4).repeat(2) / 2
        return abs(z[2] - 4), sp.coo_array((halves, np.unravel_index([2, 2], shape)), shape=shape)

    with pytest.raises(minorant.OracleError, match="3 entries"):
        minorant.minimize(function, 4)
    monkeypatch.setattr(sp.coo_array, "toarray", lambda _: pytest.fail("It was made dense."))
    for part in (Function(function, indices=[3, 2, 1]), Function(function, matrix=sp.eye(4).tocsr()[[3, 2, 1]])):
        assert minorant.minimize(part, 4).point == pytest.approx([0, 4, 0, 0], abs=1e-5)
