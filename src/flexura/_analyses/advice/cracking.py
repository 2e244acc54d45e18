"""Cracking that the chosen law, or the lack of one, leaves out.

The effect is estimated by EN 1992-1-1 eq. 7.18 under the forces that were found: a span's deflection
grows as the work that those forces do on its strains.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from flexura._analyses.advice.findings import NOTABLE, Finding, peaking_with
from flexura._analyses.advice.runs import Runs
from flexura._core.arrays import Array, any_, matvec
from flexura._engine.discretization.mesh import first_mesh
from flexura._engine.nonlinear.crack_sites import outermost_of_level_stretches
from flexura._engine.nonlinear.problem import CRACKS, SolverState
from flexura._laws.cracking.distribution import stress_ratios, worst_ratios
from flexura._laws.cracking.zeta import distribution_coefficient
from flexura._sections.states import cracked_state

SHORT_TERM_BETA, SUSTAINED_BETA = 1.0, 0.5  # EN 1992-1-1 7.4.3(3)
_CELLS = 12  # to a span, to find where a cracked zone ends
_NEAR_CRACKING = 0.8  # the few stations of a linear law can miss this much of a peak
_WORTH_REFINING = 0.5  # of a notable effect, as the cells of the solution show it
_UNREINFORCED = 30.0  # a span whose deflection grows more has cracked where it has no bars

_NO_LAW = "the concrete reaches {stress:.2f} times fctm, but no law is given and the default does not crack"


def no_law(state: SolverState, remedy: str = 'give law = "ec2"') -> Iterator[Finding]:
    """Concrete past cracking, in a state that is elastic only by default."""
    if not any_(state.problem.mesh.discretization.catalogue.has_concrete):
        return
    if not any_(_at_first_loading(state) > _NEAR_CRACKING):
        return
    state = _refined(state)
    mesh, stress = state.problem.mesh, _at_first_loading(state)
    if not any_(stress > 1):
        return
    zeta = distribution_coefficient(stress, _sustained_beta(state) if _lasts(state) else SHORT_TERM_BETA)
    work = _Work(state, zeta > 0)
    growth = work.at(zeta) / work.at(0 * zeta)
    ratios = peaking_with(stress, (growth - 1) / NOTABLE)
    figures = {"stress": stress, "growth": work.at(zeta) / work.gross()}
    reinforced = growth < _UNREINFORCED
    remedy += ', or give law = "elastic" to keep the gross section'
    text = f"{_NO_LAW}; cracked, the member would deflect about {{growth:.2f}} times as much; {remedy}"
    yield Finding(mesh, ratios * (reinforced & (figures["growth"] > 1 + NOTABLE)), text, figures)
    yield Finding(mesh, ratios * ~reinforced, f"{_NO_LAW}; put bars at the stretched face and {remedy}", figures)


def sustained_load(state: SolverState) -> Iterator[Finding]:
    """Under `ec2` or `discrete` with creep or shrinkage: β left at 1, and cracks that the effective modulus hides."""
    if _lasts(state) and any(any_(finding.ratios > _WORTH_REFINING) for finding in _sustained_load(state)):
        yield from _sustained_load(_refined(state))


def _sustained_load(state: SolverState) -> Iterator[Finding]:
    mesh, law, stations = state.problem.mesh, state.problem.law, state.stations
    bottom, top = worst_ratios(stations)
    reached = np.where(stations.forces[1] >= 0, bottom, top)
    first = np.maximum(reached, _at_first_loading(state))
    if law.opens_cracks and getattr(law.settings, "after", None):
        first = reached  # the cracks of the earlier analysis stay
    if not any_(first > 1):
        return
    beta = _sustained_beta(state)
    work = _Work(state, first > 1)
    as_run = work.at(distribution_coefficient(reached, law.settings.beta))
    sustained = work.at(distribution_coefficient(reached, beta))
    cracked_first = work.at(distribution_coefficient(first, beta))

    growth = sustained / as_run
    text = (
        "beta is left at 1, for one short load, though the load lasts; with the 0.5 of EN 1992-1-1 7.4.3(3) "
        "the member would deflect about {growth:.2f} times as much; give beta = 0.5"
    )
    yield Finding(mesh, peaking_with(reached, (growth - 1) / NOTABLE), text, {"growth": growth})

    growth = cracked_first / sustained
    text = (
        "the concrete reaches {stress:.2f} times fctm at first loading, but cracking is judged after creep, at less; "
        "with those cracks the member would deflect about {growth:.2f} times as much; name in 'after' "
        "a static analysis of this law and load without creep_coefficient, or use serviceability"
    )
    yield Finding(mesh, peaking_with(first, (growth - 1) / NOTABLE), text, {"stress": first, "growth": growth})


def shrinking_on_steel(state: SolverState) -> Iterator[Finding]:
    """Concrete that a steel part cracks by holding back its shrinkage, in a span that the law leaves whole.

    Where the forces have cracked a span already, that tension only makes the cracked zone a little longer.
    """
    law = state.problem.law
    stations = state.stations
    sections = stations.sections
    shrinks_on_steel = sections.is_mixed & (law.shrinkage(sections) != 0)
    if not any_(shrinks_on_steel):
        return
    is_whole_span = Runs(state.problem.mesh).greatest(1.0 * law.cracked(stations)) == 0
    ratios = (law.part_stresses(stations).stresses / sections.parts.fctm).max(axis=(0, 1))
    text = (
        "the concrete reaches {:.2f} times fctm as the steel holds back its shrinkage, but the member's stiffness "
        'is that of uncracked concrete; time with law = "ec2", and serviceability with stages, let it crack'
    )
    yield Finding(state.problem.mesh, ratios * (shrinks_on_steel & is_whole_span), text)


def level_moment(state: SolverState) -> Iterator[Finding]:
    """Discrete cracks whose places no peak of the moment sets. One of them counts by its share of the span's work."""
    if CRACKS not in state.problem.springs:
        return
    outermost = outermost_of_level_stretches(state)
    if not len(outermost):
        return
    mesh = state.problem.mesh
    at_cracks = state.problem.springs[CRACKS].places.stations(mesh)
    _, M = state.stations.forces
    _, curvature = matvec(state.stations.sections.flexibility, state.stations.forces)
    _, rotation = state.spring_openings(CRACKS)
    of_cracks = np.abs(M[at_cracks] * rotation)
    density = np.abs(M * curvature) + np.bincount(at_cracks, of_cracks, len(M)) / mesh.weights
    share = np.zeros(len(M))
    share[at_cracks[outermost]] = of_cracks[outermost] / Runs(mesh).integral(density)[at_cracks[outermost]]
    text = (
        "the moment is level, so chance sets the places of the cracks; one crack more or less would change the "
        'flexibility of the span by about {share:.0%}; law = "ec2" gives the mean'
    )
    yield Finding(mesh, share / NOTABLE, text, {"share": share})


def _lasts(state: SolverState) -> bool:
    settings = state.problem.law.settings
    return bool(settings.creep_coefficient or settings.shrinkage)


def _sustained_beta(state: SolverState) -> float:
    law = state.problem.law
    is_unused = getattr(law.settings, "calibration", "ec2") != "ec2"  # cracks of another calibration have no beta
    is_given = "beta" in law.settings.model_fields_set
    return law.settings.beta if is_unused or is_given else SUSTAINED_BETA


def _at_first_loading(state: SolverState) -> Array:
    """The greatest tension of the uncracked section over `fctm`, before any creep."""
    return np.asarray(stress_ratios(replace(state.stations, sections=state.problem.mesh.sections)).max(axis=0))


def _refined(state: SolverState) -> SolverState:
    fine = first_mesh(state.problem.mesh.discretization, _CELLS)
    return state.cut(fine.element, fine.start)


class _Work:
    """The work of bending and of axial tension over the run of each station."""

    def __init__(self, state: SolverState, cracked: Array) -> None:
        self._sections, self._forces = state.stations.sections, state.stations.forces
        self._runs = Runs(state.problem.mesh)
        self._state_one = self._density(matvec(self._sections.flexibility, self._forces))
        strains = np.zeros_like(self._forces)
        strains[:, cracked] = cracked_state(self._sections.take(cracked), self._forces[:, cracked])[0]
        self._added_by_cracks = np.maximum(self._density(strains) - self._state_one, 0.0)

    def _density(self, strains: Array) -> Array:
        N, M = self._forces
        return np.asarray(np.abs(M * strains[1]) + np.maximum(N, 0.0) * np.abs(strains[0]) + 1e-30)

    def at(self, zeta: Array) -> Array:
        return self._runs.integral(self._state_one + zeta * self._added_by_cracks)

    def gross(self) -> Array:
        return self._runs.integral(self._density(self._forces / self._sections.gross[::2]))
