"""The largest distance between cracks, `sr,max` (EN 1992-1-1, 7.3.4(3)).

Eq. 7.11 holds for bars that lie close, and eq. 7.14 for others. Either may give more. Of bars that are given by their
count it is not known where they lie across the width, so both usual layouts are tried, and the larger distance counts.
"""

import numpy as np

from flexura._codes.en1992 import cracking as code
from flexura._core.arrays import Array
from flexura._core.records import record
from flexura._sections.cracking.tension_zone import OUTER_SHARE, Range, TensionZone, falling, mean, rising
from flexura._sections.table import TINY

# The code jumps from one equation to the other. Here the larger fades out on the side where the code would drop it.
# Both are of the bars' spacing over 5 (c + phi / 2).
_NO_LONGER_CLOSE: Range = (1.0, 1.1)
_NEARLY_FAR: Range = (0.95, 1.0)

_IN_FRONT: Range = (0.8, 1.0)  # the distance of another layer from the face, over this layer's

# Of the share of the steel up to a layer, and in front of it.
_MORE_THAN_WIRE: Range = (OUTER_SHARE / 3, OUTER_SHARE)
_HIDDEN: Range = (0.25, 0.5)


@record
class _Rows:
    """The layers in order of cover. Each is taken as one row with those before it, as if seen through the face."""

    cover: Array
    count: Array  # of bars of the equivalent diameter, so that a wire counts for next to nothing
    diameter: Array
    spaced: Array  # the share of the row's area that is given by spacing
    real_spacing: Array  # of bars of the equivalent diameter, if all of it is
    serves: Array  # 0 for a mere wire, and for a layer behind half of the steel


def largest_spacing(zone: TensionZone) -> Array:
    """`sr,max` beside the bars that control the crack."""
    return np.asarray(crack_spacings(zone)[0])


def crack_spacings(zone: TensionZone) -> Array:
    """`(2, n)`: that, and what eq. 7.11 gives however far apart the bars are."""
    rows = _rows(zone)
    allowed = np.maximum(code.close_bar_spacing(rows.cover, rows.diameter), TINY)
    closeness = [rows.serves]
    for apart in _bar_spacings(zone, rows):
        for transition in (_NO_LONGER_CLOSE, _NEARLY_FAR):
            closeness.append(rows.serves * falling(apart / allowed, transition))
    if_close, *candidates = _spacing(zone, rows.cover[:, None], np.stack(closeness, axis=1))
    return np.array([np.max(candidates, axis=0), if_close])


def spacing_without_bars(zone: TensionZone) -> Array:
    """What eq. 7.14 gives."""
    h = zone.sections.depth
    return code.crack_spacing_without_close_bars(h, h - zone.depth)


def _rows(zone: TensionZone) -> _Rows:
    area = zone.controlling_area
    share = area / np.maximum(area.sum(axis=0), TINY)
    cover = np.maximum(zone.distance - zone.diameter / 2, 0.0)
    order = cover.argsort(axis=0)

    stations = np.arange(order.shape[1])

    def ordered(values: Array) -> Array:
        return np.asarray(values[order, stations])

    in_front = np.zeros_like(share)
    for layer in np.flatnonzero(area.any(axis=1)):
        in_front[layer] = (share * falling(zone.distance / zone.distance[layer], _IN_FRONT)).sum(axis=0)
    visible = ordered((area > 0) * falling(in_front, _HIDDEN))
    serves = visible * rising(ordered(share).cumsum(axis=0), _MORE_THAN_WIRE)

    # A layer that serves both faces of a tie gives each half its area, but its bars lie no further apart for that.
    row_area = ordered(zone.bar_area).cumsum(axis=0)
    diameter = row_area / np.maximum(ordered(zone.bar_area / zone.diameter).cumsum(axis=0), TINY)
    count = np.maximum(_count(row_area, np.maximum(diameter, TINY)), 1.0)

    spacing = zone.sections.layers.spacing
    spaced_area = ordered(zone.bar_area * (spacing > 0)).cumsum(axis=0)
    area_per_width = ordered(_area_per_width(zone)).cumsum(axis=0)
    real_spacing = 1 / np.maximum(_count(area_per_width, np.maximum(diameter, TINY)), TINY)
    return _Rows(ordered(cover), count, diameter, spaced_area / np.maximum(row_area, TINY), real_spacing, serves)


def _area_per_width(zone: TensionZone) -> Array:
    """Of each layer. Bars that are given by their count are spread over the width."""
    spacing = zone.sections.layers.spacing
    one_bar = np.pi * zone.diameter**2 / 4
    return np.where(spacing > 0, one_bar / np.maximum(spacing, TINY), zone.bar_area / _width(zone))


def _width(zone: TensionZone) -> Array:
    return np.asarray(zone.effective_area / zone.effective_height)


def _count(area: Array, diameter: Array) -> Array:
    return np.asarray(area / (np.pi * diameter**2 / 4))


def _bar_spacings(zone: TensionZone, rows: _Rows) -> tuple[Array, Array]:
    """As in a strip of a slab, and as in a beam whose cover is the same at the sides; or as they are given."""
    width = _width(zone)
    gaps = rows.count - 1
    between_covers = (width - 2 * rows.cover - rows.diameter) / np.maximum(gaps, 1.0) * np.minimum(gaps, 1.0)
    real = rows.spaced * rows.real_spacing
    guessed = 1 - rows.spaced
    return real + guessed * width / rows.count, real + guessed * between_covers


def _spacing(zone: TensionZone, cover: Array, close: Array) -> Array:
    """Eq. 7.11 with the cover of the first row that is `close`, or eq. 7.14 as far as none is.

    `close` is `(layers, layouts, n)`, and each layout gets its answer.
    """
    shares = np.diff(np.maximum.accumulate(close, axis=0), axis=0, prepend=0.0)
    diameter = code.equivalent_diameter(_count(zone.controlling_area, zone.diameter), zone.diameter)
    at_close_bars = code.crack_spacing_at_close_bars(mean(cover, shares), diameter, zone.ratio, zone.k2, zone.factors)
    share = shares.sum(axis=0)
    return np.asarray(share * at_close_bars + (1 - share) * spacing_without_bars(zone))
