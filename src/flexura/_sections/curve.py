"""Moment against curvature under a constant axial force, on first loading, and its marked points."""

import math

import numpy as np

from flexura._core.arrays import Array, packed
from flexura._core.jit import Kernel, part, rare_part
from flexura._core.records import record
from flexura._materials.stress_strain import FAR
from flexura._sections.integration.arrays import Sections, effort, for_kernels
from flexura._sections.integration.limits import face_strains, has_concrete, shares
from flexura._sections.integration.one_section import integral
from flexura._sections.packing import BOTTOM, EPS_CU, TOP
from flexura._sections.table import SectionTable

YIELD, PEAK, END = range(3)  # the marked points

_AXIAL_FORCE, _ELASTIC_EA, _ELASTIC_EI, _PRESTRESS = range(4)  # the rows of `_given`
_NOTHING = 1e-100  # keeps a quotient finite

# The search for the strain that balances N
_MAX_ITERATIONS = 100
_USUAL_ITERATIONS = 5
_FORCE_TOLERANCE = 1e-12  # of the elastic force of the strains in play
_ACCEPTED = 1e4  # times that tolerance, where the bracket has closed first
_NO_STRAIN = 1e-12
_LAST_DIGIT = 1e-15
_BEYOND_ANY_STRAIN = 0.5
_CRACKED_GUESS = 0.2  # of the depth: how far a cracked section's neutral axis usually lies from the centroid
_SHRINKING = 0.9  # Newton's step is trusted while it is shorter than this share of the step before
_SMALL_STEP = 0.25  # of the curvature
_LEAST_EA = 1e-12  # of the elastic one, for a section that has yielded throughout

# The search for the marked points
_SAMPLES = np.geomspace(2e-4, 4.0, 23)  # curvature times depth, from well before yield to far past any failure
_USUAL_INTEGRALS = 250
_FLAT = 1e-10  # of the elastic EI: a tangent that falls less than this has not passed a peak
_SLOPE_SCALE = 100  # gives the slope near a peak the size of the other margins
_MAX_CUTS = 80
_SECANT_CUTS = 12  # after so many, every second cut halves the bracket, as the margin may jump
_MARGIN_TOLERANCE = 1e-9  # also that of the curvature, as a share of it
_SAME_POINT = 1 - 1e-6  # of the curvature at the end: yield that comes later is none

Margins = tuple[float, float, float]  # they pass zero at YIELD, PEAK and END
Sample = tuple[float, float, float]  # curvature, strain at the axis, and one margin


@record
class Bent:
    """Sections at given curvatures."""

    strains: Array
    """The strain at the axis and the curvature, `(2, n)`."""
    M: Array
    tangent: Array
    """dM/dκ at constant `N`."""
    balanced: Array
    """False where no strain gives the axial force."""


def _given(sections: SectionTable, N: Array | float) -> Array:
    given = np.empty((4, len(sections)))
    given[_AXIAL_FORCE] = N
    given[_ELASTIC_EA : _ELASTIC_EI + 1] = sections.transformed[::2]
    given[_PRESTRESS] = sections.prestress[0]
    return given


def bend(sections: SectionTable, N: Array, curvature: Array, guess: Array | None = None) -> Bent:
    """Find the strain at the axis that balances `N` at each curvature."""
    s = for_kernels(sections, {})
    n = len(sections)
    strains = np.array([np.full(n, np.nan) if guess is None else guess, curvature], dtype=float)
    bent = Bent(strains, M=np.empty(n), tangent=np.empty(n), balanced=np.empty(n, dtype=bool))
    kernel = _bend_all.sized(_USUAL_ITERATIONS * effort(s))
    kernel(s, _given(sections, N), bent.strains, bent.M, bent.tangent, bent.balanced)
    return bent


@Kernel
def _bend_all(s: Sections, given: Array, strains: Array, M: Array, tangent: Array, balanced: Array) -> None:
    for i in range(len(M)):
        strains[0, i], M[i], tangent[i], balanced[i] = _bend(s, i, given, strains[1, i], strains[0, i])


def along_curve(section: SectionTable, N: float, curvatures: Array) -> tuple[Array, Array, Array]:
    """The strain at the axis, the moment and dM/dκ of one section at many curvatures."""
    s = for_kernels(section, {})
    points = np.empty((3, len(curvatures)))
    _along_curve.sized(_USUAL_ITERATIONS * len(curvatures) * effort(s))(
        s, _given(section, N), packed(curvatures), points
    )
    return points[0], points[1], points[2]


@Kernel
def _along_curve(s: Sections, given: Array, curvatures: Array, points: Array) -> None:
    """Where the curvatures go on in small steps, a strain starts from the line through the last two."""
    for k in range(len(curvatures)):
        guess = math.nan
        if k >= 2:
            last_step = curvatures[k - 1] - curvatures[k - 2]
            step = curvatures[k] - curvatures[k - 1]
            if abs(step) < _SMALL_STEP * abs(curvatures[k]) and abs(step) < 2 * abs(last_step):
                guess = points[0, k - 1] + (points[0, k - 1] - points[0, k - 2]) * step / last_step
        points[0, k], points[1, k], points[2, k], _ = _bend(s, 0, given, curvatures[k], guess)


@rare_part
def _bend(s: Sections, i: int, given: Array, curvature: float, guess: float) -> tuple[float, float, float, bool]:
    """The strain that balances `N`, by Newton's method inside a bracket; the moment, its slope, and whether it does.

    Concrete softens, so two strains may balance. The one that loading reaches is that where `N` rises with the strain.
    """
    N = given[_AXIAL_FORCE, i]
    elastic_EA = given[_ELASTIC_EA, i]
    prestress = given[_PRESTRESS, i]
    spread = abs(curvature) * (s.overall[BOTTOM, i] - s.overall[TOP, i])  # of the strains over the depth
    tolerance = _FORCE_TOLERANCE * (elastic_EA * (spread + _NO_STRAIN) + abs(N) - prestress)
    if math.isnan(guess):
        guess = (N + prestress) / elastic_EA + (_CRACKED_GUESS * spread if has_concrete(s, i) else 0.0)

    low = -spread - _furthest_shortening(s, i)
    high = spread + _BEYOND_ANY_STRAIN
    strain = min(max(guess, low), high)
    last_step = 2 * (high - low)
    for _ in range(_MAX_ITERATIONS):
        force, M, EA, ES, EI = integral(s, i, strain, curvature, False)
        # A falling slope lies below the root. Past crushing the stress is held, and that is the far side too.
        slope = -1.0 if force > N and _is_far_past_crushing(s, i, strain, curvature) else EA
        if force < N or slope < 0:
            low = strain
        else:
            high = strain
        if (abs(force - N) <= tolerance and slope >= 0) or high - low <= _LAST_DIGIT * abs(strain):
            break
        step = (N - force) / max(slope, _NOTHING)
        if slope > 0 and low < strain + step < high and abs(step) < _SHRINKING * last_step:
            strain += step
            last_step = abs(step)
        else:
            strain = (low + high) / 2
            last_step = high - low
    tangent = EI - ES * ES / max(EA, _LEAST_EA * elastic_EA)
    return strain, M, tangent, abs(force - N) <= _ACCEPTED * tolerance


@part
def _furthest_shortening(s: Sections, i: int) -> float:
    """A uniform shortening beyond which no answer lies."""
    furthest = _BEYOND_ANY_STRAIN
    for p in range(s.parts.shape[1]):
        furthest = min(furthest, FAR * s.parts[EPS_CU, p, i])
    return furthest


@part
def _is_far_past_crushing(s: Sections, i: int, strain: float, curvature: float) -> bool:
    found = False
    for p in range(s.parts.shape[1]):
        top, bottom = face_strains(s, p, i, strain, curvature)
        found |= -min(top, bottom) > FAR * s.parts[EPS_CU, p, i]
    return found


def landmarks(sections: SectionTable, N: Array, sign: Array) -> tuple[Array, Array]:
    """Curvatures and moments `(3, n)` at first yield, at the peak and at the end, which is crushing or breaking.

    NaN marks a point that the section never reaches; all three, where it cannot carry `N`.
    """
    s = for_kernels(sections, {})
    curvature = np.empty((3, len(sections)))
    M = np.empty((3, len(sections)))
    _landmarks.sized(_USUAL_INTEGRALS * effort(s))(s, _given(sections, N), packed(sign, (len(sections),)), curvature, M)
    return curvature, M


@Kernel
def _landmarks(s: Sections, given: Array, sign: Array, curvatures: Array, moments: Array) -> None:
    """Walks along the curve in growing steps, and narrows each step in which a margin passes zero."""
    for i in range(len(sign)):
        for mark in range(3):
            curvatures[mark, i] = moments[mark, i] = math.nan
        depth = s.overall[BOTTOM, i] - s.overall[TOP, i]
        low = 0.0
        low_strain, _, below = _margins(s, i, given, low, math.nan)
        at_rest = below
        sought = int(below[YIELD] < 0) + int(below[PEAK] < 0) + int(below[END] < 0)
        for sample in _SAMPLES:
            if not sought:
                break
            high = sign[i] * sample / depth
            high_strain, _, above = _margins(s, i, given, high, math.nan)
            for mark in range(3):
                is_sought = at_rest[mark] < 0 and math.isnan(curvatures[mark, i])
                if is_sought and above[mark] >= 0:
                    before = (low, low_strain, below[mark])
                    after = (high, high_strain, above[mark])
                    curvatures[mark, i], moments[mark, i] = _passing(s, i, given, mark, before, after)
                    sought -= 1
            low = high
            low_strain = high_strain
            below = above
        if abs(curvatures[YIELD, i]) >= abs(curvatures[END, i]) * _SAME_POINT:  # it fails first
            curvatures[YIELD, i] = moments[YIELD, i] = math.nan


@rare_part
def _margins(s: Sections, i: int, given: Array, curvature: float, guess: float) -> tuple[float, float, Margins]:
    """Strain, moment and margins at a curvature. A section that cannot carry `N` is past all three points."""
    strain, M, tangent, balanced = _bend(s, i, given, curvature, guess)
    if not balanced:
        return math.nan, M, (1.0, 1.0, 1.0)
    yielding, _, failing = shares(s, i, strain, curvature)
    falling = _SLOPE_SCALE * (-tangent / given[_ELASTIC_EI, i] - _FLAT)
    past_yield = min(yielding - 1, 1.0)
    past_peak = min(max(falling, failing - 1), 1.0)
    past_end = min(failing - 1, 1.0)
    return strain, M, (past_yield, past_peak, past_end)


@part
def _passing(s: Sections, i: int, given: Array, mark: int, before: Sample, after: Sample) -> tuple[float, float]:
    """Curvature and moment where a margin passes zero between two samples, by the Illinois rule.

    Where it jumps across zero, the answer is the last place before the jump.
    """
    start, start_strain, below = before
    high, end_strain, above = after
    strain_rate = 0.0 if math.isnan(end_strain) else (end_strain - start_strain) / (high - start)
    low = start
    last_moved = 0  # -1 for the low end, +1 for the high one
    for cut in range(_MAX_CUTS):
        share = 0.5
        if cut < _SECANT_CUTS or cut % 2:
            share = min(max(below / min(below - above, -_NOTHING), 0.0), 1.0)
        curvature = low + (high - low) * share
        _, M, margins = _margins(s, i, given, curvature, start_strain + strain_rate * (curvature - start))
        margin = margins[mark]
        if abs(margin) <= _MARGIN_TOLERANCE:
            return curvature, M
        if margin < 0:
            if last_moved < 0:
                above /= 2
            low = curvature
            below = margin
            last_moved = -1
        else:
            if last_moved > 0:
                below /= 2
            high = curvature
            above = margin
            last_moved = 1
        if abs(high - low) <= _MARGIN_TOLERANCE * abs(high):
            break
    _, M, _ = _margins(s, i, given, low, start_strain + strain_rate * (low - start))
    return low, M
