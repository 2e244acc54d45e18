"""Cracks at a face that a later part covers, such as the top of a precast beam under its topping.

State II is followed from the start, in case the section cracks. But a face that is still whole as it is covered cracks,
if ever, together with the new part, whose bars then take over its tension. The state II that it had alone would be far
too soft, as such a face has few bars. So at the joining that state II starts afresh, from the past of state I.

Where such a face has cracked, the new part is cast on the cracks, and state II goes on as it is. The history is kept on
fixed cells and cannot hold both side by side, so the worst place decides for the whole structure.
"""

from typing import NamedTuple

import numpy as np

from flexura._core.arrays import Array
from flexura._laws.base import FAILED, RAMP
from flexura._laws.stations import Stations
from flexura._laws.viscoelastic.both_states import PLANES_OF_A_MODE, BothStates
from flexura._laws.viscoelastic.history import CrackedHistory, Restart
from flexura._laws.viscoelastic.modes import BOTH_FACES, FROM_BOTTOM, FROM_TOP, MODES, Modes
from flexura._laws.viscoelastic.onset import cracking_of
from flexura._sections.table import SectionTable

_ALL_BUT_CRACKED = 0.97  # of fctm: from here to the cracking stress, the one rule passes over into the other
_SLIGHT_TENSION = 0.1  # of fctm: below it, state II hardly differs from state I
_HINGE_STRAIN = 3e-3  # between the faces, by the cracks alone: past that at which bars yield


class CoveredFaces(NamedTuple):
    restart: Restart
    stale_ratios: Array  # (2, n): the stress ratio of each covered face, where its state II goes on


def covered_faces(before: Stations, after: SectionTable, variants: Array) -> CoveredFaces:
    """`after` has the parts that join. `variants` numbers the structure of each station."""
    cracking = cracking_of(before)
    is_covered = (before.sections.concrete_faces != after.concrete_faces) & before.sections.has_concrete
    ratios = is_covered * cracking.worst
    greatest = np.zeros(variants.max() + 1)
    np.maximum.at(greatest, variants, ratios.max(axis=0))
    goes_on = np.clip((greatest[variants] - _ALL_BUT_CRACKED) / (RAMP[0] - _ALL_BUT_CRACKED), 0.0, 1.0)

    bottom, top = is_covered * (1 - goes_on)
    bottom_stretched, top_stretched = np.clip(cracking.ratios / _SLIGHT_TENSION, 0.0, 1.0)
    both = np.maximum(bottom * bottom_stretched, top * top_stretched)

    planes = len(CrackedHistory.of(before.history).concrete.stress_free)
    restart = Restart(sources=np.arange(planes), shares=np.zeros((planes, len(variants))))
    for mode, share in ((BOTH_FACES, both), (FROM_BOTTOM, bottom), (FROM_TOP, top)):
        state_one = mode * PLANES_OF_A_MODE
        state_two = slice(state_one + 1, state_one + PLANES_OF_A_MODE)
        restart.sources[state_two] = state_one
        restart.shares[state_two] = share
    return CoveredFaces(restart, goes_on * ratios)


def late_cracks(stale_ratios: Array, cracked_faces: Array) -> tuple[Array, str]:
    """The validity check for a face that has cracked after it was covered, in a state II that went on."""
    is_late = cracked_faces & (stale_ratios > _SLIGHT_TENSION) & (stale_ratios < _ALL_BUT_CRACKED)
    text = (
        "cracks spread along a face that had begun to crack before a later part covered it; they open as if that "
        "part had not yet joined, so the moment there and the stress in that part's bars may be too low; prop the "
        "member until the part has joined, or check it once more with the part there from the start"
    )
    return np.asarray(FAILED * is_late.any(axis=0)), text


def hinge_ratios(before: Stations, states: BothStates, restart: Restart) -> Array:
    """`(MODES, n)`: how far the cracks of each mode that goes on have turned, over what makes a hinge."""
    _, curvature = states.two - states.one
    goes_on = 1 - restart.shares[1::PLANES_OF_A_MODE][:MODES]
    return np.asarray(goes_on * np.abs(curvature) * before.sections.depth / _HINGE_STRAIN)


def early_hinges(ratios: Array, modes: Modes) -> tuple[Array, str]:
    """The validity check for cracks in such a mode. The fixed cells follow the past of a hinge only roughly."""
    text = (
        "the cracked section has too few bars for the load that it had before a later part joined, and turns as a "
        "hinge; the results are then only rough, and may be off by 5 %, or by far more past the strength of the "
        "materials; give it more bars, or prop it"
    )
    return (ratios * (modes.shares > 0)).max(axis=0), text
