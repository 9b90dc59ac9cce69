"""A linear program on GLOP that can be solved again from its last basis."""

from __future__ import annotations

import time
from collections.abc import Iterable, Sequence
from math import inf

import numpy as np
from ortools.linear_solver import linear_solver_pb2, pywraplp

from bayplan.planner.stopping import stop_if_unwanted
from bayplan.rules.stability import Floats

# Presolve would discard the basis. The iteration limit bounds a solve by work, not by the clock.
_PARAMETERS = "use_preprocessing:false max_number_of_iterations:200000"
_DUAL = " use_dual_simplex:true initial_basis:NONE"
_RESORTS = (f"{_PARAMETERS} use_scaling:false", _PARAMETERS.replace(":false", ":true"))


class Program:
    def __init__(self, deadline: float | None = None, certainty: float = 1.0) -> None:
        self.certainty = certainty
        self._model = linear_solver_pb2.MPModelProto()
        self._solver: pywraplp.Solver | None = None
        self._deadline = deadline
        self._preferences: list[tuple[int, float]] = []
        self.values: Floats = np.zeros(0)
        self.objective = inf
        self.duals: Floats = np.zeros(0)  # by row
        self.reduced_costs: Floats = np.zeros(0)

    def variable(
        self, cost: float = 0.0, most: float = inf, least: float = 0.0, preference: float = 0.0
    ) -> int:
        """`preference` is a cost that steers the plan but is no part of its real cost."""
        index = len(self._model.variable)
        price = cost + preference
        self._model.variable.add(lower_bound=least, upper_bound=most, objective_coefficient=price)
        if preference:
            self._preferences.append((index, float(preference)))
        return index

    def certain(self, cost: float, most: float = inf, preference: float = 0.0) -> int:
        """A variable whose cost, unlike the preferences, is sure, and counts `certainty` times."""
        return self.variable(cost, most, preference=preference + (self.certainty - 1) * cost)

    def row(
        self,
        variables: Sequence[int],
        factors: Sequence[float],
        least: float = -inf,
        most: float = inf,
    ) -> None:
        self._model.constraint.add(
            lower_bound=least, upper_bound=most, var_index=variables, coefficient=factors
        )

    def terms(
        self, terms: Iterable[tuple[int, float]], least: float = -inf, most: float = inf
    ) -> None:
        kept = [term for term in terms if abs(term[1]) > 1e-9]
        self.row([index for index, _ in kept], [factor for _, factor in kept], least, most)

    def total(self, terms: Iterable[tuple[int, float]], constant: float = 0.0) -> int:
        """A variable that equals the sum of `terms` and `constant`."""
        index = self.variable(least=-inf)
        self.terms([*terms, (index, -1.0)], -constant, -constant)
        return index

    def add_cost(self, constant: float) -> None:
        self._model.objective_offset += constant

    def real_cost(self) -> float:
        """The last optimum, less the preferences."""
        return self.objective - sum(self.values.item(at) * each for at, each in self._preferences)

    def bound(self, index: int, least: float, most: float) -> None:
        assert self._solver
        self._solver.variable(index).SetBounds(least, most)

    def solve(self, dual: bool = True) -> bool:
        """Whether an optimum was found; if not, `values` is still the last one."""
        stop_if_unwanted()
        if not self._solver:
            self._solver = pywraplp.Solver.CreateSolver("GLOP")
            error = self._solver.LoadModelFromProto(self._model)
            assert not error, error
        # One way often succeeds where another ends ABNORMAL.
        for parameters in (_PARAMETERS + _DUAL * dual, _PARAMETERS + _DUAL * (not dual), *_RESORTS):
            if self._deadline is not None:
                if (left := self._deadline - time.time()) <= 0:
                    return False
                self._solver.SetTimeLimit(int(1000 * left) + 1)
            self._solver.SetSolverSpecificParametersAsString(parameters)
            if self._solver.Solve() == pywraplp.Solver.OPTIMAL:
                response = linear_solver_pb2.MPSolutionResponse()
                self._solver.FillSolutionResponseProto(response)
                self.values = np.array(response.variable_value)
                self.duals = np.array(response.dual_value)
                self.reduced_costs = np.array(response.reduced_cost)
                self.objective = response.objective_value
                return True
        return False
