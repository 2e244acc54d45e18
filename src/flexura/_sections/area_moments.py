"""The area and its moments: of strips, of parts, and weighted by their moduli. `SectionTable` calls these loops."""

import math

import numpy as np

from flexura._core.arrays import Array
from flexura._core.jit import ArrayKernel, part
from flexura._core.loops import Number, clip, each
from flexura._sections.parts import Parts

TINY = 1e-30  # keeps a quotient finite where there is nothing to divide

# Gauss's two points on 0 to 1, each of weight 1/2. They integrate a cubic exactly, such as a tapering width times y².
_UPPER_POINT = 0.5 - 0.5 / math.sqrt(3)
_LOWER_POINT = 0.5 + 0.5 / math.sqrt(3)

_E, _TOP, _BOTTOM = map(Parts.index, ("E", "top", "bottom"))
_AREA, _CENTROID, _INERTIA = map(Parts.index, ("area", "centroid", "inertia"))

Four = tuple[Number, Number, Number, Number]


@part
def strip_moments(strip: Four | Array, upper: Number, lower: Number) -> tuple[Number, Number, Number]:
    """Area, first and second moment about `y = 0` of what one of the `Strips` has between two levels."""
    top, bottom, top_width, bottom_width = strip
    taper = (bottom_width - top_width) / np.maximum(bottom - top, TINY)
    start = clip(upper, top, bottom)
    height = clip(lower, start, bottom) - start
    y1 = start + _UPPER_POINT * height
    y2 = start + _LOWER_POINT * height
    area1 = (top_width + taper * (y1 - top)) * (height / 2)
    area2 = (top_width + taper * (y2 - top)) * (height / 2)
    first1 = area1 * y1
    first2 = area2 * y2
    return area1 + area2, first1 + first2, first1 * y1 + first2 * y2


@ArrayKernel
def centre(parts: Array, strips: Array, layer_levels: Array, top: Array, bottom: Array, of_strips: Array) -> None:
    """Works out the areas of the parts, and moves all levels to the axis, in place.

    `top` and `bottom` get those of each section. `of_strips` is room for `(3, strips, n)`.
    """
    _, strip_count, part_count, n = strips.shape
    for i in each(n):
        EA = 0.0
        for p in range(part_count):
            for s in each(strip_count):
                strip = (strips[0, s, p, i], strips[1, s, p, i], strips[2, s, p, i], strips[3, s, p, i])
                area, first, second = strip_moments(strip, parts[_TOP, p, i], parts[_BOTTOM, p, i])
                of_strips[0, s, i] = area
                of_strips[1, s, i] = first
                of_strips[2, s, i] = second
            area = first = second = 0.0
            for k in range(strip_count):
                area = area + of_strips[0, k, i]
                first = first + of_strips[1, k, i]
                second = second + of_strips[2, k, i]
            centroid = first / np.maximum(area, TINY)
            parts[_AREA, p, i] = area
            parts[_CENTROID, p, i] = centroid
            parts[_INERTIA, p, i] = second - first * centroid
            EA = EA + parts[_E, p, i] * area

        axis = 0.0
        for p in range(part_count):
            axis = axis + parts[_E, p, i] * parts[_AREA, p, i] / np.maximum(EA, TINY) * parts[_CENTROID, p, i]
        top[i] = np.inf
        bottom[i] = -np.inf
        for p in range(part_count):
            for row in (_TOP, _BOTTOM, _CENTROID):
                parts[row, p, i] -= axis
            for s in each(strip_count):
                strips[0, s, p, i] -= axis
                strips[1, s, p, i] -= axis
            top[i] = np.minimum(top[i], parts[_TOP, p, i])
            bottom[i] = np.maximum(bottom[i], parts[_BOTTOM, p, i])
        for layer in each(len(layer_levels)):
            layer_levels[layer, i] -= axis


@ArrayKernel
def add_up_parts(parts: Array, moduli: Array, given_EA: Array, given_EI: Array, stiffness: Array) -> None:
    """Fills the `stiffness` of the parts at these `moduli`, with what is given for a generic section."""
    for i in each(len(given_EA)):
        stiffness[0, i] = given_EA[i]
        stiffness[1, i] = 0.0
        stiffness[2, i] = given_EI[i]
        for p in range(len(moduli)):
            first = parts[_AREA, p, i] * parts[_CENTROID, p, i]
            stiffness[0, i] += moduli[p, i] * parts[_AREA, p, i]
            stiffness[1, i] += moduli[p, i] * first
            stiffness[2, i] += moduli[p, i] * (parts[_INERTIA, p, i] + first * parts[_CENTROID, p, i])


@ArrayKernel
def add_up_layers(weights: Array, y: Array, sums: Array) -> None:
    """Adds the `weights` of the layers times 1, `y` and `y²` to the three rows of `sums`."""
    for layer in range(len(y)):
        for i in each(sums.shape[1]):
            first = weights[layer, i] * y[layer, i]
            sums[0, i] += weights[layer, i]
            sums[1, i] += first
            sums[2, i] += first * y[layer, i]
