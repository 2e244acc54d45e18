"""A small change of a load or a dimension must make a small change of the response, and of every check."""

from contextlib import suppress
from functools import cache, partial

import numpy as np
from stress_model import Wrong, changed, scaled
from stress_readings import NOTHING, readings, states

import flexura as fx
from properties.redrawing import with_concretes, with_sections

REACH = 0.08  # a load or a dimension is varied by this share, up and down
JUMP = 0.02  # of the largest value of its kind: the least jump that is looked for
NARROWEST = 2e-5  # a hundredth of the range of stress over which a law passes from uncracked to cracked
MOST_RUNS = 40
STRONGER = 1.03  # times fctm. That moves the depth at cracking by 1.5 %, or by 0.05 % at the edge of older cracks, ...
BESIDE_A_JUMP = 2e-4  # ... which is beyond this
NEXT_TO_NONE = 1e-5  # of the load before
SAME_PLACE = 0.05  # of a span
OF_DISPLACEMENTS = ("deflection", "after_partitions", "drift")
SLIGHT_UTILISATION = 0.25  # below this, a jump is measured against this


def has_smooth_law(model):
    """A single crack, a whole stretch that cracks at once, and a snap in second order are true jumps."""
    settings = model.first or model.analysis
    return model.law != "discrete" and not getattr(settings, "uniform_stiffness", False)


def is_loaded(model):
    return model.kind in ("static", "steps", "after", "time", "serviceability") and has_smooth_law(model)


def has_dimensions(model):
    return is_loaded(model) and any(map(_is_sized, model.structure.sections()))


def has_history(model):
    return model.kind in ("static", "steps", "time") and model.law not in ("elastic", "uncracked")


def check_load(model, found, promised):
    _vary("load", model, found, lambda model, factor: model.run(_with_last_load(model.analysis, factor)))


def check_depth(model, found, promised):
    _vary("depth", model, found, lambda model, factor: _resized(model, ("h",), factor).run())


def check_width(model, found, promised):
    _vary("width", model, found, lambda model, factor: _resized(model, ("b", "bw", "bf"), factor).run())


def _vary(what, model, found, run):
    def is_true(name, factor):
        return any(
            is_why(model, run, name, factor) for is_why in (_is_warned_of, _hinge_passes_a_probe, _moves_with_fctm)
        )

    look_for_jump(what, partial(run, model), found, is_true)


def _is_warned_of(model, run, name, factor):
    """The run says that a shape is not determined, or that a deflection leaves out the tilt of its chord."""
    if name == "shift":
        words = "shape is not determined"
    elif name.startswith(("deflection", "after_partitions")):
        words = "sink unequally"
    else:
        return False
    return any(words in text for side in (factor, factor + NARROWEST) for text in run(model, side).warnings)


def _hinge_passes_a_probe(model, run, name, factor):
    """A plastic hinge lengthens or shortens as it turns, so the displacement along a member truly jumps across it."""
    if name != "shift" or not model.law.startswith("hinge"):
        return False

    def hinges_before_probes(result):
        return [
            sum(hinge.x <= probe.x for hinge in state.hinges if probe.member in (None, hinge.member))
            for state in states(result)
            for probe in model.structure.probes.values()
        ]

    def hinge_counts(result):
        return [len(state.hinges) for state in states(result)]

    below, above = run(model, factor), run(model, factor + NARROWEST)
    return hinge_counts(below) == hinge_counts(above) and hinges_before_probes(below) != hinges_before_probes(above)


def _moves_with_fctm(model, run, name, factor):
    """Whether a check of a section jumps because the tension of concrete passes `fctm`, or a share of it.

    A new crack truly makes it jump, and so does a face that comes to need the least reinforcement. Such a jump
    lies elsewhere in a stronger concrete, while one that comes from a rule of geometry stays.
    """
    if " of span " not in name or name.startswith(OF_DISPLACEMENTS):
        return False
    stronger = model.with_structure(with_concretes(model.structure, _stronger_in_tension))
    results = [run(stronger, factor + shift) for shift in (-BESIDE_A_JUMP, 0.0, BESIDE_A_JUMP)]
    if any(result.status != "ok" for result in results):
        return False
    return all(off <= JUMP / 2 for off, own in _offs_chord(results) if own == name)


def _stronger_in_tension(concrete):
    return changed(concrete, fctm=STRONGER * concrete.fctm)


def check_unloading(model, found, promised):
    """What stays after unloading must not depend on the sign of the trace of load that is left."""

    def shifts(share):
        result = model.run(_unloaded(model.analysis, share))
        if result.status != "ok":
            _refuse_failure([result])
            raise _Stopped
        return readings(result)["shift"]

    with suppress(_Stopped):
        look_for_jump_at_zero(shifts, max(JUMP / 4, promised))


def look_for_jump_at_zero(shifts, allowed):
    """A structure that lifts off may be so soft that a trace of load moves it. Twice that trace moves it twice as far,
    which a jump does not. So each side is followed back to no load, along the line through the two.
    """
    none = shifts(0.0)
    traces = {share: shifts(share) for share in (NEXT_TO_NONE, -NEXT_TO_NONE)}
    size = max(np.abs(none).max(), NOTHING["shift"])
    jump = np.ptp([none, *traces.values()], axis=0).max() / size
    if jump > allowed:
        limits = [2 * near - shifts(2 * share) for share, near in traces.items()]
        jump = np.ptp([none, *limits], axis=0).max() / size
    if jump > allowed:
        raise Wrong(f"the displacements jump by {jump:.2%} as the load passes zero")


def _unloaded(analysis, share):
    if isinstance(analysis, fx.Time):
        stage = fx.Stage(age=analysis.age + max(analysis.times) / 50, loads=scaled(analysis.loads, share))
        return changed(analysis, stages=[stage])
    first = (analysis.steps or [analysis.loads])[0]
    return changed(analysis, loads=None, steps=[first, scaled(first, share)])


def _with_last_load(analysis, factor):
    if isinstance(analysis, fx.Serviceability):
        keys = ("characteristic", "quasi_permanent")
        return changed(analysis, **{key: scaled(getattr(analysis, key), factor) for key in keys})
    if steps := getattr(analysis, "steps", None):
        return changed(analysis, steps=[*steps[:-1], scaled(steps[-1], factor)])
    return changed(analysis, loads=scaled(analysis.loads, factor))


def _is_sized(section):
    return isinstance(section, fx.Rectangle | fx.Tee)


def _resized(model, keys, factor):
    """Bars keep their distance from their own face, so they move against the other and against mid-depth."""

    def resized(section):
        if not _is_sized(section):
            return section
        return changed(section, **{key: factor * getattr(section, key) for key in keys if hasattr(section, key)})

    return model.with_structure(with_sections(model.structure, resized))


class _Stopped(Exception):
    """A variant is not carried, so there is nothing to compare."""


def _refuse_failure(results):
    for result in results:
        if result.status == "no convergence":
            raise Wrong(f"no convergence in a variant: {result.message}")


def look_for_jump(what, run, found, is_true=lambda name, factor: False):
    """Halves the range whose middle lies furthest off its chord. Beside a jump that never gets less."""

    @cache
    def carried(factor):
        result = found if factor == 1 else run(factor)
        if result.status != "ok":
            _refuse_failure([result])
            raise _Stopped
        if any("more than one equilibrium" in warning for warning in result.warnings):
            raise _Stopped  # the run says that the structure leaps here
        return result

    def surveyed(low, high):
        return *_off_chord(carried(low), carried((low + high) / 2), carried(high)), low, high

    try:
        ranges = [surveyed(1 - REACH, 1 + REACH)]
        while (worst := max(ranges))[0] > JUMP / 2 and carried.cache_info().currsize < MOST_RUNS:
            off, name, low, high = worst
            ranges.remove(worst)
            if high - low >= NARROWEST:
                ranges += [surveyed(low, (low + high) / 2), surveyed((low + high) / 2, high)]
            elif not is_true(name, low):
                raise Wrong(f"{name} jumps by {2 * off:.1%} at {low:.6f} times the {what}")
    except _Stopped:
        return


def _off_chord(*results):
    """How far the middle one of three results lies off the line between the others, at worst; and in what."""
    return max(_offs_chord(results), default=(0.0, ""))


def _offs_chord(results):
    for name, (low, middle, high), least in (*_responses(results), *_checks(results)):
        off = np.abs(middle - (low + high) / 2).max() / max(np.abs(middle).max(), least)
        yield float(off), name


def _responses(results):
    found = [readings(result) for result in results]
    for kind in found[0]:
        yield kind, [own[kind] for own in found], NOTHING[kind]


def _checks(results):
    """Where a new crack opens, its width and the stresses in it truly jump, so such checks are left out."""
    if not isinstance(results[0], fx.ServiceabilityResult):
        return
    for number, spans in enumerate(zip(*(result.spans for result in results), strict=True), start=1):
        cracked = all("crack_width" in span.checks and span.checks["crack_width"].value > 0 for span in spans)
        for name in set.intersection(*(set(span.checks) for span in spans)):
            checks = [span.checks[name] for span in spans]
            stays = np.ptp([check.x for check in checks]) < SAME_PLACE * (spans[0].to - spans[0].from_)
            if name in OF_DISPLACEMENTS or (cracked and stays):
                yield f"{name} of span {number}", np.array([c.utilisation for c in checks]), SLIGHT_UTILISATION
