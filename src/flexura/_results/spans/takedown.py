"""The load takedown of a frame: at which of its joints each run is held up.

A support holds a run up, and so does a column that reaches the ground. A post holds it if the post stands on, or
hangs from, a girder that plainly does the carrying. Any other joint is in doubt: it belongs to a truss, a
Vierendeel girder or a strut, or it only brings load. So is a spring, which may be soft, and a column on a soft
spring. A span runs on over such a joint, and a bay ends at it.
"""

import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property

from flexura._model.supports import restrains, vertical_spring
from flexura._results.spans.runs import IN_LINE, Framework, Run
from flexura._sections.tabulation import tabulate

_STIFFER = 2.0  # of two things that share a load, one that is this many times as stiff does the carrying
_AS_RIGID = 20.0  # a footing this many times as stiff as the girder takes all but a twentieth of its load
_ROUNDING = 1e-6  # m


class Takedown:
    """`span_ends` and `bay_ends` are, for each run, places in order. So is each of the `readings`."""

    def __init__(self, frame: Framework) -> None:
        self.frame = frame
        self._run_of = {member: run for run in frame.runs for member in run.members}
        self._girders_at: dict[str, list[tuple[Run, int]]] = defaultdict(list)
        self._firm = {node for node in frame.meeting if frame.on_ground(node)}
        self._reach: dict[str, tuple[float, float]] = {}
        for run in frame.runs:
            if frame.is_grounded(run):
                self._firm.update(run.nodes)
            elif not run.steep:
                for place, node in enumerate(run.nodes):
                    self._girders_at[node].append((run, place))
        self._joints = {run: frame.joints(run) for run in frame.runs}
        self._held = {run: self._held_by_ground(run) for run in frame.runs}
        for run in frame.runs:
            self._held[run] = [place for place in self._held[run] if not self._sinks_with_column(run, place)]
        self._add_posts()
        self.span_ends = {run: self._span_ends(run) for run in frame.runs}
        self.bay_ends = {run: self._bay_ends(run) for run in frame.runs}

    def readings(self) -> list[dict[Run, list[int]]]:
        """The ways to read the joints in doubt. Each has the ends of the one before it, and more.

        None holds; the stiff springs do; every spring does; all do but the posts of light frames; or all do.
        """
        readings = [self.span_ends]
        for holds in (self._is_on_stiff_spring, self._is_on_ground, self._is_sturdy, lambda run, place: True):
            ends = {
                run: [place for place in bay_ends if place in readings[-1][run] or holds(run, place)]
                for run, bay_ends in self.bay_ends.items()
            }
            if ends != readings[-1]:
                readings.append(ends)
        return readings

    def readings_on_soil(self) -> list[dict[Run, list[int]]]:
        """The `readings` once more, without the joints where a column only stands on a girder on a foundation.

        The soil carries that column, and the girder may sink or bend as a whole under several of them.
        """
        found = []
        for reading in self.readings():
            ends = {
                run: [place for place in places if not self._stands_on_soil(run, place)]
                for run, places in reading.items()
            }
            if ends != reading and ends not in found:
                found.append(ends)
        return found

    def _stands_on_soil(self, run: Run, place: int) -> bool:
        """Whether a girder has a foundation at a place, and neither a support nor a column that reaches the ground."""
        if run.steep or self.frame.supported(run, place) or not self.frame.on_ground(run.nodes[place]):
            return False
        return self._meets_only_posts(run, place) and not self._has_post_to_ground(run, place)

    def _has_post_to_ground(self, run: Run, place: int) -> bool:
        beyond = {node for post in self._posts(run, place) for node in post.nodes} - {run.nodes[place]}
        return any(map(self.frame.on_ground, beyond))

    def _is_on_ground(self, run: Run, place: int) -> bool:
        return run.nodes[place] in self._firm

    def _is_sturdy(self, run: Run, place: int) -> bool:
        """Whether more meets a run than posts that lead to far lighter girders."""
        beyond = [self._EI[member] for other, at in self._beyond_posts(run, place) for member in other.beside(at)]
        if not (beyond and self._meets_only_posts(run, place)):
            return True
        return _AS_RIGID * max(beyond) > min(self._EI[member] for member in run.beside(place))

    def _is_on_stiff_spring(self, run: Run, place: int) -> bool:
        """Whether a spring, or the footing of a column, is as good as rigid beside the span around it."""
        support = self.frame.structure.supports.get(run.nodes[place])
        own = 0.0 if support is None else vertical_spring(support)
        spring = own or sum(self._footing_stiffness(post) for post in self._posts(run, place))
        if not spring:
            return False
        start = max((end for end in self.span_ends[run] if end < place), default=0)
        end = min((end for end in self.span_ends[run] if end > place), default=len(run.members))
        return spring >= _AS_RIGID * 48 * self._stiffness(run, start, end)

    def _held_by_ground(self, run: Run) -> list[int]:
        """A column is held sideways at every floor."""
        return [
            place
            for place in self._joints[run]
            if (run.steep or run.nodes[place] in self._firm or self.frame.supported(run, place))
            and not self._rests_on_spring(run, place)
        ]

    def _rests_on_spring(self, run: Run, place: int) -> bool:
        """Whether a vertical spring is all that a girder has at a place, and the girder has no hinge over it."""
        support = self.frame.structure.supports.get(run.nodes[place])
        if run.steep or support is None or not vertical_spring(support):
            return False
        if self._has_post_to_ground(run, place):  # one that only stands on the spring holds nothing up
            return False
        is_bedded = any(self.frame.lines[member].foundation for member in run.beside(place))
        return not is_bedded and not (0 < place < len(run.members) and self._has_hinge(run, place))

    def _sinks_with_column(self, run: Run, place: int) -> bool:
        """Whether all that holds a girder at a place is columns on springs that are soft beside the girder."""
        if run.steep or self.frame.supported(run, place) or self._is_limp(run, place):
            return False
        footings = sum(self._footing_stiffness(post) for post in self._posts(run, place))
        if not 0 < footings < math.inf:
            return False
        around = self._held_around(run, place)
        if len(around) == 1:
            cantilever = 3 * self._stiffness(run, *sorted((*around, place)))
            return footings < _STIFFER * cantilever
        return footings < _AS_RIGID * 48 * self._stiffness(run, *around)

    def _footing_stiffness(self, post: Run) -> float:
        """The vertical stiffness of what a column stands on: infinite for a rigid support, and zero for none."""
        stiffness = 0.0
        for node in filter(self.frame.on_ground, post.nodes):
            support = self.frame.structure.supports.get(node)
            spring = 0.0 if support is None else vertical_spring(support)
            stiffness += spring or math.inf
        return stiffness

    def _add_posts(self) -> None:
        """Floor by floor, as a girder may itself rest on posts."""
        doubtful = [(run, place) for run in self._held for place in {*self._joints[run]} - {*self._held[run]}]
        while found := {joint for joint in doubtful if self._held_by_post(*joint)}:
            for run, place in found:
                self._held[run] = sorted([*self._held[run], place])
            doubtful = [joint for joint in doubtful if joint not in found]

    def _held_by_post(self, run: Run, place: int) -> bool:
        for girder, at in self._beyond_posts(run, place):
            stiffness = self._span_stiffness(girder, at)
            if not stiffness:
                continue
            if self._is_limp(run, place):
                return True
            is_below = self.frame.point(girder, at)[1] < self.frame.point(run, place)[1]
            if is_below and stiffness > _STIFFER * (1 + 1e-9) * self._span_stiffness(run, place, hinges=True):
                return True
        return False

    def _beyond_posts(self, run: Run, place: int) -> Iterator[tuple[Run, int]]:
        """The other runs that the posts at a joint lead to, and where."""
        for post in self._posts(run, place):
            for node in post.nodes:
                if node != run.nodes[place]:
                    yield from (joint for joint in self._girders_at[node] if joint[0] is not run)

    def _posts(self, run: Run, place: int) -> set[Run]:
        return {self._run_of[member] for member in self.frame.others(run, place) if self._run_of[member].steep}

    def _meets_only_posts(self, run: Run, place: int) -> bool:
        others = self.frame.others(run, place)
        return bool(others) and all(self._run_of[member].steep for member in others)

    def _held_around(self, run: Run, place: int) -> list[int]:
        """The nearest held place on either side, where there is one."""
        held = self._held[run]
        before = bisect_left(held, place)
        after = bisect_right(held, place)
        return held[max(before - 1, 0) : before] + held[after : after + 1]

    def _span_stiffness(self, run: Run, place: int, hinges: bool = False) -> float:
        """EI/L³ of the span around a place. Zero if there is none, or it has a hinge and `hinges` are not allowed."""
        around = self._held_around(run, place)
        if len(around) < 2 or place in self._held[run]:
            return 0.0
        start, end = around
        if not hinges and any(self._has_hinge(run, inner) for inner in range(start + 1, end)):
            return 0.0
        return self._stiffness(run, start, end)

    def _stiffness(self, run: Run, start: int, end: int) -> float:
        """EI/L³ between two places."""
        lengths = {member: self.frame.lines[member].length for member in run.members[start:end]}
        flexibility = sum(length / self._EI[member] for member, length in lengths.items())
        return 1 / (flexibility * sum(lengths.values()) ** 2)

    @cached_property
    def _EI(self) -> list[float]:
        """Of each member's own gross section."""
        sections = {id(line.section): line.section for line in self.frame.lines}
        stiffness = dict(zip(sections, tabulate(list(sections.values())).gross[2].tolist(), strict=True))
        return [stiffness[id(line.section)] for line in self.frame.lines]

    def _has_hinge(self, run: Run, place: int) -> bool:
        return any(self.frame.is_hinged(member, run.nodes[place]) for member in run.beside(place))

    def _is_limp(self, run: Run, place: int) -> bool:
        """Whether a run can carry nothing at a place: it is hinged there, or it reaches there from a pin."""
        if 0 < place < len(run.members) and self._has_hinge(run, place):
            return True
        around = self._held_around(run, place)
        if len(around) != 1:
            return not around
        (root,) = around
        member = run.members[root if root < place else root - 1]
        node = run.nodes[root]
        support = self.frame.structure.supports.get(node)
        is_clamped = support is not None and restrains(support)[2]
        rigid = [other for other in self.frame.leaning[node] if not self.frame.is_hinged(other, node)]
        return member not in rigid or (len(rigid) == 1 and not is_clamped)

    def _span_ends(self, run: Run) -> list[int]:
        """The outermost joints end a span too, unless the run is a cantilever there."""
        held = self._held[run]
        outermost = {*self._joints[run][:1], *self._joints[run][-1:]} - {*held}
        return sorted([*held, *(place for place in outermost if not (held and self._cantilevers(run, place)))])

    def _cantilevers(self, run: Run, place: int) -> bool:
        """Whether a run's last joint lies beyond all that holds up its part of the frame, or only carries posts."""
        if self._rests_on_spring(run, place):
            return not self._is_limp(run, place) and self._outdoes_spring(run, place)
        left, right = self._reach_around(run.nodes[place])
        is_between = left - _ROUNDING <= self.frame.point(run, place)[0] <= right + _ROUNDING
        return not is_between or self._meets_only_posts(run, place)

    def _outdoes_spring(self, run: Run, place: int) -> bool:
        """Whether a run, as a cantilever, takes a good share of a load from the spring under its end."""
        (root,) = self._held_around(run, place)
        spring = vertical_spring(self.frame.structure.supports[run.nodes[place]])
        return spring < _STIFFER * 3 * self._stiffness(run, *sorted((root, place)))

    def _reach_around(self, start: str) -> tuple[float, float]:
        """The least and the greatest x at which the part of the frame around a node is held up."""
        if start not in self._reach:
            part = {start}
            waiting = [start]
            held_at = []
            while waiting:
                node = waiting.pop()
                for neighbour in {self.frame.far_node(member, node) for member in self.frame.meeting[node]} - part:
                    if neighbour in self._firm:
                        held_at.append(self.frame.structure.nodes[neighbour][0])
                    else:
                        part.add(neighbour)
                        waiting.append(neighbour)
            self._reach |= dict.fromkeys(part, (min(held_at, default=math.inf), max(held_at, default=-math.inf)))
        return self._reach[start]

    def _bay_ends(self, run: Run) -> list[int]:
        ends = set(self.span_ends[run])
        return [
            place
            for place in self._joints[run]
            if place in ends or self._is_on_ground(run, place) or not self._only_brings_load(run, place)
        ]

    def _only_brings_load(self, run: Run, place: int) -> bool:
        """Whether all that meets a run is posts under or over level beams that can carry nothing there."""
        beyond = list(self._beyond_posts(run, place))
        return (
            self._meets_only_posts(run, place)
            and bool(beyond)
            and all(self._is_level(other, at) and self._is_limp(other, at) for other, at in beyond)
        )

    def _is_level(self, run: Run, place: int) -> bool:
        return all(abs(self.frame.lines[member].direction[0]) > IN_LINE for member in run.beside(place))
