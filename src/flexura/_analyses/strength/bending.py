"""Bending with axial force, and axial force alone.

Shear adds to the tension in the bars. So each section must also resist the moments up to a distance away, the shift.
The greatest of them lies at one end of that reach, or at a peak within it.
"""

from dataclasses import dataclass

import numpy as np

from flexura._analyses.strength.combinations import DesignForces, Worst
from flexura._analyses.strength.effects import AXIAL, MOMENT
from flexura._analyses.strength.measures import FACES, Measure, utilisation
from flexura._analyses.strength.rules import FaceDemand, Rules
from flexura._analyses.strength.sections import SAGGING, CheckedSections
from flexura._analyses.strength.stations import Layout, Onward
from flexura._analyses.strength.support_moments import least_face_moments, moments_beside_supports
from flexura._core.arrays import Array, any_

_AT_PEAK = 0.9  # of a span's greatest moment: from here on a slab is in an "area of maximum moment"


@dataclass(frozen=True)
class Bending:
    """The check in one sense."""

    measure: Measure
    unshifted: Array
    face: FaceDemand


class BendingCheck:
    def __init__(self, layout: Layout, forces: DesignForces, sections: CheckedSections, rules: Rules) -> None:
        self._layout = layout
        self._forces = forces
        self._sections = sections
        self._rules = rules
        self._stations = stations = sections.stations
        self._least_eccentricity = rules.least_eccentricity(sections.h)
        self.at_stations = forces.effects.at(stations.member, stations.reading)
        self._own = np.where(stations.is_probe, self.at_stations, self._read(np.zeros(len(stations))))

        # Bars that end within the first or the last support are a matter of anchorage.
        first, last = layout.faces[:, stations.row]
        is_in_first = (stations.row == 0) & (stations.reading < first)
        is_in_last = (stations.row == len(layout.spans) - 1) & (stations.reading > last)
        self._applies = ~(is_in_first | is_in_last)

    def _read(self, distance: Array) -> Array:
        """The forces of each source at a distance from each station, but not past the face of a support."""
        row, x, sign = self._layout.follow(self._stations.row, self._stations.reading, distance)
        forces = moments_beside_supports(self._layout, self._forces.effects, row, x)
        forces[:, MOMENT] *= sign
        if any_(distance):
            forces[:, MOMENT] *= self._lever_ratio(self._nearest_station(row, x))
        return forces

    def _nearest_station(self, row: Array, x: Array) -> Array:
        stations = self._stations
        count = int(np.count_nonzero(~stations.is_probe))
        spacing = 2 * stations.x.max()  # lays the spans out on one line, to search along
        along = stations.row[:count] * spacing + stations.reading[:count]
        return np.asarray(np.minimum(along.searchsorted(row * spacing + x), max(count - 1, 0)))

    def _lever_ratio(self, origin: Array) -> Array:
        """It is the force in the bars that shifts, so a moment that comes from a deeper section counts for less."""
        h = self._sections.h
        return np.asarray(np.minimum(h / h[origin], 1.0))

    def _from_peaks(self, sense: float, shift: Array) -> Array:
        """The forces at the station within reach that has the greatest moment."""
        stations = self._stations
        envelopes = {sign: self._forces.greatest(sign * sense * self._own[:, MOMENT]) for sign in (1, -1)}
        origin = np.arange(len(stations))
        signs = np.ones(len(stations))
        last_hinge, _ = self._layout.between_hinges(stations.reading)
        for row in np.unique(stations.row).tolist():
            own = np.flatnonzero((stations.row == row) & ~stations.is_probe)
            if len(own):
                others, x, sign = self._in_line_with(row, shift[own].max())
                is_near = np.abs(x - stations.x[own, None]) <= shift[own, None]
                is_near &= last_hinge[others] == last_hinge[own, None]
                envelope = np.where(sign > 0, envelopes[1][others], envelopes[-1][others])
                greatest = np.where(is_near, envelope, -np.inf).argmax(axis=1)
                origin[own] = others[greatest]
                signs[own] = sign[greatest]
        forces: Array = self._own[:, :, origin]
        forces[:, MOMENT] *= signs * self._lever_ratio(origin)
        return forces

    def _in_line_with(self, row: int, reach: float) -> tuple[Array, Array, Array]:
        """The stations of a row, and of the members that go on from it: each with its x there, and the sign of M."""
        stations = self._stations
        layout = self._layout
        rows = [Onward(row, 0.0, 1.0)]
        for by_end in (False, True) if layout.frame is not None else ():
            passed = 0.0
            for onward in layout.onward(row, by_end):
                rows.append(onward)
                passed += layout.lines[onward.member].length
                if passed > reach:
                    break
        of_each = [np.flatnonzero((stations.row == own.member) & ~stations.is_probe) for own in rows]
        others = np.concatenate(of_each)
        _, origin, direction = np.repeat(rows, [len(own) for own in of_each], axis=0).T
        return others, origin + direction * stations.x[others], direction

    def _eccentricities(self, forces: Array, sense: float, station: Array) -> Array:
        """How far compression may lie off the axis in this sense: none where every arrangement bends it the other way.

        Elsewhere it counts in every arrangement, which keeps the demand convex and errs on the safe side.
        """
        least = self._least_eccentricity[station]
        may_bend = self._forces.greatest(sense * forces[:, MOMENT] - least * forces[:, AXIAL]) > 0
        return np.asarray(least * may_bend)

    def in_sense(self, sense: float) -> Bending:
        sections = self._sections
        stations = self._stations
        count = len(stations)
        web = sections.webs[sense]
        shift = self._rules.shift(web, sections.links_in_truss(web)) * ~stations.is_probe
        unshifted = [self._own]
        if sense != SAGGING:
            unshifted += least_face_moments(self._layout, self._forces, stations, self._own)
        shifted = [np.where(stations.is_probe, self._own, self._read(side * shift)) for side in (-1, 1)]
        candidates = [*unshifted, *shifted, self._from_peaks(sense, shift)]

        station = np.tile(np.arange(count), len(candidates))
        forces = np.concatenate(candidates, axis=-1)
        eccentricities = self._eccentricities(forces, sense, station)
        worst = self._worst(forces, sense, station, eccentricities)
        demands = _demand(worst.forces, sense, eccentricities)
        failures = sections.design.failure(sections.which[station], worst.forces[AXIAL], sense)
        used = utilisation(demands, failures.M, sections.moment_noise[station]).reshape(-1, count)
        greatest = np.lexsort((demands.reshape(-1, count), used), axis=0)[-1]
        chosen = greatest * count + np.arange(count)
        failure = type(failures)(*(values[chosen] for values in failures))
        own_demand = np.maximum(demands.reshape(-1, count)[: len(unshifted)].max(axis=0), 0.0)

        worst = worst.take(chosen)
        demand = np.where(np.abs(demands[chosen]) > sections.moment_noise, demands[chosen], 0.0)
        symbols = self._rules.symbols
        numbers = {symbols["M"]: np.maximum(demand, 0.0), symbols["N"]: worst.forces[AXIAL], symbols["shift"]: shift}
        clause = self._rules.clauses["bending"]
        measure = Measure(
            name="sagging" if sense == SAGGING else "hogging",
            clause=self._rules.cite(clause.number),
            formula=clause.formula,
            value=demand,
            limit=failure.M,
            applies=self._applies,
            numbers={**numbers, **self._rules.bending_numbers(web, failure), symbols["MR"]: failure.M},
            face=FACES[sense],
            worst=worst,
            noise=sections.moment_noise,
            preference=own_demand,
        )
        bending_alone = self._forces.greatest(sense * self._own[:, MOMENT])
        is_stretched = self._applies & (bending_alone > sections.moment_noise)
        peaks = np.zeros(len(self._layout.spans))
        np.maximum.at(peaks, stations.row, bending_alone * ~stations.is_probe)
        is_at_peak = is_stretched & (bending_alone >= _AT_PEAK * peaks[stations.row])
        return Bending(measure, own_demand, FaceDemand(web, is_stretched, is_at_peak, failure))

    def _worst(self, forces: Array, sense: float, station: Array, eccentricities: Array) -> Worst:
        sections = self._sections
        if not any_(forces[:, AXIAL]):
            return self._forces.worst(forces, MOMENT, (), lambda sums: sense * sums[MOMENT])
        which = sections.which[station]
        noise = sections.moment_noise[station]

        def rate(sums: Array) -> Array:
            resistance = sections.design.estimate(which, sums[AXIAL], sense)
            return utilisation(_demand(sums, sense, eccentricities), resistance, noise)

        return self._forces.worst(forces, MOMENT, (AXIAL,), rate)

    def axial(self) -> Measure | None:
        """The axial force against the resistance to it alone. None if there is no axial force."""
        if not any_(self.at_stations[:, AXIAL]):
            return None
        sections = self._sections
        squash, tension = self._rules.axial_limits(sections.design)[:, sections.which]

        def limit_of(N: Array) -> Array:
            return np.asarray(np.where(N > 0, tension, -squash))

        def rate(sums: Array) -> Array:
            return utilisation(np.abs(sums[AXIAL]), limit_of(sums[AXIAL]), sections.force_noise)

        worst = self._forces.worst(self.at_stations, AXIAL, (), rate)
        N = worst.forces[AXIAL]
        clause = self._rules.clauses["axial"]
        return Measure(
            name="axial",
            clause=self._rules.cite(clause.number),
            formula=clause.formula,
            value=np.abs(N),
            limit=limit_of(N),
            applies=np.abs(N) > sections.force_noise,
            numbers={self._rules.symbols["N"]: N, self._rules.symbols["NR"]: limit_of(N)},
            worst=worst,
            noise=sections.force_noise,
        )


def _demand(forces: Array, sense: float, eccentricities: Array) -> Array:
    """The moment in this sense, and no less than that of the compression at its least eccentricity."""
    M = sense * forces[MOMENT]
    least = -forces[AXIAL] * eccentricities
    return np.asarray(np.where(least > 0, np.maximum(M, least), M))
