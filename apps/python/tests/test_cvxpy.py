import cvxpy as cp
import numpy as np
import pytest
from cvxpy.tests import solver_test_helpers

from minorant.cvxpy import Minorant

# One needs the solver SDPA, and the other CVXPY's interface for quadratic solvers.
FOR_OTHERS = {"test_lp_7", "test_qp_bound_attr"}
STANDARD = {
    f"{group}.{name}": getattr(tests, name)
    for group, tests in vars(solver_test_helpers).items()
    if group.startswith("StandardTest")
    for name in vars(tests)
    if name.startswith("test_") and name not in FOR_OTHERS
}


@pytest.mark.parametrize("name", STANDARD)
def test_standard(name):
    STANDARD[name](Minorant())


def test_all_cones_in_one_problem_have_their_duals():
    c = np.array([[2.0, 1.0, 0.5], [1.0, 3.0, -1.0], [0.5, -1.0, 4.0]])
    t, u, v, w = (cp.Variable() for _ in range(4))
    constraints = [
        c - t * np.eye(3) >> 0,
        cp.ExpCone(cp.Constant(1), cp.Constant(1), u),
        cp.SOC(v, cp.Constant([3, 4])),
        cp.PowCone3D(4, 9, w, 0.5),
    ]
    problem = cp.Problem(cp.Maximize(t - u - v + w), constraints)
    values, vectors = np.linalg.eigh(c)
    assert problem.solve(solver=Minorant()) == pytest.approx(values[0] - np.e - 5 + 6, abs=1e-6)
    assert constraints[0].dual_value == pytest.approx(np.outer(vectors[:, 0], vectors[:, 0]), abs=1e-3)
    assert np.ravel(constraints[1].dual_value) == pytest.approx([-np.e, 0, 1], abs=1e-3)


def test_a_matrix_variable_reaches_the_low_rank_method():
    n = 200
    left, right = np.random.default_rng(1).integers(n // 2, size=(2, 4 * n))
    x = cp.Variable((n, n), PSD=True)
    problem = cp.Problem(cp.Maximize(cp.sum(1 - x[2 * left, 2 * right + 1]) / 2), [cp.diag(x) == 1])
    assert problem.solve(solver=Minorant(), tolerance=1e-4) == pytest.approx(4 * n, abs=0.2)
    assert problem.solver_stats.extra_stats.method == "lowrank"


def test_a_warm_start_saves_iterations():
    a = np.random.default_rng(1).standard_normal((30, 10))
    x, b = cp.Variable(10), cp.Parameter(30, value=np.ones(30))
    problem = cp.Problem(cp.Minimize(cp.norm1(a @ x - b)))
    problem.solve(solver=Minorant())
    b.value = b.value + 1e-3 * a[:, 0] ** 2
    warm = problem.solve(solver=Minorant()), problem.solver_stats.num_iters
    cold = problem.solve(solver=Minorant(), warm_start=False), problem.solver_stats.num_iters
    assert warm[0] == pytest.approx(cold[0])
    assert warm[1] < cold[1]


@pytest.mark.filterwarnings("ignore:Solution may be inaccurate")
def test_statuses():
    x, z = cp.Variable(), cp.Variable(integer=True)
    for problem, options, status in [
        (cp.Problem(cp.Minimize(x), [x >= 1, x <= 0]), {}, cp.INFEASIBLE),
        (cp.Problem(cp.Minimize(z), [2 * z == 1]), {}, cp.INFEASIBLE),
        (cp.Problem(cp.Minimize(x), [x <= 0]), {}, cp.UNBOUNDED),
        (cp.Problem(cp.Minimize(x)), {}, cp.UNBOUNDED),
        (cp.Problem(cp.Minimize(cp.exp(x) - 3 * x)), {"max_iterations": 1}, cp.USER_LIMIT),
    ]:
        problem.solve(solver=Minorant(), **options)
        assert problem.status == status


def test_a_limit_without_a_solution_is_named():
    a, z = np.random.default_rng(0).integers(0, 100, (5, 40)), cp.Variable(40, boolean=True)
    with pytest.raises(cp.SolverError, match="time limit before"):
        cp.Problem(cp.Minimize(0), [a @ z == a.sum(axis=1) // 2]).solve(solver=Minorant(), time_limit=0)
