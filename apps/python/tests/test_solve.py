import itertools

import numpy as np
import pytest
import scipy.sparse as sp

import minorant

CHAIRS = "max\n 3 x + 2 y\nst\n wood: x + y <= 4\n paint: x <= 3\nend\n"


def test_a_file_gives_names_and_duals(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "-my chairs.lp").write_text(CHAIRS)
    solution = minorant.solve("-my chairs.lp", report="run.html")
    assert solution.values == pytest.approx({"x": 3, "y": 1})
    assert solution.duals.rows == pytest.approx([2, 1])
    assert (tmp_path / "run.html").exists()
    assert minorant.solve("-my chairs.lp", start=solution).iterations < solution.iterations


def test_an_infeasible_problem_has_its_proof():
    solution = minorant.solve({"costs": [1], "upper": 1, "rows": {"matrix": np.eye(1), "lower": 2}})
    assert solution.status == "infeasible"
    assert solution.dual_ray.rows[0] == pytest.approx(-solution.dual_ray.bounds[0])


@pytest.mark.parametrize(
    ("problem", "options", "message"),
    [
        ("missing.lp", {}, "no such file"),
        ({"costs": [np.nan]}, {}, "NaN"),
        ({"costs": [1], "lowr": 0}, {}, "lowr"),
        ({"costs": [1]}, {"time_limt": 1}, "time_limt"),
        ({"costs": [1]}, {"solution": "-"}, "standard streams"),
    ],
)
def test_bad_input_is_named(problem, options, message):
    with pytest.raises(minorant.InputError, match=message):
        minorant.solve(problem, **options)


def test_maxcut_of_each_form_matches_enumeration():
    weights = np.triu(np.random.default_rng(1).integers(4, size=(7, 7)), 1)
    edges = [(i, j, weights[i, j]) for i, j in np.argwhere(weights)]

    def weight_of(sides):
        return sum(weight for i, j, weight in edges if sides[i] != sides[j])

    class Network:
        nodes = "abcdefg"

        def edges(self, data, default):
            return [(self.nodes[i], self.nodes[j], weight) for i, j, weight in edges]

    best = max(map(weight_of, itertools.product((0, 1), repeat=7)))
    for graph in (edges, np.array(edges), weights + weights.T, sp.csr_array(weights + weights.T), Network()):
        cut = minorant.maxcut(graph)
        assert cut.incumbent == weight_of(cut.assignment) == best <= cut.objective
        assert set(cut.assignment) == {1, -1}
    with pytest.raises(minorant.InputError, match="symmetric"):
        minorant.maxcut(weights)


def test_decompose_bounds_more_tightly_than_the_linear_relaxation():
    # Each block can take one of its two items, although the linear relaxation takes one and a half.
    rows = {"matrix": [[2, 2, 0, 0], [0, 0, 2, 2], [1, 0, 1, 0]], "upper": [3, 3, 1]}
    problem = {"sense": "maximize", "costs": [5, 3, 4, 1], "lower": 0, "upper": 1, "integers": range(4), "rows": rows}
    named = {**problem, "rows": {**rows, "names": ["a", "b", "link"]}}
    for result in (minorant.decompose(problem, blocks=[[0], [1]]), minorant.decompose(named, blocks=[["a"], [1]])):
        assert (result.objective, result.incumbent) == pytest.approx((7, 7), abs=1e-4)
        assert result.x == pytest.approx([0, 1, 1, 0])


def test_nested_lists_are_a_matrix_or_edges():
    for nodes, cut in ((3, 2), (4, 4)):
        assert minorant.maxcut((1 - np.eye(nodes, dtype=int)).tolist()).incumbent == cut
    assert minorant.maxcut([[0, 1, 1], [1, 2, 1], [2, 0, 5]]).incumbent == 6


def test_integers_may_be_a_mask():
    problem = {"costs": [1, 1], "lower": 0.5, "integers": np.array([False, True])}
    assert minorant.solve(problem).x == pytest.approx([0.5, 1])


def test_an_error_in_a_dict_names_no_line():
    with pytest.raises(minorant.InputError, match=r'^In the problem: Unknown key "cost"'):
        minorant.solve({"costs": [1], "cost": 1})
