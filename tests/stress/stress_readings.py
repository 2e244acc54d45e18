"""The numbers by which the stress run compares two results."""

from collections import defaultdict

import numpy as np
from stress_model import Wrong

import flexura as fx

SAME_LOAD = 2e-4  # the share to which a limit load is sought

# What each quantity is measured against, and with it the size that counts as nothing.
KINDS = {"w": "shift", "ux": "shift", "uy": "shift", "M": "moment", "Mz": "moment"}
KINDS |= dict.fromkeys(("N", "V", "Fx", "Fy"), "force")
NOTHING = {"shift": 1e-7, "moment": 1.0, "force": 1.0}


def readings(result):
    """Lists of numbers by their kind. An error is measured against the largest of its list."""
    found = defaultdict(list)

    def note(table, read=lambda value: [value]):
        for name, kind in KINDS.items():
            value = table.get(name) if hasattr(table, "get") else getattr(table, name, None)
            found[kind] += [] if value is None else read(value)

    def bounds(both):
        return [both.max.value, both.min.value]

    for state in states(result):
        note(state.extremes, bounds)
        for point in (*state.probes.values(), *state.reactions.values()):
            note(point)
    if getattr(result, "load_factor", None) is not None:
        found["load factor"] = [result.load_factor]
    if isinstance(result, fx.EnvelopeResult):
        for table in (result.extremes, *result.probes.values(), *result.reactions.values()):
            note(table, bounds)
    elif isinstance(result, fx.HarmonicResult):
        resonates = any("resonance" in warning for warning in result.warnings)  # and then promises no amplitude
        for response in result.frequencies[: 1 if resonates else None]:
            note(response.extremes, lambda peak: [peak.amplitude])
    elif isinstance(result, fx.ModalResult | fx.BucklingResult):
        for number, mode in enumerate(result.modes, start=1):
            found[f"root {number}"] = [mode.omega if isinstance(result, fx.ModalResult) else mode.load_factor]
    elif isinstance(result, fx.InfluenceResult):
        found["ordinates"] = list(result.ordinates)
    elif isinstance(result, fx.SectionResult):
        found["moment"] = [point.M for point in result.points]
    elif isinstance(result, fx.PathResult):
        if has_no_sure_end(result):
            found["load factor"] = []
        for kind in ("cracking", "yield"):
            found["load factor"] += [event.load_factor for event in result.events if event.kind == kind]
        found["shift"] = [_on_the_way(result)]
    return {kind: np.array(values) for kind, values in found.items() if values}


def has_no_sure_end(path):
    """Tension on the deflected shape may hold a mechanism as far as it is followed, and the run then says so."""
    return any("to an uncertain end" in warning for warning in path.warnings)


def _on_the_way(path):
    """The deflection at the middle point of a path of three, or at first yield where its end is not sure."""
    if has_no_sure_end(path):
        return next((abs(event.w) for event in path.events if event.kind == "yield"), 0.0)
    nearest = min(path.points, key=lambda point: abs(point.load_factor / path.load_factor - 5 / 9))
    return abs(nearest.w)


def difference(ours, theirs):
    errors = [(0.0, "")]
    for kind, values in theirs.items():
        if len(ours.get(kind, ())) != len(values):
            raise Wrong(f"the other run has another number of values of {kind}")
        size = max(np.abs(values).max(), NOTHING.get(kind, 1e-3 if kind == "load factor" else 1e-13))
        errors.append((float(np.abs(ours[kind] - values).max() / size), kind))
    return max(errors)


def states(result):
    if isinstance(result, fx.ServiceabilityResult):
        return [result.characteristic, result.long_term]
    return getattr(result, "steps", None) or getattr(result, "times", None) or []


def end_alike(one, other):
    """In second order a yielding section loses its stiffness just short of its limit, where both reasons are true."""
    if {one.status, other.status} != {"capacity", "instability"}:
        return one.status == other.status
    yields = any("yields, and then loses" in result.message for result in (one, other))
    return yields and abs(one.load_factor - other.load_factor) <= SAME_LOAD * one.load_factor


def utilisations(spans):
    """The greatest of each check over these spans."""
    found = defaultdict(float)
    for span in spans:
        for name, check in span.checks.items():
            found[name] = max(found[name], check.utilisation)
    return dict(found)
