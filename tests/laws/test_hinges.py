"""Ideal hinges, and the equivalent rotations of Dorosz and König (1983), whose equations are cited by number."""

import math

import numpy as np
import pytest
from builders import CANTILEVER, CLAMPED, PROPPED, SIMPLE, L, beam, end_moments, frame, promised
from pytest import approx  # noqa: PT013
from steel_beams import BAR, BLOCKS, EI, KY, LAWS, MP, NP, SECTIONS, equivalent, fibres, history, portal, tip_deflection

import flexura as fx

HINGED, EQUIVALENT = LAWS[:3], LAWS[1:3]
TIP = beam(CANTILEVER, [fx.PointLoad(P=MP / L, x=L)], BAR)


@pytest.mark.parametrize("law", EQUIVALENT)
@pytest.mark.parametrize("m", [0.75, 0.9, 0.995])
def test_cantilever_by_equations_8_9_and_34(law, m):
    state = TIP.run(history(law, m))
    (hinge,) = state.hinges
    assert (hinge.x, hinge.M, hinge.free_rotation) == approx((0, -m * MP, 0), abs=1e-9)
    assert hinge.equivalent_rotation == promised(-equivalent(law, m))
    assert hinge.yielded_length == promised(L * (1 - 2 / (3 * m)))
    assert state.at(L).w == promised(m * MP * L**2 / (3 * EI) + equivalent(law, m) * L)


@pytest.mark.parametrize("law", EQUIVALENT)
def test_equation_31_is_exact_on_a_determinate_beam(law):
    loaded, left = TIP.run(history(law, 0.98, 0, deflection="curvature")).steps
    exact = tip_deflection(0.98)
    assert [loaded.at(L).w, left.at(L).w] == promised([exact, exact - 0.98 * MP * L**2 / (3 * EI)])


def test_equation_31_holds_in_many_load_steps_without_ever_more_cells():
    in_few, in_many = (TIP.run(history("hinge-work", 0.98, deflection="curvature", increments=n)) for n in (4, 16))
    assert in_many.at(L).w == promised(tip_deflection(0.98))
    assert len(in_many.diagrams["beam"].x) < 4 * len(in_few.diagrams["beam"].x)


@pytest.mark.parametrize("law", EQUIVALENT)
def test_equation_31_on_a_propped_beam(law):
    """Virtual work with the elastic moments of a unit load; the supports stay where they are."""
    study = beam(PROPPED, [fx.PointLoad(P=0.9 * 6 * MP / L, x=3)], BAR)
    state, by_rotations = study.run(history(law, 1, deflection="curvature")), study.run(history(law, 1))
    x, wall = (np.arange(20_000) + 0.5) * L / 20_000, by_rotations.at(0).M
    M = 0.9 * 3 * MP / L * np.minimum(x, L - x) + wall * (1 - x / L)
    unit = np.minimum(x, L - x) / 2 - 3 * L / 16 * (1 - x / L)
    assert promised([wall]) == [state.at(0).M]
    assert state.at(3).w == promised((fibres(BLOCKS["rectangle"])[0](M) * unit).mean() * L)
    assert [state.at(0).w, state.at(L).w] == approx([0, 0], abs=1e-9)


def test_table_1():
    loads = [fx.PointLoad(P=0.96 * 6 * MP / L, x=x) for x in (3, 9)]
    left, support, right = beam(("pin", "roller", "roller"), loads, BAR).run(fx.Static(law="hinge-work")).hinges
    assert [hinge.M / MP for hinge in (left, support, right)] == approx([0.94, -1, 0.94], rel=1e-5)
    rotations = [left.equivalent_rotation, support.equivalent_rotation, support.free_rotation]
    assert np.array(rotations) / (KY * L) == approx([0.035625, -0.114547, -0.001078], abs=3e-5)


@pytest.mark.parametrize("shape", ["i", "tee"])
def test_equivalent_rotation_of_other_shapes(shape):
    curvature, plastic = fibres(BLOCKS[shape])
    M = 0.98 * plastic * (np.arange(4000) + 0.5) / 4000
    study = beam(CANTILEVER, [fx.PointLoad(P=0.98 * plastic / L, x=L)], SECTIONS[shape])
    (hinge,) = study.run(fx.Static(law="hinge-curvature")).hinges
    assert -hinge.equivalent_rotation == approx((curvature(M) - M * curvature(1e3) / 1e3).mean() * L, rel=0.01)


def test_rotation_of_a_uniformly_bent_stretch_lies_at_its_middle():
    (hinge,) = beam(SIMPLE, end_moments(0.9 * MP), BAR).run(fx.Static(law="hinge-curvature")).hinges
    assert [hinge.x, hinge.yielded_length] == promised([L / 2, L])
    assert hinge.equivalent_rotation == promised(L * KY * (1 / math.sqrt(0.3) - 1.35))


@pytest.mark.parametrize("law", EQUIVALENT)
def test_span_rotation_lies_where_the_shear_is_zero(law):
    q = 11.5 * MP / L**2
    wall, span = beam(PROPPED, [fx.LineLoad(q=q)], BAR).run(fx.Static(law=law)).hinges
    assert promised([-MP]) == [wall.M]
    assert span.x == promised(L / 2 + MP / (q * L))


def test_ideal_hinge_finds_its_place_under_a_spread_load():
    """A soft spring lets the span yield first. Statics then fixes the hinge, which moves as the load grows."""
    q = 11 * MP / L**2
    study = beam(({"type": "pin", "kr": EI / L}, "roller"), [fx.LineLoad(q=q)], BAR)
    for increments in (1, 4):
        state = study.run(fx.Static(law="hinge", increments=increments))
        assert state.hinges[-1].x == approx(L - math.sqrt(2 * MP / q), abs=0.002 * L)
        assert state.extremes["M"].max.value == promised(MP)
        assert promised([math.sqrt(2 * MP * q) * L - q * L**2 / 2]) == [state.at(0).M]


def test_ideal_hinges_lock_on_unloading_and_turn_back_under_reversed_load():
    q = 15 * MP / L**2
    turn = -(q * L**2 / 12 - MP) * L / (2 * EI)
    steps = beam(CLAMPED, [fx.LineLoad(q=q)], BAR).run(history("hinge", 1, 0.5, -0.5, -1, 0)).steps
    assert [step.hinges[0].free_rotation for step in steps] == promised([turn, turn, turn, -turn, -turn])
    assert [step.at(0).M / MP for step in steps] == promised([-1, -0.375, 0.875, 1, -0.25])


@pytest.mark.parametrize("law", EQUIVALENT)
def test_equivalent_rotations_lock_and_reverse(law):
    steps = TIP.run(history(law, 0.95, 0.8, 0, 0.9, -0.95)).steps
    turn = -equivalent(law, 0.95)
    assert [sum(h.equivalent_rotation for h in step.hinges) for step in steps] == promised([turn] * 4 + [-turn])


@pytest.mark.parametrize("law", HINGED)
@pytest.mark.parametrize("second", ["BC", "CB"])
def test_hinge_at_a_joint_of_two_members_is_listed_once(law, second):
    """As on one continuous member, whichever way the second is drawn."""
    q, nodes = 11 * MP / L**2, {"A": (0, 0), "B": (L, 0), "C": (2 * L, 0)}
    loads = [fx.LineLoad(member=name, q=q, direction="gravity") for name in ("AB", second)]
    jointed = frame(nodes, {"AB": {}, second: {}}, {"A": "pin", "B": "roller", "C": "roller"}, loads, BAR)
    whole = beam(("pin", "roller", "roller"), [fx.LineLoad(q=q)], BAR)
    found, expected = (study.run(fx.Static(law=law)).hinges for study in (jointed, whole))
    assert len(found) == len(expected) == (1 if law == "hinge" else 3)
    (one,), (other,) = ([h for h in hinges if abs(h.x - L) < 1e-6] for hinges in (found, expected))
    assert one.equivalent_rotation + one.free_rotation == promised(other.equivalent_rotation + other.free_rotation)
    assert one.yielded_length == promised(other.yielded_length)
    if law == "hinge":
        assert one.free_rotation == promised(-2 * (q * L**2 / 8 - MP) * L / (3 * EI))


def test_hinges_are_in_member_order():
    hinges = portal().run(history("hinge", 0.85, axial_interaction=False)).hinges
    assert [(hinge.member, hinge.x) for hinge in hinges] == [("BC", 4), ("BC", 8), ("CD", 4)]
    assert [hinge.M for hinge in hinges] == promised([MP, -MP, MP])


@pytest.mark.parametrize("law", LAWS)
def test_axial_force_lowers_the_plastic_moment(law):
    loads = [fx.LineLoad(q=11.5 * 0.84 * MP / L**2), fx.NodeLoad(node="S2", Fx=-0.4 * NP)]
    assert promised([-(1 - 0.4**2) * MP]) == [beam(PROPPED, loads, BAR).run(fx.Static(law=law)).at(0).M]


def test_axial_force_lowers_the_yield_moment():
    loads = [fx.PointLoad(P=0.6 * MP / L, x=L), fx.NodeLoad(node="S2", Fx=-0.4 * NP)]
    study = beam(CANTILEVER, loads, BAR)
    (hinge,) = study.run(fx.Static(law="hinge-curvature")).hinges
    assert hinge.yielded_length == promised(L * (1 - 2 / 3 * (1 - 0.4) / 0.6))
    assert not study.run(fx.Static(law="hinge-curvature", axial_interaction=False)).hinges
