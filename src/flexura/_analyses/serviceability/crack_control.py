"""Crack control of a solved state, station by station (EN 1992-1-1, 7.3)."""

from dataclasses import fields

import numpy as np

from flexura._analyses.base import Scope
from flexura._analyses.serviceability.restraint import cracked_by_restraint, forces_at_cracking, restraint_of
from flexura._codes.en1992.cracking import RECOMMENDED, SpacingFactors
from flexura._core.arrays import Array
from flexura._core.records import record
from flexura._engine.discretization import cells
from flexura._engine.nonlinear.problem import SolverState
from flexura._sections.by_part import cracking_ratios
from flexura._sections.cracking.body import (
    concrete_body,
    is_controlled,
    stations_and_senses,
    takes_least_reinforcement,
    with_tension_stiffening,
)
from flexura._sections.cracking.least_reinforcement import required_and_provided
from flexura._sections.cracking.widths import CrackWidth, widest_crack
from flexura._sections.section import Section
from flexura._sections.states import strains_in_cracks

# Of fctm. With less, even weak concrete (0.7 fctm) has a margin for stresses that the analysis does not know of.
TENSION_EXPECTED = 0.5
_INSIDE = 5e-4  # of fctm: so far past the tension at which a rule begins, rounding cannot leave a station outside it


@record
class OpenCracks:
    """The cracks of a state, by station. All values of a crack are zero where none is open."""

    forces: Array  # those that it is judged under
    strains: Array  # of state II
    crack: CrackWidth


def crack_widths(state: SolverState, passing: Array | float = 0.0) -> Array:
    """The width of the wider crack of the two faces. See `open_cracks`."""
    return open_cracks(state, passing).crack.width


def open_cracks(state: SolverState, passing: Array | float = 0.0, factors: SpacingFactors = RECOMMENDED) -> OpenCracks:
    """The cracks under the state's forces, or under the cracking force where a restraint makes that the worse.

    `passing` is the stress `(2, n)` that the characteristic load adds at the faces. With a restraint it may crack them.
    """
    stations = state.stations
    cracked = state.problem.law.cracked_faces(stations) | _cracked_on_steel(state, passing)
    if (restraint := restraint_of(state)) is None:
        return _cracks_under(state, stations.forces, cracked, factors)
    unforeseen = cracked_by_restraint(state, restraint, passing) & ~cracked
    cracked = cracked | unforeseen
    loaded = _cracks_under(state, stations.forces, cracked, factors)
    at_cracking = forces_at_cracking(stations, restraint, cracked, unforeseen)
    is_raised = (at_cracking != stations.forces).any(axis=0)
    return _wider(loaded, _cracks_under(state, at_cracking, cracked & is_raised, factors))


def _cracked_on_steel(state: SolverState, passing: Array | float) -> Array:
    """The faces `(2, n)` that crack with the tension that a steel part puts into shrinking concrete.

    The law leaves it out, though it may be half of `fctm` and more (EN 1994-1-1, 7.4.2(1)).
    """
    law = state.problem.law
    stations = state.stations
    sections = stations.sections
    if not sections.is_mixed.any():
        return np.zeros((2, len(sections)), dtype=bool)
    parts = sections.parts
    strain, curvature = law.first(stations).strains(stations.forces)
    shrinkage = law.shrinkage(sections) * sections.at_concrete_faces(parts.shrinkage_share)
    stress = sections.at_concrete_faces(parts.E) * (strain + curvature * sections.concrete_faces + shrinkage)
    return np.asarray(sections.is_mixed & (stress + passing > sections.at_concrete_faces(parts.fctm)))


def _cracks_under(state: SolverState, forces: Array, cracked: Array, factors: SpacingFactors) -> OpenCracks:
    """The cracks that these forces open in the `cracked` faces `(2, n)`."""
    sections = state.stations.sections
    is_open = np.asarray((cracked & (cracking_ratios(sections, forces) > 0)).any(axis=0))
    strains = np.zeros_like(forces)
    values = np.zeros((len(fields(CrackWidth)), len(sections)))
    if is_open.any():
        at = is_open.nonzero()[0]
        at_Ecm = state.problem.mesh.sections
        if not np.array_equal(at_Ecm.parts.fctm, sections.parts.fctm):
            at_Ecm = at_Ecm.with_values(fctm=sections.parts.fctm)
        at_Ecm = at_Ecm.take(at)
        in_cracks = with_tension_stiffening(at_Ecm, strains_in_cracks(sections, forces, is_open)[:, at])
        strains[:, at] = in_cracks
        values[:, at] = list(vars(widest_crack(at_Ecm, in_cracks, forces[:, at], factors)).values())
    return OpenCracks(forces, strains, CrackWidth(*values))


def _wider(first: OpenCracks, second: OpenCracks) -> OpenCracks:
    """At each station the wider of two cracks."""
    wider = second.crack.width > first.crack.width
    values = np.where(wider, list(vars(second.crack).values()), list(vars(first.crack).values()))
    forces = np.where(wider, second.forces, first.forces)
    return OpenCracks(forces, np.where(wider, second.strains, first.strains), CrackWidth(*values))


def wide_bar_spacing(crack: CrackWidth, limits: Array, variants: Array) -> tuple[Array, str]:
    """A validity check of widths that pass only as eq. 7.14 replaces eq. 7.11, which rewards leaving bars out."""
    passes = (np.bincount(variants, crack.width > limits) == 0)[variants]
    text = (
        "the crack width passes by eq. 7.14, as the bars lie more than 5·(c + φ/2) apart, "
        "but eq. 7.11 would give {:.2f} times the limit; place the bars closer"
    )
    return passes * crack.width_if_close / limits, text


def cut_where_tension_counts(state: SolverState, ratios: Array) -> SolverState:
    """The state with a station wherever a rule of 7.3.2 begins or turns. `ratios` is the faces' tension over `fctm`.

    Under axial tension the least area grows as the moment falls, so it peaks at the very edge of the stretch that
    needs it. And a short stretch may lie wholly between two stations.
    """
    ratios = np.where(np.isfinite(ratios), ratios, 0.0)
    bottom, top = ratios
    margins = [ratios - level for level in (0.0, TENSION_EXPECTED, 1.0)]
    margins.append(np.array([bottom - top, top - bottom]))
    cell, place = cells.zeros(np.concatenate(margins) - _INSIDE)
    return state.cut(*state.problem.mesh.places(cell, place))


def least_reinforcement(state: SolverState) -> tuple[Array, Array]:
    """The area that 7.3.2 requires of the worse face and the area that it has, which is infinite if it needs none."""
    sections = state.stations.sections
    forces = state.stations.forces
    ratios = cracking_ratios(sections, forces)
    expected = _tension_expected(state, ratios)
    required = np.zeros(expected.shape)
    provided = np.full(expected.shape, np.inf)
    if expected.any():
        at, sense = stations_and_senses(expected)
        body = concrete_body(sections.take(at), sense)
        N, _ = body.forces(forces[:, at])
        # Compression is there before the moment comes, but tension may grow with it until the section cracks.
        growth = np.where(N > 0, 1 / np.minimum(ratios[:, at].max(axis=0), 1.0), 1.0)
        required[expected], provided[expected] = required_and_provided(body.table, sense, growth * N / body.table.area)
    bottom, top = required / provided
    at_top = expected[1] & (top >= bottom)
    return np.where(at_top, required[1], required[0]), np.where(at_top, provided[1], provided[0])


def _tension_expected(state: SolverState, ratios: Array) -> Array:
    """The faces `(2, n)` that need reinforcement: by 7.3.2(1), and by 7.3.2(4) beside a tendon."""
    stations = state.stations
    sections = stations.sections
    stretched = ratios > np.where(sections.has_tendons, 1.0, TENSION_EXPECTED)
    is_open = state.problem.law.cracked_faces(stations) & (ratios > 0)
    applies = is_controlled(sections, stations.forces) & takes_least_reinforcement(sections, ratios)
    return np.asarray((stretched | is_open) & sections.has_concrete & applies)


def crack_width_warnings(scope: Scope) -> list[str]:
    """Why the widths of this model may not be those of the structure."""
    assert scope.structure is not None
    return [
        f"{name} gives a layer as one area, so its crack width is that of one thick bar; "
        "give the count and the diameter of the bars"
        for name, section in scope.named(scope.structure.sections()).items()
        if _has_layer_as_area(section)
    ]


def _has_layer_as_area(section: Section) -> bool:
    return any(
        layer.area and layer.spacing is None and "count" not in layer.model_fields_set for layer in section._bars()
    )
