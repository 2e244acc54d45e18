"""The quadrature and the interpolation are exact for the polynomials that they claim."""

import numpy as np
import pytest
from discretized import EA, EI, SECTION, cantilever, discretized, elastic
from numpy.polynomial import Legendre, Polynomial

import flexura as fx
from flexura._engine.discretization import cells
from flexura._engine.discretization.loads import loading_of
from flexura._engine.discretization.mesh import first_mesh
from flexura._engine.linear.interpolation import QUANTITIES, Field
from flexura._engine.linear.solve import solve

approx = pytest.approx

QUARTIC = Polynomial([0.3, -1.1, 0.7, 0.4, -0.2])


def two_spans(cells_per_span):
    beam = fx.Beam(spans=[2.0, 3.0], supports=["pin", "roller", "roller"], section=SECTION)
    return first_mesh(discretized(beam=beam), cells_per_span).cut(np.array([0, 1]), np.array([0.37, 0.81]))


def test_stations_are_the_ends_and_the_peaks_of_the_fourth_legendre_polynomial():
    assert approx([0, *Legendre.basis(4, domain=[0, 1]).deriv().roots(), 1]) == cells.PLACES


def test_quadrature_is_exact_up_to_degree_seven_and_no_further():
    errors = [cells.WEIGHTS @ cells.PLACES**degree - 1 / (degree + 1) for degree in range(9)]
    assert errors[:8] == approx([0] * 8, abs=1e-15)
    assert abs(errors[8]) > 1e-5


def test_coefficients_and_running_integral_of_a_quartic():
    values = QUARTIC(cells.PLACES)
    assert values @ cells.COEFFICIENTS == approx(QUARTIC.coef, abs=1e-13)
    assert values @ cells.RUNNING_INTEGRAL == approx(QUARTIC.integ()(cells.PLACES), abs=1e-14)


def test_roughness_is_the_last_legendre_coefficient():
    series = Legendre([5.0, -3.0, 2.0, 7.0, 0.25], domain=[0, 1])
    assert series(cells.PLACES) @ cells.ROUGHNESS == approx(0.25)


def test_zeros_of_a_quartic():
    roots = [0.07, 0.3, 0.55, 0.98]
    cell, place = cells.zeros(np.append(np.ones(5), Polynomial.fromroots(roots)(cells.PLACES))[None])
    assert cell.tolist() == [1] * 4
    assert place == approx(roots, abs=1e-12)


@pytest.mark.parametrize("margin", [0.0, 0.015])
def test_no_zero_is_lost_between_the_margins(margin):
    rng = np.random.default_rng(1)
    inside = rng.uniform(margin, 1 - margin, 300)
    inside[:2] = margin + 1e-6, 1 - margin - 1e-6
    outside = 0.5 + rng.choice([-1, 1], (300, 3)) * rng.uniform(0.55, 3, (300, 3))
    quartics = [Polynomial.fromroots([root, *others]) for root, others in zip(inside, outside, strict=True)]
    cell, place = cells.zeros(np.concatenate([quartic(cells.PLACES) for quartic in quartics])[None], margin)
    assert cell.tolist() == list(range(300))
    assert place == approx(inside, abs=1e-10)


@pytest.mark.parametrize("cells_per_span", [1, 50])
def test_integral_starts_anew_in_each_element_and_passes_jumps(cells_per_span):
    mesh = two_spans(cells_per_span)
    station = mesh.station_at(np.array([0]), np.array([0.37]))[0]
    jumps = np.zeros(len(mesh.x))
    jumps[station] = 2.0
    running, at_ends = mesh.integral(QUARTIC(mesh.reach), jumps)
    passed = (np.arange(len(mesh.x)) >= station) & (mesh.elements == 0)
    assert running == approx(QUARTIC.integ()(mesh.reach) + 2.0 * passed, abs=1e-12)
    assert at_ends == approx(QUARTIC.integ()(np.array([2.0, 3.0])) + np.array([2.0, 0.0]), abs=1e-12)


def test_a_finer_mesh_keeps_a_quartic_and_both_sides_of_a_jump():
    coarse = two_spans(1)
    fine = two_spans(7)

    def values(mesh):
        return QUARTIC(mesh.x) + (mesh.start.repeat(cells.POINTS) >= 0.37) * (mesh.elements == 0)

    assert coarse.onto(fine)(values(coarse)) == approx(values(fine), abs=1e-11)


def test_complex_values_are_integrated_and_carried_too():
    coarse = two_spans(2)
    fine = two_spans(6)
    values = (1 - 2j) * QUARTIC(coarse.reach)
    assert coarse.integral(values)[0] == approx((1 - 2j) * QUARTIC.integ()(coarse.reach), abs=1e-12)
    assert coarse.onto(fine)(values) == approx((1 - 2j) * QUARTIC(fine.reach), abs=1e-11)


def test_a_cut_adds_each_new_edge_once_and_moves_no_old_one():
    mesh = two_spans(1)
    edges = [(1, 0.9), (0, 0.5), (0, 0.37 + 1e-12), (1, 0.0), (0, 1.0), (0, 0.5 + 1e-12), (1, 0.5), (0, 0.4)]
    element, share = map(np.array, zip(*edges, strict=True))
    finer = mesh.cut(element, share)
    assert finer.element.tolist() == [0, 0, 0, 0, 1, 1, 1, 1]
    assert finer.start.tolist() == [0, 0.37, 0.4, 0.5, 0, 0.5, 0.81, 0.9]
    assert finer.by_element(finer.weights) == approx([2.0, 3.0])
    assert finer.cut(element, share) is finer


def test_meshes_share_their_sections_only_where_each_element_has_as_many_cells():
    stiffer = fx.Zone(from_=2.0, to=5.0, section=fx.Generic(EA=EA, EI=2 * EI))
    beam = fx.Beam(spans=[2.0, 3.0], supports=["pin", "roller", "roller"], section=SECTION, zones=[stiffer])
    mesh = first_mesh(discretized(beam=beam), 1)
    for element, share in [(0, 0.3), (0, 0.6), (1, 0.6)]:
        cut = mesh.cut(np.array([element]), np.array([share]))
        expected = np.where(cut.elements == 0, EI, 2 * EI)
        assert cut.sections.gross[2] == approx(expected)
        assert cut.sections.with_layers(area=0.0).gross[2] == approx(expected)
        assert cut.sections.take(cut.elements == 1).gross[2] == approx(2 * EI)


def test_one_cell_gives_a_cantilever_under_a_triangular_load_everywhere():
    L, q, p = 4.0, 9e3, 2e3
    discretization = cantilever(L, [fx.LineLoad(q=(q, 0.0)), fx.LineLoad(q=p, direction="axial")])
    mesh = first_mesh(discretization, 1)
    field = Field(solve(elastic(mesh), loading_of(discretization, None).on(mesh)))
    x = np.array([0.1, 1.3, 2.9, 4.0])
    found = dict(zip(QUANTITIES, field.at(np.zeros(4, dtype=int), x), strict=True))
    w = q / (120 * L * EI) * Polynomial([0, 0, 10 * L**3, -10 * L**2, 5 * L, -1])
    assert found["w"] == approx(w(x), rel=1e-10)
    assert found["rotation"] == approx(-w.deriv()(x), rel=1e-10)
    assert found["ux"] == approx(p * x * (L - x / 2) / EA, rel=1e-10)
    assert found["M"] == approx(-q * (L - x) ** 3 / (6 * L), abs=1e-7)
    assert found["V"] == approx(q * (L - x) ** 2 / (2 * L), abs=1e-7)
