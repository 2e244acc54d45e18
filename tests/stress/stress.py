"""The judge of the stress run: a result must match a much finer run, and a reason to stop must be true.

It judges the last analysis of a model file.
"""

import math
import time
import traceback
import warnings
from collections import Counter, defaultdict
from dataclasses import dataclass

import numpy as np
from properties import PROPERTIES
from properties.redrawing import axial_hold
from random_links import check_links, gap_opens
from stress_model import Model, Wrong, about_origin, between, clock_running, is_steel
from stress_readings import difference, end_alike, readings, states

import flexura as fx
from flexura._model.supports import own_restraints

PROMISED, YIELDING, IN_TIME = 1e-3, 1e-2, 2e-3
BARE_HINGE = 1e-2  # where the run itself says so
ROUGH = 5e-2  # likewise. If the concrete is crushed as well, it promises nothing
# What the draw cannot know beforehand, or what the manual says is refused.
REFUSALS = ("can grow without end", "nothing in compression", "axial tension cracks", "changes the deflections but")
REFUSALS += ("the stiffness of a stretch jumps",)
# Keys that are null where there is no such thing. Any other null is a NaN.
OPTIONAL = {"position", "direction", "EI_secant", "cracking", "yield", "peak", "ultimate", "cracked", "width"}
OPTIONAL |= {"cracks.order", "peak.curvature", "events.w", "events.member", "events.x"}


@dataclass
class Verdict:
    name: str
    analysis: str = ""
    law: str = ""
    outcome: str = ""
    error: float = 0.0
    promised: float = PROMISED
    fault: str = ""
    properties: tuple[str, ...] = ()  # those that were checked
    seconds: float = 0.0  # of CPU, for the model itself


def every(names):
    return names


def judge(path, choose=None):
    """`choose` is given the names of the properties that apply to the model, and returns those to check."""
    verdict = Verdict(path.stem)
    try:
        with clock_running(), warnings.catch_warnings(action="error"):
            _judge(Model(path), verdict, choose)
    except Wrong as wrong:
        verdict.fault = str(wrong)
    except fx.InputError as error:
        verdict.outcome, verdict.fault = (
            "refused",
            "" if any(cause in str(error) for cause in REFUSALS) else repr(error),
        )
    except Exception as error:
        verdict.fault = f"{error!r} in {traceback.extract_tb(error.__traceback__)[-1].name}"
    return verdict


def _judge(model, verdict, choose):
    verdict.analysis, verdict.law = model.kind, model.law
    started = time.process_time()
    found = model.run()
    verdict.outcome, verdict.seconds = found.status, time.process_time() - started
    if found.status != "ok" and found.message.startswith("it starts after"):
        model.analysis, found = model.first, model.run(model.first)
    if found.status == "no convergence":
        raise Wrong(f"no convergence: {found.message}")
    _check_numbers(found.to_dict())
    _check_rank(model, found)
    if found.status == "mechanism":
        return
    fine = model.finer().run()
    if not end_alike(found, fine):
        raise Wrong(f"{found.status}, but the finer run ends in {fine.status}: {getattr(fine, 'message', '')}")
    verdict.promised = IN_TIME if model.kind == "time" else YIELDING if _yields(model, fine) else PROMISED
    if _warns(found, "may be off by 1 %"):
        verdict.promised = max(verdict.promised, BARE_HINGE)
    if _warns(found, "may be off by 5 %"):
        verdict.promised = math.inf if _warns(found, "knows nothing of crushing") else ROUGH
    if found.status == "ok":
        _check_equilibrium(model, found)
        _check_plastic(model, found)
        check_links(model, found)
    else:
        _check_limit(model, found, verdict.promised)
    ours, theirs = readings(found), readings(fine)
    if _warns(found, "shape is not determined"):
        theirs.pop("shift", None)
    if model.kind == "laplace" and found.status == "ok":  # the other method is the better witness
        stepped = readings(model.run(model.analysis.model_copy(update={"method": "steps"})))
        if (apart := difference(stepped, ours))[0] > IN_TIME:
            raise Wrong("steps differ from laplace by {:.2%} in {}".format(*apart))
    verdict.error, where = difference(ours, theirs)
    if verdict.error > verdict.promised and isinstance(fine, fx.HarmonicResult):
        verdict.promised += _effect_of_detuning(model.finer(), theirs)
    if verdict.error > verdict.promised:
        raise Wrong(f"off by {verdict.error:.2%} in {where}")
    if choose:
        _check_properties(model, found, verdict, choose)


def _warns(result, words):
    return any(words in warning for warning in result.warnings)


def _effect_of_detuning(model, amplitudes):
    """What the promised error of stiffness does to amplitudes: it moves each natural frequency by half as much."""
    frequencies = [(1 + PROMISED / 2) * frequency for frequency in model.analysis.frequencies]
    detuned = model.run(model.analysis.model_copy(update={"frequencies": frequencies}))
    error, _ = difference(readings(detuned), amplitudes)
    return error


def _check_properties(model, found, verdict, choose):
    for name in choose([name for name, one in PROPERTIES.items() if one.applies(model)]):
        verdict.properties += (name,)
        try:
            PROPERTIES[name].check(model, found, verdict.promised)
        except Wrong as wrong:
            raise Wrong(f"{name}: {wrong}") from None


def _check_numbers(data, path=""):
    if isinstance(data, dict):
        for key, value in data.items():
            _check_numbers(value, f"{path.rpartition('.')[2]}.{key}")
    elif isinstance(data, list):
        for value in data:
            _check_numbers(value, path)
    elif data is None and not {path, path.rpartition(".")[2]} & OPTIONAL:
        raise Wrong(f"no number for {path}")


def _yields(model, result):
    """Whether the looser promise holds: the law lets a steel section yield, and one has."""
    law, steel = model.law, model.steel_members()
    if not (steel and (law == "nonlinear" or law.startswith("hinge"))):
        return False
    if model.kind == "path" or result.status != "ok":
        return True
    if model.kind == "envelope":
        return not model.analysis.memory or any("yields" in warning for warning in result.warnings)
    reached = [*states(result), *([model.run(model.first)] if model.first else [])]
    return any(state.diagrams[name].yielded.any() for state in reached for name in steel)


def _check_equilibrium(model, result):
    """By the result's own residual and, where no soil helps, by the sums of the loads as they were typed."""
    analysis = model.analysis
    for state in states(result):
        if not state.equilibrium_residual < 1e-6:
            raise Wrong(f"the equilibrium residual is {state.equilibrium_residual:.1e}")
    if not isinstance(analysis, fx.Static) or any(line.foundation for line in model.structure.members.values()):
        return
    if (sums := model.load_sums()) is None:
        return
    for state, loads in zip(result.steps, analysis.steps or [analysis.loads], strict=True):
        factors = dict.fromkeys(sums, 1.0) if loads is None else loads
        parts = [factor * sums[case] for case, factor in factors.items()]
        parts += [about_origin(model.structure.nodes[node], r.Fx, r.Fy, r.Mz) for node, r in state.reactions.items()]
        left = np.abs(np.sum(parts, axis=0))[: 2 if analysis.second_order else 3]
        if left.max() > 1e-6 * np.abs(parts).max() + 1e-3:
            raise Wrong(f"loads and reactions leave {left.max():.3g}")


def _check_plastic(model, result):
    """Hinges carry a little less than the collapse load, and a path lists a joint of two members once."""
    if isinstance(result, fx.CollapseResult):
        constant, interaction = model.analysis.constant or {}, model.analysis.axial_interaction
        loads = {**constant, **{case: 0.98 * result.load_factor * f for case, f in model.analysis.loads.items()}}
        below = model.run(fx.Static(law="hinge", loads=loads, axial_interaction=interaction))
        if below.status != "ok":
            raise Wrong(f"at 98 % of collapse, the law hinge ends in {below.status}")
    elif isinstance(result, fx.PathResult) and not model.structure.is_beam:
        members, joints = model.structure.members, Counter()
        for event in result.events:
            if event.kind == "hinge":
                line = members[event.member]
                joints.update(node for node, x in zip(line.nodes, line.stops, strict=True) if abs(event.x - x) < 1e-6)
        for node, count in joints.items():
            if count > 1 and sum(node in line.nodes for line in members.values()) == 2:
                raise Wrong(f"the hinge at {node} is listed twice")


def _can_move(model, lifting, opening=False):
    """By the rank of the conditions that keep every bar rigid. `lifting` drops the foundations without tension.

    `opening` drops the supports without tension, and lets the bars that can go slack change their length.
    """
    may_go_slack = {line.nodes for line in model.structure.members.values() if line.carries and opening}
    numbers, rows = defaultdict(lambda: len(numbers)), []
    for index, ((start, here), (end, there), hinges, bed) in enumerate(model.bars()):
        dx, dy = there - here
        length = math.hypot(dx, dy)
        c, s = dx / length, dy / length
        if (start, end) not in may_go_slack:
            rows.append({(start, 0): -c, (start, 1): -s, (end, 0): c, (end, 1): s})
        for node, side in ((start, "start"), (end, "end")):
            turn = (index, side) if side in hinges else (node, 2)
            rows.append({(start, 0): -s, (start, 1): c, (end, 0): s, (end, 1): -c, turn: length})
            rows += [{(node, 0): -s, (node, 1): c}] * bool(bed and (bed.tension or not lifting))
    for node, support in model.structure.supports.items():
        held = own_restraints(support)
        if model.structure.is_beam and not support.angle:
            held = (node == axial_hold(model.structure), *held[1:])
        if opening and not support.tension:
            held = (held[0], False, held[2])
        c, s = math.cos(support.angle), math.sin(support.angle)
        along = [{(node, 0): c, (node, 1): s}, {(node, 0): -s, (node, 1): c}, {(node, 2): 1.0}]
        rows += [along[axis] for axis in range(3) if held[axis]]
    entries = [(row, numbers[key], value) for row, terms in enumerate(rows) for key, value in terms.items()]
    matrix = np.zeros((len(rows), len(numbers)))
    for row, column, value in entries:
        matrix[row, column] = value
    return np.linalg.matrix_rank(matrix, tol=1e-9) < len(numbers)


def _check_rank(model, result):
    if model.kind == "section":
        return
    if result.status == "mechanism":
        opening = gap_opens(result.message)
        if not _can_move(model, lifting=opening or "lifts" in result.message, opening=opening):
            raise Wrong("a mechanism is named, but the rank is full")
    elif model.kind not in ("modal", "harmonic") and _can_move(model, lifting=False):
        raise Wrong(f"{result.status}, but the structure is a mechanism")


def _check_limit(model, result, promised):
    """A static load a little below the named factor is carried, one above it is not, and collapse bounds it."""
    analysis, factor = model.analysis, result.load_factor
    if not isinstance(analysis, fx.Static) or analysis.increments > 1 or factor < 1e-3:
        return
    totals, done = list(analysis.steps or [analysis.loads]), len(result.steps)
    before = totals[done - 1] if done else (model.first.steps or [model.first.loads])[-1] if analysis.after else {}
    # Post-tensioned tendons are grouted under the first step, so another first step is another structure.
    if done or analysis.after or not any(tendon.parabolic for tendon in model.structure.tendons):
        for share, carried in ((0.995 * factor, True), (min(1.005 * factor, 1.0), False)):
            loads = between(before, totals[done], share)
            status = model.run(analysis.model_copy(update={"loads": None, "steps": (*totals[:done], loads)})).status
            if (status == "ok") != carried or status == "no convergence":
                raise Wrong(f"{result.status} at {factor:.5g}, but at {share:.5g} it ends in {status}")
    plastic = analysis.law == "nonlinear" or analysis.law.startswith("hinge")
    if plastic and all(map(is_steel, model.structure.sections())) and not (before or analysis.second_order):
        try:
            limit = model.run(fx.CollapseAnalysis(loads=totals[done], axial_interaction=analysis.axial_interaction))
        except fx.InputError:  # on a foundation
            return
        if not limit.warnings and abs(limit.load_factor / factor - 1) > promised:
            raise Wrong(f"capacity at {factor:.5g}, but collapse at {limit.load_factor:.5g}")
