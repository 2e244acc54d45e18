"""Random office models with `[cases]`, to EN 1992-1-1 and ACI 318, and the properties of their checks.

A check must stay as it is when the model is mirrored, when a member is split, and when the section is cut in two.
No arrangement of the load, typed out by hand, may be worse than the one that `strength` names.
"""

import time
import traceback
import warnings
from itertools import compress, pairwise, product

import numpy as np
from model_files import model_text
from stress import Verdict
from stress_model import Wrong, changed

import flexura as fx

_STREAM = 1992
SAME = 5e-3  # stations lie otherwise in a redrawn model
CODES = {
    "EN 1992-1-1": ([{"grade": grade} for grade in ("C25/30", "C32/40", "C60/75")], "B500B", "H8", ("H16", "H20")),
    "ACI 318-19": ([{"fc": fc} for fc in ("4000 psi", "7000 psi")], "Grade 60", "#3", ("#5", "#7")),
}
CASES = {"g": "permanent", "q": fx.Case(kind="imposed", category="B"), "w": "wind"}
FACTORS = {"g": 1.35, "q": 1.5}
COLUMN_HEIGHT = 3.2
SHORTEST_BAR = 0.01  # of a span
CUTS = (0.47, 0.44, 0.41)  # of a span


def _draw_reach(rng):
    """Two shares of a span. A bar that is no longer than a slip in typing would rightly be refused."""
    first, last = np.sort(rng.uniform(0.05, 0.95, 2))
    return first, max(last, first + SHORTEST_BAR)


def _cut_clear_of(reach):
    """The share of a span at which it is split. No sliver of a bar is cut off, as that too would be refused."""
    return next(cut for cut in CUTS if all(abs(cut - end) > SHORTEST_BAR for end in reach))


class Office:
    """A continuous beam, on supports or on columns. One draw gives the same structure in several descriptions."""

    def __init__(self, seed):
        rng = np.random.default_rng([seed, _STREAM])
        self.code = list(CODES)[seed % 2]
        concretes, grade, link, sizes = CODES[self.code]
        self.concrete = fx.Concrete(**concretes[rng.integers(len(concretes))])
        self.steel = fx.Steel(grade=grade)
        self.size = str(rng.choice(sizes))
        self.is_frame = rng.random() < 0.4
        self.spans = rng.uniform(3.5, 7.5, rng.choice([1, 2, 3, 3, 4, 7])).tolist()
        self.widths = (rng.uniform(0.2, 0.5, len(self.spans) + 1) * (rng.random() < 0.6)).tolist()
        self.b, self.h = (1.0, rng.uniform(0.18, 0.25)) if rng.random() < 0.3 else (0.35, rng.uniform(0.45, 0.7))
        self.links = {"size": link, "spacing": rng.uniform(0.1, 0.3), "material": self.steel} if self.b < 1 else None
        self.counts = rng.integers(2, 5, 2).tolist()
        self.dead = rng.uniform(5e3, 2e4, len(self.spans)).tolist()
        self.live = rng.uniform(3e3, 3e4, len(self.spans)).tolist()
        self.wind = rng.uniform(-1.5e4, 0)
        self.points = [(rng.uniform(0.03, 0.97), rng.uniform(0, 6e4)) for _ in self.spans]
        self.extra = [(str(rng.choice(["top", "bottom"])), *_draw_reach(rng)) for _ in self.spans]
        self.is_serviceability = self.code == "ACI 318-19" and len(self.spans) < 5 and rng.random() < 0.4

    def analysis(self):
        if self.is_serviceability:
            return fx.Serviceability(code=self.code, sustained=0.3)
        return fx.Strength(code=self.code)

    def _layer(self, count, face, **reach):
        return {"count": count, "size": self.size, "face": face, "cover": 0.035, "material": self.steel, **reach}

    def _section(self, in_two):
        top, bottom = (self._layer(count, face) for count, face in zip(self.counts, ("top", "bottom"), strict=True))
        keys = {"b": self.b, "material": self.concrete} | ({"links": self.links} if self.links else {})
        if not in_two:
            return fx.Rectangle(h=self.h, bars=[top, bottom], **keys)
        upper = fx.CompositePart(name="upper", section=fx.Rectangle(h=0.08, bars=[top], **keys))
        lower = fx.CompositePart(name="lower", section=fx.Rectangle(h=self.h - 0.08, bars=[bottom], **keys), top=0.08)
        return fx.Composite(parts=[upper, lower])

    def tables(self, mirrored=False, split=False, in_two=False, loaded=None):
        """`loaded` tells for each span whether it has the imposed load, which is then typed as it stands."""
        order = list(range(len(self.spans)))[:: -1 if mirrored else 1]
        edges = np.cumsum([0.0, *(self.spans[span] for span in order)]).tolist()
        loads = []
        bars = []
        probes = {}
        for span, start, end in zip(order, edges, edges[1:], strict=False):

            def at(share, ends=(end, start) if mirrored else (start, end)):
                return float(np.interp(share, (0, 1), ends))

            loads.append(fx.LineLoad(case="g", q=self.dead[span], from_=start, to=end))
            loads.append(fx.LineLoad(case="w", q=self.wind, from_=start, to=end))
            if loaded is None or loaded[span]:
                share, P = self.points[span]
                loads.append(fx.LineLoad(case="q", q=self.live[span], from_=start, to=end))
                loads.append(fx.PointLoad(case="q", P=P, x=at(share)))
            face, *shares = self.extra[span]
            first, last = sorted(map(at, shares))
            bars.append(fx.BarStretch(**self._layer(1, face, from_=first, to=last)))
            probes |= {f"P{span}_{tenth}": fx.Probe(x=at(tenth / 10)) for tenth in (1, 2, 3, 7, 8, 9)}
        tables = {"loads": loads, "probes": probes} | ({"cases": CASES} if loaded is None else {})
        if self.is_frame:
            return self._as_frame(tables, edges, self._section(in_two), bars, split)
        widths = self.widths[:: -1 if mirrored else 1]
        supports = [fx.Support(type="roller" if x else "pin", width=t) for x, t in zip(edges, widths, strict=True)]
        beam = fx.Beam(spans=np.diff(edges).tolist(), supports=supports, section=self._section(in_two), bars=bars)
        return tables | {"beam": beam}

    def _as_frame(self, tables, edges, section, bars, split):
        cuts = np.array(edges[:-1]) + np.diff(edges) * [_cut_clear_of(reach) for _, *reach in self.extra]
        stops = sorted([*edges, *(cuts.tolist() if split else [])])
        reaches = {f"B{number}": reach for number, reach in enumerate(pairwise(stops))}
        nodes = {f"N{number}": (x, COLUMN_HEIGHT) for number, x in enumerate(stops)}
        members = {}
        for number, (name, reach) in enumerate(reaches.items()):
            own = [piece for stretch in bars for piece in _within(stretch, *reach)]
            members[name] = fx.Member(nodes=(f"N{number}", f"N{number + 1}"), section=section, bars=own)
        layers = [self._layer(3, "top"), self._layer(3, "bottom")]
        column = fx.Rectangle(b=0.4, h=0.4, material=self.concrete, bars=layers)
        for number, x in enumerate(edges):
            nodes[f"F{number}"] = (x, 0.0)
            members[f"C{number}"] = fx.Member(nodes=(f"F{number}", f"N{stops.index(x)}"), section=column)

        def placed(item):
            pieces = ((name, piece) for name, reach in reaches.items() for piece in _within(item, *reach))
            return [changed(piece, member=name) for name, piece in pieces]

        return tables | {
            "nodes": nodes,
            "members": members,
            "supports": {f"F{number}": "fixed" for number in range(len(edges))},
            "loads": [piece for load in tables["loads"] for piece in placed(load)],
            "probes": {name: placed(probe)[0] for name, probe in tables["probes"].items()},
        }


def _within(item, start, end):
    """What lies between two places, measured from the first."""
    if hasattr(item, "x"):
        return [changed(item, x=item.x - start)] if start <= item.x < end else []
    first, last = max(item.from_, start), min(item.to, end)
    return [changed(item, from_=first - start, to=last - start)] if last - first > 1e-6 else []


def _worst(result):
    """The greatest utilisation of each check. A mirror swaps the faces of a column, so its two senses are one check."""
    worst = {}
    for span in result.spans:
        for name, check in span.checks.items():
            key = "column" if span.member.startswith("C") and name in ("sagging", "hogging") else name
            worst[key] = max(worst.get(key, 0.0), check.utilisation)
    return worst


def _check_redrawn(office, found, how):
    ours = _worst(found)
    theirs = _worst(fx.Study(**office.tables(**{how: True})).run(office.analysis()))
    for name in ours.keys() | theirs.keys():
        one, other = ours.get(name, 0.0), theirs.get(name, 0.0)
        if abs(one - other) > SAME * max(one, other, 0.1):
            raise Wrong(f"{how}: {name} uses {other:.4g}, and not {one:.4g}")


def check_arrangements(office, most=16):
    """At the probes. With more than `most` arrangements, so many of them are drawn."""
    arranged = fx.Study(**office.tables()).run(fx.Strength(code=office.code, combinations=[FACTORS]))
    patterns = list(product((False, True), repeat=len(office.spans)))[1:]
    drawn = np.random.default_rng(_STREAM).permutation(len(patterns)) < most
    for pattern in compress(patterns, drawn):
        typed = fx.Study(**office.tables(loaded=pattern)).run(fx.Strength(code=office.code, combinations=[FACTORS]))
        for (name, probe), kind in product(typed.probes.items(), ("sagging", "hogging", "shear")):
            one, named = (getattr(own, kind).utilisation for own in (probe, arranged.probes[name]))
            if one > named + 1e-4 * max(named, 1.0):
                raise Wrong(f"arranged: {kind} at {name} uses {one:.5g} under {pattern}, but {named:.5g} is named")


def judge_office(seed, folder):
    """Leaves the model in `folder` only if it has a fault."""
    office = Office(seed)
    verdict = Verdict(f"office-{seed}", "aci serviceability" if office.is_serviceability else "strength", office.code)
    try:
        with warnings.catch_warnings(action="error"):
            started = time.process_time()
            found = fx.Study(**office.tables()).run(office.analysis())
            verdict.outcome, verdict.seconds = found.status, time.process_time() - started
            _check_redrawn(office, found, "mirrored")
            if office.is_frame:
                _check_redrawn(office, found, "split")
            if not office.is_serviceability:
                _check_redrawn(office, found, "in_two")
                check_arrangements(office)
    except Wrong as wrong:
        verdict.fault = str(wrong)
    except Exception as error:
        verdict.fault = f"{error!r} in {traceback.extract_tb(error.__traceback__)[-1].name}"
    if verdict.fault:
        text = model_text(office.tables() | {"analyses": {"judged": office.analysis()}})
        (folder / f"{verdict.name}.toml").write_text(text, encoding="utf-8")
    return verdict
