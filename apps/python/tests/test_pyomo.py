import pyomo.environ as pe
import pytest
from pyomo.gdp import Disjunction

import minorant
import minorant.pyomo


@pytest.fixture
def solver():
    return pe.SolverFactory("minorant")


@pytest.mark.parametrize("sign", [1, -1])
def test_duals_are_rates_of_change(solver, sign):
    model = pe.ConcreteModel()
    model.x = pe.Var(range(3), within=pe.NonNegativeReals)
    model.x[2].fix(1)
    model.cost = pe.Objective(expr=sign * (2 * model.x[0] + 3 * model.x[1]), sense=sign)
    model.demand = pe.Constraint(expr=pe.inequality(5, sum(model.x.values()), 9))
    model.dual, model.rc = pe.Suffix(direction=pe.Suffix.IMPORT), pe.Suffix(direction=pe.Suffix.IMPORT)
    results = solver.solve(model, load_solutions=False)
    assert model.x[0].value is None
    model.solutions.load_from(results)
    found = model.cost(), model.dual[model.demand], model.rc[model.x[1]]
    assert found == pytest.approx((8 * sign, 2 * sign, sign), abs=1e-6)


def test_quadratic_objective_and_row(solver):
    model = pe.ConcreteModel()
    model.x, model.y = pe.Var(), pe.Var()
    model.cost = pe.Objective(expr=(model.x + model.y - 4) ** 2)
    model.disc = pe.Constraint(expr=model.x**2 + model.x * model.y + model.y**2 <= 3)
    pe.assert_optimal_termination(solver.solve(model))
    assert (model.x(), model.y()) == pytest.approx((1, 1), abs=1e-3)


def plants():
    model = pe.ConcreteModel()
    model.plant = pe.Block(range(2))
    for plant in model.plant.values():
        plant.x = pe.Var(range(2), within=pe.Binary)
        plant.room = pe.Constraint(expr=2 * plant.x[0] + 2 * plant.x[1] <= 3)
    first, second = (plant.x for plant in model.plant.values())
    model.link = pe.Constraint(expr=first[0] + second[0] <= 1)
    model.profit = pe.Objective(expr=5 * first[0] + 3 * first[1] + 4 * second[0] + second[1], sense=pe.maximize)
    return model


@pytest.mark.parametrize("blocks", [lambda model: True, lambda model: model.plant, lambda model: [model.plant[0]]])
def test_blocks_go_to_decompose(solver, blocks):
    model = plants()
    results = solver.solve(model, blocks=blocks(model))
    assert isinstance(solver.result, minorant.Decomposition)
    assert model.profit() == pytest.approx(7)
    assert results.problem.lower_bound <= 7 + 1e-6 <= results.problem.upper_bound + 2e-6


def test_sets_and_infeasibility(solver):
    model = plants()
    model.one = pe.SOSConstraint(rule=lambda m: [m.plant[0].x[1], m.plant[1].x[0]], sos=1)
    solver.solve(model, warmstart=True)
    assert model.profit() == pytest.approx(6)
    model.more = pe.Constraint(expr=model.profit.expr >= 8)
    assert solver.solve(model).solver.termination_condition == pe.TerminationCondition.infeasible


def test_what_cannot_be_solved_is_refused(solver):
    model = plants()
    model.curve = pe.Constraint(expr=pe.sin(model.plant[0].x[0]) <= 0)
    with pytest.raises(minorant.InputError, match="curve"):
        solver.solve(model)
    model.either = Disjunction(expr=[[model.plant[0].x[0] == 0], [model.plant[0].x[1] == 0]])
    with pytest.raises(minorant.InputError, match="Disjunct"):
        solver.solve(model)
