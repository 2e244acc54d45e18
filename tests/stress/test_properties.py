"""The properties of the stress run hold for the models that once broke them, and the search for jumps finds them."""

from types import SimpleNamespace

import numpy as np
import pytest
from properties import PROPERTIES, continuity
from stress_model import REGRESSIONS, Model, Wrong

ONCE_BROKEN = [path for name in PROPERTIES for path in sorted((REGRESSIONS / name).glob("*.toml"))]
PROMISED = 2e-3


@pytest.mark.parametrize("path", ONCE_BROKEN, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_a_property_stays_mended(path):
    model, held = Model(path), PROPERTIES[path.parent.name]
    found = model.run()
    assert found.status == "ok"
    assert held.applies(model)
    held.check(model, found, PROMISED)


def search(response):
    def run(factor):
        state = SimpleNamespace(extremes={}, reactions={}, probes={"P": {"w": response(factor)}})
        return SimpleNamespace(warnings=(), status="ok", steps=[state])

    continuity.look_for_jump("load", run, run(1.0))


@pytest.mark.parametrize("step", [0.03, -0.03, 1.0])
@pytest.mark.parametrize("place", [0.93, 0.999, 1.0517])
def test_a_jump_is_found_and_placed(place, step):
    with pytest.raises(Wrong, match="shift jumps") as caught:
        search(lambda factor: factor + step * (factor > place))
    assert float(str(caught.value).split()[-4]) == pytest.approx(place, abs=1e-4)


def test_a_steep_rise_is_no_jump():
    """As the deflection rises with the root of the load beyond cracking."""
    seen = []
    search(lambda factor: seen.append(factor) or 1 + 3 * max(factor - 0.97, 0) ** 0.5)
    assert 3 < len(seen) < continuity.MOST_RUNS


def test_a_jump_at_no_load_is_told_from_a_soft_side():
    def soft(share):
        return np.array([1.0, 5e3 * min(share, 0.0)])

    continuity.look_for_jump_at_zero(soft, 0.005)
    with pytest.raises(Wrong, match=r"jump by 1\.00%"):
        continuity.look_for_jump_at_zero(lambda share: soft(share) + 0.01 * (share < 0), 0.005)
