"""A law as a hand calculation takes it: one stiffness for each stretch between two zero moments."""

from collections.abc import Iterator

import numpy as np

from flexura._core.arrays import Array, matvec
from flexura._laws.base import ValidityCheck
from flexura._laws.capabilities import MergesHistories
from flexura._laws.history import History
from flexura._laws.response import Response
from flexura._laws.secant.base import Secant, edge_scale
from flexura._laws.stations import Run, Stations
from flexura._sections.table import SectionTable

_AXIAL_SHARE = 0.05  # of the curvature: if the axial force causes more, a rule for bending alone is in doubt
_NO_CURVATURE = 1e-6  # 1/m
_NO_MOMENT = 1e-9  # Nm
_LEVEL = 1e-7  # a moment that changes by less than this share along a cell is constant
_ROUNDING = 1e-12  # of a moment


class Uniform(MergesHistories):
    """Wraps a law. Each stretch of one sign of moment takes the secant of its most stressed section."""

    stretch_rule = "a uniform stiffness"

    def __init__(self, law: MergesHistories) -> None:
        super().__init__(law.settings)
        self.law = law
        self.history_type = law.history_type
        self.cracks_by_ec2 = law.cracks_by_ec2

    def respond(self, stations: Stations) -> Response:
        """strains = secant·forces + permanent strains, both of the governing section."""
        run = _run_of(stations)
        forces = stations.forces
        own = self.law.respond(stations)
        secant = self.law.unloading(stations)
        permanent = own.strains(forces) - matvec(secant, forces)
        governing = self._governing(stations, secant)

        # The secant softens with the forces at the governing section, where the moment is M + V·distance.
        _, M = forces
        share_of_governing = M / np.where(M[governing] == 0, np.inf, M[governing])
        softening = (own.flexibility - secant)[..., governing] * share_of_governing
        by_shear = softening[:, 1] * (run.places.x[governing] - run.places.x)
        offset = permanent[:, governing] - matvec(softening, forces) - by_shear * run.shear
        return Response(secant[..., governing] + softening, offset, by_shear=by_shear)

    def unloading(self, stations: Stations) -> Array:
        secant = self.law.unloading(stations)
        return secant[..., self._governing(stations, secant)]

    def shear_softening(self, stations: Stations) -> Array:
        governing = self._governing(stations, self.law.unloading(stations))
        return np.asarray(self.law.shear_softening(stations)[governing])

    def _governing(self, stations: Stations, secant: Array) -> Array:
        """The station whose stiffness each station takes. A section that the law leaves linear keeps its own."""
        sections = stations.sections
        applies = self.law.applies(sections) if isinstance(self.law, Secant) else sections.has_concrete
        most_stressed = _most_stressed(stations, _stretch_starts(stations, applies), softness=secant[1, 1])
        return np.where(applies, most_stressed, np.arange(len(sections)))

    def edges(self, stations: Stations) -> Array:
        """The law's own, and those where the moment is zero or has a peak or a valley."""
        sections = stations.sections
        _, M = stations.forces
        turns = np.array([M, _run_of(stations).shear * sections.depth]) * edge_scale(sections)
        own = self.law.edges(stations)
        return turns if own is None else np.concatenate([own, turns])

    def validity_checks(self, stations: Stations) -> Iterator[ValidityCheck]:
        """What the axial force does to the governing section's curvature is laid on the whole stretch."""
        yield from self.law.validity_checks(stations)
        sections = stations.sections
        N, M = stations.forces
        secant = self.law.unloading(stations)
        _, curvature = self.law.respond(stations).strains(stations.forces)
        uncracked = sections.flexibility[1, 0] * N
        if isinstance(self.law, Secant):  # prestress is the only axial force that it heeds
            by_axial_force = (curvature - secant[1, 1] * M - uncracked) * (sections.prestress[0] != 0)
        else:
            by_axial_force = secant[1, 0] * N - uncracked
        governs = self._governing(stations, secant) == np.arange(len(sections))
        yield (
            np.abs(by_axial_force) / (_AXIAL_SHARE * np.abs(curvature) + _NO_CURVATURE) * governs,
            "uniform_stiffness is a rule for bending alone, and with this axial force may be far off; leave it out",
        )

    # All else is the wrapped law's.

    def prepared(self, sections: SectionTable) -> SectionTable:
        return self.law.prepared(sections)

    def initial_history(self, sections: SectionTable) -> History:
        return self.law.initial_history(sections)

    def resume(self, sections: SectionTable, earlier: History) -> History:
        return self.law.resume(sections, earlier)

    def first(self, stations: Stations) -> Response:
        return self.law.first(stations)

    def exhausted(self, stations: Stations) -> Array | None:
        return self.law.exhausted(stations)

    def commit(self, stations: Stations) -> History:
        return self.law.commit(stations)

    def reloaded(self, stations: Stations) -> Stations:
        return self.law.reloaded(stations)

    def peaks(self, history: History) -> Array | None:
        return self.law.peaks(history)

    def with_peaks(self, history: History, peaks: Array) -> History:
        return self.law.with_peaks(history, peaks)

    def thresholds(self, history: History) -> Array:
        return self.law.thresholds(history)

    def cracked_faces(self, stations: Stations) -> Array:
        return self.law.cracked_faces(stations)

    def stressed(self, stations: Stations) -> Array:
        return self.law.stressed(stations)


def _run_of(stations: Stations) -> Run:
    assert stations.run is not None, "a uniform stiffness needs stations along a member"
    return stations.run


def _stretch_starts(stations: Stations, applies: Array) -> Array:
    """True at the first station of each stretch."""
    run = _run_of(stations)
    sections = stations.sections
    _, M = stations.forces
    middles = M[run.per_cell // 2 :: run.per_cell]
    sagging = np.repeat(middles > 0, run.per_cell)

    starts = np.zeros(len(M), dtype=bool)
    starts[0] = True
    for same_within_a_stretch in (sagging, run.places.stretches, applies, sections.has_concrete, sections.is_steel):
        starts[1:] |= same_within_a_stretch[1:] != same_within_a_stretch[:-1]
    # A stretch also ends in a valley of the moment. Otherwise the stiffness would jump as the valley reached zero.
    starts[run.per_cell :: run.per_cell] |= _valleys(np.abs(M).reshape(-1, run.per_cell), starts[:: run.per_cell])
    return starts


def _valleys(sizes: Array, starts: Array) -> Array:
    """For each cell but the first, whether it begins at a valley of the moment. A level valley has two such edges.

    `sizes` is `(cells, stations)`, and `starts` marks the cells that begin a stretch as it is.
    """
    rise = (sizes[:, -1] - sizes[:, 0]) / np.maximum(sizes.max(axis=1), _NO_MOMENT)
    slope = np.sign(rise) * (np.abs(rise) > _LEVEL)
    ends = np.roll(starts, -1)
    slope_before = _last_slope(slope, starts)[:-1]
    slope_after = _last_slope(slope[::-1], ends[::-1])[::-1][1:]
    return np.asarray((slope_before < 0) & (slope_after > 0) & (slope[:-1] != slope[1:]))


def _last_slope(slope: Array, starts: Array) -> Array:
    """For each cell its own slope, or if it is level, that of the last sloping cell of its stretch."""
    last_cell = np.maximum.accumulate(np.where((slope != 0) | starts, np.arange(len(slope)), 0))
    return np.asarray(slope[last_cell])


def _most_stressed(stations: Stations, starts: Array, softness: Array) -> Array:
    """For each station, the one with the largest moment in its stretch; of equals, the softest."""
    _, M = np.abs(stations.forces)
    stretch = np.cumsum(starts) - 1
    first = np.flatnonzero(starts)
    largest = np.maximum.reduceat(M, first)[stretch]
    rank = np.where(largest * (1 - _ROUNDING) <= M, softness, -np.inf)
    best_first = np.lexsort((-rank, stretch))
    return np.asarray(best_first[first][stretch])
