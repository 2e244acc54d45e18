"""One effective moment of inertia for each span, from the moments on the uncracked structure (24.2.3)."""

from typing import NamedTuple

import numpy as np

from flexura._analyses.serviceability.aci.gauges import Gauges, SpanPlaces
from flexura._analyses.serviceability.aci.working import CriticalSection, EffectiveInertia
from flexura._codes.aci318 import serviceability as code
from flexura._core.arrays import Array, inverse
from flexura._engine.discretization.naming import member_name
from flexura._laws.base import Law
from flexura._laws.response import Response
from flexura._laws.settings import LawSettings
from flexura._laws.stations import Stations
from flexura._sections.states import compression_bars, cracked_in_bending, faces, tension_bars
from flexura._sections.table import TINY, SectionTable

RULES = ("lesser", "average", "midspan")
_NO_MOMENT = 1e-6  # of the span's greatest moment
_AT_THE_PEAK = 5e-3  # of the peak: a parabola is so flat there that the gauges cannot tell which section holds it
_LEAST_SHARE = 1e-3  # of Ig: keeps a cracked face that has no bars from acting as a hinge


class SpanStiffness(Law):
    """The gross outline, with a share of its bending stiffness in each span. No model file can name it."""

    linear = True
    ignores_bars = True
    gross_cracking = True

    def __init__(self, gauges: Gauges, shares: Array) -> None:
        super().__init__(LawSettings())
        self._gauges = gauges
        self._shares_by_row = shares[gauges.chords.span]

    def first(self, stations: Stations) -> Response:
        flexibility = inverse(stations.sections.gross)
        flexibility[1, 1] /= self._shares_by_row[self._rows(stations)]
        return Response(flexibility, np.zeros(stations.forces.shape))

    def shear_softening(self, stations: Stations) -> Array:
        """A span loses as much in shear as in bending."""
        return np.asarray(1 / self._shares_by_row[self._rows(stations)])

    def _rows(self, stations: Stations) -> Array:
        assert stations.run is not None
        gauges = self._gauges
        if gauges.mesh.discretization.structure.is_beam:
            starts = gauges.x[gauges.firsts]
            return np.asarray(starts.searchsorted(stations.inward(stations.run.places.x), side="right") - 1)
        return np.asarray(gauges.row[gauges.mesh.stretches.searchsorted(stations.run.places.stretches)])


class Face(NamedTuple):
    """The stretched face at a gauge."""

    gauge: int
    side: int  # 0 for the member's bottom, and 1 for its top


class SpanInertia(NamedTuple):
    share: float  # Ie/Ig
    working: EffectiveInertia | None  # None in a span that does not crack, such as one of steel
    creeping: Face  # where ρ′ is taken


class Inertias:
    """The properties of the gauges' sections. Those in `(2, gauges)` are for a stretched bottom, and top."""

    def __init__(self, gauges: Gauges, is_branson: bool, rule: str) -> None:
        self._gauges = gauges
        self._formula = code.branson_inertia if is_branson else code.effective_inertia
        self._rule = rule
        sections = gauges.sections
        signs = [np.full(len(sections), sign) for sign in (1.0, -1.0)]
        self._Icr = np.array([cracked_in_bending(sections, sign)[0] / sections.E for sign in signs])
        self._yt = np.abs(faces(sections))
        self.rho_prime = np.array([_compression_ratio(sections, sign) for sign in signs])

    def under(self, forces: Array) -> list[SpanInertia]:
        """For each span, under N and M `(2, gauges)`."""
        sagging = forces[1] * self._gauges.orientation
        return [self._of_span(span, forces, sagging) for span in self._gauges.spans]

    def _of_span(self, span: SpanPlaces, forces: Array, sagging: Array) -> SpanInertia:
        sense = _sense(span, sagging)
        moments = sense * sagging[span.gauges]
        noise = _NO_MOMENT * np.abs(moments).max()
        peaks = self._distinct_faces(span.gauges[_near_the_peak(moments, noise)], sense)

        # Where the section changes at or beside the very place, or under a level moment, the worse one counts.
        for_creep = peaks if span.is_cantilever else self._distinct_faces(span.middle, sense)
        creeping = min(for_creep, key=lambda face: self.rho_prime[face.side, face.gauge])
        if not self._gauges.sections.has_concrete[creeping.gauge]:
            return SpanInertia(1.0, None, creeping)
        place = "support" if span.is_cantilever else "span"
        at_peaks = [self._section(place, face, forces, span) for face in peaks]
        main = min(at_peaks, key=lambda section: section.Ie / section.Ig)

        ends = () if span.is_cantilever else (span.start, span.end)
        continuous = [end for end in ends if sense * sagging[end] < -noise]
        supports = [self._section("support", self._face(end, -sense), forces, span) for end in continuous]

        alone = main.Ie / main.Ig
        average = code.average_inertia(alone, [section.Ie / section.Ig for section in supports])
        is_averaged = bool(supports) and {"lesser": average < alone, "average": True, "midspan": False}[self._rule]
        share = max(average if is_averaged else alone, _LEAST_SHARE)
        working = EffectiveInertia(share * main.Ig, "24.2.3.6" if is_averaged else "24.2.3.7", (main, *supports))
        return SpanInertia(share, working, creeping)

    def _distinct_faces(self, gauges: Array, sense: int) -> list[Face]:
        """The stretched faces at these gauges; of those in equal sections, the first."""
        by_section: dict[tuple[float, float], Face] = {}
        for gauge in gauges.tolist():
            face = self._face(gauge, sense)
            by_section.setdefault((self._Icr[face.side, gauge], self.rho_prime[face.side, gauge]), face)
        return list(by_section.values())

    def _face(self, gauge: int, sense: int) -> Face:
        return Face(gauge, int(sense * self._gauges.orientation[gauge] < 0))

    def _section(self, place: str, face: Face, forces: Array, span: SpanPlaces) -> CriticalSection:
        gauges = self._gauges
        sections = gauges.sections
        gauge, side = face
        N, M = forces[:, gauge].tolist()
        Ma = max(-M if side else M, 0.0)
        # A beam's compression hangs on restraints that may give way, so only a column's is counted on.
        axial_stress = (N if span.is_column else max(N, 0.0)) / float(sections.area[gauge])
        fr = max(float(sections.fctm[gauge]) - axial_stress, 0.0)
        Ig = float(sections.inertia[gauge])
        Icr = float(self._Icr[side, gauge])
        Mcr = code.cracking_moment(fr, Ig, float(self._yt[side, gauge]))
        member = member_name(gauges.mesh.discretization, int(gauges.member[gauge]))
        Ie = self._formula(Ma, Mcr, Ig, Icr)
        return CriticalSection(place, member, float(gauges.x[gauge]), Ma, Mcr, Ig, Icr, Ie)


def _near_the_peak(moments: Array, noise: float) -> Array:
    """The places of the moments that are all but the greatest, from the highest down. Equal ones keep their order."""
    shortfalls = moments.max() - moments
    near = np.flatnonzero(shortfalls <= _AT_THE_PEAK * abs(moments.max()) + noise)
    return np.asarray(near[np.maximum(shortfalls[near], noise).argsort(kind="stable")])


def _sense(span: SpanPlaces, sagging: Array) -> int:
    """1 if the span's own load sags it, or it has none; −1 under uplift. Others go by their greatest moment."""
    moments = sagging[span.gauges]
    greatest = moments[np.abs(moments).argmax()]
    if span.is_cantilever or span.is_column:
        return -1 if greatest < 0 else 1
    as_simple_span = sagging[span.middle].mean() - (sagging[span.start] + sagging[span.end]) / 2
    return -1 if as_simple_span < -_NO_MOMENT * abs(greatest) else 1


def _compression_ratio(sections: SectionTable, sign: Array) -> Array:
    """ρ′ = As′/(b·d), of the bars and the greatest width in the third of the depth that is compressed."""
    face = np.where(sign > 0, sections.top, sections.bottom)
    upper, lower, upper_width, lower_width = sections.outline
    width = np.zeros(len(sections))
    for level, widths in ((upper, upper_width), (lower, lower_width)):
        is_near = (sign * (level - face) < sections.depth / 3) & (lower > upper)
        width = np.maximum(width, (widths * is_near).max(axis=0, initial=0.0))
    stretched, level = tension_bars(sections, sign)
    d = np.where(stretched.any(axis=0), sign * (level - face), sections.depth)
    compressed, _ = compression_bars(sections, sign)
    return np.asarray(compressed.sum(axis=0) / np.maximum(width * d, TINY))
