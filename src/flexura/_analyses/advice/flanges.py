"""A concrete flange of which more acts than a code allows.

The typed width may be an effective one already. So it is held to the most that the code gives beside a slab of any
width, and not to the effective width of a slab that is as wide as typed.
"""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from flexura._analyses.advice.findings import NOTABLE
from flexura._analyses.base import Scope
from flexura._codes.aci318 import flanges as aci318
from flexura._codes.en1992 import flanges as en1992
from flexura._core.arrays import Array
from flexura._core.columns import Number
from flexura._core.messages import Amount, Message
from flexura._materials.concrete import Concrete
from flexura._model.effective_width import EffectiveWidth, flanges_along
from flexura._model.segments import Segment
from flexura._model.structure import BEAM, Structure
from flexura._results.spans.chords import chords_of, span_ends
from flexura._results.state import State
from flexura._sections.area_moments import strip_moments
from flexura._sections.composite import Composite
from flexura._sections.flanges import ACI, EUROCODE
from flexura._sections.section import Section, bar_layers
from flexura._sections.shapes import Box, ISection, Polygon, Rectangle, Tee

_CLEARLY_WIDER = 1.2  # the stiffness of a tee grows with about the fourth root of its width, so this adds some 5 %
# Of the cracking moment of the plain concrete: shrinkage and patterns of load bring cracks on, and bars put them off.
_CRACKS_EARLY = 0.8
_CRACKS_LATE = 1.2
_STUB = 0.1  # of the beam's length: a shorter overhang hogs too little to narrow the flange
_CLAUSES = {EUROCODE: "5.3.2.1", ACI: "6.3.2"}
_ON_STEEL_CLAUSE = "EN 1994-1-1 5.4.1.2"
_ON_STEEL_OVERHANG = 1 / 8  # of the distance between points of zero moment, by that clause


class _Flange(NamedTuple):
    """As typed, in m."""

    key: str
    """How its width is typed."""
    width: float
    thickness: float
    web: float
    """The width of all webs together."""
    strips: Array
    """The outline of all the concrete, `(4, strips)`, with depths from the top of the section."""
    fctm: float
    """In Pa; 0 if it is not known."""
    is_on_steel: bool = False


class _Place(NamedTuple):
    """A stretch that has one effective width."""

    member: str
    start: float
    end: float
    segment: Segment
    """That at its middle."""
    length: float
    """The Eurocode's distance between points of zero moment, or ACI's clear span."""


def wide_flanges(scope: Scope, by_aci: bool, in_service: State | None = None) -> Iterator[str]:
    """A warning for each concrete flange, topping or slab on steel of which too much acts.

    `in_service` is the state that sets the cracks, in a check that has one.
    """
    structure = scope.discretization.structure
    if any(line.flanges for line in structure.members.values()):
        return
    if not any(map(_flange_of, structure.sections())):
        return
    code = ACI if by_aci else EUROCODE
    places = list(_along_beam(structure, code) if _has_plain_spans(structure) else _along_chords(structure))
    for name, section in scope.named(structure.typed_sections()).items():
        flange = _flange_of(section)
        own = [place for place in places if place.segment.typed[0] is section]
        if flange is None or not own:
            continue
        if (allowed := _exceeded_width(flange, own, code, in_service)) is not None:
            yield Message(
                "all {width} of the flange of {name} acts, but {clause} limits it to {allowed} or less "
                "in places, so the check may pass wrongly; {mend}",
                width=Amount(flange.width, "mm", ".4g"),
                name=name,
                clause=_ON_STEEL_CLAUSE if flange.is_on_steel else f"{code} {_CLAUSES[code]}",
                allowed=Amount(allowed, "mm", ".4g"),
                mend=_mend(structure, flange, code),
            )


def _flange_of(section: Section) -> _Flange | None:
    if isinstance(section, Composite):
        return _slab_of(section)
    if not (isinstance(section, Tee | ISection | Box | Polygon) and isinstance(section.material, Concrete)):
        return None
    strips = section._strips()
    fctm = section.material.fctm or 0.0
    if isinstance(section, Tee):
        return _Flange("bf", section.bf, section.hf, section.bw, strips, fctm)
    if isinstance(section, Polygon):
        return None if section.holes else _top_flange("that of the outline", strips, fctm)
    return _Flange("b", section.b, section.tf, section._web_width(), strips, fctm)


def _slab_of(section: Composite) -> _Flange | None:
    """The concrete at the top, on narrower concrete or on a steel girder."""
    parts = sorted(section.parts, key=lambda part: part.top)
    material = parts[0]._shape.material
    if not isinstance(material, Concrete) or any(getattr(part.section, "holes", ()) for part in parts):
        return None
    concrete = [part for part in parts if part._is_concrete]
    strips = np.hstack([part._shape._strips() + np.array([[part.top], [part.top], [0], [0]]) for part in concrete])
    key = f"that of its part {parts[0].name}"
    fctm = material.fctm or 0.0
    depth = strips[1].max()
    if any(not part._is_concrete and part._bottom > depth for part in parts):
        girder = max(part._shape._width() for part in parts if not part._is_concrete)
        return _Flange(key, float(strips[2:].max()), depth, girder, strips, fctm, is_on_steel=True)
    return _top_flange(key, strips, fctm)


def _top_flange(key: str, strips: Array, fctm: float) -> _Flange | None:
    """Of an outline that is much wider in its upper half than at mid-depth."""
    upper, lower, upper_width, lower_width = strips
    middle = lower.max() / 2
    widths = np.maximum(upper_width, lower_width)
    web = widths[(upper <= middle) & (middle <= lower)].max(initial=0.0)
    width = widths[upper < middle].max()
    if not 0 < _CLEARLY_WIDER * web < width:
        return None
    thickness = lower[(upper < middle) & (widths > _CLEARLY_WIDER * web)].max()
    return _Flange(key, float(width), float(thickness), float(web), strips, fctm)


def _exceeded_width(flange: _Flange, places: list[_Place], code: str, in_service: State | None) -> float | None:
    """The width that the code allows, if the flange passes it by enough to matter.

    Bars that are given by their spacing grow in number with the width, so with them every stretch counts.
    So does a stretch whose cracks the flange may hide. Otherwise the flange is held to its widest stretch.
    """
    spaced = [place for place in places if _has_spaced_bars(flange, place.segment.section)]
    if spaced:
        narrowest = _greatest_width(flange, min(place.length for place in spaced), code)
        if flange.width > (1 + NOTABLE) * narrowest:
            return narrowest
    widest = max(places, key=lambda place: place.length)
    for place in sorted(places, key=lambda place: place.length):
        allowed = _greatest_width(flange, place.length, code)
        if flange.width <= _CLEARLY_WIDER * allowed:
            break
        if place is widest:
            return allowed
        if in_service is not None and not flange.is_on_steel and _may_hide_cracks(flange, allowed, place, in_service):
            return allowed
    return None


def _may_hide_cracks(flange: _Flange, allowed: float, place: _Place, state: State) -> bool:
    """Whether the hogging moment may crack the `allowed` width, but not the whole flange."""
    diagram = state.diagrams[place.member]
    within = (diagram.x >= place.start) & (diagram.x <= place.end)
    hogging = -diagram.M[within].min(initial=0.0)
    least = _CRACKS_EARLY * _cracking_moment(flange, allowed)
    return bool(least < hogging < _CRACKS_LATE * _cracking_moment(flange, flange.width))


def _cracking_moment(flange: _Flange, width: float) -> float:
    """In hogging, of the plain concrete with its flanges cut back to this width."""
    strips = flange.strips.copy()
    strips[2:] = np.minimum(strips[2:], width)
    area, first, second = (np.sum(moment) for moment in strip_moments(strips, 0.0, strips[1].max()))
    centroid = first / area
    return float(flange.fctm * (second - first * centroid) / centroid)


def _has_spaced_bars(flange: _Flange, section: Section) -> bool:
    return any(layer.spacing is not None and layer.width > flange.web for layer in bar_layers(section))


def _greatest_width(flange: _Flange, length: float, code: str) -> float:
    """The effective width with a slab without end on both sides."""
    if flange.is_on_steel:
        overhang: Number = _ON_STEEL_OVERHANG * length
    elif code == ACI:
        overhang = aci318.effective_overhang(math.inf, flange.thickness, length, both_sides=True)
    else:
        overhang = en1992.effective_overhang(math.inf, length)
    return flange.web + 2 * float(overhang)


def _has_plain_spans(structure: Structure) -> bool:
    """Whether it is a beam on supports, with no hinges or foundation."""
    if not structure.is_beam:
        return False
    line = structure.line(None)
    return bool(structure.bearings()) and not line.hinges and not line.foundation


def _along_beam(structure: Structure, code: str) -> Iterator[_Place]:
    """The stretches of `effective_width`, for the beam without its stubs."""
    line = structure.line(None)
    bearings = structure.bearings()
    stub = _STUB * line.length
    left = bearings[0].x if bearings[0].x < stub else 0.0
    right = bearings[-1].x if line.length - bearings[-1].x < stub else line.length
    shifted = [bearing._replace(x=bearing.x - left) for bearing in bearings]
    stretches = flanges_along(EffectiveWidth(code=code), shifted, right - left)
    edges = [left + stretch.start for stretch in stretches] + [right]
    for stretch, (start, end) in zip(stretches, pairwise(edges), strict=True):
        yield _Place(BEAM, start, end, line.segment_at((start + end) / 2), stretch.rule.length)


def _along_chords(structure: Structure) -> Iterator[_Place]:
    """The points of zero moment are not known, but lie no further apart than a span, or twice an overhang."""
    names = list(structure.members)
    chords = chords_of(structure)
    is_overhang = (chords.member[0] == chords.member[1]) & (chords.x[0] == chords.x[1])
    lengths = chords.length * (1 + is_overhang)
    for row, (member, start, end) in enumerate(span_ends(structure)):
        if not chords.is_column[row]:
            segment = structure.line(names[member]).segment_at((start + end) / 2)
            yield _Place(names[member], start, end, segment, float(lengths[row]))


def _mend(structure: Structure, flange: _Flange, code: str) -> str:
    takes_key = all(isinstance(section, Tee | Rectangle) for section in structure.sections())
    if takes_key and _has_plain_spans(structure) and not structure.tendons:
        return f'give the [beam] effective_width = "{code}"'
    return f"give the effective width as {flange.key}, and the weight of the rest as a load"
