"""Critical loads, against closed forms and a mesh of cubic elements."""

import math

import numpy as np
import pytest
from builders import CANTILEVER, CLAMPED, DOUBLY, EI, PROPPED, SIMPLE, L, beam, end_moments, exactly, frame, promised
from cubic_mesh import CubicMesh, alike, probed, random_frame
from reference import Ec2, Section
from scipy.optimize import brentq
from scipy.special import jv

import flexura as fx

EULER = math.pi**2 * EI / L**2
THRUST = fx.NodeLoad(node="S2", Fx=-EULER)
TAN = 4.493409457909064 / math.pi  # the first root of tan z = z, in half waves


def factors(study, modes=1, **keys):
    return [mode.load_factor for mode in study.run(fx.Buckling(modes=modes, **keys)).modes]


@pytest.mark.parametrize("seed", range(40, 48))
def test_random_frame(seed):
    described = random_frame(seed)
    mesh, modes = CubicMesh(described), described.study().run(fx.Buckling(modes=4)).modes
    expected, shapes = mesh.buckling(4)
    assert [mode.load_factor for mode in modes] == pytest.approx(expected, rel=1e-4)
    for mode, shape in zip(modes, map(mesh.probed, shapes), strict=True):
        found = probed(mode.shape)
        assert alike(found, shape * (found @ shape) / (shape @ shape))


@pytest.mark.parametrize(
    ("supports", "waves"),
    [(SIMPLE, range(1, 31)), (CANTILEVER, [0.5, 1.5, 2.5]), (PROPPED, [TAN]), (CLAMPED, [2, 2 * TAN, 4])],
)
def test_euler_cases(supports, waves):
    modes = beam(supports, [THRUST]).run(fx.Buckling(modes=len(waves))).modes
    assert [mode.load_factor for mode in modes] == exactly(np.square(waves))
    (effective,) = modes[0].effective_lengths.values()
    assert (effective.length, effective.ratio, effective.EI) == exactly((L / waves[0], 1 / waves[0], EI))
    assert exactly(-EULER * waves[0] ** 2) == effective.N


def test_the_shape_is_a_sine_of_height_one():
    shape = beam(loads=[THRUST]).run(fx.Buckling()).modes[0].shape
    assert [shape.at(x).w for x in (1.0, 3.0, 4.5)] == exactly([0.5, 1, math.sqrt(0.5)])
    assert exactly(EULER) == shape.at(3.0).M


@pytest.mark.parametrize("size", [1e-9, 1e-3, 1e6])
def test_the_size_of_the_load_does_not_matter(size):
    result = beam(loads=[THRUST]).run(fx.Buckling(loads={"default": size}))
    assert result.modes[0].load_factor == exactly(1 / size)
    assert any("above the critical" in warning for warning in result.warnings) == (size > 1)


def test_greenhills_column_under_its_own_weight():
    study = frame({"A": (0, 0), "B": (0, L)}, {"AB": {}}, {"A": "fixed"}, [fx.SelfWeight()])
    critical = (1.5 * brentq(lambda z: jv(-1 / 3, z), 1, 3)) ** 2 * EI / L**3
    assert factors(study) == pytest.approx([critical / (120 * 9.80665)], rel=1e-6)


@pytest.mark.parametrize("bedding", [4, 36, 5000])
def test_column_on_a_foundation(bedding):
    """At 4 and at 36, two numbers of half waves share the lowest load."""
    study = beam(loads=[THRUST], foundation=bedding * EI * (math.pi / L) ** 4)
    assert factors(study, 4) == exactly(sorted(n**2 + bedding / n**2 for n in range(1, 30))[:4])


@pytest.mark.parametrize("r1", [1e-10, 1e-7, 1e-3])
def test_crack_at_midheight(r1):
    z = brentq(lambda z: z * math.tan(z) - L / (EI * r1), 0, math.pi / 2 - 1e-12, xtol=1e-14)
    study = beam(loads=[THRUST], cracks=[fx.Crack(x=[L / 2], r0=0.01, r1=r1)])
    assert factors(study, 2) == exactly([(2 * z / math.pi) ** 2, 4])


def test_a_bar_on_a_spring_tips_over_or_bends():
    study = beam(("pin", fx.Support(ky=0.3 * EULER / L)), [THRUST])
    assert factors(study, 3) == exactly([0.3, 1, 4])


def test_only_compressed_members_have_an_effective_length():
    nodes = {"A": (0, 0), "B": (4, 3), "C": (8, 0)}
    members = {name: {"hinges": ["start", "end"]} for name in ("AB", "BC", "AC")}
    study = frame(nodes, members, {"A": "pin", "C": "roller"}, [fx.NodeLoad(node="B", Fy=-1.2e5)])
    modes = study.run(fx.Buckling(modes=2)).modes
    assert [mode.load_factor for mode in modes] == exactly([math.pi**2 * EI / 25 / 1e5] * 2)
    assert {name: one.length for name, one in modes[0].effective_lengths.items()} == exactly({"AB": 5, "BC": 5})


def test_sway_of_a_pinned_portal():
    nodes = {"A": (0, 0), "B": (0, L), "C": (L, L), "D": (L, 0)}
    loads = [fx.NodeLoad(node=node, Fy=-EULER) for node in "BC"]
    study = frame(nodes, {"AB": {}, "BC": {}, "CD": {}}, {"A": "pin", "D": "pin"}, loads, fx.Generic(EI=EI, EA=1e15))
    z = brentq(lambda z: z * math.tan(z) - 6, 0, 1.57)
    lengths = study.run(fx.Buckling()).modes[0].effective_lengths
    assert {name: one.ratio for name, one in lengths.items()} == pytest.approx(
        dict.fromkeys(("AB", "CD"), math.pi / z), rel=1e-6
    )


@pytest.mark.parametrize("short", [1e-2, 1e-5])
def test_a_very_short_member_changes_nothing(short):
    nodes = {"A": (0, 0), "B": (2, 0), "C": (2 + short, 0), "D": (L, 0)}
    loads = [fx.NodeLoad(node="D", Fx=-EULER)]
    study = frame(nodes, {"AB": {}, "BC": {}, "CD": {}}, {"A": "pin", "D": "roller"}, loads)
    assert factors(study, 3) == pytest.approx([1, 4, 9], rel=1e-6)


def test_constant_loads_are_not_scaled():
    study = beam(loads=[THRUST, fx.NodeLoad(node="S2", Fx=-EULER, case="dead")])
    assert factors(study, 2, constant={"dead": 0.4}) == exactly([0.6, 3.6])
    assert factors(study, constant={"dead": -20}) == exactly([21])
    with pytest.raises(fx.InstabilityError, match="constant"):
        factors(study, constant={"dead": 1.1})


def test_restrained_heating():
    loads = [fx.TemperatureLoad(member="AB", temperature=1.0)]
    study = frame({"A": (0, 0), "B": (L, 0)}, {"AB": {}}, {"A": "pin", "B": "pin"}, loads)
    assert factors(study) == exactly([EULER / (3e9 * 1e-5)])


def test_after_cracking():
    first = fx.Static(law="ec2", loads={"bending": 1})
    study = beam(loads=[THRUST, *end_moments(130e3, "bending")], section=DOUBLY, analyses={"first": first})
    bars = [(4 * math.pi * 0.01**2, depth) for depth in (0.05, 0.45)]
    stiffness = 130e3 / Ec2(Section([(0.3, 0.5)], bars, net=False))(np.array([130e3]))[0]
    assert factors(study, after="first", loads={"default": 1}) == promised([stiffness / EI])


@pytest.mark.parametrize("loads", [[fx.NodeLoad(node="S2", Fx=EULER)], [fx.LineLoad(q=1e4)]])
def test_nothing_in_compression(loads):
    with pytest.raises(fx.InputError, match="nothing in compression"):
        factors(beam(loads=loads))


def test_rounding_is_not_taken_for_compression():
    study = frame({"A": (0, 0), "B": (3.1, 4.7)}, {"AB": {}}, {"A": "fixed"}, [fx.LineLoad(member="AB", q=1e6)])
    with pytest.raises(fx.InputError, match="nothing in compression"):
        factors(study)


def test_a_mechanism_is_refused():
    with pytest.raises(fx.MechanismError):
        factors(beam(("pin", "free"), [THRUST]))


def test_an_unloaded_beam_lies_on_all_of_its_foundation():
    """Between pins, a beam on a foundation buckles at the least of (n·π/L)²·EI + k·(L/(n·π))²."""
    EI, k, length = 2e6, 1e6, 6.0
    section = fx.Generic(EI=EI, EA=1e10)
    beam = fx.Beam(spans=[length], supports=["pin", "roller"], section=section, foundation={"k": k, "tension": False})
    loads = [{"case": "g", "P": 1e4, "x": 0.5}, {"case": "g", "P": -2e4, "x": 4.0}]
    loads += [{"case": "h", "P": -1.0, "x": length, "direction": "axial"}]
    analyses = {"first": fx.Static(steps=[{"g": 1}, {"g": 1e-9}])}
    result = fx.Study(beam=beam, loads=loads, analyses=analyses).run(fx.Buckling(after="first", loads={"h": 1}))
    waves = np.arange(1, 5) * np.pi / length
    assert result.modes[0].load_factor == pytest.approx((EI * waves**2 + k / waves**2).min(), rel=1e-4)
    assert any("nothing presses" in warning for warning in result.warnings)
