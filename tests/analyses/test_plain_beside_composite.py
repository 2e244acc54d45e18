"""A plain section answers in the same way, whether or not another section of the model has several parts."""

import numpy as np
import pytest
from composites import cut_in_two

import flexura as fx

DAY = 86400
CONCRETE = fx.Concrete(
    grade="C25/30", creep={"model": "ec2", "humidity": 0.5}, shrinkage={"model": "ec2", "humidity": 0.5}
)
BARS = [fx.Bars(count=3, diameter=0.02, material=fx.Steel(grade="B500B"), **{face: 0.05}) for face in ("top", "bottom")]
PLAIN = fx.Rectangle(b=0.3, h=0.5, material=CONCRETE, bars=BARS)
STAGES = [{"age": 7 * DAY, "loads": {"g": 1}}]
LASTING = {"characteristic": {"g": 1}, "quasi_permanent": {"g": 0.9}}
ANALYSES = {
    "serviceability": fx.Serviceability(age=7 * DAY, **LASTING),
    "in stages": fx.Serviceability(stages=STAGES, **LASTING),
    "cracked time": fx.Time(law="ec2", stages=STAGES, times=[1000 * DAY]),
    "uncracked time": fx.Time(law="uncracked", stages=STAGES, times=[1000 * DAY]),
}


def solved(analysis, second_span):
    zones = [{"from_": 6.0, "to": 9.0, "section": second_span}]
    beam = fx.Beam(spans=[6.0, 3.0], supports=["pin", "roller", "roller"], section=PLAIN, zones=zones)
    return fx.Study(beam=beam, loads=[{"case": "g", "q": 2e4}], probes={"mid": {"x": 2.5}}).run(analysis)


def numbers(result):
    state = result.long_term if isinstance(result, fx.ServiceabilityResult) else result.times[-1]
    probe = state.probes["mid"]
    checks = result.spans[0].checks.values() if isinstance(result, fx.ServiceabilityResult) else ()
    return np.array([probe.w, probe.M, *(check.utilisation for check in checks)])


@pytest.mark.parametrize("name", ANALYSES)
def test_the_plain_span_is_the_same(name):
    alone = solved(ANALYSES[name], PLAIN.model_copy())
    beside = solved(ANALYSES[name], cut_in_two(PLAIN, 0.37))
    assert numbers(beside) == pytest.approx(numbers(alone), rel=2e-3)
    assert beside.warnings == alone.warnings
