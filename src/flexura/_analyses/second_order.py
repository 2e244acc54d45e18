"""The keys of a second-order analysis."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from flexura._analyses.advice.second_order import relieving
from flexura._analyses.base import Scope
from flexura._analyses.imperfection import Imperfection, initial_slopes
from flexura._analyses.loaded import Loaded
from flexura._core.errors import Fault, suggestion
from flexura._engine.discretization.loads import loading_of
from flexura._engine.nonlinear.problem import SolverState
from flexura._engine.nonlinear.stability import short_against_axial


class Deflecting(Loaded):
    """An analysis that can take equilibrium on the deflected structure."""

    second_order: bool = False
    """Whether equilibrium is taken on the deflected structure, with both the sway of nodes and the bow of members.
    Displacements are still small. An equilibrium that is not stable stops the analysis."""

    imperfection: Imperfection | None = None
    """The sway and bow of the unloaded structure, with `second_order` only. By default it is perfectly straight."""

    def _faults(self, scope: Scope) -> Iterator[Fault]:
        yield from super()._faults(scope)
        if self.imperfection is None:
            return
        if not self.second_order:
            yield Fault(("imperfection",), "acts only with second_order = true")
        if isinstance(self.imperfection.bow, Mapping) and scope.structure is not None:
            members = scope.structure.members
            for name in self.imperfection.bow.keys() - members.keys():
                yield Fault(("imperfection", "bow", name), f"is not a member; {suggestion(name, members)}")

    def _imperfect(self, state: SolverState, *totals: Mapping[str, float] | None) -> SolverState:
        """In second order, the state with its initial slopes, on elements short enough for these loads.

        The first-order moments tell which way to bow, and the axial forces how short the elements must be.
        """
        if not self.second_order:
            return state
        loadings = [loading_of(state.problem.mesh.discretization, factors) for factors in totals]
        for loading in loadings:
            state = state.cut(*loading.edges())
        mesh = state.problem.mesh
        first_order = [state.in_first_order(loading.on(mesh), with_prestress=True) for loading in loadings]
        N = np.array([solution.forces[0] for solution in first_order])
        slopes = initial_slopes(mesh, self.imperfection or Imperfection(), first_order)
        state = replace(state, problem=replace(state.problem, initial_slopes=slopes))
        return short_against_axial(state, np.abs(N).max(axis=0))

    def _imperfection_warnings(self, state: SolverState, *totals: Mapping[str, float] | None) -> list[str]:
        """Warnings for the first of these loads that an imperfection relieves."""
        signed = self._signed_imperfections()
        if not signed:
            return []
        for factors in totals:
            loading = loading_of(state.problem.mesh.discretization, factors)
            cut = state.cut(*loading.edges())
            mesh = cut.problem.mesh
            first_order = cut.in_first_order(loading.on(mesh))
            slopes = {key: initial_slopes(mesh, part, [first_order]) for key, part in signed.items()}
            if warnings := list(relieving(first_order, slopes)):
                return warnings
        return []

    def _signed_imperfections(self) -> dict[str, Imperfection]:
        """The parts whose direction the user has chosen, by their key. One bow for all spans finds its own."""
        given = self.imperfection
        if given is None:
            return {}
        signed = {}
        if given.sway:
            signed["sway"] = Imperfection(sway=given.sway)
        if isinstance(given.bow, Mapping):
            signed["bow"] = Imperfection(bow=given.bow)
        return signed
