"""The worst combination and arrangement of the load at each place, by superposition.

Each source that may be absent adds its forces or does not. In the plane of two forces, such as M and N, all those
sums fill a convex polygon with two corners for each source. What a section resists is convex too, so the worst
arrangement is one of these corners, and the others need not be tried.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import compress
from typing import NamedTuple

import numpy as np

from flexura._analyses.envelope.arrangements import Arrangement
from flexura._analyses.strength.effects import AXIAL, MOMENT, SHEAR, LoadEffects, Source
from flexura._codes.actions import LoadCombination
from flexura._core.arrays import Array, any_

_FEW_SOURCES = 4  # up to so many, all their sums are hardly more than the corners
_FEW_SOURCES_WITH_JUMPS = 6  # where the corners need a bound beside them, which errs on the safe side
_FEW_WITH_JUMPS_AND_AXIAL_FORCE = 8  # with which that bound is looser
_PAST_ZERO = 1e-3  # of the way from no moment to the next corner: just far enough to tell the stretched face
_TIE = 1e-12  # a later combination must be worse by more than this share


class Worst(NamedTuple):
    """At each of `n` places, one combination and arrangement with its forces."""

    forces: Array  # (3, n)
    combination: Array
    acting: Array  # (sources, n): whether each source acts

    def take(self, index: Array) -> "Worst":
        return Worst(self.forces[:, index], self.combination[index], self.acting[:, index])


@dataclass(frozen=True)
class DesignForces:
    """The effects of the loads, and the combinations in which they act."""

    effects: LoadEffects
    combinations: tuple[LoadCombination, ...]

    @cached_property
    def _factors(self) -> Array:
        """`(combinations, sources)`."""
        rows = [[_factor(source, own) for source in self.effects.sources] for own in self.combinations]
        return np.array(rows).reshape(len(self.combinations), len(self.effects.sources))

    @cached_property
    def _may_be_absent(self) -> Array:
        return np.array([source.may_be_absent for source in self.effects.sources], dtype=bool)

    def greatest(self, values: Array) -> Array:
        """The upper envelope `(n,)` of one quantity, from its value under each source, `(sources, n)`."""
        varying = self._factors * self._may_be_absent
        fixed = self._factors - varying
        rising = np.maximum(varying, 0) @ np.maximum(values, 0) + np.minimum(varying, 0) @ np.minimum(values, 0)
        return np.asarray((fixed @ values + rising).max(axis=0))

    def worst(
        self,
        forces: Array,
        main: int,
        others: Sequence[int],
        rate: Callable[[Array], Array],
        jumps: Array | bool = False,
    ) -> Worst:
        """What `rate` puts highest, from the `forces` `(sources, 3, n)`. It turns `(3, k, n)` into `(k, n)`.

        The corners are those in the plane of the `main` force and each of the `others`. `jumps` marks the places
        where the rating of a shear force jumps as the moment changes sign.
        """
        count = forces.shape[-1]
        places = np.arange(count)
        varies = self._may_be_absent
        others = [other for other in others if any_(forces[varies, other])] or [main]
        best = np.full(count, -np.inf)
        found = Worst(np.zeros((3, count)), np.zeros(count, dtype=int), np.ones((len(forces), count), dtype=bool))
        for number, factors in enumerate(self._factors):
            factored = factors[:, None, None] * forces
            fixed = factored[~varies].sum(axis=0)
            for corners in _candidates(factored[varies], fixed, main, others, jumps):
                sums = corners.sums() + fixed[:, None]
                rating = rate(sums)
                corner = rating.argmax(axis=0)
                highest = rating[corner, places]
                is_worse = highest - _TIE * np.abs(highest) > best
                best = np.where(is_worse, highest, best)
                np.copyto(found.forces, sums[:, corner, places], where=is_worse)
                found.combination[is_worse] = number
                found.acting[varies] = np.where(is_worse, corners.acting(corner), found.acting[varies])
        return found

    def factors_of(self, worst: Worst) -> Array:
        """The factor on each source at each place, `(sources, n)`."""
        return np.asarray(self._factors[worst.combination].T * worst.acting)

    def switches_of(self, worst: Worst) -> Array:
        """What the factor on each source changes by, `(sources, n)`, if the source is put on or taken off."""
        varying = self._factors * self._may_be_absent
        return np.asarray(varying[worst.combination].T * np.where(worst.acting, -1.0, 1.0))

    def described(self, worst: Worst, place: int) -> tuple[str, Arrangement | None]:
        """The name of the combination at one place, and the arrangement."""
        combination = self.combinations[worst.combination[place]]
        return describe(combination, self.effects.sources, worst.acting[:, place].tolist())


def describe(
    combination: LoadCombination, sources: Sequence[Source], acts: Sequence[bool]
) -> tuple[str, Arrangement | None]:
    """The name of a combination without the cases that are left out, and the arrangement if the load is arranged."""
    acting = list(compress(sources, acts))
    name = combination.without(combination.factors.keys() - {source.case for source in acting}).name
    if not any(source.name for source in sources):
        return name, None
    loaded = tuple(source.name for source in acting if source.name and source.case in combination.factors)
    return name, Arrangement(loaded, None, None)


def _factor(source: Source, combination: LoadCombination) -> float:
    return source.factor if source.case is None else combination.factors.get(source.case, 0.0)


def _candidates(
    forces: Array, fixed: Array, main: int, others: Sequence[int], jumps: Array | bool
) -> "Iterator[_Corners | _AllSums | _FaceBounds]":
    few = _FEW_SOURCES
    if np.any(jumps):
        few = _FEW_WITH_JUMPS_AND_AXIAL_FORCE if AXIAL in others else _FEW_SOURCES_WITH_JUMPS
    if others != [main] and np.count_nonzero(forces.any(axis=(1, 2))) <= few:
        yield _AllSums(forces)
        return
    yield from (_Corners(forces, main, other) for other in others)
    if np.any(jumps) and MOMENT in others:
        yield _FaceBounds(forces, fixed, jumps)


class _AllSums:
    """Every sum of a few `forces` `(sources, 3, n)`. It is exact in shear too, which jumps where M changes sign."""

    def __init__(self, forces: Array) -> None:
        self._forces = forces
        acts = forces.any(axis=(1, 2))
        count = np.count_nonzero(acts)
        self._patterns = np.zeros((len(forces), 2**count), dtype=int)
        self._patterns[acts] = (np.arange(2**count) >> np.arange(count)[:, None]) & 1

    def sums(self) -> Array:
        """`(3, patterns, n)`."""
        return np.asarray(self._patterns.T.astype(float) @ self._forces.swapaxes(0, 1))

    def acting(self, pattern: Array) -> Array:
        return np.asarray((self._patterns[:, pattern] == 1) & self._forces.any(axis=1))


class _Corners:
    """The corners of the polygon that the sums of some `forces` `(sources, 3, n)` fill, in the plane of two of them.

    The first corner has the least `main` force. From there the sources switch one by one, in order of their slopes.
    The second half of the corners lies opposite the first. If `other` is `main`, there are just the two extremes.
    """

    def __init__(self, forces: Array, main: int, other: int) -> None:
        self._matters = (forces[:, main] != 0) | (forces[:, other] != 0)
        self._forces = forces * self._matters[:, None]
        self._lowers = forces[:, main] < 0
        self._steps = np.where(self._lowers[:, None], -self._forces, self._forces)
        self._half = 1 if other == main else max(len(forces), 1)
        self._order = np.arctan2(self._steps[:, other], np.abs(self._steps[:, main])).argsort(axis=0)

    def sums(self) -> Array:
        """`(3, corners, n)`."""
        first = (self._forces * self._lowers[:, None]).sum(axis=0)
        steps = np.take_along_axis(self._steps, self._order[: self._half - 1, None], axis=0)
        one_side = np.concatenate([first[None], steps]).cumsum(axis=0)
        return np.concatenate([one_side, self._forces.sum(axis=0) - one_side]).swapaxes(0, 1)

    def acting(self, corner: Array) -> Array:
        """Whether each source acts at one corner of each place, `(sources, n)`."""
        has_switched = self._order.argsort(axis=0) < corner % self._half
        return np.asarray((self._lowers ^ has_switched ^ (corner >= self._half)) & self._matters)


class _FaceBounds:
    """The greatest shear of each sign while each face is stretched, with the greatest tension of any arrangement.

    No arrangement is worse. Where the moment changes sign along an edge of the polygon, the greatest shear may lie
    there, with one source acting in part. At places with no jump, these are plain corners.
    """

    def __init__(self, forces: Array, fixed: Array, jumps: Array | bool) -> None:
        self._corners = _Corners(forces, SHEAR, MOMENT)
        corners = self._corners.sums()
        M = corners[MOMENT] + fixed[MOMENT]
        places = np.arange(M.shape[1])
        in_doubt = jumps & (M.min(axis=0) < 0) & (M.max(axis=0) > 0)
        bounds = []
        edges = []
        for sense in (1, -1):
            points, ends = _clipped(corners, sense * M)
            for sign in (1, -1):
                best = np.nan_to_num(sign * points[SHEAR], nan=-np.inf).argmax(axis=0)
                bound = points[:, best, places]
                bound[AXIAL] = np.maximum(forces[:, AXIAL], 0.0).sum(axis=0)
                bounds.append(np.where(in_doubt, bound, corners[:, 0]))
                edges.append(ends[:, best, places] * in_doubt)
        self._sums = np.stack(bounds, axis=1)
        self._edges = np.stack(edges, axis=1)

    def sums(self) -> Array:
        """`(3, 4, n)`."""
        return self._sums

    def acting(self, bound: Array) -> Array:
        """A source that acts in part counts as acting."""
        start, end = self._edges[:, bound, np.arange(len(bound))]
        return np.asarray(self._corners.acting(start) | self._corners.acting(end))


def _clipped(corners: Array, M: Array) -> tuple[Array, Array]:
    """The corners of the part of a polygon where `M` is positive, with NaN for spare ones, `(3, k, n)`.

    With them come the two old corners between which each one lies, `(2, k, n)`.
    """
    own = np.broadcast_to(np.arange(len(M))[:, None], M.shape)
    points = [np.where(M > 0, corners, np.nan)]
    ends = [np.array([own, own])]
    for step in (1, -1):
        beyond = np.roll(M, step, axis=0)
        crosses = (M > 0) & (beyond <= 0)
        share = (1 - _PAST_ZERO) * M / np.where(crosses, M - beyond, np.inf)
        on_edge = corners + share * (np.roll(corners, step, axis=1) - corners)
        points.append(np.where(crosses, on_edge, np.nan))
        ends.append(np.array([own, np.roll(own, step, axis=0)]))
    return np.concatenate(points, axis=1), np.concatenate(ends, axis=1)
