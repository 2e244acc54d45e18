"""The most that a section carries: its plastic moment if of steel, its peak moment if it has concrete.

`sign` is +1 for sagging and -1 for hogging, and a moment has that sign. Tension is positive. Arrays are `(n,)`.
"""

import numpy as np

from flexura._core.arrays import Array
from flexura._core.records import record
from flexura._sections.by_part import yield_moments
from flexura._sections.curve import PEAK, bend, landmarks
from flexura._sections.integration.stresses import resultants
from flexura._sections.layers import Layers
from flexura._sections.parts import Parts
from flexura._sections.states import faces
from flexura._sections.table import TINY, SectionTable

_SQUASH_STRAINS = np.linspace(0.3, 1, 57)  # of the crushing strain: where the greatest compression is looked for
_BISECTIONS = 52  # reach the last digit
_NOISE = 1e-12  # a strain whose force is rounding
_OUT_OF_REACH = 1e30  # Nm: the limit of a generic section that has no Mp

# A limit's tangent is taken no nearer to the axial limits than these shares of them, as the curve ends there.
_STEEL_RANGE = 0.9999
_CONCRETE_RANGE = 0.99
_STEEL_STEP = 1e-3  # of the squash load, for the difference that gives d²M/dN²
_CONCRETE_STEP = 2e-4  # of the range of N, for the difference that gives dM/dN
_WILD_SLOPE = 0.75  # of the depth: dM/dN is the level at which more force acts, and this is beyond the faces
_CHORD = 0.05  # of the range of N, for a chord in the place of such a slope
_SAME_FORCE_DIGITS = 4  # of the short step: stations whose N differ by less share one search
_TYPICAL_PEAK = 0.15  # of the range of N times the depth: the height of a parabola that stands for the N-M curve

# The order of a section's strength is this shape factor times W times fy, or times a share of fcm.
_SHAPE_FACTOR = 1.25
_SHARE_OF_FCM = 0.15
_UNKNOWN_STRENGTH = 1e8  # Pa


def plastic_moment(sections: SectionTable, N: Array, sign: Array) -> tuple[Array, Array]:
    """Plastic moment of steel sections under `N`, and `y` of the plastic neutral axis, which is dM/dN.

    The area above that axis is `(A − sign·N / fy) / 2`, and `M = 2·sign·fy·S`, with `S` the first moment of the rest.
    """
    if len(sections.parts) > 1:
        return _plastic_moment_of_parts(sections, N, sign)
    above = np.clip((sections.area - sign * N / sections.fy) / 2, 0, sections.area)
    level = _level_beneath(sections, above)
    _, first_moment, _ = sections.moments_between(level, sections.bottom)
    return 2 * sign * sections.fy * first_moment, level


def _plastic_moment_of_parts(sections: SectionTable, N: Array, sign: Array) -> tuple[Array, Array]:
    """Each part counts with its own `fy`. Parts may lie side by side, so the axis is found by bisection."""
    fy = sections.parts.fy
    squash_load = yield_force(sections)
    beneath = np.clip((squash_load + sign * N) / 2, 0, squash_load)
    high = sections.top
    low = sections.bottom
    for _ in range(_BISECTIONS):
        level = (high + low) / 2
        force, first_moment, _ = (fy * sections.part_moments_between(level, sections.bottom)).sum(axis=1)
        high = np.where(force > beneath, level, high)
        low = np.where(force > beneath, low, level)
    return sign * (2 * first_moment - (fy * sections.parts.moments[1]).sum(axis=0)), level


def yield_force(sections: SectionTable) -> Array:
    """The axial force that yields all steel parts."""
    parts = sections.parts
    return np.asarray((np.where(parts.is_steel & (parts.area > 0), parts.fy, 0.0) * parts.area).sum(axis=0))


def _level_beneath(sections: SectionTable, area: Array) -> Array:
    """The `y` that has this much of the outline above it."""
    upper, lower, upper_width, lower_width = sections.outline
    of_strips = (lower - upper) * (upper_width + lower_width) / 2
    within = np.clip(area - (np.cumsum(of_strips, axis=0) - of_strips), 0, of_strips)
    taper = (lower_width - upper_width) / np.maximum(lower - upper, TINY)
    width_at_level = np.sqrt(np.maximum(upper_width**2 + 2 * taper * within, 0))
    heights = within / np.maximum((upper_width + width_at_level) / 2, TINY)
    return np.asarray(np.where(within > 0, upper + heights, sections.top).max(axis=0))


def axial_limits(sections: SectionTable) -> Array:
    """The squash load (negative) and the greatest tension, `(2, n)`; infinite where there is none."""
    tension = _steel_force(sections, _greatest_stress(sections.parts), _greatest_stress(sections.layers))
    tension[sections.is_generic] = np.inf
    squash = -tension
    concrete = sections.has_concrete
    if concrete.any():
        with_concrete = sections.take(concrete)
        distinct, copies = _distinct(with_concrete)
        squash[concrete] = _squash_load(with_concrete.take(distinct))[copies]
    return np.array([squash, tension])


def _greatest_stress(steel: Parts | Layers) -> Array:
    """At breaking: infinite for steel that hardens and never breaks."""
    gain = np.where(steel.hardening > 0, steel.eps_u, 0.0) * steel.hardening
    return np.where(
        np.isfinite(steel.fu), steel.fu, steel.fy * (1 - steel.hardening / np.maximum(steel.E, TINY)) + gain
    )


def _steel_force(sections: SectionTable, in_parts: Array, in_layers: Array) -> Array:
    """The force of all steel at these stresses, which may be infinite where there is no steel."""
    parts = sections.parts
    layers = sections.layers
    of_parts = np.where(parts.is_steel & (parts.area > 0), in_parts, 0.0) * parts.area
    of_layers = np.where(layers.area > 0, in_layers, 0.0) * layers.area
    return np.asarray(of_parts.sum(axis=0) + of_layers.sum(axis=0))


def _squash_load(sections: SectionTable) -> Array:
    """The greatest compression of sections with concrete, under a uniform strain short of crushing."""
    n = len(sections)
    strain = -np.outer(_SQUASH_STRAINS, sections.parts.eps_cu.min(axis=0)).ravel()
    repeated = sections.take(np.tile(np.arange(n), len(_SQUASH_STRAINS)))
    N = resultants(repeated, np.array([strain, np.zeros_like(strain)]), {})[0]
    return np.asarray(N.reshape(-1, n).min(axis=0))


def peak_moment(sections: SectionTable, N: Array, sign: Array) -> Array:
    """The greatest moment under `N`: infinite for a section that has no limit, NaN if `N` alone is too much."""
    M = sign * np.inf
    parts = sections.parts
    fails = sections.has_concrete | np.isfinite(parts.eps_u).any(axis=0)
    ideal = sections.is_steel & ~fails & (parts.hardening == 0).all(axis=0)
    if ideal.any():
        steel = sections.take(ideal)
        squashed = np.abs(N[ideal]) > yield_force(steel)
        plastic, _ = plastic_moment(steel, N[ideal], sign[ideal])
        M[ideal] = np.where(squashed, np.nan, plastic)
    if fails.any():
        M[fails] = _peak_of_curve(sections.take(fails), N[fails], sign[fails])
    return M


def _peak_of_curve(sections: SectionTable, N: Array, sign: Array) -> Array:
    _, moments = landmarks(sections, N, sign)
    peak: Array = moments[PEAK]
    endless = np.isnan(peak)  # nothing is ever crushed, as in plain concrete
    if endless.any():
        far = bend(sections.take(endless), N[endless], (sign / sections.depth)[endless])
        peak[endless] = np.where(far.balanced, far.M, np.nan)
    return peak


def utilisation(sections: SectionTable, forces: Array) -> Array:
    """How near `(N, M)` lies to what the sections can carry: 1 on the limit.

    It is the moment's share of the limit on its own side. Where `N` dominates, or both limits have one sign, it is the
    share of the way from the middle of the two limits. It is at least the axial force's share of its own limit.
    """
    N, M = forces
    force_noise = _NOISE * sections.transformed[0]
    # Along a member most stations have the section and the axial force of the one before, and share its limits.
    rounded = np.round(N / force_noise)
    starts_a_run = np.append(True, rounded[1:] != rounded[:-1]) | sections.differs_from_previous()
    first = np.flatnonzero(starts_a_run)
    run = starts_a_run.cumsum() - 1
    twice = np.tile(first, 2)
    peaks = peak_moment(sections.take(twice), N[twice], np.repeat([1.0, -1.0], len(first)))
    sagging, hogging = peaks.reshape(2, -1)[:, run]
    squash, tension = axial_limits(sections.take(first))[:, run]
    moment_noise = force_noise * sections.depth
    with np.errstate(invalid="ignore"):
        of_own_side = np.abs(M) / (np.abs(np.where(M >= 0, sagging, hogging)) + moment_noise)
        from_middle = np.abs(2 * M - sagging - hogging) / (sagging - hogging + moment_noise)
        mostly_axial = ((np.abs(N) - force_noise) * sections.depth > np.abs(M)) | (sagging * hogging > 0)
        bending = np.where(mostly_axial & np.isfinite(sagging), from_middle, of_own_side)
    axial = np.maximum(N / (tension + force_noise), N / squash)
    return np.asarray(np.maximum(np.nan_to_num(bending, nan=1.0), axial))


@record
class Limit:
    """The limit of sections in one sense, as the tangent to their N-M curve: `M = at_zero + slope * N`."""

    at_zero: Array
    slope: Array
    bend: Array
    """The size of d²M/dN². It only steers an iteration."""
    N: Array
    """Where the tangent touches."""

    def moment(self, N: Array) -> Array:
        return np.asarray(self.at_zero + self.slope * N)


def plastic_limit(sections: SectionTable, N: Array, sign: Array, interaction: bool) -> Limit:
    """For steel that does not harden, and for concrete at its peak. Without `interaction`, `N` has no effect."""
    tangents = np.zeros((4, len(N)))
    touching, M, slope, bending = tangents
    given = sections.overall.given_Mp
    M[:] = sign * np.where(given > 0, given, _OUT_OF_REACH)
    for chosen, tangent in ((sections.is_steel, _tangent_of_steel), (sections.has_concrete, _tangent_of_concrete)):
        if chosen.any():
            tangents[:, chosen] = tangent(sections.take(chosen), N[chosen], sign[chosen], interaction)
    return Limit(M - slope * touching, slope * interaction, bending * interaction, touching)


def _tangent_of_steel(sections: SectionTable, N: Array, sign: Array, interaction: bool) -> Array:
    """N, M, dM/dN and the size of d²M/dN² at a point of the limit, `(4, n)`."""
    greatest = _STEEL_RANGE * yield_force(sections)
    N = np.clip(N, -greatest, greatest) * interaction
    M, slope = plastic_moment(sections, N, sign)
    step = _STEEL_STEP * greatest
    _, next_slope = plastic_moment(sections, np.where(N > 0, N - step, N + step), sign)
    return np.array([N, M, slope, np.abs(next_slope - slope) / step])


def _tangent_of_concrete(sections: SectionTable, N: Array, sign: Array, interaction: bool) -> Array:
    """The same, by central differences of the peak moment."""
    squash, tension = axial_limits(sections)
    # Steel that hardens and never breaks has no greatest tension; the range then ends where all of it has yielded.
    tension = np.where(np.isfinite(tension), tension, _steel_force(sections, sections.parts.fy, sections.layers.fy))
    step = _CONCRETE_STEP * (tension - squash)
    N = np.clip(N, _CONCRETE_RANGE * squash, np.maximum(_CONCRETE_RANGE * tension - step, 0.0)) * interaction

    # Most stations repeat one another, and each peak is a search.
    distinct, copies = _distinct(sections, np.round(N / step, _SAME_FORCE_DIGITS), sign)
    thrice = np.tile(distinct, 3)
    trial = N[thrice] + np.repeat([-1, 0, 1], len(distinct)) * step[thrice]
    peaks = np.nan_to_num(peak_moment(sections.take(thrice), trial, sign[thrice]))
    below, M, above = peaks.reshape(3, -1)[:, copies]

    slope = (above - below) / (2 * step)

    # Near the squash load the peak may leap from one hump of the curve to another, and a short difference is no slope.
    shuts_out_no_load = sign * (M - slope * N) < 0
    is_wild = interaction & (N < 0) & (shuts_out_no_load | (np.abs(slope) > _WILD_SLOPE * sections.depth))
    if is_wild.any():
        stride = (_CHORD * (tension - squash))[is_wild]
        further = np.nan_to_num(peak_moment(sections.take(is_wild), N[is_wild] + stride, sign[is_wild]))
        slope[is_wild] = (further - M[is_wild]) / stride

    bending = 8 * sections.depth * _TYPICAL_PEAK / (tension - squash)
    return np.array([N, M, slope, bending])


def _distinct(sections: SectionTable, *keys: Array) -> tuple[Array, Array]:
    """The first of each set of stations with one section and the same keys, and the set of each station."""
    layers = sections.layers
    rows = [sections.column, *sections.parts.values, layers.y, layers.area, layers.locked_force, *keys]
    by_station = np.ascontiguousarray(np.vstack(rows).T) + 0.0  # which makes -0 and 0 the same
    as_bytes = by_station.view(np.dtype((np.void, by_station[0].nbytes))).ravel()  # these are far quicker to sort
    _, first, copies = np.unique(as_bytes, return_index=True, return_inverse=True)
    return first, copies


def yield_moment(sections: SectionTable, N: Array, sign: Array) -> Array:
    """The moment at which a steel section starts to yield under `N`: `(fy ∓ N / A)·I / |y|` at the worse face."""
    if len(sections.parts) > 1:
        return np.where(sections.is_steel, yield_moments(sections, N, sign), 0.0)
    axial_stress = N / np.maximum(sections.area, TINY)
    y = faces(sections) * sign  # positive for the face that the moment stretches
    fy = np.where(sections.is_steel, sections.fy, 0.0)
    at_faces = (fy - np.sign(y) * axial_stress) * sections.inertia / np.abs(y)
    return np.asarray(sign * at_faces.min(axis=0))


def scale_of(sections: SectionTable) -> Array:
    """A moment of the order of the section's strength, to measure excesses in."""
    parts = sections.parts
    strength = np.where(
        parts.is_steel, np.minimum(parts.fy, parts.fu), np.minimum(_SHARE_OF_FCM * parts.fcm, _UNKNOWN_STRENGTH)
    )
    section_moduli = (parts.moments[2] + TINY) / (sections.depth / 2)
    return np.asarray(_SHAPE_FACTOR * (strength * section_moduli).sum(axis=0) + sections.overall.given_Mp)


def past_yield(sections: SectionTable, forces: Array, interaction: bool) -> Array:
    """How far the moment lies beyond first yield of steel, in sagging and hogging, `(2, n)`; -1 for other sections."""
    N, M = forces
    excess = []
    for sign in (1.0, -1.0):
        first_yield = yield_moment(sections, N * interaction, np.full(len(N), sign))
        excess.append(sign * (M - first_yield))
    return np.where(sections.is_steel, np.array(excess) / scale_of(sections), -1.0)
