"""The kernel of the distribution coefficient ζ (EN 1992-1-1, eq. 7.19). `distribution.py` calls it.

`tension` is `(3, 2, n)`: the stress ratio of the bottom and of the top, and its derivatives by N and by M.
`middle` is the station in the middle of the cell of station `i`.
"""

import numpy as np

from flexura._core.arrays import Array
from flexura._core.jit import ArrayKernel, part
from flexura._core.loops import Flag, Index, Number, any_of, clip, each, where
from flexura._laws.base import RAMP, ramp
from flexura._laws.stations import middle_of, nudged

RAMP_START, RAMP_END = RAMP

# The rows of what `fill_zeta` finds. Those of the faces come only with a history.
ZETA = 0
GRADIENT = 1  # by N and by M
FACE_ZETAS = 3  # of the bottom and of the top
FACE_GRADIENTS = 5  # the bottom's two, and the top's
WEIGHTS = 9
ROWS_ON_FIRST_LOADING = 3
ROWS_WITH_FACES = 11


@part
def distribution_coefficient(ratio: Number, beta: float) -> Number:
    """ζ = 1 − β/ratio² once the stress ratio has passed 1, and 0 before (eq. 7.19)."""
    past_cracking = np.maximum(ratio, 1.0)
    return ramp(ratio) * (1 - beta / (past_cracking * past_cracking))


@part
def sagging_share(M: Number, turning: Number) -> Number:
    """1 in sagging and 0 in hogging; straight between them while |M| is below the `turning` moment."""
    return clip((1 + M / turning) / 2, 0.0, 1.0)


@part
def kern_moment(N: Number, depth: Number) -> Number:
    """|N|·h/6: about the largest moment under which the axial force keeps one sign of stress over the depth."""
    return abs(N) * depth * (1 / 6)


@part
def _zeta_slope(ratio: Number, inward_ratio: Number, beta: float) -> Number:
    """The derivative of ζ by the stress ratio, on the branch that `inward_ratio` lies on."""
    per_ratio = 1 / np.maximum(ratio, 1.0)
    uncracked_share = beta * per_ratio * per_ratio
    on_ramp = (inward_ratio > RAMP_START) & (inward_ratio < RAMP_END)
    of_ramp = on_ramp * (1 - uncracked_share) * (1 / (RAMP_END - RAMP_START))
    of_formula = (inward_ratio > 1) * ramp(ratio) * 2 * uncracked_share * per_ratio
    return of_ramp + of_formula


@part
def _present(tension: Array, i: Index, middle: Index) -> tuple[Number, Number]:
    """The greater stress ratio of the two faces, and the same inward."""
    ratio = np.maximum(tension[0, 0, i], tension[0, 1, i])
    return ratio, nudged(ratio, np.maximum(tension[0, 0, middle], tension[0, 1, middle]))


@part
def _gradient(tension: Array, i: Index, ratio: Number, inward_ratio: Number, beta: float) -> tuple[Number, Number]:
    """Of the ζ that the `_present` ratio gives."""
    at_bottom = tension[0, 0, i] >= tension[0, 1, i]
    slope = _zeta_slope(ratio, inward_ratio, beta)
    by_N = slope * where(at_bottom, tension[1, 0, i], tension[1, 1, i])
    by_M = slope * where(at_bottom, tension[2, 0, i], tension[2, 1, i])
    return by_N, by_M


@ArrayKernel
def fill_first_zeta(tension: Array, per_cell: int, beta: float, found: Array, cracked: Array) -> None:
    """With no cracks on record, the face with more stress decides."""
    for i in each(len(cracked)):
        ratio, inward_ratio = _present(tension, i, middle_of(i, per_cell))
        by_N, by_M = _gradient(tension, i, ratio, inward_ratio, beta)
        found[ZETA, i] = distribution_coefficient(ratio, beta)
        found[GRADIENT, i] = by_N
        found[GRADIENT + 1, i] = by_M
        cracked[i] = (found[ZETA, i] > 0) | (inward_ratio > RAMP_START)


@ArrayKernel
def fill_zeta(
    tension: Array,
    before: Array,
    forces: Array,
    depth: Array,
    turning: Array,
    per_cell: int,
    beta: float,
    needs_forces: bool,
    found: Array,
    cracked: Array,
) -> None:
    """With the stress ratios `before` on record, each face has its own ζ, and counts as far as the forces open it.

    If the cracks `needs_forces`, neither face counts where there are none.
    """
    for i in each(len(cracked)):
        middle = middle_of(i, per_cell)
        ratio, inward_ratio = _present(tension, i, middle)
        slope_by_N = slope_by_M = 0 * ratio
        if any_of(inward_ratio > RAMP_START):
            slope_by_N, slope_by_M = _gradient(tension, i, ratio, inward_ratio, beta)
        bottom_is_worse = before[0, i] >= before[1, i]
        of_bottom, shift_by_N, shift_by_M = _bottom_weight(forces, depth, turning[i], i, middle, bottom_is_worse)
        left_out = 0 * ratio
        if needs_forces:
            no_axial_force = np.maximum(1 - kern_moment(forces[0, i], depth[i]) / turning[i], 0.0)
            left_out = no_axial_force * np.minimum(of_bottom, 1 - of_bottom)
            shift_by_N = (1 - no_axial_force) * shift_by_N
            shift_by_M = (1 - no_axial_force) * shift_by_M

        zeta = by_cracking = bottom_less_top = 0 * ratio
        for face in range(2):
            own = distribution_coefficient(np.maximum(before[face, i], ratio), beta)
            cracks_further = inward_ratio >= nudged(before[face, i], before[face, middle])
            weight = (1 - of_bottom if face else of_bottom) - left_out
            zeta = zeta + weight * own
            by_cracking = by_cracking + weight * cracks_further
            bottom_less_top = bottom_less_top - own if face else own
            if len(found) == ROWS_WITH_FACES:
                found[FACE_ZETAS + face, i] = own
                found[FACE_GRADIENTS + 2 * face, i] = cracks_further * slope_by_N
                found[FACE_GRADIENTS + 2 * face + 1, i] = cracks_further * slope_by_M
                found[WEIGHTS + face, i] = weight

        by_N = by_cracking * slope_by_N + bottom_less_top * shift_by_N
        by_M = by_cracking * slope_by_M + bottom_less_top * shift_by_M
        found[ZETA, i] = zeta
        found[GRADIENT, i] = by_N
        found[GRADIENT + 1, i] = by_M
        cracked[i] = (zeta > 0) | (by_N != 0) | (by_M != 0)


@part
def _bottom_weight(
    forces: Array, depth: Array, turning: Number, i: Index, middle: Index, bottom_is_worse: Flag
) -> tuple[Number, Number, Number]:
    """How far the cracks of sagging count rather than those of hogging, and its derivatives by N and by M.

    The sign of the moment decides. But an axial force works on the cracks of both faces, so within the kern
    the worse face gains weight, and has all of it at no moment. Otherwise the strains would jump there.
    """
    N = forces[0, i]
    M = forces[1, i]
    kern = kern_moment(N, depth[i])
    inward_M = nudged(M, forces[1, middle])
    inward_kern = nudged(kern, kern_moment(forces[0, middle], depth[middle]))
    is_clear = (abs(M) > kern + turning) & (abs(inward_M) > inward_kern + turning)
    if not any_of(~is_clear):  # as at most stations
        return 1.0 * (M > 0), 0 * M, 0 * M

    per_reach = 1 / np.maximum(kern, turning)
    sagging = sagging_share(M, turning)
    axial_share = np.maximum(kern - abs(M), 0.0) * per_reach
    toward_worse = bottom_is_worse - sagging

    within_kern = abs(inward_M) < inward_kern
    per_moment = within_kern * toward_worse * per_reach
    by_N = per_moment * where(kern > turning, abs(M) * per_reach, 1.0) * kern_moment(1.0, depth[i]) * np.sign(N)
    by_turning = (1 - axial_share) * (abs(inward_M) < turning) / (2 * turning)
    return sagging + axial_share * toward_worse, by_N, by_turning - per_moment * np.sign(inward_M)
