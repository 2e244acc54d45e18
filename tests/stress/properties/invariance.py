"""How a structure is described must change neither its response nor its verdict."""

from collections import defaultdict

import numpy as np
from composites import cut_in_two
from stress_model import Wrong, changed
from stress_readings import difference, end_alike, readings, states, utilisations

import flexura as fx
from flexura._results.spans.chords import measured_chords
from properties import redrawing

CUT_AT = 0.37  # of a member: off its middle, and short of the haunches that are drawn
UTILISATION = 0.01  # a check is read at the stations where its diagram has a kink, so it is less exact than a force
# The run itself says that the answer depends on where members end, or that no one answer exists.
EXCUSES = ("a span goes on through node", "shape is not determined")


def can_be_redrawn(model):
    """An influence line and a vehicle follow named members, and a bow by member and a stage name them too."""
    analysis = model.analysis
    if model.kind in ("section", "influence") or getattr(analysis, "vehicle", None):
        return False
    if redrawing.has_hinge_in_haunch(model.structure):
        return False
    if any(stage.supports or stage.close for stage in getattr(analysis, "stages", ())):
        return False
    return not isinstance(getattr(getattr(analysis, "imperfection", None), "bow", 0.0), dict)


def is_a_beam(model):
    return can_be_redrawn(model) and model.structure.is_beam and not _differs_as_frame(model)


def _differs_as_frame(model):
    """The spacing of discrete cracks runs on over a beam's supports, and starts anew in each member of a frame.

    An envelope loads a beam by span and a frame by member, and in the frame a hinge ends a member.
    """
    has_hinges = any(line.hinges for line in model.structure.members.values())
    return model.law == "discrete" or (has_hinges and bool(_arranged_cases(model)))


def _arranged_cases(model):
    """Those that come and go member by member. In a check they do so only on a foundation."""
    if model.kind == "serviceability" and any(line.foundation for line in model.structure.members.values()):
        lasting = model.analysis.quasi_permanent or {}
        return {case for case, factor in (model.analysis.characteristic or {}).items() if lasting.get(case, 0) < factor}
    return set(model.analysis.variable or ()) if model.kind == "envelope" else set()


def is_checked(model):
    return model.kind == "serviceability" and _longest_level_member(redrawing.as_frame(model.structure)) is not None


def has_concrete_to_cut(model):
    """Bars along a stretch and the law murashev need a single shape, and both ends of a haunch the same parts."""
    if model.structure is None or model.kind == "section" or model.law == "murashev":
        return False
    lines = model.structure.members.values()
    if any(line.bars or any(zone.section_end for zone in line.zones) for line in lines):
        return False
    return any(_in_two_parts(section) is not section for section in model.structure.sections())


def _in_two_parts(section):
    return cut_in_two(section, CUT_AT) if isinstance(getattr(section, "material", None), fx.Concrete) else section


def check_two_parts(model, found, promised):
    _compare(found, model.with_structure(redrawing.with_sections(model.structure, _in_two_parts)).run(), promised)


def check_as_frame(model, found, promised):
    _compare(found, model.with_structure(redrawing.as_frame(model.structure)).run(), promised)


def check_mirrored(model, found, promised):
    structure, analysis = model.structure, model.analysis
    if structure.is_beam and len(redrawing.holders(structure)) != 1:  # its mirror image is held at another support
        structure, found = _framed(model, found)
    if imperfection := getattr(analysis, "imperfection", None):
        analysis = changed(analysis, imperfection=changed(imperfection, sway=-imperfection.sway))
    _compare(found, model.with_structure(redrawing.mirrored(structure)).run(analysis), promised)


def check_backwards(model, found, promised):
    frame, found = _framed(model, found)
    # A tee that stands on its flange can only be given as a polygon, for which Murashev has no formulas.
    kept = [name for name, line in frame.members.items() if model.law == "murashev" and _has_tee(line)]
    _compare(found, model.with_structure(redrawing.backwards(frame, kept)).run(), promised)


def _has_tee(line):
    return any(isinstance(section, fx.Tee) for section in line.sections())


def check_split(model, found, promised):
    frame, found = _framed(model, found)
    for name, line in frame.members.items():
        if _can_be_cut(line) and not _parts_variable_load(model, frame, name):
            frame = _cut(frame, name)
    _compare(found, model.with_structure(frame).run(), promised)


def _parts_variable_load(model, frame, name):
    """An envelope arranges its load member by member. With load on both halves it has more arrangements to try."""
    cases = _arranged_cases(model)
    loaded = {getattr(load, "member", None) for load in _cut(frame, name).loads if load.case in cases}
    everywhere = any(isinstance(load, fx.SelfWeight) and load.case in cases for load in frame.loads)
    return everywhere or loaded >= {f"{name}.1", f"{name}.2"}


def check_idle_post(model, found, promised):
    """A column that stands on a girder does not hold it up, so no check of the girder may be better off."""
    frame = redrawing.as_frame(model.structure)
    name = _longest_level_member(frame)
    frame = _cut(frame, name)
    halves = f"{name}.1", f"{name}.2"
    results = [model.with_structure(own).run() for own in (frame, redrawing.with_idle_bay(frame, halves[1]))]
    if any(result.status != "ok" for result in results):
        return
    bare, planted = (_of_girder(result, halves, _in_one_span(frame, halves)) for result in results)
    if name := better_off(planted, bare):
        raise Wrong(f"the utilisation of {name} falls from {bare[name]:.4f} to {planted.get(name, 0.0):.4f}")


def _in_one_span(frame, members):
    """These members, and those that share a chord with them."""
    span_of = dict(zip(frame.members, measured_chords(frame)[0].span, strict=True))
    return {name for name, span in span_of.items() if span in map(span_of.get, members)}


def _of_girder(result, members, in_their_span):
    """A span is measured whole or by bays as its worst member asks, so a deflection is that of the whole span."""
    of_span = utilisations(span for span in result.spans if span.member in in_their_span)
    deflections = {name: of_span[name] for name in ("deflection", "after_partitions") if name in of_span}
    return utilisations(span for span in result.spans if span.member in members) | deflections


def _framed(model, found):
    """The structure as a frame, and the result that stands for it."""
    frame = redrawing.as_frame(model.structure)
    return frame, model.with_structure(frame).run() if _differs_as_frame(model) else found


def _can_be_cut(line):
    if line.carries:  # its two parts would be a chain
        return False
    return not any(zone.section_end and zone.from_ < CUT_AT * line.length < zone.to for zone in line.zones)


def _cut(frame, name):
    return redrawing.cut(frame, name, [CUT_AT * frame.members[name].length])


def _longest_level_member(frame):
    level = [name for name, line in frame.members.items() if line.direction[1] == 0 and _can_be_cut(line)]
    return max(level, key=lambda name: frame.members[name].length, default=None)


def _compare(found, other, promised):
    """Each of the two may be off by what is promised."""
    if any(excuse in text for text in (*found.warnings, *other.warnings) for excuse in EXCUSES):
        return
    if not end_alike(found, other):
        raise Wrong(f"{found.status} turns into {other.status}: {getattr(other, 'message', '')}")
    if found.status == "mechanism":
        return
    error, where = difference(_without_signs(other), _without_signs(found))
    if error > 2 * promised:
        raise Wrong(f"differs by {error:.2%} in {where}")
    if isinstance(found, fx.ServiceabilityResult):
        _compare_checks(utilisations(found.spans), utilisations(other.spans))
        if found.passes != other.passes and abs(found.utilisation - 1) > UTILISATION:
            raise Wrong("gets another verdict")


def _compare_checks(ours, theirs):
    if name := better_off(ours, theirs) or better_off(theirs, ours):
        raise Wrong(f"the utilisation of {name} turns from {ours.get(name, 0.0):.4f} into {theirs.get(name, 0.0):.4f}")


def better_off(ours, theirs):
    """The name of a check whose utilisation is clearly less in `ours`, if there is one."""
    return next(
        (name for name, used in theirs.items() if used - ours.get(name, 0.0) > UTILISATION * max(used, 0.1)), None
    )


def _without_signs(result):
    """Readings that depend neither on the way that a member runs nor on the names of the nodes."""
    if isinstance(result, fx.EnvelopeResult):
        return _envelope_without_signs(result)
    if not states(result):
        return readings(result)
    found = defaultdict(list)
    for state in states(result):
        for kind, names in (("shift", ["w", "ux"]), ("moment", ["M"]), ("force", ["N", "V"])):
            for name in names:
                extremes = state.extremes[name]
                found[kind].append(max(abs(extremes.max.value), abs(extremes.min.value)))
                found[kind] += [abs(getattr(point, name)) for point in state.probes.values()]
        found["shift"] += [point.uy for point in state.probes.values()]
        found["force"] += [point.N for point in state.probes.values()]
        found["force"] += sorted(reaction.Fy for reaction in state.reactions.values())
    if getattr(result, "load_factor", None) is not None:
        found["load factor"] = [result.load_factor]
    return {kind: np.array(values) for kind, values in found.items()}


def _envelope_without_signs(result):
    found = defaultdict(list)
    for name, kind in (("w", "shift"), ("M", "moment"), ("V", "force")):
        whole, *probed = (
            sorted([abs(table[name].max.value), abs(table[name].min.value)])
            for table in (result.extremes, *result.probes.values())
        )
        found[kind] += [whole[-1], *np.ravel(probed)]
    return {kind: np.array(values) for kind, values in found.items()}
