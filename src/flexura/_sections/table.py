"""Sections as numbers: one column for each station, so that a law treats them all at once.

A section is a list of parts, each an outline of one material, and a list of layers of reinforcement. All are fully
bonded. `y` runs from the member's axis toward the bottom, and the strain at `y` is `strain + curvature * y`. The axis
is the centroid of the parts' outlines, weighted by their moduli. A stiffness is `(EA, ES, EI)` about that axis, as an
array `(3, n)`. `tabulation.py` makes a table from what the user describes.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from flexura._core.arrays import Array, any_, common_type, inverse, packed
from flexura._core.columns import Number
from flexura._core.errors import Fault, InputError
from flexura._core.lazy import cached_property
from flexura._core.records import record
from flexura._sections.area_moments import TINY as TINY
from flexura._sections.area_moments import add_up_layers, add_up_parts, centre, strip_moments
from flexura._sections.layers import Layers
from flexura._sections.parts import GENERIC, Parts
from flexura._sections.rows import NamedRows, Row

_TOUCHING = 1e-9  # m: parts that overlap in depth by less than this lie one on the other


class Overall(NamedRows):
    """What belongs to a section as a whole. Each attribute is an array `(n,)`."""

    column = Row()
    """Which section of the structure's catalogue it is."""
    top = Row()
    bottom = Row()
    given_EA = Row()
    """Of a generic section, as are the next four; 0 for any other."""
    given_EI = Row()
    given_mass = Row()
    given_GAs = Row()
    given_rotary_mass = Row()
    given_Mp = Row()
    """The plastic moment of a generic section; 0 if it has none."""
    given_shear_area = Row()
    """0 where it follows from the outline."""


_GIVEN = tuple(name for name in Overall.ROWS if name.startswith("given_"))


class Strips(NamedTuple):
    """Trapezoids: `y` of their upper and lower edges, and their widths there."""

    upper: Array
    lower: Array
    upper_width: Array
    lower_width: Array


def _not_for_composites(what_the_parts_do: str) -> InputError:
    return InputError([Fault((), f"this analysis cannot take a composite section whose parts {what_the_parts_do}")])


class _OfTheMaterial:
    """A constant of each section's one material, `(n,)`, for theories that know only one.

    It refuses a section whose parts differ in it, so that no such theory answers for a composite in silence.
    """

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name
        self.index = Parts.index(name)

    def __get__(self, table: "SectionTable", owner: type) -> Array:
        of_parts = table.parts.values[self.index]
        first: Array = of_parts[0]
        if len(of_parts) > 1 and (of_parts != first).any():
            raise _not_for_composites(f"differ in {self.name}")
        return first


@record
class SectionTable:
    """`n` sections. The last axis of every array runs over them."""

    overall: Overall
    parts: Parts
    part_strips: Array
    """The outline of each part, `(4, strips, parts, n)`, with the rows of `Strips`. Spare strips have no height."""
    layers: Layers
    curves: Array
    """The user's curvatures and moments, in sagging and in hogging, without sign: `(2, 2, points, n)`."""

    E = _OfTheMaterial()
    fcm = _OfTheMaterial()
    fck_margin = _OfTheMaterial()
    fctm = _OfTheMaterial()
    eps_c1 = _OfTheMaterial()
    fy = _OfTheMaterial()
    hardening = _OfTheMaterial()
    net_concrete = _OfTheMaterial()
    expansion = _OfTheMaterial()

    def __len__(self) -> int:
        return len(self.overall.column)

    # What the sections are made of. Each answer is an array `(n,)` of booleans.

    @cached_property
    def has_concrete(self) -> Array:
        return np.asarray(np.logical_or.reduce(self.parts.is_concrete))

    @cached_property
    def is_steel(self) -> Array:
        """Whether every part is of steel."""
        return np.asarray(np.logical_and.reduce(self.parts.is_steel))

    @cached_property
    def is_mixed(self) -> Array:
        """Whether there are parts of concrete and parts of steel. A part that is not yet built has no area."""
        if len(self.parts) == 1:
            return np.zeros(len(self), dtype=bool)
        return np.asarray(self.has_concrete & (self.parts.is_steel & (self.parts.area > 0)).any(axis=0))

    @property
    def is_generic(self) -> Array:
        """Whether the section is known by its stiffnesses alone."""
        return np.asarray(self.parts.kind[0] == GENERIC)

    @property
    def has_strength(self) -> Array:
        """Whether it can form a plastic hinge: a generic section needs its `Mp`."""
        return np.asarray(~self.is_generic | (self.overall.given_Mp > 0))

    @property
    def is_reinforced(self) -> Array:
        """Whether there are bars or tendons."""
        return np.asarray((self.layers.area > 0).any(axis=0))

    @property
    def has_tendons(self) -> Array:
        return np.asarray(self.layers.is_tendon.any(axis=0))

    def has_materials_of(self, other: "SectionTable") -> bool:
        """Whether another table of the same sections has the same constants in all its parts."""
        return np.array_equal(self.parts.values, other.parts.values)

    def differs_from_previous(self) -> Array:
        """Whether each section is the first, or is unlike the one before it."""
        differs = np.zeros(len(self), dtype=bool)
        differs[:1] = True
        for values in (self.overall.values, self.parts.values, self.part_strips, self.layers.values):
            changed = values[..., 1:] != values[..., :-1]
            differs[1:] |= changed.any(axis=tuple(range(values.ndim - 1)))
        return differs

    # Geometry, `(n,)`

    @property
    def column(self) -> Array:
        """Which section of the structure's catalogue it is."""
        return self.overall.column

    @property
    def top(self) -> Array:
        return self.overall.top

    @property
    def bottom(self) -> Array:
        return self.overall.bottom

    @cached_property
    def depth(self) -> Array:
        return np.asarray(self.bottom - self.top)

    @cached_property
    def concrete_faces(self) -> Array:
        """`y` of the concrete's bottom and top, `(2, n)`. Without concrete, those of the section."""
        if len(self.parts) == 1:
            return np.array([self.bottom, self.top])
        return np.array([self.at_concrete_faces(self.parts.bottom)[0], self.at_concrete_faces(self.parts.top)[1]])

    def at_concrete_faces(self, of_parts: Array) -> Array:
        """From values `(parts, n)`, those of the parts at the `concrete_faces`. They broadcast to `(2, n)`."""
        parts = self.parts
        if len(parts) == 1:
            return of_parts
        counts = parts.is_concrete | ~self.has_concrete
        outermost = np.where(counts, np.array([parts.bottom, -parts.top]), -np.inf).argmax(axis=1)
        return np.asarray(of_parts[outermost, np.arange(len(self))])

    @cached_property
    def area(self) -> Array:
        """Of the outlines; 0 for a generic section."""
        return np.asarray(self.parts.area.sum(axis=0))

    @cached_property
    def inertia(self) -> Array:
        """Of the outlines, about the axis; 0 for a generic section."""
        return np.asarray(self.parts.moments[2].sum(axis=0))

    @property
    def perimeter(self) -> Array:
        """The length that dries."""
        return np.asarray(self.parts.perimeter.sum(axis=0))

    @property
    def mass(self) -> Array:
        """Per length."""
        area = self.parts.area + self.parts.idle_area
        return np.asarray((self.parts.density * area).sum(axis=0) + self.overall.given_mass)

    @property
    def fck(self) -> Array:
        """The characteristic strength of the one concrete, or ACI's specified one."""
        return np.asarray(self.fcm - self.fck_margin)

    @property
    def eps_cu(self) -> Array:
        """The least shortening at which a part is crushed."""
        return np.asarray(self.parts.eps_cu.min(axis=0))

    @property
    def eps_u(self) -> Array:
        """The least strain at which a part breaks."""
        return np.asarray(self.parts.eps_u.min(axis=0))

    @property
    def rotary_mass(self) -> Array:
        """The second moment of the mass about the axis, per length."""
        parts = self.parts
        upper, lower, *_ = self.part_strips[:, 0]  # a flange beyond its effective width lies beside the first strip
        of_idle_flange = parts.idle_area * (upper**2 + upper * lower + lower**2) / 3
        second_moment = parts.moments[2] + of_idle_flange
        return np.asarray((parts.density * second_moment).sum(axis=0) + self.overall.given_rotary_mass)

    @property
    def outline(self) -> Strips:
        """All strips from the top down, each `(strips, n)`, for theories that know one width at each level."""
        parts = self.parts
        if len(parts) > 1 and ((parts.top[1:] < parts.bottom[:-1] - _TOUCHING) & (parts.area[1:] > 0)).any():
            raise _not_for_composites("are not listed one beneath the other")
        _, strips, count, n = self.part_strips.shape
        return Strips(*self.part_strips.swapaxes(1, 2).reshape(4, count * strips, n))

    def part_moments_between(self, upper: Array, lower: Array) -> Array:
        """Area, first and second moment about the axis of what each part has between two levels, `(3, parts, n)`."""
        return np.asarray(np.add.reduce(np.array(strip_moments(self.part_strips, upper, lower)), axis=1))

    def moments_between(self, upper: Array, lower: Array) -> Array:
        """The same of all parts together, `(3, n)`."""
        return np.asarray(self.part_moments_between(upper, lower).sum(axis=1))

    # Elastic stiffness

    @cached_property
    def gross(self) -> Array:
        """The stiffness of the outlines alone."""
        return self._stiffness_of_parts(self.parts.E)

    @cached_property
    def steel_parts(self) -> Array:
        """The stiffness of the parts that neither crack nor shrink. That of a generic section is among them."""
        return self._stiffness_of_parts(self.parts.E - self.concrete_moduli)

    @cached_property
    def concrete_moduli(self) -> Array:
        """The modulus of each part of concrete, and 0 for any other, `(parts, n)`."""
        return np.asarray(self.parts.E * self.parts.is_concrete)

    def _stiffness_of_parts(self, moduli: Array) -> Array:
        parts = self.parts.values
        stiffness = np.empty((3, len(self)), parts.dtype)
        moduli = packed(moduli, parts.shape[1:], parts.dtype)
        add_up_parts(parts, moduli, self.overall.given_EA, self.overall.given_EI, stiffness)
        return stiffness

    @cached_property
    def steel(self) -> Array:
        """The stiffness of the bars and tendons."""
        return moments(self.layers.E * self.layers.area, self.layers.y)

    @cached_property
    def displaced_modulus(self) -> Array:
        """The modulus of the concrete that each layer displaces, or 0. It broadcasts to `(layers, n)`."""
        of_parts: Array = self.parts.net_concrete * self.parts.E
        if len(of_parts) == 1:
            return of_parts
        return np.take_along_axis(of_parts, self.layers.part.astype(int), axis=0)

    @cached_property
    def transformed(self) -> Array:
        """The stiffness of state I: the outlines with their bars and tendons."""
        return self._stiffness_with(self.layers.area)

    @cached_property
    def with_tendons(self) -> Array:
        """The stiffness of the outlines and their bonded tendons, the bars ignored."""
        if not len(self.layers):
            return self.gross
        return self._stiffness_with(self.layers.area * self.layers.tendon)

    def _stiffness_with(self, areas: Array) -> Array:
        added = (self.layers.E - self.displaced_modulus) * areas
        return np.asarray(self.gross + moments(added, self.layers.y))

    @cached_property
    def flexibility(self) -> Array:
        """Of state I, `(2, 2, n)`: it turns `(N, M)` into the strain at the axis and the curvature."""
        return inverse(self.transformed)

    @cached_property
    def flexibility_without_bars(self) -> Array:
        """The same of the outlines `with_tendons`."""
        return inverse(self.with_tendons)

    @cached_property
    def shear_flexibility(self) -> Array:
        """`1 / GAs` of uncracked sections that are `with_shear_areas`. A generic section with no `GAs` has 0."""
        given = self.overall.given_GAs
        of_parts = (self.parts.inverse_shear_area / self.parts.shear_modulus).sum(axis=0)
        return np.asarray(of_parts + (given > 0) / np.maximum(given, TINY))

    @cached_property
    def prestress(self) -> Array:
        """`(N, M)` that the locked forces of the layers put on the section that they are bonded to."""
        if not any_(self.layers.locked_force):
            return np.zeros((2, len(self)))
        return -moments(self.layers.locked_force, self.layers.y)[:2]

    @property
    def prestrain(self) -> Array:
        """The strain of each layer while the section has none, `(layers, n)`."""
        layers = self.layers
        if not any_(layers.locked_force):
            return np.zeros(layers.y.shape)
        return np.asarray((layers.E > 0) * layers.locked_force / np.maximum(layers.area * layers.E, TINY))

    @cached_property
    def kept(self) -> dict[str, Any]:
        """What others have worked out from these sections, and would rather not work out again."""
        return {}

    # Other tables from this one

    def take(self, index: Array) -> "SectionTable":
        """The sections with these indices, or those where a mask is true."""
        if index.dtype == bool:
            index = np.flatnonzero(index)
        taken = SectionTable(
            self.overall.take(index),
            self.parts.take(index),
            self.part_strips.take(index, axis=-1),
            self.layers.take(index),
            self.curves.take(index, axis=-1),
        )
        for name in ("gross", "transformed", "flexibility", "prestress"):  # quicker to copy than to work out again
            if name in self.__dict__:
                taken.__dict__[name] = self.__dict__[name].take(index, axis=-1)
        return taken

    @property
    def origin(self) -> tuple["SectionTable", Array]:
        """The catalogue that the sections are spread from (`spread.py`), and their indices in it; else the table.

        A kernel that reads the catalogue has nothing copied, and finds the numbers of many stations in one place.
        """
        return self, np.arange(len(self))

    def with_values(self, **values: Number) -> "SectionTable":
        """The same sections with other constants of material: `(n,)` for all parts, or `(parts, n)` for each.

        That is how a part ages. The axis stays where it is.
        """
        changed = SectionTable(
            self.overall, self.parts.with_values(**values), self.part_strips, self.layers, self.curves
        )
        changed.__dict__.update(steel=self.steel, prestress=self.prestress)  # these do not depend on the parts
        return changed

    def with_layers(self, **values: Number) -> "SectionTable":
        """The same sections with other values in the named rows of their layers."""
        return replace(self, layers=self.layers.with_values(**values))

    def add_tendons(self, *, y: Array, curves: Sequence[Number] = (), **values: Number) -> "SectionTable":
        """The same sections with tendons as their last layers.

        `y` is `(tendons, n)`; the other rows broadcast. `curves` are the rows that follow the named ones.
        """
        parts = self.parts
        within = parts.is_concrete & (parts.top <= y[:, None]) & (y[:, None] <= parts.bottom)
        part = (within.astype(int) + parts.is_concrete).argmax(axis=1)  # one in a gap belongs to the first concrete
        tendons = Layers(np.array(np.broadcast_arrays(*Layers.entry(y=y, tendon=1.0, part=part, **values), *curves)))
        rows = max(len(self.layers.values), len(tendons.values))
        joined = np.concatenate([own.with_rows_up_to(rows).values for own in (self.layers, tendons)], axis=1)
        return replace(self, layers=Layers(joined))

    def towards(self, other: "SectionTable", share: Array) -> "SectionTable":
        """The sections of a haunch, a `share` of the way to others of the same shape and materials."""
        between = SectionTable(
            self.overall.towards(other.overall, share, _GIVEN),
            self.parts.towards(other.parts, share, ("top", "bottom", "perimeter", "idle_area")),
            self.part_strips + share * (other.part_strips - self.part_strips),
            self.layers.towards(other.layers, share, ("y", "area", "diameter", "spacing")),
            self.curves + share * (other.curves - self.curves),
        )
        return between.centred()

    def centred(self) -> "SectionTable":
        """The sections with the areas of their parts worked out from the strips, and `y` measured from the axis."""
        overall = Overall(self.overall.values.copy())
        parts = Parts(self.parts.values.copy())
        strips = self.part_strips.copy()
        layers = Layers(self.layers.values.copy())
        table = SectionTable(overall, parts, strips, layers, self.curves)
        centre_in_place(table)
        return table


def centre_in_place(table: SectionTable) -> None:
    """As `SectionTable.centred`, for a new table from which nothing has been worked out."""
    _, strips, _, n = table.part_strips.shape
    overall = table.overall
    centre(table.parts.values, table.part_strips, table.layers.y, overall.top, overall.bottom, np.empty((3, strips, n)))


def moments(weights: Array, y: Array) -> Array:
    """Sums of `weights` times 1, `y` and `y²` over the first axis. Both are `(layers, n)`."""
    kind = common_type(weights, y)
    sums = np.zeros((3, y.shape[-1]), kind)
    add_up_layers(packed(weights, y.shape, kind), packed(y, dtype=kind), sums)
    return sums
