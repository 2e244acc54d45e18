"""The count of roots and the search for them, against closed forms and against eigenvalues."""

import math

import numpy as np
import pytest
from builders import CANTILEVER, CLAMPED, EA, EI, SIMPLE, L, beam
from pytest import approx  # noqa: PT013
from scipy.sparse import csc_matrix

import flexura as fx
from flexura._engine.discretization.loads import Loading
from flexura._engine.eigen.eigenproblem import Eigenproblem
from flexura._engine.eigen.masses import with_masses
from flexura._engine.eigen.pivots import count_dense, count_sparse
from flexura._engine.eigen.search_range import SearchRange
from flexura._engine.eigen.spectrum import find_lowest
from flexura._engine.eigen.wittrick_williams import is_past_critical, roots_below
from flexura._engine.nonlinear.options import NORMAL
from flexura._engine.nonlinear.problem import at_rest
from flexura._laws.linear.elastic import Elastic
from flexura._laws.settings import LawSettings

MASS = 120.0
EULER = math.pi**2 * EI / L**2
CLAMPED_WAVES = [4.730040745, 7.853204624, 10.995607838, 14.137165491]  # the roots of cos(x) * cosh(x) = 1


def elastic(study):
    return at_rest(study._scope.discretization, Elastic(LawSettings()), NORMAL).small_steps()


def vibrating(study):
    structure = elastic(study)
    return Eigenproblem(*with_masses(structure, Loading(structure.mesh.discretization)), options=NORMAL)


def compressed(study, constant=0.0):
    """Under `constant` plus the parameter, in N."""
    structure = elastic(study)
    unit = -np.ones(len(structure.mesh.weights))
    return Eigenproblem(structure, axial=constant * unit, growing=unit, options=NORMAL)


def bending_root(kL):
    return (kL / L) ** 4 * EI / MASS


def simple_span_roots(count):
    """The squared frequencies in bending, and along the axis with one end free."""
    n = np.arange(1, count + 1)
    return np.sort([*bending_root(n * math.pi), *((n - 0.5) * math.pi / L) ** 2 * EA / MASS])[:count]


def counts_beside(eigenproblem, roots):
    short = eigenproblem.short_against(1.01 * max(roots))
    return [(roots_below(short, root * (1 - 1e-6)), roots_below(short, root * (1 + 1e-6))) for root in roots]


def one_by_one(count):
    return [(below, below + 1) for below in range(count)]


@pytest.mark.parametrize("count", [3, 30], ids=["dense", "sparse"])
def test_the_count_steps_at_each_frequency_of_a_simple_span(count):
    assert counts_beside(vibrating(beam(SIMPLE)), simple_span_roots(count)) == one_by_one(count)


def test_a_clamped_member_has_roots_though_its_nodes_cannot_move():
    inextensible = fx.Generic(EI=EI, EA=1e3 * EA, mass=MASS)
    roots = [bending_root(kL) for kL in CLAMPED_WAVES]
    assert counts_beside(vibrating(beam(CLAMPED, section=inextensible)), roots) == one_by_one(4)


@pytest.mark.parametrize(("supports", "multiples"), [(SIMPLE, [1, 4, 9, 16]), (CANTILEVER, [1 / 4, 9 / 4, 25 / 4])])
def test_the_count_steps_at_each_of_eulers_loads(supports, multiples):
    assert counts_beside(compressed(beam(supports)), EULER * np.array(multiples)) == one_by_one(len(multiples))


def test_equal_spans_that_do_not_interact_count_twice():
    assert counts_beside(compressed(beam(("pin", "fixed", "roller"))), [20.190728556 * EI / L**2]) == [(0, 2)]


def test_a_very_stiff_part_adds_no_root_and_hides_none():
    """The lower half of a cantilever is rigid, so the upper half buckles by itself."""
    rigid = fx.Zone(from_=0, to=L / 2, section=fx.Generic(EI=1e14 * EI, EA=1e14 * EA))
    assert counts_beside(compressed(beam(CANTILEVER, zones=[rigid])), [EULER, 9 * EULER]) == one_by_one(2)


@pytest.mark.parametrize(("share", "expected"), [(0.999, False), (1.001, True)])
def test_constant_forces_past_the_critical_load(share, expected):
    assert is_past_critical(compressed(beam(SIMPLE), share * EULER)) is expected


@pytest.mark.parametrize("error", [1e-4, 1.0, 300.0])
def test_the_roots_do_not_depend_on_the_first_estimate(error):
    roots = simple_span_roots(4)
    assert find_lowest(vibrating(beam(SIMPLE)), 4, error * roots[-1]).roots == approx(roots, rel=1e-8)


def test_the_shapes_of_a_repeated_root_are_orthonormal():
    spectrum = find_lowest(compressed(beam(("pin", "fixed", "roller"))), 2, EULER)
    slopes = np.array([shape.solution.slope for shape in spectrum.shapes])
    assert (slopes * spectrum.eigenproblem.mesh.weights) @ slopes.T == approx(np.eye(2), abs=1e-8)


@pytest.mark.parametrize(("build", "top"), [(vibrating, bending_root(2.5 * math.pi)), (compressed, 5 * EULER)])
def test_the_series_of_a_search_counts_as_the_elements_do(build, top):
    search = SearchRange(build(beam(CANTILEVER)), top, 0)
    trials = np.linspace(0, top, 12)[1:].tolist()
    assert [search.count(mu).roots for mu in trials] == [roots_below(search.eigenproblem, mu) for mu in trials]


@pytest.mark.parametrize("seed", range(5))
def test_negative_pivots_are_negative_eigenvalues(seed):
    matrix = np.random.default_rng(seed).standard_normal((12, 12))
    matrix += matrix.T
    eigenvalues = np.linalg.eigvalsh(matrix)
    expected = approx([(eigenvalues < 0).sum(), np.log(np.abs(eigenvalues)).sum()])
    sparse = csc_matrix(matrix)
    assert list(count_dense(matrix)) == expected
    assert list(count_sparse(sparse.data, sparse.indices, sparse.indptr)) == expected


def test_a_zero_on_the_diagonal_needs_a_pivot_of_two_rows():
    assert list(count_dense(np.array([[0.0, 2.0], [2.0, 0.0]]))) == approx([1, math.log(4)])
