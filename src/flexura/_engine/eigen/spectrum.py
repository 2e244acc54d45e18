"""The lowest roots of an eigenproblem, with their shapes. None is missed, and a repeated root is repeated.

Bisection on the count of Wittrick and Williams isolates each root, and Brent's method on the determinant closes in
on it. One solve beside the root gives its shape, and the shape gives the root again as a check.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from flexura._core.arrays import Array
from flexura._core.errors import ConvergenceError
from flexura._core.lazy import cached_property, changed
from flexura._core.records import record
from flexura._engine.discretization.loads import Action
from flexura._engine.eigen.eigenproblem import Eigenproblem
from flexura._engine.eigen.pivots import lapack
from flexura._engine.eigen.search_range import SearchRange
from flexura._engine.linear.solve import Solution, solve

_WIDENING = 4  # of a range that holds too few roots: it doubles the frequency
_MAX_WIDENINGS = 60
_FIRST_CUT = 16  # a bracket that starts at zero has no geometric mean, so its top is divided by this
_NEXT_TO_ZERO = 1e-30  # of the range's top: no root is looked for below that
_INSEPARABLE = 1e-10  # of a root: bisection gives up parting roots this close
_ROOT_TOLERANCE = 1e-9  # of Brent's method; the shape then gives the last digits
_MAX_EXPONENT = 600  # keeps a determinant within the range of a float
_REPEATED = 1e-7  # roots this close are one root with several shapes
_BESIDE = 1e-10  # of a root: how far below it the solve for its shape is made
_BESIDE_ZERO = 1e-8  # the same for rigid-body modes, as a share of the first root above zero
_AGREEMENT = 1e-4  # between a root and the Rayleigh quotient of its shape
_AT_SHEAR_LIMIT = 1e-4  # of that limit: roots any nearer to it are not told from it

_SUPERPOSED = ("displacements", "starts", "ends", "forces", "shear", "strains")


@record
class Mixture:
    """A shape as a sum of responses. That is worked out when it is first read, as often only the roots are."""

    responses: list[Solution]
    factors: Array
    no_load: Action

    @cached_property
    def solution(self) -> Solution:
        return changed(superpose(self.responses, self.factors), action=self.no_load)


@dataclass(frozen=True)
class Spectrum:
    """Roots in rising order, and their shapes, each with a unit sum of `energy_weights` times its squares."""

    eigenproblem: Eigenproblem
    """As it was divided for the search. The shapes lie on its mesh."""
    roots: list[float]
    shapes: list[Mixture]
    ends_at_shear_limit: bool = False
    """Whether the last root is the `shear_limit`, which stands for all further ones. Its shape is only one of many."""


def find_lowest(eigenproblem: Eigenproblem, wanted: int, estimate: float, zeros: int = 0) -> Spectrum:
    """The `wanted` lowest roots, of which the first `zeros` are known to be zero.

    `estimate` is a guess at the highest of them. A poor one costs time, and changes no result.
    """
    try:
        return _search(eigenproblem, wanted, estimate, zeros, careful=False)
    except ConvergenceError:
        return _search(eigenproblem, wanted, estimate, zeros, careful=True)


def _search(eigenproblem: Eigenproblem, wanted: int, estimate: float, zeros: int, careful: bool) -> Spectrum:
    count = max(wanted, zeros + 1)
    search = _range_holding(eigenproblem, count, estimate, zeros, careful)
    pending = _find_roots(search, min(count, search.count(search.top).roots))
    if pending and not search.resolves(pending[0]):
        raise ConvergenceError("a root lies too far below the others")

    roots = [0.0] * zeros
    shapes: list[Mixture] = []
    if zeros:
        _, shapes = _find_shapes(search, -_BESIDE_ZERO * pending[0], zeros)
    while pending and len(roots) < wanted:
        root = pending[0]
        repeats = sum(other <= root * (1 + _REPEATED) for other in pending)
        quotients, own_shapes = _find_shapes(search, root * (1 - _BESIDE), repeats)
        if any(abs(quotient / root - 1) > _AGREEMENT for quotient in quotients):
            raise ConvergenceError("a root and its shape disagree: the structure's stiffnesses lie too far apart")
        roots += quotients  # they have digits that the stiffness matrix may have lost
        shapes += own_shapes
        pending = pending[repeats:]
    if len(roots) < wanted:
        shapes.append(_shape_at_shear_limit(search))
        return Spectrum(search.eigenproblem, [*roots, eigenproblem.shear_limit], shapes, ends_at_shear_limit=True)
    return Spectrum(search.eigenproblem, roots[:wanted], shapes[:wanted])


def _shape_at_shear_limit(search: SearchRange) -> Mixture:
    """The response to any load just below the limit, which is mostly shear where the stiffness is all but gone."""
    is_free = ~search.eigenproblem.mesh.discretization.restrained
    action = changed(search.no_load, nodal=_random_numbers(len(is_free)) * is_free)
    return Mixture([solve(search.eigenproblem.at(search.top), action)], np.ones(1), search.no_load)


def _range_holding(eigenproblem: Eigenproblem, count: int, top: float, zeros: int, careful: bool) -> SearchRange:
    """A range from zero that holds at least `count` roots, or else all that lie clear of the shear limit."""
    limit = eigenproblem.shear_limit
    for _ in range(_MAX_WIDENINGS):
        below_limit = top / (1 + top / limit)  # Engesser's load, were `top` Euler's
        search = SearchRange(eigenproblem, below_limit, zeros, careful)
        if search.count(search.top).roots >= count or search.top > limit * (1 - _AT_SHEAR_LIMIT):
            return search
        top *= _WIDENING
    raise ConvergenceError("the search found fewer roots than were asked for")


def _find_roots(search: SearchRange, count: int) -> list[float]:
    """Of the `count` lowest roots, those above zero. A repeated root at the end is not cut short."""
    roots: list[float] = []
    while search.zeros + len(roots) < count:
        known = search.zeros + len(roots)
        low, high = _isolate_next_root(search, known)
        if high - low <= _INSEPARABLE * high:
            roots += [high] * (search.count(high).roots - known)
        else:
            roots.append(_close_in(search, known, low, high))
    return roots


def _isolate_next_root(search: SearchRange, known: int) -> tuple[float, float]:
    """A narrow bracket of the root that follows the `known` lowest: of that root alone, unless it is repeated."""
    high = min(mu for mu, count in search.counts.items() if count.roots > known)
    low = max(mu for mu in search.counts if mu < high)
    while high - low > _INSEPARABLE * high:
        if high <= 2 * low and search.count(high).roots == known + 1:
            break
        middle = math.sqrt(low * high) if low else high / _FIRST_CUT
        if middle < _NEXT_TO_ZERO * search.top:
            raise ConvergenceError("a root lies too near zero to be found; is the structure almost a mechanism?")
        if search.count(middle).roots > known:
            high = middle
        else:
            low = middle
    return low, high


def _close_in(search: SearchRange, known: int, low: float, high: float) -> float:
    """The one root in a bracket, as the zero of the determinant over its size at `low`."""
    from scipy.optimize import brentq

    reference = search.count(low).log_determinant

    def determinant(mu: float) -> float:
        count = search.count(mu)
        exponent = min(max(count.log_determinant - reference, -_MAX_EXPONENT), _MAX_EXPONENT)
        sign = -1.0 if count.roots > known else 1.0
        return sign * math.exp(exponent)

    return float(brentq(determinant, low, high, xtol=1e-300, rtol=_ROOT_TOLERANCE, disp=False))


def _find_shapes(search: SearchRange, mu: float, count: int) -> tuple[list[float], list[Mixture]]:
    """The Rayleigh quotients and the shapes of a root that lies just above `mu` and is repeated `count` times.

    So near a root, any load excites its shapes alone (inverse iteration). The method of Rayleigh and Ritz
    then makes the responses to `count` different loads orthogonal.
    """
    structure = search.eigenproblem.at(mu)
    is_free = ~structure.mesh.discretization.restrained
    loads = _random_numbers(count * len(is_free)).reshape(count, -1) * is_free
    matrices = search.transfer_matrices(mu)
    responses = [solve(structure, changed(search.no_load, nodal=load), matrices) for load in loads]

    displacements = np.array([response.displacements for response in responses])
    shapes = np.array([response.shape.ravel() for response in responses])
    stiffness = loads.dot(displacements.T)
    mass = (shapes * search.eigenproblem.energy_weights.ravel()).dot(shapes.T)
    shifts, mixtures, failed = lapack().dsygv((stiffness + stiffness.T) / 2, mass)
    quotients = [mu + shift for shift in shifts.tolist()]
    if failed or not all(map(math.isfinite, quotients)):
        raise ConvergenceError("the shape of a mode could not be found")
    return quotients, [Mixture(responses, mixtures[:, mode], search.no_load) for mode in range(count)]


@lru_cache(maxsize=4)
def _random_numbers(count: int) -> Array:
    """Always the same, so that results repeat. A load made of them is orthogonal to no mode."""
    return np.random.default_rng(0).standard_normal(count)


def superpose(solutions: list[Solution], factors: Array) -> Solution:
    """A linear combination of solutions of one structure, whose elements carry no load."""

    first, *further = factors.tolist()

    def combine(name: str) -> Array:
        total: Array = first * getattr(solutions[0], name)
        for index, factor in enumerate(further, start=1):
            total += factor * getattr(solutions[index], name)
        return total

    combined: dict[str, Any] = {name: combine(name) for name in _SUPERPOSED}
    for name in ("shear_strain", "tendon_gains"):
        if getattr(solutions[0], name) is not None:
            combined[name] = combine(name)
    return changed(solutions[0], **combined, known_shape=combine("shape"))
