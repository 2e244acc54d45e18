"""The width of a crack under a lasting load (EN 1992-1-1, 7.3.4)."""

from dataclasses import fields

import numpy as np

from flexura._codes.en1992 import cracking as code
from flexura._core.arrays import Array
from flexura._core.records import record
from flexura._sections.cracking.alike import alike_in
from flexura._sections.cracking.body import concrete_body, is_controlled, stations_and_senses
from flexura._sections.cracking.spacing import crack_spacings, spacing_without_bars
from flexura._sections.cracking.tension_zone import Range, TensionZone, falling, mean, rising
from flexura._sections.states import face_stresses, faces
from flexura._sections.table import TINY, SectionTable

_LEAST_AT_TENDON = 0.6  # of the face's strain: a tendon near the neutral axis does not tell how far the face opens
_MAX_OVER_FACE = 2.0  # the bars' strain over the face's, which closes the crack in the slacker face of a tie
_DEEP_BARS: Range = (0.5, 0.65)  # of h - x: from here the face opens more than twice as far as the bars stretch

# A beam turns into a tie as its axial tension nears that which leaves no compression in state I, or in state II.
_TENSION_WORTH_COUNTING: Range = (0.0, 0.25)
_NEARLY_DECOMPRESSED: Range = (0.5, 1.0)
_LAST_COMPRESSION: Range = (0.0, 0.05)  # x / h


@record
class CrackWidth:
    """A crack, with the values on the way to its width."""

    stretched: Array  # the depth in tension, h - x
    k2: Array
    area: Array  # of the bars that control it
    ratio: Array  # ρp,eff
    stress: Array  # of the steel in the crack
    spacing: Array  # sr,max
    strain: Array  # eq. 7.9
    at_bars: Array  # eq. 7.8
    at_face: Array  # the width if no bar controls the crack
    face_share: Array  # how far that counts instead
    width: Array
    width_if_close: Array  # if eq. 7.11 held however far apart the bars are


def widest_crack(
    sections: SectionTable, strains: Array, forces: Array, factors: code.SpacingFactors = code.RECOMMENDED
) -> CrackWidth:
    """The wider of the two faces' cracks, from the strains of state II. The sections are at `Ecm`."""
    bottom_counts, top_counts = is_controlled(sections, forces)
    # A face that is not stretched has no width. It is worked out only where it is the one to report.
    bottom_opens, top_opens = strains[0] + strains[1] * sections.concrete_faces > 0
    needed = np.array([bottom_opens | ~top_opens | ~top_counts, top_opens | ~bottom_counts])
    at, sense = stations_and_senses(needed)
    body = concrete_body(sections.take(at), sense)
    own = body.strains(strains[:, at])
    crack = _crack(*_tension_zones(body.table, sense, own, body.forces(forces[:, at]), factors), own)

    by_face = np.zeros((len(fields(CrackWidth)), *needed.shape))
    by_face[:, needed] = list(vars(crack).values())
    bottom, top = CrackWidth(*by_face).width
    at_bottom = bottom_counts & ((bottom >= top) | ~top_counts)
    return CrackWidth(*np.where(at_bottom, by_face[:, 0], by_face[:, 1]))


def _tension_zones(
    sections: SectionTable, sense: Array, strains: Array, forces: Array, factors: code.SpacingFactors
) -> tuple[TensionZone, Array]:
    """The zones that differ, and which of them each section has.

    State I has its say, as a tie with one layer of bars turns freely in state II until a face touches.
    """
    lesser, greater = _in_order(strains[0] + strains[1] * faces(sections))
    greater = np.maximum(greater, TINY)
    stretched = greater / (greater - np.minimum(lesser, 0.0))

    lesser_stress, greater_stress = _in_order(face_stresses(sections, forces))
    axial_stress = np.maximum(sections.E * forces[0] / sections.transformed[0], 0.0)
    decompression = axial_stress / np.maximum(axial_stress - lesser_stress, TINY)

    tie_when_cracked = falling(1 - stretched, _LAST_COMPRESSION) * rising(decompression, _TENSION_WORTH_COUNTING)
    tie = np.maximum(rising(decompression, _NEARLY_DECOMPRESSED), tie_when_cracked)
    k2 = np.maximum(
        code.strain_distribution_factor(greater, lesser),
        code.strain_distribution_factor(np.maximum(greater_stress, TINY), lesser_stress),
    )
    share = stretched + tie * (1 - stretched)
    first, run = alike_in(sections, sense, share, tie, k2)
    depth = share[first] * sections.depth[first]
    return TensionZone(sections.take(first), sense[first], depth, tie[first], k2[first], factors), run


def _in_order(at_faces: Array) -> tuple[Array, Array]:
    return np.minimum(*at_faces), np.maximum(*at_faces)


def _crack(zones: TensionZone, own: Array, strains: Array) -> CrackWidth:
    """The cracks of sections that have their `own` of the `zones`.

    The steel's strain is that of the controlling bars, or of a tendon that is stretched more from decompression.
    """
    sections = zones.sections
    area = zones.controlling_area[:, own]
    tendons = (zones.tendon_area > 0)[:, own]
    strain_at_axis, curvature = strains
    face_strain = np.maximum(strain_at_axis + curvature * zones.y[own], 0.0)
    layer_strains = np.clip(strain_at_axis + curvature * sections.layers.y[:, own], 0.0, _MAX_OVER_FACE * face_strain)
    tendon_strain = (layer_strains * tendons).max(axis=0, initial=0.0)

    Es = np.maximum(mean(sections.layers.E, zones.controlling_area), 1.0)[own]
    stress = Es * np.maximum(mean(layer_strains, area), tendon_strain)
    ratio = zones.ratio[own]
    strain = code.strain_difference(stress, sections.fctm[own], ratio, Es, sections.E[own])
    spacing, spacing_if_close = crack_spacings(zones)[:, own]
    at_bars = code.crack_width(spacing, strain)

    unreinforced_strain = np.where(tendons.any(axis=0), _LEAST_AT_TENDON, 1.0) * face_strain
    at_face = code.crack_width(spacing_without_bars(zones)[own], np.maximum(unreinforced_strain, tendon_strain))

    # It is a guess whether deep bars control the crack, so there the face counts if it is the worse.
    in_doubt = rising(zones.outer_distance / zones.depth, _DEEP_BARS)[own] * (at_face > at_bars)
    face_share = np.maximum(zones.without_bars[own], in_doubt)
    return CrackWidth(
        stretched=zones.depth[own],
        k2=zones.k2[own],
        area=area.sum(axis=0),
        ratio=ratio,
        stress=stress,
        spacing=spacing,
        strain=strain,
        at_bars=at_bars,
        at_face=at_face,
        face_share=face_share,
        width=(1 - face_share) * at_bars + face_share * at_face,
        width_if_close=(1 - face_share) * code.crack_width(spacing_if_close, strain) + face_share * at_face,
    )
