"""The stress of steel, and its integral over a part: exact on first loading, and by fibres after yielding."""

import math

from flexura._core.arrays import Array
from flexura._core.jit import part, rare_part
from flexura._materials.given_curves import steel_on_curve
from flexura._materials.stress_strain import steel_stress
from flexura._sections.integration.arrays import FIRST_POINT, POINTS, Sections, end_of_curve
from flexura._sections.integration.quadrature import HEIGHT, PLACES, Sums, add_point, cut_strip, moments_of
from flexura._sections.packing import (
    AREA,
    CENTROID,
    FY,
    HARDENING,
    INERTIA,
    LOWER,
    LOWER_WIDTH,
    MODULUS,
    PART_BOTTOM,
    PART_TOP,
    UPPER,
    UPPER_WIDTH,
)
from flexura._sections.table import TINY

SLICES = 40  # over the depth of a steel part that has yielded before; each has two fibres
_SLICE_ROUNDING = 0.37  # no simple fraction, so that no usual size lies where rounding would change a count of slices
_OVERLAP = 1.1  # of the two fibres of a slice, so that a neutral axis between them lies in both
_OF_A_PART = (MODULUS, FY, HARDENING)


@part
def steel_stress_of(
    rows: Array, constants: tuple[int, int, int], curves: Array | None, k: int, i: int, strain: float, plastic: float
) -> tuple[float, float]:
    """Stress and tangent of part or layer `k`. `constants` are the rows of its modulus, `fy` and hardening."""
    if curves is not None and curves[POINTS, k, i]:
        return steel_on_curve(curves[FIRST_POINT : end_of_curve(curves, k, i), k, i], strain, plastic)
    E, fy, hardening = constants
    return steel_stress(strain, plastic, rows[E, k, i], rows[fy, k, i], rows[hardening, k, i])


@part
def steel_at(s: Sections, p: int, i: int, strain: float, plastic: float) -> tuple[float, float]:
    """Stress and tangent in a steel part."""
    return steel_stress_of(s.parts, _OF_A_PART, s.part_curves, p, i, strain, plastic)


@part
def add_elastic(sums: Sums, s: Sections, p: int, i: int, strain: float, curvature: float) -> Sums:
    """A part that is elastic throughout: its area at its centroid, and its own stiffness in bending."""
    E = s.parts[MODULUS, p, i]
    y = s.parts[CENTROID, p, i]
    own_EI = E * s.parts[INERTIA, p, i]
    sums = add_point(sums, E * (strain + curvature * y), E, s.parts[AREA, p, i], y)
    return _add_own_bending(sums, own_EI * curvature, own_EI)


@part
def _add_own_bending(sums: Sums, own_M: float, own_EI: float) -> Sums:
    """What a stress that is linear over an area adds about that area's centroid."""
    N, M, EA, ES, EI = sums
    return N, M + own_M, EA, ES, EI + own_EI


@part
def add_yielding_steel(
    sums: Sums, s: Sections, p: int, i: int, strain: float, curvature: float, unloading: bool
) -> tuple[Sums, float]:
    """Exact on first loading: the elastic core, and what lies on each side. Also ∫ stress·plastic strain dA."""
    E = s.parts[MODULUS, p, i]
    fy = s.parts[FY, p, i]
    hardening = s.parts[HARDENING, p, i]
    slope = curvature if abs(curvature) >= TINY else TINY
    neutral = -strain / slope
    half_core = abs(fy / E / slope)
    core_top = neutral - half_core
    core_bottom = neutral + half_core

    work = 0.0
    for upper, lower in ((-math.inf, core_top), (core_top, core_bottom), (core_bottom, math.inf)):
        for strip in range(s.strips.shape[1]):
            piece = cut_strip(s.strips, strip, p, i, upper, lower)
            if piece[HEIGHT] == 0:
                continue
            y, area, inertia = moments_of(piece)
            own = strain + curvature * y
            stress, tangent = steel_stress(own, 0.0, E, fy, hardening)
            modulus = E if unloading else tangent
            own_M = tangent * inertia * curvature
            sums = _add_own_bending(add_point(sums, stress, modulus, area, y), own_M, modulus * inertia)
            work += stress * (own - stress / E) * area + own_M * curvature * (1 - tangent / E)
    return sums, work


@part
def fibres_in_a_part(strips: int) -> int:
    """How many rows of `plastic_in_fibres` each part has."""
    return 2 * (SLICES + strips)


@part
def slices_until(s: Sections, strip: int, p: int, i: int, above: float) -> tuple[int, float]:
    """How many slices a part has down to the end of a strip, and how deep that is, from the depth `above` the strip.

    Every strip has one slice, and the deep ones share the rest.
    """
    depth = above + (s.strips[LOWER, strip, p, i] - s.strips[UPPER, strip, p, i])
    share = depth / (s.parts[PART_BOTTOM, p, i] - s.parts[PART_TOP, p, i])
    return strip + 1 + int(share * SLICES + _SLICE_ROUNDING), depth


@part
def fibre_at(s: Sections, strip: int, p: int, i: int, fibre: int, slices: int) -> tuple[float, float]:
    """Level and area of a strip's fibre. Fibres stay where they are, to carry plastic strain from step to step.

    They are two Gauss points in each slice, so the elastic stiffness is exact.
    """
    top = s.strips[UPPER, strip, p, i]
    height = s.strips[LOWER, strip, p, i] - top
    top_width = s.strips[UPPER_WIDTH, strip, p, i]
    each = 1 / slices
    share = ((fibre >> 1) + PLACES[fibre & 1]) * each  # its slice, and its place in that
    width = top_width + share * (s.strips[LOWER_WIDTH, strip, p, i] - top_width)
    return top + share * height, width * height * each / 2


@rare_part
def add_fibres(sums: Sums, s: Sections, p: int, i: int, strain: float, curvature: float, unloading: bool) -> Sums:
    """A steel part that has yielded before."""
    E = s.parts[MODULUS, p, i]
    fy = s.parts[FY, p, i]
    is_ideal = s.parts[HARDENING, p, i] == 0 and not _has_curve(s.part_curves, p, i)
    row = p * fibres_in_a_part(s.strips.shape[1])
    done = 0
    depth = 0.0
    for strip in range(s.strips.shape[1]):
        until, depth = slices_until(s, strip, p, i, depth)
        for upper_fibre in range(0, 2 * (until - done), 2):
            upper = fibre_at(s, strip, p, i, upper_fibre, until - done)
            lower = fibre_at(s, strip, p, i, upper_fibre + 1, until - done)
            apart = lower[0] - upper[0]
            rise = curvature * apart - (s.plastic_in_fibres[row + 1, i] - s.plastic_in_fibres[row, i])
            excess = _OVERLAP * (abs(rise) / 2 - fy / E) if is_ideal and not unloading else 0.0
            for y, area in (upper, lower):
                own = strain + curvature * y
                plastic = s.plastic_in_fibres[row, i]
                row += 1
                if excess > 0 and abs(own - plastic) < math.hypot(fy / E, excess):
                    lever = math.copysign(_OVERLAP * apart / 2, rise)
                    sums = _add_thin_core(sums, own - plastic, excess, lever, fy / E, fy * area, y)
                else:
                    stress, tangent = steel_at(s, p, i, own, plastic)
                    sums = add_point(sums, stress, E if unloading else tangent, area, y)
        done = until
    return sums


@part
def _has_curve(curves: Array | None, p: int, i: int) -> bool:
    return curves is not None and curves[POINTS, p, i] > 0


@part
def _add_thin_core(
    sums: Sums, strain: float, excess: float, lever: float, yield_strain: float, yield_force: float, y: float
) -> Sums:
    """An ideally plastic fibre with the neutral axis in it, where the elastic core is thinner than a fibre.

    As points, the fibres would make N a staircase, and leave the axis free between two of them. So the force passes
    from one sign to the other over the strains `±reach` that lie across the fibre. Forces and tangents derive from
    the convex energy `yield_force * (strain² / reach + reach) / 2`. The `excess` grows by `lever` times the curvature.
    """
    reach = math.hypot(yield_strain, excess)
    share = strain / reach
    reach_by_curvature = lever * excess / reach
    by_reach = yield_force * (1 - share**2) / 2
    sums = add_point(sums, share, 0.0, yield_force, y)
    sums = add_point(sums, 0.0, 1 / reach, yield_force, y - share * reach_by_curvature)
    return _add_own_bending(sums, by_reach * reach_by_curvature, by_reach * (lever * yield_strain) ** 2 / reach**3)
