"""`serviceability` against other ways to the same answer: `time`, and an arrangement of load typed out by hand."""

from dataclasses import replace
from functools import partial

import numpy as np
from stress_model import Wrong, changed, given_options, tables_of
from stress_readings import NOTHING, utilisations

import flexura as fx
from flexura._engine.nonlinear.options import SolverOptions
from properties import redrawing
from properties.invariance import better_off

DAY = 86400.0
AGEING_COEFFICIENT = 0.8  # the usual one, for concrete that is not young
HARDENED = 28 * DAY  # s: `serviceability` brings the characteristic load no sooner
SHRINKAGE = fx.Shrinkage(model="exponential", strain=4e-4, rate="0.01 1/day")  # both count it from first loading
SPEED_OF_CEMENT = {"S": 0.38, "N": 0.25, "R": 0.2}  # the s of EN 1992-1-1, eq. 3.2
FIRST_ORDER = SolverOptions(negligible_magnification=np.inf)


def creeps(model):
    """A check in stages is an analysis in time already."""
    if model.kind != "serviceability" or model.analysis.stages:
        return False
    return model.analysis.humidity is not None and bool(model.structure.probes)


def has_variable_load(model):
    if model.kind != "serviceability" or redrawing.has_hinge_in_haunch(model.structure):
        return False
    return len(_spans_with(model, _variable_cases(model.analysis))) > 1


def check_against_time(model, found, promised):
    """The characteristic load comes and goes at once, in hardened concrete, and the quasi-permanent one stays.

    `time` knows only the first order, so `serviceability` is kept to it too.
    """
    analysis = model.analysis
    creep = fx.Creep(model=analysis.model, humidity=analysis.humidity, cement=analysis.cement)
    creeping = partial(changed, creep=creep, shrinkage=SHRINKAGE)
    model = model.with_structure(redrawing.with_concretes(model.structure, creeping))
    in_service = max(analysis.age, HARDENED)
    stages = [fx.Stage(age=in_service, loads=loads) for loads in (analysis.characteristic, analysis.quasi_permanent)]
    if analysis.age < HARDENED:
        stages.insert(0, fx.Stage(age=analysis.age, loads=analysis.quasi_permanent))
    if model.structure.tendons:  # which are grouted under the first load
        stages.insert(0, fx.Stage(age=analysis.age, loads=analysis.before_partitions or {}))
    law = {"law": "ec2", "beta": 0.5, "shear_deformation": analysis.shear_deformation}
    followed = model.run(fx.Time(**law, stages=stages, times=[analysis.final_age - analysis.age]))
    checked = model.run(given_options(changed(analysis, humidity=None), FIRST_ORDER))
    if "no convergence" in (followed.status, checked.status):
        raise Wrong(f"serviceability ends in {checked.status}, and time in {followed.status}")
    if followed.status != "ok" or checked.status != "ok":
        return
    if checked.second_order:  # as it would buckle in first order
        return
    if any("shape is not determined" in warning for warning in (*followed.warnings, *checked.warnings)):
        return
    ours, theirs = _shifts(checked.long_term), _shifts(followed.times[0])
    parts = [span.deflection for span in checked.spans]
    # Camber, sag and warping may cancel, so the error is measured against the largest of them.
    sizes = [abs(size) for part in parts for size in (part.immediate, part.creep, part.shrinkage)]
    error = np.abs(ours - theirs).max() / max(*np.abs(ours), *np.abs(theirs), *sizes, NOTHING["shift"])
    bound = _error_of_effective_modulus(analysis.age)
    if error > bound and error > bound + _effect_of_first_beta(model):
        raise Wrong(f"the final displacements differ by {error:.1%}")


def _error_of_effective_modulus(age):
    """It lets a stress that comes gradually creep by phi, though it truly creeps by chi phi.

    A response made of nothing but such stress differs by 1 - (1 + chi phi)/(1 + phi) < 1 - chi. In young concrete,
    chi = sqrt(t0)/(1 + sqrt(t0)) with t0 in days (Chiorino and Lacidogna).
    """
    root = (age / DAY) ** 0.5
    return 1 - min(root / (1 + root), AGEING_COEFFICIENT)


def _effect_of_first_beta(model):
    """The share by which the two start out with other cracks, before anything creeps.

    `serviceability` cracks the structure with beta = 1, and `time` has 0.5 throughout. That sheds moment from a crack
    sooner, so that less cracks. It is nothing where statics alone gives the moments. The cracks are set by the
    characteristic load, or by the quasi-permanent one while the concrete is young.
    """
    analysis = model.analysis
    young = redrawing.with_concretes(model.structure, partial(_at_first_loading, analysis))
    return max(
        _effect_of_beta(model.structure, analysis.characteristic, analysis.quasi_permanent),
        _effect_of_beta(young, analysis.quasi_permanent, analysis.quasi_permanent),
    )


def _at_first_loading(analysis, concrete):
    """EN 1992-1-1, eqs. 3.2, 3.4 and 3.5."""
    days = min(analysis.age, HARDENED) / DAY
    maturity = np.exp(SPEED_OF_CEMENT[analysis.cement] * (1 - np.sqrt(28 / days)))
    return changed(concrete, fctm=maturity * concrete.fctm, Ecm=maturity**0.3 * concrete.Ecm)


def _effect_of_beta(structure, cracking_load, lasting_load):
    shifts = []
    for beta in (1.0, 0.5):
        cracking = fx.Static(law="ec2", beta=beta, loads=cracking_load)
        lasting = fx.Static(after="cracking", beta=0.5, loads=lasting_load)
        study = fx.Study(**tables_of(structure), analyses={"cracking": cracking})
        shifts.append(_shifts(study.run(lasting)))
    return np.ptp(shifts, axis=0).max() / max(np.abs(shifts).max(), NOTHING["shift"])


def _shifts(state):
    extremes = state.extremes["w"]
    return np.array([extremes.max.value, extremes.min.value, *(point.w for point in state.probes.values())])


def check_arrangement(model, found, promised):
    """No check may be better off than with the variable load on one span alone."""
    if found.status != "ok":
        return
    frame, variable = redrawing.as_frame(model.structure), _variable_cases(model.analysis)
    loaded = max(_spans_with(model, variable), key=lambda name: frame.members[name].length)
    loads = [load for load in frame.loads if load.case not in variable or getattr(load, "member", None) == loaded]
    alone = model.with_structure(replace(frame, loads=loads)).run()
    if alone.status != "ok":
        raise Wrong(f"with the variable load on {loaded} alone it ends in {alone.status}")
    ours, theirs = utilisations(found.spans), utilisations(alone.spans)
    if name := better_off(ours, theirs):
        raise Wrong(f"{name} is {ours.get(name, 0.0):.3f}, but {theirs[name]:.3f} with load on {loaded} alone")


def _variable_cases(analysis):
    return {
        case
        for case, factor in (analysis.characteristic or {}).items()
        if analysis.quasi_permanent.get(case, 0) < factor
    }


def _spans_with(model, cases):
    """The members that bear these cases and are a whole span, between two supports or two columns."""
    frame = redrawing.as_frame(model.structure)
    if {load.case for load in frame.loads if isinstance(load, fx.NodeLoad)} & cases:
        return []
    held = {node for node, support in frame.supports.items() if support.type in ("pin", "roller", "fixed")}
    held |= {line.nodes[1] for line in frame.members.values() if line.direction == (0, 1) and line.nodes[0] in held}
    bearing = {load.member for load in frame.loads if load.case in cases}
    return [name for name, line in frame.members.items() if name in bearing and held.issuperset(line.nodes)]
