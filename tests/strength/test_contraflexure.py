"""Shear is checked just beside a point of contraflexure, where the face with less steel comes to be stretched."""

import math
from bisect import bisect

import pytest
from stress_model import REGRESSIONS, tables_of

import flexura as fx


def test_shear_governs_where_a_clamped_slab_begins_to_sag():
    """The moment is zero at L/√12 from the middle, and the shear there is q L/√12."""
    steel = fx.Steel(grade="Grade 60")
    top = {"count": 16, "size": "#5", "face": "top", "cover": 0.03, "material": steel}
    bottom = top | {"count": 2, "face": "bottom"}
    slab = fx.Rectangle(b=1.0, h=0.2, material=fx.Concrete(fc="4000 psi"), bars=[top, bottom])
    study = fx.Study(beam=fx.Beam(spans=[6.0], supports=["fixed", "fixed"], section=slab), loads=[fx.LineLoad(q=1e4)])
    shear = study.run(fx.Strength(code="ACI 318-19", combinations=[{"default": 1.0}])).spans[0].checks["shear"]
    assert abs(shear.x - 3.0) == pytest.approx(6.0 / math.sqrt(12), rel=1e-5)
    assert shear.value == pytest.approx(1e4 * 6.0 / math.sqrt(12), rel=1e-5)


def test_no_arrangement_that_is_typed_by_hand_has_a_worse_point_of_contraflexure():
    """With seven spans the arrangements are bounded, not listed. Load on the odd spans makes the first sag furthest."""
    study = fx.load(REGRESSIONS / "loaded-by-tests" / "shear-governs-where-the-last-arrangement-ceases-to-sag.toml")
    structure = study._scope.structure
    (line,) = structure.members.values()

    def is_on_an_odd_span(load):
        place = load.x if isinstance(load, fx.PointLoad) else (load.from_ + load.to) / 2
        return bisect(line.stops, place) % 2 == 1

    loads = [load for load in structure.loads if load.case == "g" or is_on_an_odd_span(load)]
    by_hand = fx.Study(**tables_of(structure) | {"loads": loads})
    typed = by_hand.run(fx.Strength(code="ACI 318-19", combinations=[{"g": 1.2, "q": 1.6}]))
    named = study.run("judged").spans[0].checks["shear"]
    assert named.utilisation == pytest.approx(typed.spans[0].checks["shear"].utilisation, rel=1e-4)
