"""Points of contraflexure, at which the shear resistance jumps from that of one face to that of the other.

The greatest utilisation of a span may lie just beside one. Each arrangement of the load has its own.
"""

from collections.abc import Iterator

import numpy as np

from flexura._analyses.strength.combinations import DesignForces
from flexura._analyses.strength.effects import MOMENT, SHEAR
from flexura._analyses.strength.measures import Measure
from flexura._analyses.strength.stations import SAME_PLACE, Stations
from flexura._core.arrays import Array
from flexura._core.roots import last_before_zero

_WORTH_A_STATION = 1 + 1e-4  # times the greatest utilisation so far


def critical_contraflexures(
    measure: Measure, stations: Stations, at_stations: Array, forces: DesignForces
) -> Iterator[tuple[int, float]]:
    """Row and x of the points between stations at which a measure of shear may be worse than at any station.

    They are sought under the arrangement that governs at a station, and under those that differ from it by one source.
    Where a bound governs, with one source acting in part, these take in the two arrangements that it lies between.
    """
    assert measure.worst is not None
    here, there = _neighbours(stations, measure.applies)
    worst = measure.worst.take(here)
    factors = forces.factors_of(worst)
    switches = forces.switches_of(worst)
    near_M = _under_each_switch(factors, switches, at_stations[:, MOMENT, here])
    far_M = _under_each_switch(factors, switches, at_stations[:, MOMENT, there])
    far_V = _under_each_switch(factors, switches, at_stations[:, SHEAR, there])

    greatest = np.zeros(stations.row.max() + 1)
    np.maximum.at(greatest, stations.row[here], measure.utilisation[here])
    to_beat = _WORTH_A_STATION * greatest[stations.row[here]]
    may_govern = measure.utilisation[here] * np.abs(far_V) > to_beat * np.abs(worst.forces[SHEAR])
    may_govern[:-1] &= switches != 0
    trial, found = np.nonzero(may_govern & (near_M * far_M < 0))
    if not len(found):
        return

    is_switched = np.arange(len(factors))[:, None] == trial
    tried = factors[:, found] + is_switched * switches[:, found]
    start = stations.reading[here[found]]
    reach = stations.reading[there[found]] - start
    at_ends = np.array([near_M[trial, found], far_M[trial, found]])
    rise = at_ends[1] - at_ends[0]

    def moment_at(share: Array) -> Array:
        """Over its `rise`, so that it grows with the share of the way."""
        by_source = forces.effects.at(stations.member[here[found]], start + share * reach)[:, MOMENT]
        return np.asarray((tried * by_source).sum(axis=0) / rise)

    ends = np.array([np.zeros(len(found)), np.ones(len(found))])
    share = last_before_zero(moment_at, ends, at_ends / rise)
    yield from zip(stations.row[here[found]].tolist(), (start + share * reach).tolist(), strict=True)


def _under_each_switch(factors: Array, switches: Array, by_source: Array) -> Array:
    """A force `(sources + 1, n)` with each source switched in turn, and last with none."""
    unswitched = (factors * by_source).sum(axis=0)
    return np.vstack([unswitched + switches * by_source, unswitched])


def _neighbours(stations: Stations, applies: Array) -> tuple[Array, Array]:
    """Each station that counts, with the next one of its span; and again with the one before."""
    counts = applies & ~stations.is_probe
    are_apart = (np.diff(stations.row) == 0) & (np.diff(stations.x) > 2 * SAME_PLACE)
    first = np.flatnonzero(are_apart & counts[:-1] & counts[1:])
    return np.append(first, first + 1), np.append(first + 1, first)
