"""The extra movements of links in a linear structure, traced from corner to corner of their laws.

The forces of the links are `F = elastic - K @ g`, where `K` is the stiffness with which the structure resists their
extra movements `g`. The laws are straight between corners, so the answer is a straight line in the load until some
link reaches a corner. Following those lines ends at the exact answer (Katzenelson, 1965). In first order the problem
is convex, so there is no other. In second order the path may have to turn back through an unstable stretch, as when
a frame leans from one slack brace onto the other (Chien and Kuh, 1976).
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from flexura._core.arrays import Array
from flexura._engine.links.branches import LEVEL, Branches

# A level branch gets a trace of stiffness. So there is always one answer, and a mechanism shows as a force on it.
_TRACE = 1e-6  # of the largest force, for a movement of a whole span or of 1 rad
_ABOVE_ROUNDING = 1e-12  # of the stiffness with which the structure resists the link
_UNCARRIED = 1e-8  # of the largest force: more than this on a trace is load that the structure does not carry
_ROUNDING = 1e-11  # of the largest force: a link that less would hold in place has not moved
_MAX_HANDINGS = 8  # of that force to the structure. One will do, unless the structure is almost as soft as the trace
_LOOSE = 0.01  # of a test force on the traces: where so much stays on one, the structure does not resist

_OFF_CORNER = 1e-7  # of the largest force: how far inside its elastic branch each link starts
_GOLDEN = 0.6180339887498949  # its multiples never repeat, so no two links start alike and reach a corner together
_MAX_VISITS = 20  # of each branch; a path meets most of them once


class Traced(NamedTuple):
    """By link. `stiffness` is that of its extra movement, `dF/dg`, and infinite on an elastic branch."""

    movements: Array
    stiffness: Array
    is_level: Array
    runs_away: Array  # whether it is on a level branch with load that nothing else takes
    is_loose: Array  # whether it could move along a level branch with nothing to resist


def trace_links(
    laws: Sequence[Branches], elastic: Array, column: Callable[[int], Array], sizes: Array, reaches: Array
) -> Traced | None:
    """The extra movements under the `elastic` forces. None if the path leads away from the load for good.

    `column(j)` is that column of `K`, and is asked for only once link `j` moves. `sizes` are the largest force in the
    structure and `reaches` a movement that is surely too large, each in the unit of the link.
    """
    path = _Path(laws, column, sizes, reaches)
    rise = elastic - path.forces
    share = 0.0  # of the way to the load
    turned: tuple[int, int] | None = None  # the link that has just passed a corner, and which way
    for _ in range(_MAX_VISITS * sum(len(law.compliances) for law in laws)):
        movement_rates, force_rates = path.rates(rise)
        if not np.isfinite(force_rates).all():
            return None
        heading = -1.0 if turned is not None and force_rates[turned[0]] * turned[1] < 0 else 1.0
        link, distance = path.next_corner(heading * force_rates)
        if heading > 0 and share + distance >= 1:
            path.movements += (1 - share) * movement_rates
            path.forces += (1 - share) * force_rates
            return path.without_traces()
        if np.isinf(distance):
            return None
        share += heading * distance
        path.movements += heading * distance * movement_rates
        path.forces += heading * distance * force_rates
        turned = link, int(np.sign(heading * force_rates[link]))
        path.turn(*turned)
    return None


class _Path:
    """The present branch, force and extra movement of each link."""

    def __init__(self, laws: Sequence[Branches], column: Callable[[int], Array], sizes: Array, reaches: Array) -> None:
        count = len(laws)
        self._laws = laws
        self._column = column
        self._sizes = sizes
        self._reaches = reaches
        self._columns: dict[int, Array] = {}

        self._branch = [law.elastic for law in laws]
        self._low = np.array([law.corners[law.elastic] for law in laws])
        self._high = np.array([law.corners[law.elastic + 1] for law in laws])
        self._stiffness = np.full(count, np.inf)
        self._is_level = np.zeros(count, dtype=bool)

        self._uneven = 1 + np.arange(count) * _GOLDEN % 1
        offset = _OFF_CORNER * np.minimum(sizes, self._high - self._low) * self._uneven
        self.forces: Array = np.where(self._high > 0, offset, -offset)
        self.movements = np.zeros(count)

    def rates(self, load: Array) -> tuple[Array, Array]:
        """The change of movements and of forces on the present branches, for this change of the elastic forces."""
        moving = np.flatnonzero(np.isfinite(self._stiffness))
        movements = np.zeros(len(load))
        if not len(moving):
            return movements, load
        columns = np.array([self._columns[link] for link in moving.tolist()]).T
        try:
            movements[moving] = np.linalg.solve(columns[moving] + np.diag(self._stiffness[moving]), load[moving])
        except np.linalg.LinAlgError:
            movements[moving] = np.nan
        forces = load - columns @ movements[moving]
        forces[moving] = self._stiffness[moving] * movements[moving]  # the same, but with all its digits
        return movements, forces

    def next_corner(self, force_rates: Array) -> tuple[int, float]:
        """The link that first reaches an end of its branch at these rates, and after how long."""
        room = np.where(force_rates > 0, self._high, self._low) - self.forces
        distances = np.divide(room, force_rates, out=np.full(len(room), np.inf), where=force_rates != 0)
        link = int(distances.argmin())
        return link, max(float(distances[link]), 0.0)

    def turn(self, link: int, way: int) -> None:
        """Put a link onto its next branch, toward more force (1) or less (-1)."""
        law = self._laws[link]
        self.forces[link] = self._high[link] if way > 0 else self._low[link]
        branch = self._branch[link] + way
        self._branch[link] = branch
        self._low[link] = law.corners[branch]
        self._high[link] = law.corners[branch + 1]
        if link not in self._columns:
            self._columns[link] = self._column(link)
        if branch == law.elastic:
            self.movements[link] = 0.0

        compliance = law.compliances[branch]
        self._is_level[link] = compliance == LEVEL
        if compliance == LEVEL:
            rounding = _ABOVE_ROUNDING * abs(self._columns[link][link])
            self._stiffness[link] = _TRACE * self._sizes[link] / self._reaches[link] + rounding
        else:
            self._stiffness[link] = 1 / compliance if compliance else np.inf

    def without_traces(self) -> Traced:
        """The answer, with the small forces on level branches handed back to the structure if it takes them."""
        level_force = np.where(np.isfinite(self._low), self._low, self._high)
        on_traces = np.where(self._is_level, self.forces - level_force, 0.0)
        movements = np.zeros(len(on_traces))
        for _ in range(_MAX_HANDINGS):
            more, left = self.rates(on_traces)
            movements += more
            on_traces = np.where(self._is_level, left, 0.0)
            runs_away = np.abs(on_traces) > _UNCARRIED * self._sizes
            if not runs_away.any():
                break
        else:
            movements = 0 * movements
        _, unresisted = self.rates(self._is_level * self._sizes * self._uneven)
        is_loose = self._is_level & (np.abs(unresisted) > _LOOSE * self._sizes)
        movements = self.movements + movements
        movements[self._moved_by_rounding(movements, is_loose)] = 0.0
        return Traced(movements, self._stiffness, self._is_level, runs_away, is_loose)

    def _moved_by_rounding(self, movements: Array, is_loose: Array) -> list[int]:
        """The loose links that next to no force would put back. On a trace alone, rounding opens a gap that shows."""
        moved = []
        for link in np.flatnonzero(is_loose).tolist():
            stiffness = abs(self._columns[link][link]) + self._stiffness[link]
            if stiffness * abs(movements[link]) < _ROUNDING * self._sizes[link]:
                moved.append(link)
        return moved
