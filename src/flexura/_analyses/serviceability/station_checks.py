"""The checks of a section in service, as a value and a limit at each station (EN 1992-1-1, 7.2 and 7.3).

A limit is infinite where the check does not apply, or where the strength is not known.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from flexura._analyses.advice.findings import Finding
from flexura._analyses.serviceability.crack_control import (
    OpenCracks,
    cut_where_tension_counts,
    least_reinforcement,
    wide_bar_spacing,
)
from flexura._analyses.serviceability.limits import AT_TRANSFER, CLAUSES, Limits
from flexura._analyses.serviceability.states import ServiceStates
from flexura._analyses.serviceability.widest_cracks import CrackedState
from flexura._analyses.validity import ValidityWarnings
from flexura._codes.en1992 import exposure as table_7_1
from flexura._core.arrays import Array
from flexura._core.records import record
from flexura._engine.discretization.cells import POINTS
from flexura._engine.discretization.mesh import Mesh
from flexura._engine.nonlinear.problem import SolverState
from flexura._results.spans.deflections import first_cells
from flexura._sections.by_part import cracking_ratios
from flexura._sections.cracking.body import with_tension_stiffening
from flexura._sections.states import faces
from flexura._sections.table import SectionTable

_LEAST_FCK = 1e6  # Pa: in the first hours that rule leaves no strength, and the check has to fail in finite numbers
_DUCT_OVER_STEEL = 2.0  # the area of a round duct over that of its tendon, as it is usually filled
_LEAST_ROOM = 1e-3  # m: around a tendon that lies nearer a face than 7.3.1(5) asks, that face must stay compressed
_LASTING_IN_GLASS = 0.2  # of fu: the limit against creep rupture of ACI 440.1R
TIE_DECIMALS = 9  # utilisations that agree so far are equal, and the first place is reported
_TINY = 1e-30  # keeps a divisor from zero


class Measure(NamedTuple):
    """One check in one state."""

    name: str  # its key in `Limits`
    state: SolverState
    values: Array  # (n,)
    limits: Array  # (n,)
    at_transfer: bool = False
    finer_mesh: Mesh | None = None  # that of the values, if they are read at more stations than the state has

    @property
    def mesh(self) -> Mesh:
        return self.state.problem.mesh if self.finer_mesh is None else self.finer_mesh

    @property
    def clause(self) -> str:
        return AT_TRANSFER if self.at_transfer else CLAUSES[self.name]


@record
class WorstCrack:
    """The crack that comes nearest its limit, for the report's working."""

    state: SolverState
    cracks: OpenCracks
    station: int
    utilisation: float


def limits_compression(limits: Limits, exposure: tuple[str, ...]) -> bool:
    """Whether 7.2(2) applies. It does if the exposure is not known, or if the user has given its limit."""
    asked_for = "concrete_characteristic" in limits.model_fields_set
    return asked_for or not exposure or table_7_1.limits_compression(exposure)


def utilisations(values: Array, limits: Array) -> Array:
    """Values over their limits; −1 where there is no limit, so that such a place is never the worst."""
    return np.where(np.isinf(limits), -1.0, values / limits)


@dataclass
class SectionChecks:
    """The checks that are made station by station."""

    limits: Limits
    exposure: tuple[str, ...]
    prestressed: Array  # by row of the spans: whether its span has bonded tendons
    validity: ValidityWarnings = field(default_factory=ValidityWarnings)
    worst_crack: WorstCrack | None = None

    def measures(self, states: ServiceStates) -> Iterator[Measure]:
        """Those of every check that is switched on."""
        if self.limits.crack_width:
            yield from self._crack_widths(states)
        if self.limits.least_reinforcement:
            yield from self._least_reinforcement(states)
        if self.limits.decompression:
            yield from self._decompression(states)
        if self.limits.concrete_characteristic:
            yield from self._characteristic_compression(states)
        if self.limits.concrete_quasi_permanent:
            yield from self._sustained_compression(states)
        if self.limits.bars:
            yield from self._bars(states)
        if self.limits.tendons:
            yield from self._tendons(states)
        if self.limits.steel_parts:
            yield from self._steel_parts(states)
        self._note_creep_rupture(states)

    def _note_creep_rupture(self, states: ServiceStates) -> None:
        """No limit holds for every fibre, so a lasting stress above that for the weakest is a warning."""
        text = (
            "the bars of frp have a lasting stress of {share:.2f} fu, and may break in time; ACI 440.1R allows "
            "0.20 for glass, 0.30 for aramid and 0.55 for carbon, of a strength that is reduced for the environment"
        )
        for state in states.under_quasi_permanent:
            layers = state.stations.sections.layers
            if layers.is_frp.any():
                share = (layers.is_frp * self._layer_stresses(state) / layers.fu).max(axis=0)
                self.validity.record([Finding(state.problem.mesh, share / _LASTING_IN_GLASS, text, {"share": share})])

    def _crack_widths(self, states: ServiceStates) -> Iterator[Measure]:
        """Under the quasi-permanent load; and in prestressed spans under the frequent one as well."""
        reinforced_limit, prestressed_limit = self._crack_limits()
        for checked, limit in ((states.under_quasi_permanent, reinforced_limit), (states.under_frequent, np.inf)):
            for state in checked:
                yield self._crack_width(state, states.cracks_in(state), limit, prestressed_limit)

    def _crack_limits(self) -> tuple[float, float]:
        """Of spans without bonded tendons, and of those with them."""
        if "crack_width" in self.limits.model_fields_set:
            return self.limits.crack_width, self.limits.crack_width
        return self._recommended_crack_limits()

    def _recommended_crack_limits(self) -> tuple[float, float]:
        reinforced = table_7_1.reinforced_crack_limit(self.exposure) if self.exposure else Limits().crack_width
        return reinforced, table_7_1.BONDED_CRACK_LIMIT

    def strictest_crack_limit(self) -> tuple[float, float]:
        """That which is used, and that of table 7.1N."""
        which = int(self.prestressed.any())
        return self._crack_limits()[which], self._recommended_crack_limits()[which]

    def _crack_width(
        self, state: SolverState, cracked: CrackedState, reinforced_limit: float, prestressed_limit: float
    ) -> Measure:
        finer, cracks = cracked
        mesh = finer.problem.mesh
        limits = np.where(self._in_prestressed_span(finer), prestressed_limit, reinforced_limit)
        limits = np.where(finer.stations.sections.has_concrete, limits, np.inf)
        self.validity.record([Finding(mesh, *wide_bar_spacing(cracks.crack, limits, mesh.variants))])
        self.validity.note(state, found=iter(()))  # the advice on the state, without the checks of its law
        self._keep_if_worst(finer, cracks, limits)
        return Measure("crack_width", state, cracks.crack.width, limits, finer_mesh=mesh)

    def _keep_if_worst(self, state: SolverState, cracks: OpenCracks, limits: Array) -> None:
        used = (cracks.crack.width / limits).round(TIE_DECIMALS)
        worst_so_far = self.worst_crack.utilisation if self.worst_crack else 0.0
        if used.max() > worst_so_far:
            self.worst_crack = WorstCrack(state, cracks, int(used.argmax()), float(used.max()))

    def _in_prestressed_span(self, state: SolverState) -> Array:
        mesh = state.problem.mesh
        if not self.prestressed.any():
            return np.zeros(len(mesh.x), dtype=bool)
        row_of_cell = first_cells(mesh).searchsorted(np.arange(len(mesh)), side="right") - 1
        return np.asarray(self.prestressed[row_of_cell].repeat(POINTS))

    def _least_reinforcement(self, states: ServiceStates) -> Iterator[Measure]:
        for state in (*states.at_transfer, *states.under_characteristic, states.final):
            finer = cut_where_tension_counts(state, self._tension_ratios(state))
            required, provided = self._least_areas(finer)
            yield Measure("least_reinforcement", state, required, provided, finer_mesh=finer.problem.mesh)

    def _decompression(self, states: ServiceStates) -> Iterator[Measure]:
        load = table_7_1.decompression_load(self.exposure)
        if load is None or not self.prestressed.any():
            return
        checked = states.under_quasi_permanent
        if load == "frequent":
            checked = checked + states.under_frequent
        for state in checked:
            yield worst_row("decompression", state, self._depth_in_tension(state), _room_before_tendons(state))

    def _characteristic_compression(self, states: ServiceStates) -> Iterator[Measure]:
        share = self.limits.concrete_characteristic
        for state in states.at_transfer:
            yield self._compression("concrete_characteristic", state, share)._replace(at_transfer=True)
        if limits_compression(self.limits, self.exposure):
            for state in states.under_characteristic:
                yield self._compression("concrete_characteristic", state, share)

    def _sustained_compression(self, states: ServiceStates) -> Iterator[Measure]:
        share = self.limits.concrete_quasi_permanent
        for state in states.under_quasi_permanent + states.sustained_early:
            yield self._compression("concrete_quasi_permanent", state, share)

    def _bars(self, states: ServiceStates) -> Iterator[Measure]:
        """Under the sustained load too, as restrained shrinkage may stress steel more than any load does."""
        for state in states.at_transfer + states.under_characteristic + states.under_quasi_permanent:
            if not state.stations.sections.layers.is_bar.any():
                continue
            yield self._bars_at(state, _strains_of_bars(state))
            if state is states.final:
                finer, cracks = states.final_cracks
                yield self._bars_at(finer, cracks.strains)._replace(state=state, finer_mesh=finer.problem.mesh)

    def _bars_at(self, state: SolverState, strains: Array) -> Measure:
        layers = state.stations.sections.layers
        limits = np.where(layers.is_bar, self.limits.bars * layers.fy, np.inf)
        return worst_row("bars", state, _steel_tension(state, strains), limits)

    def _steel_parts(self, states: ServiceStates) -> Iterator[Measure]:
        """Under the sustained load too, as creep and shrinkage move stress from the concrete into the steel.

        The characteristic load may come again after them, so in the end what it adds to the sustained one counts.
        """
        if not states.final.stations.sections.is_mixed.any():
            return
        for state in states.under_characteristic + states.under_quasi_permanent:
            sections = state.stations.sections
            stresses = _face_stresses(state)
            if state is states.final:
                loaded, relieved = (
                    earlier.problem.mesh.onto(state.problem.mesh)(_face_stresses(earlier))
                    for earlier in (states.characteristic, states.immediate)
                )
                stresses = stresses + loaded - relieved
            limits = np.where(sections.is_mixed, self.limits.steel_parts * sections.parts.fy, np.inf)
            yield worst_row("steel_parts", state, np.abs(stresses).max(axis=0), limits)

    def _tendons(self, states: ServiceStates) -> Iterator[Measure]:
        tendons = states.final.problem.mesh.discretization.structure.tendons
        if not tendons:
            return
        for state in states.at_transfer + states.under_characteristic + states.under_quasi_permanent:
            layers = state.stations.sections.layers
            fpk = np.full(len(layers), np.inf)
            fpk[-len(tendons) :] = [tendon.material.fpk or np.inf for tendon in tendons]  # they are the last layers
            limits = np.where(layers.is_tendon, self.limits.tendons * fpk[:, None], np.inf)
            yield worst_row("tendons", state, self._layer_stresses(state), limits)

    def _compression(self, name: str, state: SolverState, share: float) -> Measure:
        """At the worse face of the concrete that comes nearest to its share of `fck` at that age (3.1.2(5))."""
        parts = self._sections_at_age(state).parts
        compression = np.maximum(-_face_stresses(state).min(axis=0), 0.0)
        limits = np.where(parts.is_concrete, share * np.maximum(parts.fck, _LEAST_FCK), np.inf)
        return worst_row(name, state, compression, limits)

    # What a check in stages reads in its own way

    def _sections_at_age(self, state: SolverState) -> SectionTable:
        return state.stations.sections

    def _tension_ratios(self, state: SolverState) -> Array:
        return cracking_ratios(state.stations.sections, state.stations.forces)

    def _least_areas(self, state: SolverState) -> tuple[Array, Array]:
        return least_reinforcement(state)

    def _layer_stresses(self, state: SolverState) -> Array:
        return _steel_tension(state, _strains_in_crack(state))

    def _depth_in_tension(self, state: SolverState) -> Array:
        return depth_in_tension(state.stations.sections, _strains_in_crack(state))


def _face_stresses(state: SolverState) -> Array:
    """At the bottom and at the top of each part, `(2, parts, n)`."""
    law = state.problem.law
    if len(state.stations.sections.parts) == 1:
        return law.stressed(state.stations)[:, None]
    return law.part_stresses(state.stations).stresses


def _strains_of_bars(state: SolverState) -> Array:
    """In a crack, with what tension stiffening adds beside a steel part (EN 1994-1-1, 7.4.3(3))."""
    strains, is_open = state.problem.law.in_the_crack(state.stations)
    return np.where(is_open, with_tension_stiffening(state.stations.sections, strains), strains)


def _strains_in_crack(state: SolverState) -> Array:
    """Those of state II where a crack is open, and else those of state I."""
    return state.problem.law.in_the_crack(state.stations)[0]


def _steel_tension(state: SolverState, strains: Array) -> Array:
    """The tensile stress `(layers, n)` of bars and tendons at these strains of the section."""
    forces = state.problem.law.bar_forces(state.stations, strains)
    gains = state.tendon_gains
    forces[len(forces) - len(gains) :] += gains
    return np.asarray(np.maximum(forces, 0.0) / np.maximum(state.stations.sections.layers.area, _TINY))


def depth_in_tension(sections: SectionTable, strains: Array) -> Array:
    """How deep the tension reaches from the bottom and from the top, `(2, n)`."""
    strain, curvature = strains
    at_faces = strain + curvature * faces(sections)
    stretch = np.maximum(at_faces, 0.0)
    opposite_shortening = np.maximum(-at_faces[::-1], 0.0)
    return np.asarray(sections.depth * stretch / np.maximum(stretch + opposite_shortening, _TINY))


def _room_before_tendons(state: SolverState) -> Array:
    """How deep tension may reach from each face, `(2, n)`, before it comes too near a tendon (7.3.1(5))."""
    sections = state.stations.sections
    layers = sections.layers
    duct_radius = np.sqrt(_DUCT_OVER_STEEL * layers.area / np.pi)
    room = np.abs(faces(sections)[:, None] - layers.y) - duct_radius - table_7_1.DECOMPRESSION_COVER
    return np.asarray(np.where(layers.is_bonded_tendon, np.maximum(room, _LEAST_ROOM), np.inf).min(axis=1))


def worst_row(name: str, state: SolverState, values: Array, limits: Array) -> Measure:
    """Of several layers or faces `(rows, n)`, at each station the one that comes nearest its limit."""
    row = utilisations(values, limits).argmax(axis=0)
    station = np.arange(len(row))
    return Measure(name, state, values[row, station], limits[row, station])
