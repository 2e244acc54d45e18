"""The quadrature over a section against closed forms, and its tangents against finite differences."""

import numpy as np
import pytest
from composites import composite
from scipy.integrate import quad

import flexura as fx
from flexura._sections.integration.history import commit_strains
from flexura._sections.integration.stresses import resultants
from flexura._sections.integration.tangents import linearised
from flexura._sections.spread import spread
from flexura._sections.states import cracked_state
from flexura._sections.tabulation import tabulate

E, FY, HARDENING = 200e9, 400e6, 2e9
STEEL = fx.Steel(E=E, fy=FY, hardening=HARDENING)
CONCRETE = fx.Concrete(grade="C30/37")

# A trapezoid, whose width tapers
H, TOP_WIDTH, BOTTOM_WIDTH = 0.5, 0.4, 0.1
CORNERS = [(-BOTTOM_WIDTH / 2, 0), (BOTTOM_WIDTH / 2, 0), (TOP_WIDTH / 2, H), (-TOP_WIDTH / 2, H)]
CENTROID = H * (TOP_WIDTH + 2 * BOTTOM_WIDTH) / (3 * (TOP_WIDTH + BOTTOM_WIDTH))


def trapezoid(material):
    return tabulate([fx.Polygon(outline=CORNERS, material=material)])


def over_the_trapezoid(function, kinks):
    """The integrals of a function of y times 1, y and y², by adaptive quadrature."""

    def integrand(y, power):
        return function(y) * y**power * np.interp(y + CENTROID, [0, H], [TOP_WIDTH, BOTTOM_WIDTH])

    ends = (-CENTROID, H - CENTROID)
    inside = [y for y in kinks if ends[0] < y < ends[1]]
    return [
        quad(integrand, *ends, args=(power,), points=inside, epsabs=1e-12 * abs(function(-CENTROID)))[0]
        for power in range(3)
    ]


def plane(strain, curvature):
    return np.array([[strain], [curvature]])


def concrete_stress(concrete, strain):
    """EN 1992-1-1, eq. 3.14."""
    eta = max(-strain, 0) / concrete.eps_c1
    k = 1.05 * concrete.Ecm * concrete.eps_c1 / concrete.fcm
    return -concrete.fcm * (k * eta - eta**2) / (1 + (k - 2) * eta)


def test_the_moments_of_any_band_are_exact():
    expected = over_the_trapezoid(lambda y: float(y < 0.13), [0.13])
    assert trapezoid(STEEL).moments_between(-1.0, 0.13)[:, 0] == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize(("strain", "curvature"), [(1e-4, 2e-3), (1e-3, 8e-3), (-5e-4, 0.05), (2e-3, -0.4)])
def test_steel_is_integrated_exactly_on_first_loading(strain, curvature):
    def stress(y):
        own = strain + curvature * y
        elastic = np.clip(own, -FY / E, FY / E)
        return E * elastic + HARDENING * (own - elastic)

    core = [(side * FY / E - strain) / curvature for side in (-1, 1)]
    found = resultants(trapezoid(STEEL), plane(strain, curvature), {})
    assert found[:2, 0] == pytest.approx(over_the_trapezoid(stress, core)[:2], rel=1e-11)


def test_the_fibres_of_steel_that_has_yielded_unload_with_the_exact_stiffness():
    table = trapezoid(STEEL)
    loaded = plane(1e-3, 0.03)
    history = commit_strains(table, loaded, {})
    at_peak = resultants(table, loaded, {})[:2, 0]
    EA, _, EI = over_the_trapezoid(lambda y: E, [])
    expected = at_peak - 0.1 * np.array([EA, EI]) * loaded[:, 0]
    assert resultants(table, 0.9 * loaded, history)[:2, 0] == pytest.approx(expected, rel=1e-10)


PARABOLIC = fx.Concrete(fcm=38e6, eps_c1=0.0022, Ecm=2 * 38e6 / (1.05 * 0.0022))  # k = 2 in eq. 3.14


@pytest.mark.parametrize(
    ("concrete", "tolerance"),
    [(PARABOLIC, 1e-10), (CONCRETE, 1e-8), (fx.Concrete(grade="C12/15"), 1e-5), (fx.Concrete(grade="C90/105"), 1e-4)],
    ids=["parabola", "C30", "C12", "C90"],
)
@pytest.mark.parametrize("x", [0.1, 0.45, 1.5])
def test_four_points_integrate_concrete_at_crushing(concrete, tolerance, x):
    curvature = concrete.eps_cu1 / x
    strain = curvature * (CENTROID - x)
    N, M, _ = over_the_trapezoid(lambda y: concrete_stress(concrete, strain + curvature * y), [x - CENTROID])
    found = resultants(trapezoid(concrete), plane(strain, curvature), {})[:2, 0]
    assert found[0] == pytest.approx(N, rel=tolerance)
    assert found[1] == pytest.approx(M, abs=tolerance * abs(N) * H)


BARS = [fx.Bars(count=3, diameter=0.02, material=STEEL, **{face: 0.05}) for face in ("top", "bottom")]
TEE = fx.Tee(bf=0.8, hf=0.1, bw=0.25, h=0.5, material=CONCRETE, bars=BARS)
PROFILE = fx.Profile(name="IPE 400", material=STEEL)
SECTIONS = {
    "tee": TEE,
    "column": fx.Circle(diameter=0.5, material=CONCRETE, bars=BARS),
    "profile": PROFILE,
    "composite": composite((fx.Rectangle(b=1.0, h=0.14, material=CONCRETE, bars=BARS), 0.0), (PROFILE, 0.14)),
    "generic": fx.Generic(EA=2e9, EI=5e7),
}
PLANES = np.array([[-4e-4, 2e-4, 1.1e-3, 2.3e-3, -1.3e-3], [5e-4, 3e-3, 1.3e-2, -1.4e-2, 4e-3]])


@pytest.mark.parametrize("name", SECTIONS)
@pytest.mark.parametrize("loaded_before", [False, True])
def test_tangents_are_the_derivatives_of_the_forces(name, loaded_before):
    table = tabulate([SECTIONS[name]]).take(np.zeros(PLANES.shape[1], dtype=int))
    history = commit_strains(table, 1.15 * PLANES, {}) if loaded_before else {}
    _, _, EA, ES, EI = resultants(table, PLANES, history)
    elastic_EA, _, elastic_EI = table.transformed[:, 0]
    scale = np.sqrt([elastic_EA, elastic_EI])
    for column, tangent in enumerate([(EA, ES), (ES, EI)]):
        step = 1e-9 * np.eye(2)[:, [column]]
        change = resultants(table, PLANES + step, history) - resultants(table, PLANES - step, history)
        error = (change[:2] / 2e-9 - tangent) / (scale[:, None] * scale[column])
        assert np.abs(error).max() < 1e-7


@pytest.mark.parametrize("name", ["tee", "composite"])
def test_the_flexibility_of_state_ii_is_the_derivative_of_its_strains(name):
    forces = np.array([[-3e5, 0.0, 2e5, -1e5], [1.5e5, 1e5, 2e4, -8e4]])
    table = tabulate([SECTIONS[name]]).take(np.zeros(4, dtype=int))
    _, flexibility = cracked_state(table, forces)
    for column in range(2):
        step = 10.0 * np.eye(2)[:, [column]]
        change = cracked_state(table, forces + step)[0] - cracked_state(table, forces - step)[0]
        assert change / 20 == pytest.approx(flexibility[:, column], rel=1e-5, abs=1e-18)


def test_stations_that_read_their_catalogue_answer_as_copies_of_their_sections_do():
    concrete = fx.Concrete(grade="C30/37")
    bars = [fx.Bars(count=4, diameter="20 mm", bottom="50 mm", material=fx.Steel(grade="B500"))]
    catalogue = tabulate([fx.Rectangle(b=0.3, h=h, material=concrete, bars=bars) for h in (0.4, 0.7)])
    index = np.array([0, 0, 0, 1, 1, 1, 0])
    forces = np.array([[0, 0, 0, 0, 0, -2e5, 0], [5e4, 8e4, -1e3, -1e3, 9e4, 9e4, 9e4]])
    strains, flexibility = cracked_state(spread(catalogue, index), forces)
    tangents = linearised(spread(catalogue, index), strains, {}, 0.0, False).flexibility
    for k in range(len(index)):
        alone = catalogue.take(index[[k]])
        assert flexibility[..., [k]] == pytest.approx(cracked_state(alone, forces[:, [k]])[1], rel=1e-6, abs=0)
        assert np.array_equal(tangents[..., [k]], linearised(alone, strains[:, [k]], {}, 0.0, False).flexibility)
