"""The points of a load path, and the search for the events between them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from flexura._analyses.collapse.limit_load import mechanism_hinges
from flexura._analyses.path.measures import Measure, cracking, hinging, yielding
from flexura._analyses.path.track import Track, weights_at_zero
from flexura._core.arrays import Array
from flexura._engine.discretization import cells
from flexura._engine.discretization.cells import POINTS
from flexura._engine.discretization.elements import Discretization
from flexura._engine.discretization.mesh import Mesh
from flexura._engine.discretization.naming import member_name
from flexura._engine.linear.interpolation import Field
from flexura._engine.nonlinear.problem import SolverState
from flexura._engine.plasticity.limit_analysis import Collapse
from flexura._engine.plasticity.zones import find_zones
from flexura._laws.cracking.zeta import RAMP_START
from flexura._results.base import Record
from flexura._results.state import Point, probe_points

SAME_HINGE = 0.15  # of the span: how far a hinge may move along a path

_WINDOW = 0.1  # of the span, to each side of a peak: where it is looked for under other loads
_AT_A_NODE = 1e-6  # m
_REACHED = 1 - 1e-6  # a measure this high has reached 1
_TARGET = 1 - 1e-5  # what the search aims at, since past the event a measure may go flat
_NEAR_ENOUGH = 1 - 2e-5  # a measure this high, from below, ends the search
_SAME_LOAD = 1e-4  # of the collapse load: so does a bracket this narrow
_MAX_TRIALS = 14
_MAX_INTERPOLATIONS = 4  # two or three do, unless the measure has a kink
_LEAST_GAIN = 0.02  # of the bracket: a secant that would cut off less gives way to halving
_OVERSHOOT = 1.02  # the most by which a cell's polynomial may rise above its stations
_DIGITS = 9  # peaks that agree to so many are equal, and the first is taken
_ALMOST_A_HINGE = 0.99  # of the measure, in the last state
# The same for a section that fails as soon as it begins to crack. The last state lies a bracket short of that.
_CRACKS_AS_IT_FAILS = RAMP_START - 1e-3
_AS_HIGH = 2e-4  # of the measure: a peak this near a hinge of the mechanism forms with it


@dataclass(frozen=True)
class PathPoint(Record):
    """The structure under one load of a path."""

    load_factor: float
    """The factor on the growing loads."""
    w: float
    """The largest deflection anywhere, with its sign, in m. That of the constant loads is included."""
    probes: Mapping[str, Point]
    """The values at each probe."""


@dataclass(frozen=True)
class PathEvent(Record):
    """Something that happens on a path."""

    kind: str
    """First `cracking`, first `yield`, each `hinge`, and at the end `collapse`, `capacity`, `instability` or
    `mechanism`. A gap opens at `lift-off` or `slack`, and closes at `contact`. A spring reaches the last point of its
    curve at `spring strength`, and leaves it at `spring unloads`."""
    load_factor: float
    """The factor on the growing loads."""
    w: float | None
    """The largest deflection anywhere, with its sign, in m. It is None for an event past the last point."""
    member: str | None
    """The member where it happens. It is None for an event of the whole structure."""
    x: float | None
    """The distance from the start of that member, in m."""


class Place(NamedTuple):
    member: str
    x: float


class _Peak(NamedTuple):
    """A peak of a measure. `side` is 0 for sagging."""

    side: int
    place: Place
    span: float
    height: float


def point_of(factor: float, state: SolverState) -> PathPoint:
    assert state.solution is not None
    field = Field(state.solution)
    extremes_of_w, _, _ = field.extremes(1)
    greatest, least = extremes_of_w.ravel().tolist()
    return PathPoint(factor, greatest if greatest >= -least else least, probe_points(field, state))


def find_events(track: Track) -> list[PathEvent]:
    """First cracking, first yield and each hinge, up to the last state of the track."""
    first_yield = _find_event(track, "yield", yielding)
    hinges = _find_hinges(track)
    if first_yield is not None:
        earliest = min([*hinges, first_yield], key=lambda event: event.load_factor)
        first_yield = replace(earliest, kind="yield")  # in concrete, first yield and the first hinge are one event
    first_crack = _find_event(track, "cracking", cracking)
    return [event for event in (first_crack, first_yield, *hinges) if event is not None]


def find_last_hinges(collapse: Collapse, last: SolverState, events: list[PathEvent]) -> list[PathEvent]:
    """The hinges that form with the mechanism: those of it that are not among the `events`, and any peak as high.

    Of mechanisms that collapse at one load, as in equal spans, the limit analysis finds only one.
    """
    discretization = last.problem.mesh.discretization
    formed = [_place_of(event) for event in events if event.kind == "hinge"]
    forming: list[Place] = []

    def add(place: Place, span: float) -> None:
        if not _is_among(discretization, formed + forming, place, _WINDOW * span):
            forming.append(place)

    hinges, _ = mechanism_hinges(collapse)
    for hinge in hinges:
        add(Place(hinge.member, hinge.x), discretization.elements.span.min())
    peaks = _peaks_above(last, hinging, _ALMOST_A_HINGE)
    heights = [peak.height for peak in peaks if _is_among(discretization, forming, peak.place, _WINDOW * peak.span)]
    for peak in peaks:
        if peak.height > min(heights, default=np.inf) - _AS_HIGH:
            add(peak.place, peak.span)
    return [PathEvent("hinge", collapse.factor, None, *place) for place in forming]


def is_one_hinge(discretization: Discretization, first: Place, second: Place, reach: float) -> bool:
    """Whether two places are within `reach` on one member, or are the sides of a joint of just two members."""
    if first.member == second.member:
        return abs(first.x - second.x) < reach
    members = discretization.structure.members.values()
    shared_nodes = _nodes_at(discretization, first) & _nodes_at(discretization, second)
    return any(sum(node in line.nodes for line in members) == 2 for node in shared_nodes)


def _nodes_at(discretization: Discretization, place: Place) -> set[str]:
    line = discretization.structure.members[place.member]
    return {node for node, x in zip(line.nodes, line.stops, strict=True) if abs(x - place.x) < _AT_A_NODE}


def _is_among(discretization: Discretization, known: list[Place], place: Place, reach: float) -> bool:
    return any(is_one_hinge(discretization, other, place, reach) for other in known)


def _place_of(event: PathEvent) -> Place:
    assert event.member is not None
    assert event.x is not None
    return Place(event.member, event.x)


def _find_hinges(track: Track) -> list[PathEvent]:
    events: list[PathEvent] = []
    sides: list[int] = []

    def is_new(place: Place, peak: _Peak) -> bool:
        """Along one member, a sagging and a hogging hinge are two, however near."""
        listed = zip(map(_place_of, events), sides, strict=True)
        alike = [other for other, side in listed if side == peak.side or other.member != place.member]
        return not _is_among(track.discretization, alike, place, SAME_HINGE * peak.span)

    for _, state in track.known_states():
        for peak in _peaks_above(state, hinging, _REACHED):
            if not is_new(peak.place, peak):
                continue
            event = _find_event(track, "hinge", hinging, near=peak)
            # A peak that has gone flat may have begun at a joint, whose other side is listed already.
            if event is not None and is_new(_place_of(event), peak):
                events.append(event)
                sides.append(peak.side)
    return events


def _find_event(track: Track, kind: str, measure: Measure, near: _Peak | None = None) -> PathEvent | None:
    """Where and when the measure first reaches 1: anywhere, or `near` a peak that it has later."""

    def height_at(factor: float) -> float:
        return _highest(track.at(factor), measure, near)[0]

    below: list[tuple[float, float]] = []
    for factor, _ in track.known_states():
        height = height_at(factor)
        if height >= _REACHED:
            break
        below.append((factor, height))
    else:
        if not (measure is cracking and below and height > _CRACKS_AS_IT_FAILS):
            return None
        below = []  # the last state stands for the event
    if below:
        if measure is cracking:
            factor = _interpolate(height_at, below, (factor, height))
        factor = _close_in(height_at, below, factor, _SAME_LOAD * track.collapse_factor)
    state = track.at(factor)
    _, place = _highest(state, measure, near)
    return PathEvent(kind, factor, point_of(factor, state).w, *place)


def _interpolate(
    height_at: Callable[[float], float], below: list[tuple[float, float]], above: tuple[float, float]
) -> float:
    """Narrows the bracket of a height that goes on smoothly past 1, by parabolas through the points nearest to it.

    Points are factors with their heights. Those found `below` are added there. Returns the least factor above.
    """
    high, _ = above
    known = [*below, above]
    for _ in range(_MAX_INTERPOLATIONS):
        low, low_height = below[-1]
        nearest = sorted(known, key=lambda point: abs(point[1] - _TARGET))[:3]
        if low_height > _NEAR_ENOUGH or len({height for _, height in nearest}) < len(nearest):
            break
        weights = weights_at_zero([height - _TARGET for _, height in nearest])
        factor = sum(weight * factor for weight, (factor, _) in zip(weights, nearest, strict=True))
        if not low < factor < high:
            break
        height = height_at(factor)
        known.append((factor, height))
        if height >= _REACHED:
            high = factor
        else:
            below.append((factor, height))
    return high


def _close_in(
    height_at: Callable[[float], float], below: list[tuple[float, float]], high: float, tolerance: float
) -> float:
    """The load factor at which a height reaches 1, by secants through the factors and heights `below` that."""
    low, low_height = below[-1]
    earlier, earlier_height = below[-2] if len(below) > 1 else below[-1]
    for _ in range(_MAX_TRIALS):
        if low_height > _NEAR_ENOUGH:
            return low
        if high - low < tolerance:
            break
        factor = (low + high) / 2
        if low_height > earlier_height:
            by_secant = low + (low - earlier) * (_TARGET - low_height) / (low_height - earlier_height)
            if by_secant < high - _LEAST_GAIN * (high - low):
                factor = by_secant
        height = height_at(factor)
        if height >= _REACHED:
            high = factor
        else:
            earlier = low
            earlier_height = low_height
            low = factor
            low_height = height
    return high


def _highest(state: SolverState, measure: Measure, near: _Peak | None) -> tuple[float, Place]:
    """The greatest value of a measure, between the stations too, and its place."""
    mesh = state.problem.mesh
    values = measure(state).reshape(2, -1, POINTS)
    at_stations = values.max(axis=2)
    heights, places = cells.peaks(values @ cells.COEFFICIENTS)
    jumps = (values == 0).any(axis=2)  # where the moment changes sign the measure jumps, as no polynomial does
    heights[jumps] = at_stations[jumps]
    places[jumps] = cells.PLACES[values.argmax(axis=2)][jumps]
    heights = np.minimum(heights, _OVERSHOOT * at_stations)
    if near is not None:
        heights = np.where(_cells_near(mesh, near), heights, -1.0)

    side, cell = np.unravel_index(np.round(heights, _DIGITS).argmax(), heights.shape)
    member = member_name(mesh.discretization, mesh.members[POINTS * cell])
    x = mesh.x[POINTS * cell] + places[side, cell] * mesh.length[cell]
    return float(heights[side, cell]), Place(member, float(x))


def _cells_near(mesh: Mesh, peak: _Peak) -> Array:
    """`(2, cells)`: the window about a peak, on its own side."""
    starts = mesh.x[::POINTS]
    reach = _WINDOW * peak.span
    on_member = mesh.members[::POINTS] == mesh.discretization.structure.numbers[peak.place.member]
    window = np.zeros((2, len(mesh)), dtype=bool)
    window[peak.side] = on_member & (starts < peak.place.x + reach) & (starts + mesh.length > peak.place.x - reach)
    return window


def _peaks_above(state: SolverState, measure: Measure, floor: float) -> list[_Peak]:
    values = measure(state)
    if values.max() < floor:
        return []
    zones = find_zones(state.problem.mesh, values, floor)
    discretization = zones.mesh.discretization
    names = [member_name(discretization, member) for member in zones.member]
    places = map(Place, names, zones.plateau.mean(axis=0).tolist())
    spans = discretization.elements.span[zones.mesh.elements[zones.peak]]
    return list(map(_Peak, zones.side.tolist(), places, spans.tolist(), zones.height.tolist()))
