"""What concrete sections resist in bending with axial force, under the design curves of a code.

A section fails on one of a family of planes of strain, which one number from 0 to 2 runs through. Up to 1 it is the
depth of the neutral axis over that of the section. From 1 to 2 the far face shortens too, until the strain is uniform.
`sense` is +1 for sagging and -1 for hogging, and a moment is positive in its own sense. Tension is positive.
"""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from flexura._core.arrays import Array
from flexura._core.records import record
from flexura._core.roots import last_before_zero
from flexura._sections.integration.stresses import resultants
from flexura._sections.table import TINY, SectionTable

_ALL_STRETCHED = 1e-7  # the plane at which all steel has yielded, and next to no concrete is compressed
_UNIFORM = 2.0
# The planes of the N-M curve that is only used to estimate. They lie closest where the curve bends most.
_PLANES = np.concatenate(
    [[_ALL_STRETCHED], np.linspace(0.004, 0.3, 75), np.linspace(0.31, 1, 70), np.linspace(1.05, _UNIFORM, 20)]
)


class Failure(NamedTuple):
    """Sections at failure. The forces include `phi`."""

    N: Array
    M: Array
    neutral_axis: Array  # its depth below the compressed face, up to the section's own
    steel_strain: Array  # of the outermost steel, without prestrain
    yield_strain: Array  # of that steel; 0 for a tendon
    phi: Array


@record
class DesignSections:
    """Sections whose parts and layers have design curves. `which` is an array of indices into them."""

    table: SectionTable
    reduction: Callable[[Array, Array], Array] | None = None
    """A factor on both forces, from the strain and the yield strain of the outermost steel."""

    @cached_property
    def axial_limits(self) -> Array:
        """The greatest compression (negative) and the greatest tension, `(2, sections)`."""
        count = len(self.table)
        twice = self.table.take(np.tile(np.arange(count), 2))
        planes = np.repeat([_UNIFORM, _ALL_STRETCHED], count)
        return self._fail(twice, planes, np.ones(2 * count)).N.reshape(2, count)

    def failure(self, which: Array, N: Array, sense: float) -> Failure:
        """The failure under each axial force. Beyond the axial limits, the moment is zero."""
        distinct, copies = np.unique(which + 1j * N, return_inverse=True)
        index = distinct.real.astype(int)
        sections = self.table.take(index)
        senses = np.full(len(index), sense)
        squash, tension = self.axial_limits[:, index]
        wanted = np.clip(distinct.imag, squash, tension)

        def excess(plane: Array) -> Array:
            return np.asarray((wanted - self._fail(sections, plane, senses).N) / (tension - squash))

        ends = np.array([[_ALL_STRETCHED], [_UNIFORM]]).repeat(len(index), axis=1)
        at_ends = (wanted - np.array([tension, squash])) / (tension - squash)
        found = self._fail(sections, last_before_zero(excess, ends, at_ends), senses)
        found = found._replace(M=np.where(wanted == distinct.imag, found.M, 0.0))
        return Failure(*(values[copies] for values in found))

    def estimate(self, which: Array, N: Array, sense: float) -> Array:
        """The moment at failure, read from a polygon inside the N-M curve. `N` may have further leading axes."""
        keys, moments = self._sagging_curves if sense > 0 else self._hogging_curves
        share = self._share_of_range(which, N)
        is_within = (share >= 0) & (share <= 1)
        return np.where(is_within, np.interp(2 * which + share, keys, moments), 0.0)

    def _share_of_range(self, which: Array, N: Array) -> Array:
        """0 at the greatest tension, and 1 at the greatest compression."""
        squash, tension = self.axial_limits[:, which]
        return np.asarray((tension - N) / (tension - squash))

    @cached_property
    def _sagging_curves(self) -> tuple[Array, Array]:
        return self._curves(1.0)

    @cached_property
    def _hogging_curves(self) -> tuple[Array, Array]:
        return self._curves(-1.0)

    def _curves(self, sense: float) -> tuple[Array, Array]:
        """The curves of all sections one after the other, so that one interpolation reads them all."""
        which = np.arange(len(self.table)).repeat(len(_PLANES))
        planes = np.tile(_PLANES, len(self.table))
        found = self._fail(self.table.take(which), planes, np.full(len(which), sense))
        keys = 2 * which + np.clip(self._share_of_range(which, found.N), 0, 1)
        return np.maximum.accumulate(keys), found.M

    def _fail(self, sections: SectionTable, plane: Array, sense: Array) -> Failure:
        strains = _strains_at_failure(sections, plane, sense)
        N, M = resultants(sections, strains, {})[:2]
        steel_strain, yield_strain = _outermost_steel(sections, strains, sense)
        phi = np.ones(len(N)) if self.reduction is None else self.reduction(steel_strain, yield_strain)
        neutral_axis = np.minimum(plane, 1.0) * sections.depth
        return Failure(phi * N, phi * sense * M, neutral_axis, steel_strain, yield_strain, phi)


def _strains_at_failure(sections: SectionTable, plane: Array, sense: Array) -> Array:
    """The strain at the axis and the curvature at which the first part reaches a limit (EN 1992-1-1, figure 6.1).

    A part is crushed at `eps_cu` at its own face. With a parabola, the whole section may shorten by `eps_c1` only.
    """
    parts = sections.parts
    face = np.where(sense > 0, sections.top, sections.bottom)
    fall = np.where(plane <= 1, 1 / plane, _UNIFORM - plane) / sections.depth  # of the shortening, from 1 at the face

    own_face = np.where(sense > 0, parts.top, parts.bottom)
    by_crushing = parts.eps_cu / np.maximum(1 - fall * sense * (own_face - face), TINY)
    at_pivot = np.where(parts.exponent > 0, parts.eps_c1, parts.eps_cu)
    pivot = (1 - at_pivot / parts.eps_cu) * sections.depth
    by_pivot = at_pivot / np.maximum(1 - fall * pivot, TINY)
    shortening = np.minimum(by_crushing, by_pivot).min(axis=0)

    curvature = shortening * fall * sense
    return np.array([-shortening - curvature * face, curvature])


def _outermost_steel(sections: SectionTable, strains: Array, sense: Array) -> tuple[Array, Array]:
    """The strain and the yield strain of the layer that is furthest from the compressed face; 0 without steel."""
    layers = sections.layers
    if not len(layers):
        return np.zeros(len(sense)), np.zeros(len(sense))
    outermost = np.where(layers.area > 0, sense * layers.y, -np.inf).argmax(axis=0)
    at = (outermost, np.arange(len(sense)))
    strain = np.where(layers.area[at] > 0, strains[0] + strains[1] * layers.y[at], 0.0)
    return strain, np.where(layers.is_bar[at], layers.fy[at] / np.maximum(layers.E[at], 1.0), 0.0)
