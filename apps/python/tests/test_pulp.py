import pulp
import pytest

from minorant.pulp import Minorant

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")


def chairs(category):
    problem = pulp.LpProblem("chairs", pulp.LpMaximize)
    x, y = (pulp.LpVariable(name, 0, cat=category) for name in "xy")
    wood, paint = 6 * x + 4 * y <= 25, x + 2 * y <= 6
    problem += 5 * x + 4 * y + 1
    problem += wood
    problem += paint
    return problem, x, y, wood


def test_integers_and_their_relaxation():
    problem, x, y, wood = chairs("Integer")
    assert problem.solve(Minorant(msg=False, timeLimit=60, gapRel=0)) == pulp.LpStatusOptimal
    assert (x.value(), y.value(), wood.slack, wood.pi) == (4, 0, 1, None)
    problem.solve(Minorant(msg=False, warmStart=True).copy())
    assert problem.objective.value() == 21
    problem.solve(Minorant(msg=False, mip=False))
    assert (x.value(), y.value(), wood.pi, x.dj) == pytest.approx((3.25, 1.375, 0.75, 0))


def test_a_special_ordered_set_holds():
    problem, x, y, _ = chairs("Continuous")
    problem.sos1["one"] = {x: 1, y: 2}
    problem.solve(Minorant(msg=False))
    assert (x.value(), y.value()) == pytest.approx((25 / 6, 0))


def test_statuses_and_a_problem_without_an_objective():
    problem, x = pulp.LpProblem(), pulp.LpVariable("x")
    problem += x == 2
    assert problem.solve(Minorant(msg=False)) == pulp.LpStatusOptimal
    assert x.value() == 2
    problem += x >= 3
    assert problem.solve(Minorant(msg=False)) == pulp.LpStatusInfeasible
    assert x.value() is None
    problem = pulp.LpProblem()
    problem += x
    assert problem.solve(Minorant(msg=False)) == pulp.LpStatusUnbounded
