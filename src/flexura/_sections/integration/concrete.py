"""The stress of concrete, and its integral over a part."""

import math

from flexura._core.arrays import Array
from flexura._core.jit import part, rare_part
from flexura._materials.given_curves import concrete_on_curve
from flexura._materials.stress_strain import concrete_stress, design_stress
from flexura._sections.cracked import CLOSED, LEAST_CURVATURE
from flexura._sections.integration.arrays import FIRST_POINT, POINTS, Sections, end_of_curve
from flexura._sections.integration.quadrature import (
    HEIGHT,
    KINKED_RULE,
    SMOOTH_RULE,
    Sums,
    add_point,
    cut_strip,
    point_in,
)
from flexura._sections.packing import EPS_C1, EPS_CU, EXPONENT, FCM, MODULUS
from flexura._sections.table import TINY


@part
def concrete_at(s: Sections, p: int, i: int, strain: float, y: float, unloading: bool) -> tuple[float, float]:
    """Stress and tangent at a level with this compressive strain. Below its worst, concrete follows the secant."""
    parts = s.parts
    now = min(strain, -TINY)
    if parts[EXPONENT, p, i] >= 0:
        return design_stress(now, parts[FCM, p, i], parts[EPS_C1, p, i], parts[EXPONENT, p, i])
    worst = now
    for plane in range(len(s.planes)):
        worst = min(worst, s.planes[plane, 0, i] + s.planes[plane, 1, i] * y)
    stress, tangent = _on_first_loading(parts, s.part_curves, p, i, worst)
    if unloading or now > worst:
        secant = stress / worst
        return secant * now, secant
    return stress, tangent


@part
def _on_first_loading(parts: Array, curves: Array | None, p: int, i: int, strain: float) -> tuple[float, float]:
    if curves is not None and curves[POINTS, p, i]:
        return concrete_on_curve(curves[FIRST_POINT : end_of_curve(curves, p, i), p, i], strain)
    return concrete_stress(strain, parts[FCM, p, i], parts[MODULUS, p, i], parts[EPS_C1, p, i], parts[EPS_CU, p, i])


@part
def add_concrete(sums: Sums, s: Sections, p: int, i: int, strain: float, curvature: float, unloading: bool) -> Sums:
    """By EN 1992-1-1 eq. 3.14. Concrete takes no tension, so only the compressed zone is integrated."""
    neutral = (CLOSED - strain) / (curvature + (LEAST_CURVATURE if curvature >= 0 else -LEAST_CURVATURE))
    upper, lower = (-math.inf, neutral) if curvature >= 0 else (neutral, math.inf)
    first, last = KINKED_RULE if len(s.planes) else SMOOTH_RULE
    for strip in range(s.strips.shape[1]):
        piece = cut_strip(s.strips, strip, p, i, upper, lower)
        if piece[HEIGHT] == 0:
            continue
        if len(s.planes) or unloading:
            for point in range(first, last):
                y, area = point_in(piece, point)
                stress, tangent = concrete_at(s, p, i, strain + curvature * y, y, unloading)
                sums = add_point(sums, stress, tangent, area, y)
        else:  # the same, but most of all the work is done here, and a loop of fixed length is much quicker
            for point in range(SMOOTH_RULE[0], SMOOTH_RULE[1]):
                y, area = point_in(piece, point)
                stress, tangent = _on_first_loading(s.parts, None, p, i, strain + curvature * y)
                sums = add_point(sums, stress, tangent, area, y)
    return sums


@rare_part
def add_design_concrete(sums: Sums, s: Sections, p: int, i: int, strain: float, curvature: float) -> Sums:
    """A design curve has no history. Its rising branch and its level branch are integrated apart."""
    slope = curvature if abs(curvature) >= TINY else TINY
    neutral = -strain / slope
    peak = (-s.parts[EPS_C1, p, i] - strain) / slope
    first, last = SMOOTH_RULE
    for one, other in ((neutral, peak), (peak, -slope * math.inf)):
        for strip in range(s.strips.shape[1]):
            piece = cut_strip(s.strips, strip, p, i, min(one, other), max(one, other))
            if piece[HEIGHT] == 0:
                continue
            for point in range(first, last):
                y, area = point_in(piece, point)
                stress, tangent = design_stress(
                    strain + curvature * y, s.parts[FCM, p, i], s.parts[EPS_C1, p, i], s.parts[EXPONENT, p, i]
                )
                sums = add_point(sums, stress, tangent, area, y)
    return sums
