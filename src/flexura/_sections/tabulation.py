"""From the sections that a user describes to a `SectionTable`.

In a sweep any number of a description may be a column, with one value for each variant (`_core/columns.py`). So
nothing here branches on a number, and numbers stay in lists until `rows_of_variants` makes arrays of them.
"""

import math
from collections.abc import Sequence

import numpy as np

from flexura._core.arrays import Array
from flexura._core.columns import Number, rows_of_variants
from flexura._materials.concrete import Concrete
from flexura._sections.constants import curve_rows, of_concrete, of_steel
from flexura._sections.layers import Layers
from flexura._sections.outline import Trapezoid
from flexura._sections.parts import CONCRETE, STEEL, Parts
from flexura._sections.reinforcement import BarLayer
from flexura._sections.section import Generic, Part, Section, branches
from flexura._sections.table import Overall, SectionTable, centre_in_place

Entry = Sequence[Number]  # the values of one part, strip or layer

_NO_STRIP = Trapezoid(0.0, 0.0, 0.0, 0.0)
_GENERIC_DEPTH = 1.0  # m: scales the strains of a generic section that gives no depth
_PERIMETER = Parts.index("perimeter")
_IDLE_AREA = Parts.index("idle_area")


def tabulate(sections: Sequence[Section], count: int = 1) -> SectionTable:
    """One column for each section. With `count` variants, all sections of the first, then of the second, and so on."""
    parts = [section._parts() for section in sections]
    most_parts = max(1, *map(len, parts))
    part_points = 0
    bar_points = 0
    for own in parts:
        for part in own:
            part_points = max(part_points, len(part.material.stress_strain))
            for bars in part.bars:
                bar_points = max(bar_points, len(bars.material.stress_strain))

    overall = []
    constants = []
    layers = []
    for column, (section, own) in enumerate(zip(sections, parts, strict=True)):
        overall.append(_overall(section, column))
        constants.append(_part_entries(section, own, most_parts, part_points))
        layers.append(_layer_entries(own, bar_points))
    table = SectionTable(
        overall=Overall(rows_of_variants(overall, count).T.copy()),
        parts=Parts(_as_array(constants, Parts.BLANKS + (0.0,) * 2 * part_points, count)),
        part_strips=_strips(parts, most_parts, count),
        layers=Layers(_as_array(layers, Layers.BLANKS + (0.0,) * 2 * bar_points, count)),
        curves=_curves(sections, count),
    )
    if any(parts):  # generic sections have no outline, and lie about their axis as they are
        centre_in_place(table)
    return table


def _as_array(lists: Sequence[Sequence[Entry]], filler: Entry, count: int) -> Array:
    """Lists of entries as an array `(values, entries, count * lists)`. Short lists are filled up."""
    longest = max(map(len, lists))
    if not longest:
        return np.empty((len(filler), 0, count * len(lists)))
    rows: list[Entry] = []
    for entries in lists:
        rows += [*entries, *[filler] * (longest - len(entries))]
    return rows_of_variants(rows, count).reshape(count * len(lists), longest, len(filler)).T.copy()


def _overall(section: Section, column: int) -> Entry:
    if isinstance(section, Generic):
        return Overall.entry(
            column=column,
            top=-_depth_of(section) / 2,
            bottom=_depth_of(section) / 2,
            given_EA=section.EA,
            given_EI=section.EI,
            given_mass=section.mass,
            given_Mp=section.Mp,
            given_GAs=section.GAs,
            given_rotary_mass=section.rotary_mass,
        )
    return Overall.entry(column=column, given_shear_area=getattr(section, "shear_area", None))


def _depth_of(section: Generic) -> float:
    return _GENERIC_DEPTH if section.h is None else section.h


def _part_entries(section: Section, parts: Sequence[Part], wanted: int, points: int) -> list[Entry]:
    """The constants of a section's parts, and of as many spare copies of the first as make them `wanted`."""
    if isinstance(section, Generic):
        depth = _depth_of(section)
        entry = Parts.entry(top=-depth / 2, bottom=depth / 2, expansion=section.thermal_expansion)
        return [entry + [0.0] * 2 * points] * wanted
    entries = [_part_entry(part, points) for part in parts]
    if len(entries) == wanted:
        return entries
    spare = list(entries[0])
    spare[_PERIMETER] = spare[_IDLE_AREA] = 0.0
    return entries + [spare] * (wanted - len(entries))


def _part_entry(part: Part, points: int) -> Entry:
    material = part.material
    is_concrete = isinstance(material, Concrete)
    strips = part.strips_left or part.strips
    entry = Parts.entry(
        kind=CONCRETE if is_concrete else STEEL,
        net_concrete=float(is_concrete and part.net_concrete),
        top=part.top + strips[0].upper,
        bottom=part.top + strips[-1].lower,
        perimeter=part.perimeter,
        expansion=material.thermal_expansion,
        density=material.density,
        poisson=material.poisson,
        idle_area=part.idle_area,
        **(of_concrete(material) if isinstance(material, Concrete) else of_steel(material)),
    )
    return entry + curve_rows(material, points) if points else entry


def _strips(parts: Sequence[Sequence[Part]], most_parts: int, count: int) -> Array:
    """The outlines of the parts of each section, `(4, strips, parts, n)`."""
    outlines: list[Sequence[Entry]] = []
    for own in parts:
        outlines += [part.placed_strips() for part in own]
        outlines += [[_NO_STRIP]] * (most_parts - len(own))
    strips = _as_array(outlines, _NO_STRIP, count)
    if most_parts == 1:
        return strips[:, :, None]
    return strips.reshape(*strips.shape[:2], -1, most_parts).swapaxes(2, 3).copy()


def _layer_entries(parts: Sequence[Part], points: int) -> list[Entry]:
    entries: list[Entry] = []
    for index, part in enumerate(parts):
        entries += [_layer_entry(layer, part, index, points) for layer in part.layers()]
    return entries


def _layer_entry(layer: BarLayer, part: Part, index: int, points: int) -> Entry:
    entry = Layers.entry(
        y=part.top + layer.depth,
        area=layer.area,
        diameter=(4 * layer.area / layer.count / math.pi) ** 0.5,
        spacing=layer.spacing,
        part=index,
        **of_steel(layer.material),
    )
    return entry + curve_rows(layer.material, points) if points else entry


def _curves(sections: Sequence[Section], count: int) -> Array:
    """Each from the origin on, with its last point repeated to fill the array; zero where there is none."""
    longest = max([len(section.moment_curvature) for section in sections])
    if not longest:
        return np.zeros((2, 2, 0, count * len(sections)))
    curves = np.zeros((2, 2, longest + 1, len(sections)))
    for column, section in enumerate(sections):
        if not section.moment_curvature:
            continue
        for side, branch in enumerate(branches(section)):
            filled = branch + branch[-1:] * (longest - len(branch))
            curves[:, side, 1:, column] = np.array(filled).T
    return np.tile(curves, count)
