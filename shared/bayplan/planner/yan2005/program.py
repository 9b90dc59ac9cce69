"""An integer program, and its solution by one of OR-Tools' solvers."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import timedelta
from math import inf

from ortools.math_opt import model_pb2  # type: ignore[import-untyped]
from ortools.math_opt.python import mathopt  # type: ignore[import-untyped]

from bayplan.planner.yan2005.messages import Solve

Terms = Iterable[tuple[int, float]]  # variables with their coefficients


@dataclass(frozen=True)
class Stop:
    """When a solver stops. Only `seconds` makes the result depend on the machine."""

    relative_gap: float = 0.0
    absolute_gap: float = 0.0
    nodes: int | None = None  # for HiGHS
    work: float = inf  # for CP-SAT
    seconds: float | None = None
    seed: int = 0


@dataclass(frozen=True)
class Solution:
    values: Mapping[int, int] | None  # of the variables that are not 0; None if none was found
    solve: Solve


class Program:
    """Minimises. Variables are numbers: that builds far faster than expression objects."""

    def __init__(self) -> None:
        self._upper: list[float] = []
        self._whole: list[bool] = []
        self._costs: list[float] = []
        self._rows: list[tuple[float, list[tuple[int, float]], float]] = []

    def variable(self, upper: float = 1, cost: float = 0, whole: bool = True) -> int:
        self._upper.append(upper)
        self._whole.append(whole)
        self._costs.append(cost)
        return len(self._upper) - 1

    def at_most(self, terms: Terms, limit: float) -> None:
        self._rows.append((-inf, sorted(terms), limit))

    def at_least(self, terms: Terms, limit: float) -> None:
        self._rows.append((limit, sorted(terms), inf))

    def equal(self, terms: Terms, value: float) -> None:
        self._rows.append((value, sorted(terms), value))

    def solve_with_highs(self, stop: Stop) -> Solution:
        parameters = mathopt.SolveParameters(node_limit=stop.nodes)
        parameters.highs.int_options["threads"] = 1
        return self._solve(mathopt.SolverType.HIGHS, parameters, stop, None)

    def solve_with_cp_sat(self, stop: Stop, start: Mapping[int, int]) -> Solution:
        """`start` is a feasible solution, less its zeros."""
        parameters = mathopt.SolveParameters(threads=1)
        parameters.cp_sat.max_deterministic_time = stop.work
        parameters.cp_sat.catch_sigint_signal = False
        return self._solve(mathopt.SolverType.CP_SAT, parameters, stop, start)

    def _solve(
        self,
        solver: mathopt.SolverType,
        parameters: mathopt.SolveParameters,
        stop: Stop,
        start: Mapping[int, int] | None,
    ) -> Solution:
        size = (len(self._upper), len(self._rows))
        # Solvers differ on rows without variables, and HiGHS refuses a program of nothing else.
        if any(not terms and not low - 1e-9 <= 0 <= high + 1e-9 for low, terms, high in self._rows):
            return Solution(None, Solve(*size))
        if not self._upper:
            return Solution({}, Solve(*size, objective=0))
        parameters.relative_gap_tolerance = stop.relative_gap
        parameters.absolute_gap_tolerance = stop.absolute_gap
        parameters.random_seed = stop.seed % 2**31
        if stop.seconds is not None:
            parameters.time_limit = timedelta(seconds=min(max(stop.seconds, 0.001), 1e8))
        model = mathopt.Model.from_model_proto(self._proto())
        wanted = mathopt.ModelSolveParameters(
            variable_values_filter=mathopt.VariableFilter(skip_zero_values=True)
        )
        if start is not None:
            hint = {variable: start.get(variable.id, 0) for variable in model.variables()}
            wanted.solution_hints.append(mathopt.SolutionHint(variable_values=dict(hint)))
        result = mathopt.solve(model, solver, params=parameters, model_params=wanted)
        at_limit = result.termination.limit is not None
        if not result.has_primal_feasible_solution():
            return Solution(None, Solve(*size, at_limit=at_limit))
        values = {v.id: n for v, value in result.variable_values().items() if (n := round(value))}
        return Solution(values, Solve(*size, round(result.objective_value(), 4), at_limit))

    def _proto(self) -> model_pb2.ModelProto:
        proto = model_pb2.ModelProto()
        variables, rows = proto.variables, proto.linear_constraints
        variables.ids.extend(range(len(self._upper)))
        variables.lower_bounds.extend([0] * len(self._upper))
        variables.upper_bounds.extend(self._upper)
        variables.integers.extend(self._whole)
        costs = proto.objective.linear_coefficients
        costs.ids.extend([variable for variable, cost in enumerate(self._costs) if cost])
        costs.values.extend([cost for cost in self._costs if cost])
        rows.ids.extend(range(len(self._rows)))
        rows.lower_bounds.extend([row[0] for row in self._rows])
        rows.upper_bounds.extend([row[2] for row in self._rows])
        matrix = proto.linear_constraint_matrix
        matrix.row_ids.extend([n for n, (_, terms, _) in enumerate(self._rows) for _ in terms])
        matrix.column_ids.extend([term[0] for _, terms, _ in self._rows for term in terms])
        matrix.coefficients.extend([term[1] for _, terms, _ in self._rows for term in terms])
        return proto
