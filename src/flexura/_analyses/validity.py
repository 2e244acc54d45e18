"""Warnings that a solved state lies outside the range of its law, or of beam theory."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from flexura._analyses.advice.findings import Finding, peaking_with
from flexura._analyses.advice.floating import floating
from flexura._analyses.advice.second_order import yielded_tie
from flexura._analyses.advice.states import advice_on_state
from flexura._core.arrays import Array
from flexura._engine.discretization.elements import Discretization
from flexura._engine.discretization.mesh import Mesh
from flexura._engine.discretization.naming import place_name
from flexura._engine.nonlinear.problem import SolverState
from flexura._engine.nonlinear.shear import diagonal_cracking
from flexura._laws.base import FAILED
from flexura._laws.cracking.snap_back import SNAPS

# Ratios by station, which should stay below 1, each with what to say if one does not.
Checks = Iterator[tuple[Array, str]]

_EXCEEDED = 1.0 + 1e-9  # a ratio of just 1, but for rounding, passes


class _Worst(NamedTuple):
    ratio: float
    warning: str


class ValidityWarnings:
    """Keeps the worst case of each validity check, over any number of states.

    The variants of a batch are pooled, as the arrangements of an envelope are. Given the discretization of each
    of the `variants`, it keeps them apart, as those of a sweep are.
    """

    def __init__(self, variants: Sequence[Discretization] = ()) -> None:
        self._variants = variants
        self._worst: dict[int, dict[str, _Worst]] = {}  # by variant, and by the text of the check

    def note(self, state: SolverState, sound: Array | None = None, found: Checks | None = None) -> None:
        """Check a state. Of a batch, only the `sound` variants count. `found` replaces the law's own checks."""
        self.record(findings_in(state, found), sound)

    def record(self, findings: Iterable[Finding], sound: Array | None = None) -> None:
        """Keep each finding that is worse than any before it."""
        for finding in findings:
            ratios = finding.ratios
            if sound is not None:
                ratios = np.where(sound[finding.mesh.variants], ratios, 0)
            for variant, station in self._worst_stations(finding.mesh, ratios):
                worst = self._worst.setdefault(variant, {})
                if finding.text not in worst or ratios[station] > worst[finding.text].ratio:
                    warning = "at " + self._place(finding.mesh, variant, station) + ", " + finding.worded(station)
                    worst[finding.text] = _Worst(float(ratios[station]), warning)

    def warnings(self, variant: int = 0) -> list[str]:
        return [worst.warning for worst in self._worst.get(variant, {}).values()]

    def warned_variants(self) -> set[int]:
        return set(self._worst)

    def _worst_stations(self, mesh: Mesh, ratios: Array) -> Iterator[tuple[int, int]]:
        """Each variant that fails a check, and the station where it fails most."""
        if not self._variants:
            station = int(ratios.argmax())
            if ratios[station] > _EXCEEDED:
                yield 0, station
            return
        failing = mesh.variants[ratios > _EXCEEDED]
        if not len(failing):
            return
        first_station = np.searchsorted(mesh.variants, np.arange(len(self._variants) + 1)).tolist()
        for variant in np.unique(failing).tolist():
            first = first_station[variant]
            yield variant, first + int(ratios[first : first_station[variant + 1]].argmax())

    def _place(self, mesh: Mesh, variant: int, station: int) -> str:
        member = mesh.members[station]
        if not self._variants:
            return place_name(mesh.discretization, member, mesh.x[station])
        own = self._variants[variant]
        return place_name(own, member % len(own.member_names), mesh.x[station])


def findings_in(state: SolverState, checks: Checks | None = None) -> Iterator[Finding]:
    """The validity checks of the state's law, or those given in their place, and the advice on the state."""
    for ratios, text in checks or state.validity_checks():
        yield Finding(state.problem.mesh, ratios, text)
    mesh = state.problem.mesh
    if mesh.discretization.shear_deformation and state.solution is not None:
        yield Finding(mesh, *diagonal_cracking(mesh, state.problem.law, state.stations, state.solution.strains))
    if state.problem.second_order and not state.problem.law.linear:
        yield yielded_tie(state)
    if state.problem.law.is_steadied:
        yield _snapping(state)
    yield from floating(state)
    yield from advice_on_state(state)


def _snapping(state: SolverState) -> Finding:
    """Placed at the cracked section with the most axial tension."""
    N, _ = state.forces
    is_cracked = state.problem.law.cracked(state.stations)
    return Finding(state.problem.mesh, peaking_with(N, FAILED * is_cracked), SNAPS)
