"""A slab on a steel beam, and bars of FRP: cracking, ductility and what the run says of them."""

import numpy as np
import pytest

import flexura as fx

DAY = 86400
STEEL = fx.Steel(E=210e9, fy=355e6)
REBAR = fx.Steel(grade="B500B")
CONCRETE = fx.Concrete(Ecm=33e9, fcm=38e6, fctm=2.9e6)
LASTING = {"quasi_permanent": {"g": 1}, "creep_coefficient": 2, "shrinkage": 5e-4}
STAGES = [(), [{"age": 28 * DAY, "loads": {"g": 1}}]]


def slab_on_girder(b=2.0, h=0.4, concrete=CONCRETE, count=10):
    """A slab of 130 mm with bars near its top, on an I with flanges of 180 by 14 mm and a web of 9 mm."""
    bars = [fx.Bars(count=count, diameter=0.012, top=0.04, material=REBAR)] if count else []
    slab = fx.Rectangle(b=b, h=0.13, material=concrete, bars=bars, net_concrete=False)
    girder = fx.ISection(b=0.18, h=h, tw=0.009, tf=0.014, material=STEEL)
    parts = [{"name": "slab", "section": slab, "top": 0}, {"name": "girder", "section": girder, "top": 0.13}]
    return fx.Composite(parts=parts)


def beam(section, spans, supports, load):
    return fx.Study(beam=fx.Beam(spans=spans, supports=supports, section=section), loads=[load])


def band(b, top, bottom):
    """The area and its first and second moments about the top of the slab, as a matrix."""
    A, S, I = (b * (bottom**n - top**n) / n for n in (1, 2, 3))  # noqa: E741
    return np.array([[A, S], [S, I]])


def girder_stiffness(h=0.4):
    return 210e9 * (band(0.18, 0.13, 0.13 + h) - band(0.171, 0.144, 0.116 + h))


def test_collapse_says_that_a_composite_hinge_has_to_turn():
    load = fx.LineLoad(q=20e3)
    continuous = beam(slab_on_girder(), [10, 10], ["pin", "roller", "roller"], load).run(fx.CollapseAnalysis())
    simple = beam(slab_on_girder(), [10], ["pin", "roller"], load).run(fx.CollapseAnalysis())
    assert [warning for warning in continuous.warnings if "x = 10 m" in warning and "class 1" in warning]
    assert not simple.warnings


def test_shrinkage_on_steel_opens_a_crack_that_the_load_alone_does_not():
    M = -140e3
    steel = girder_stiffness(0.8) + 200e9 * 10 * np.pi * 0.006**2 * np.outer([1, 0.04], [1, 0.04])
    slab = band(1.0, 0, 0.13)
    at_once = 33e9 * np.linalg.solve(steel + 33e9 * slab, [0, M])[0]
    crept = 11e9 * (np.linalg.solve(steel + 11e9 * slab, [0, M] - 11e9 * 5e-4 * slab[0])[0] + 5e-4)
    assert at_once < 2.9e6 < crept

    overhang = beam(slab_on_girder(b=1.0, h=0.8), [2], ["fixed", "free"], fx.PointLoad(P=-M / 2, x=2, case="g"))
    static = overhang.run(fx.Static(law="ec2", creep_coefficient=2, shrinkage=5e-4))
    assert static.at(0).parts["slab"].stress_top == pytest.approx(crept)
    assert [warning for warning in static.warnings if "holds back its shrinkage" in warning]

    # EN 1994-1-1 7.4.3(3) and EN 1992-1-1 7.3.4, for a slab that is wholly in tension
    area = 10 * np.pi * 0.006**2
    strain, curvature = np.linalg.solve(steel, [0, M])
    alpha = np.linalg.det(steel) / np.linalg.det(girder_stiffness(0.8))
    stress = 200e9 * (strain + 0.04 * curvature) + 0.4 * 2.9e6 * 0.13 / (alpha * area)
    k2 = 1 + 0.065 * curvature / (stress / 200e9 - 0.04 * curvature)
    spacing = 3.4 * 0.034 + 0.8 * k2 * 0.425 * 0.012 * 0.065 / area
    result = overhang.run(fx.Serviceability(**LASTING))
    assert [warning for warning in result.warnings if "holds back its shrinkage" in warning]
    assert result.spans[0].checks["crack_width"].value == pytest.approx(spacing * 0.6 * stress / 200e9, rel=0.01)


@pytest.mark.parametrize("stages", STAGES)
@pytest.mark.parametrize(("b", "h", "q"), [(2.0, 0.4, 8e3), (3.0, 0.24, 20e3)])
def test_the_soffit_of_a_sagging_slab_needs_no_least_reinforcement(b, h, q, stages):
    floor = beam(slab_on_girder(b, h), [6], ["pin", "roller"], fx.LineLoad(q=q, case="g"))
    checks = floor.run(fx.Serviceability(**LASTING, stages=stages)).spans[0].checks
    assert "least_reinforcement" not in checks


@pytest.mark.parametrize("method", ["steps", "laplace"])
def test_unequal_expansion_creeps_to_the_state_of_the_final_modulus(method):
    creep = {"model": "exponential", "phi": [2.0], "rate": [0.01 / DAY]}
    section = slab_on_girder(concrete=fx.Concrete(Ecm=33e9, thermal_expansion=7e-6, creep=creep), count=0)
    heated = beam(section, [10, 10], ["pin", "roller", "roller"], fx.TemperatureLoad(temperature=30))
    result = heated.run(fx.Time(times=[0, 1e4 * DAY], method=method))
    for state, modulus in zip(result.times, (33e9, 11e9), strict=True):
        slab = modulus * band(2.0, 0, 0.13)
        flexibility = np.linalg.inv(girder_stiffness() + slab)
        _, curvature = flexibility @ (30 * (12e-6 * girder_stiffness()[0] + 7e-6 * slab[0]))
        assert pytest.approx(-1.5 * curvature / flexibility[1, 1]) == state.at(10).M


@pytest.mark.parametrize("stages", STAGES)
def test_a_beam_with_frp_bars_in_service(stages):
    bars = fx.Bars(count=4, diameter=0.02, bottom=0.05, material=fx.Frp(E=50e9, fu=600e6))
    section = fx.Rectangle(b=0.3, h=0.5, material=CONCRETE, bars=[bars])
    span = beam(section, [6], ["pin", "roller"], fx.LineLoad(q=20e3, case="g"))
    result = span.run(fx.Serviceability(quasi_permanent={"g": 1}, creep_coefficient=0, shrinkage=0, stages=stages))

    area = 4 * np.pi * 0.01**2
    n_rho = 50 / 33 * area / (0.3 * 0.45)
    x = 0.45 * (np.sqrt(n_rho**2 + 2 * n_rho) - n_rho)
    stress = 90e3 / (area * (0.45 - x / 3))
    rho = area / (0.3 * min(2.5 * 0.05, (0.5 - x) / 3))
    strain = (stress - 0.4 * 2.9e6 / rho * (1 + 50 / 33 * rho)) / 50e9
    checks = result.spans[0].checks
    assert checks["crack_width"].value == pytest.approx((3.4 * 0.04 + 0.17 * 0.02 / rho) * strain, rel=1e-3)
    assert not {"bars", "least_reinforcement"} & set(checks)
    assert "frp" in result.not_checked
    assert [warning for warning in result.warnings if f"lasting stress of {stress / 600e6:.2f} fu" in warning]


def test_collapse_does_not_pass_the_squash_load_of_a_filled_tube_in_silence():
    tube = fx.Box(b=0.3, h=0.3, tw=0.01, tf=0.01, material=STEEL)
    core = fx.Rectangle(b=0.28, h=0.28, material=CONCRETE)
    parts = [{"name": "tube", "section": tube, "top": 0}, {"name": "core", "section": core, "top": 0.01}]
    column = fx.Study(
        nodes={"A": (0, 0), "B": (0, 4)},
        members={"column": {"nodes": ["A", "B"], "section": fx.Composite(parts=parts)}},
        supports={"A": "fixed"},
        loads=[fx.NodeLoad(node="B", Fy=-(0.0116 * 355e6 + 0.0784 * 38e6))],
    )
    result = column.run(fx.CollapseAnalysis())
    assert result.load_factor == pytest.approx(1, rel=0.011)
    assert [warning for warning in result.warnings if f"{result.load_factor:.3f} times the squash load" in warning]


def test_a_check_without_stages_says_what_it_leaves_out_of_a_topped_beam():
    bars = fx.Bars(count=4, diameter=0.025, bottom=0.05, material=REBAR)
    precast = fx.Rectangle(b=0.3, h=0.5, material=CONCRETE, bars=[bars])
    topping = fx.Rectangle(b=1.2, h=0.1, material=fx.Concrete(grade="C25/30", cast=60 * DAY))
    parts = [{"name": "topping", "section": topping, "top": 0}, {"name": "precast", "section": precast, "top": 0.1}]
    span = beam(fx.Composite(parts=parts), [8], ["pin", "roller"], fx.LineLoad(q=20e3, case="g"))
    result = span.run(fx.Serviceability(quasi_permanent={"g": 1}, humidity=0.5, age=90 * DAY))
    assert "construction" in result.not_checked
    assert [warning for warning in result.warnings if "different ages" in warning]


@pytest.mark.parametrize(("loads", "warns"), [({"g": 1}, True), (None, True), ({"q": 1}, False)])
def test_static_says_that_it_props_a_beam_which_stages_build_unpropped(loads, warns):
    built = fx.Time(stages=[{"age": 28 * DAY, "loads": {"g": 1}, "add": ["slab"]}], times=[DAY])
    span = fx.Beam(spans=[8.0], supports=["pin", "roller"], section=slab_on_girder())
    study = fx.Study(beam=span, loads=[{"case": case, "q": 5e3} for case in "gq"], analyses={"built": built})
    warnings = study.run(fx.Static(loads=loads)).warnings
    assert any("as if the member were propped" in warning for warning in warnings) == warns
