import operator
import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Protocol, TypeAlias, cast, runtime_checkable

import numpy as np
from numpy.typing import ArrayLike

from ._errors import InputError
from ._results import Cut, Decomposition, Solution
from ._run import run
from ._wire import Fields, Sparse, Vector, dumps

Path: TypeAlias = str | os.PathLike[str]
Edge: TypeAlias = tuple[int, int] | tuple[int, int, float]


@runtime_checkable
class Network(Protocol):
    """A graph of NetworkX."""

    @property
    def nodes(self) -> Iterable[object]: ...
    def edges(self, *, data: str, default: float) -> Iterable[tuple[object, object, float]]: ...


def solve(problem: Path | Fields, *, start: Solution | ArrayLike | None = None, **options: object) -> Solution:
    """Solves a linear, quadratic, conic, semidefinite or mixed-integer problem.

    `problem` is a file, or a dict with the keys of a JSON problem, which may hold arrays and sparse matrices.
    `start` is an earlier solution or a guess at the variables, in which NaN leaves one open.
    `options` are those of the command line, such as `tolerance`, `time_limit` and `method`.
    """
    name, files = _input(problem)
    known = start.details if isinstance(start, Solution) else {"x": start}
    if known.get("x") is not None:
        x = np.asarray(known["x"], float).ravel()
        stored = {"formatVersion": 1, "kind": "conic", "status": "interrupted", "method": "none"}
        text = dumps({**stored, "x": x, "duals": known.get("duals")})
        files["<start>"] = text.replace("NaN", "null")
        options["start"] = "<start>"
    return Solution(run(["solve", name], options, files))


def decompose(
    problem: Path | Fields, *, blocks: Path | Iterable[Iterable[int | str]] | None = None, **options: object
) -> Decomposition:
    """Bounds a problem by solving its blocks apart, and looks for a good solution.

    `problem` is as for `solve`, or a file of SMPS. `blocks` is a .dec file, "auto", or for each block a list of its
    rows, by name, or by index if `problem` is a dict. Rows in no block link the blocks.
    """
    name, files = _input(problem)
    if blocks is not None and not isinstance(blocks, str | os.PathLike):
        rows = cast(Fields, problem.get("rows", {})) if isinstance(problem, Mapping) else {}
        files["<blocks>"] = _partition(blocks, cast(Sequence[str] | None, rows.get("names")))
        blocks = "<blocks>"
    return Decomposition(run(["decompose", name], {**options, "blocks": blocks}, files))


def maxcut(graph: Path | Vector | Sparse | Network | Iterable[Edge], **options: object) -> Cut:
    """Bounds the maximum cut of a graph, and finds a good one.

    `graph` is a file, a symmetric array or sparse matrix of weights, a graph of NetworkX, or edges `(i, j)` or
    `(i, j, weight)` between nodes that count from 0.
    """
    if isinstance(graph, str | os.PathLike):
        return Cut(run(["maxcut", os.path.abspath(graph)], options, {}))
    nodes, edges = _edges_of(graph)
    lines = [f"p edge {nodes} {len(edges)}", *(f"e {i + 1} {j + 1} {float(weight)!r}" for i, j, weight in edges)]
    return Cut(run(["maxcut", "<graph>"], options, {"<graph>": "\n".join(lines)}))


def _input(problem: Path | Fields) -> tuple[str, dict[str, str]]:
    if isinstance(problem, Mapping):
        fields = {"formatVersion": 2, **problem}
        if (integers := np.asarray(fields.get("integers"))).dtype == bool:
            fields["integers"] = np.flatnonzero(integers)
        return "<problem>", {"<problem>": dumps(fields)}
    return os.path.abspath(problem), {}


def _partition(blocks: Iterable[Iterable[int | str]], names: Sequence[str] | None) -> str:
    lines = []
    for number, rows in enumerate(blocks, 1):
        lines.append(f"BLOCK {number}")
        for row in rows:
            if not isinstance(row, str) and (row < 0 or (names is not None and row >= len(names))):
                raise InputError(f"A block has the row {row}, which the problem does not have.")
            lines.append(row if isinstance(row, str) else f"row:{row + 1}" if names is None else names[row])
    return "\n".join(lines)


def _edges_of(graph: Vector | Sparse | Network | Iterable[Edge]) -> tuple[int, list[tuple[int, int, float]]]:
    if isinstance(graph, Network):
        index = {node: k for k, node in enumerate(graph.nodes)}
        return len(index), [(index[i], index[j], weight) for i, j, weight in graph.edges(data="weight", default=1)]
    if isinstance(graph, Sparse):
        matrix = graph.tocoo()
        return _upper_triangle(matrix.shape, zip(matrix.row.tolist(), matrix.col.tolist(), matrix.data, strict=True))
    if isinstance(graph, list) and _is_matrix(graph):
        return _edges_of(np.array(graph, float))
    if isinstance(graph, np.ndarray) and graph.ndim == 2 and graph.shape[0] == graph.shape[1]:
        return _upper_triangle(graph.shape, ((i, j, graph[i, j]) for i, j in np.argwhere(graph).tolist()))
    edges = [_edge(cast(Sequence[float], edge)) for edge in graph]
    return 1 + max((max(i, j) for i, j, _ in edges), default=-1), edges


def _is_matrix(rows: Sequence[object]) -> bool:
    """Two or three lists may also be edges, so there only symmetry tells a matrix."""
    if not rows or not all(isinstance(row, list) and len(row) == len(rows) for row in rows):
        return False
    matrix = np.array(rows)
    return len(rows) > 3 or np.array_equal(matrix, matrix.T)


def _edge(edge: Sequence[float]) -> tuple[int, int, float]:
    if np.shape(edge) not in ((2,), (3,)) or any(isinstance(node, str) or node < 0 or node % 1 for node in edge[:2]):
        raise InputError(f"An edge must be (i, j) or (i, j, weight), with nodes from 0, but it is {edge!r:.80}.")
    return int(edge[0]), int(edge[1]), edge[2] if len(edge) == 3 else 1


def _upper_triangle(
    shape: tuple[int, ...], entries: Iterable[tuple[int, int, float]]
) -> tuple[int, list[tuple[int, int, float]]]:
    weights: dict[tuple[int, int], float] = {}
    for i, j, weight in entries:
        weights[i, j] = weights.get((i, j), 0) + float(weight)
    if shape[0] != shape[1] or any(weights.get((j, i), 0) != weight for (i, j), weight in weights.items()):
        raise InputError("A matrix of weights must be symmetric. Give edges as a list of tuples.")
    return operator.index(shape[0]), [(i, j, weight) for (i, j), weight in weights.items() if i < j]
