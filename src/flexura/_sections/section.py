"""What all sections share: parts with their materials and layers of bars, or just stiffnesses."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Annotated, Self

import numpy as np
from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from flexura._core import units
from flexura._core.arrays import Array
from flexura._core.columns import Number
from flexura._core.display import Drawn
from flexura._core.errors import Fault
from flexura._core.records import record
from flexura._materials.concrete import Concrete
from flexura._materials.frp import Frp
from flexura._materials.steel import Steel
from flexura._sections import outline
from flexura._sections.material_names import ANY_MATERIAL as ANY_MATERIAL
from flexura._sections.material_names import MaterialName
from flexura._sections.outline import Trapezoid
from flexura._sections.placing import bar_faults, link_faults, placed
from flexura._sections.reinforcement import BarLayer, Links
from flexura._sections.reinforcement import Bars as Bars
from flexura._validation import (
    Description,
    Expansion,
    Moment,
    NameIn,
    Size,
    Takes,
    fault,
    named_in,
    not_negative,
    positive,
    quantity,
    refuse,
    under,
)


@record
class Part:
    """An outline of one material, with the bars that lie in it. The age of a concrete is its material's `cast`."""

    strips: Sequence[Trapezoid]
    """From the top down, with depths below the part's own top."""
    material: Concrete | Steel | Frp
    perimeter: Number
    """The length that dries."""
    bars: Sequence[Bars]
    net_concrete: bool
    top: Number = 0.0
    """The depth of the part's top below that of the whole section."""
    idle_area: Number = 0.0
    """What lies beside the strips and only adds weight: a flange beyond its effective width."""
    name: str = ""
    """In a composite section."""
    strips_left: Sequence[Trapezoid] | None = None
    """What steel inside a concrete part leaves of its `strips`. None if it displaces nothing."""

    def layers(self) -> list[BarLayer]:
        """The bars as they lie in the outline, with depths below the part's own top."""
        return [placed(bars, self.strips) for bars in self.bars]

    @property
    def height(self) -> float:
        return self.strips[-1].lower  # type: ignore[return-value]

    def placed_strips(self) -> list[Trapezoid]:
        """The strips that act, with depths below the top of the whole section."""
        strips = self.strips_left or self.strips
        return [Trapezoid(self.top + upper, self.top + lower, *widths) for upper, lower, *widths in strips]


_Curve = tuple[tuple[Annotated[float, quantity(units.CURVATURE)], Moment], ...]


def _rising(points: _Curve) -> _Curve:
    """The points `(curvature, M)` without the origin, in order of curvature. They may be given in either order."""
    backward = bool(points) and points[-1][0] < points[0][0]
    ordered = points[::-1] if backward else points
    for number, (before, after) in enumerate(pairwise(ordered), start=2):
        if after[0] <= before[0] or after[1] <= before[1]:
            at = len(points) + 2 - number if backward else number
            raise ValueError(f"does not rise at point {at}: curvature and moment must both grow from point to point")
    if any(np.sign(curvature) != np.sign(M) for curvature, M in points):
        raise ValueError("does not rise through the origin: curvature and moment must have the same sign")
    return tuple((curvature, M) for curvature, M in ordered if curvature != 0)


class Section(Description, Drawn):
    """Any cross-section."""

    moment_curvature: Annotated[_Curve, Field(max_length=1000), AfterValidator(_rising)] = ()
    """The section's own curve for the law `table`, as `[curvature, M]` pairs that rise from point to point.

    With points of one sign only, the other sign mirrors them.
    """

    def _parts(self) -> list[Part]:
        """What the section is made of. A generic section has no parts."""
        return []

    def _shapes(self) -> "list[Shaped]":
        """The shape of each part, as the user gave it."""
        return []

    def _materials(self) -> list[Concrete | Steel | Frp]:
        """The material of each part."""
        return [shape.material for shape in self._shapes()]

    def _bars(self) -> list[Bars]:
        """The layers of all parts, as the user gave them."""
        return [bars for shape in self._shapes() for bars in shape.bars]

    def _width(self) -> float:
        """The greatest, from side to side; 0 if it is not known."""
        return 0.0


def branches(section: Section) -> list[list[tuple[float, float]]]:
    """The user's curve in sagging and in hogging, without signs. A missing side mirrors the other."""
    sagging = [(curvature, M) for curvature, M in section.moment_curvature if curvature > 0]
    hogging = [(-curvature, -M) for curvature, M in section.moment_curvature[::-1] if curvature < 0]
    return [sagging or hogging, hogging or sagging]


SectionName = Annotated[Section, BeforeValidator(named_in("sections")), Takes(NameIn("sections"))]


class Generic(Section):
    """A section known by its stiffnesses alone.

    It stays linear under every law, unless it has `Mp` for the hinge laws, or a `moment_curvature` for the law `table`.

    >>> Generic(EI="48.6 MNm2", EA="1770 MN", mass="66 kg/m").EI
    48600000.0
    """

    EI: Annotated[float, quantity(units.BENDING_STIFFNESS, positive)]
    """The stiffness in bending."""
    EA: Annotated[float, quantity(units.FORCE, positive)]
    """The axial stiffness."""
    GAs: Annotated[float, quantity(units.FORCE, positive)] | None = None
    """The stiffness in shear: the shear modulus times the shear area. Only `shear_deformation` needs it."""
    mass: Annotated[float, quantity(units.LINE_MASS, not_negative)] | None = None
    """The mass per length. Only self-weight and vibration need it."""
    rotary_mass: Annotated[float, quantity(units.ROTARY_MASS, not_negative)] | None = None
    """The density times the second moment of area, in kg·m² per m of length. Only `rotary_inertia` needs it."""
    Mp: Annotated[float, quantity(units.MOMENT, positive)] | None = None
    """The plastic moment, in sagging and hogging and whatever the axial force. The hinge laws, `collapse` and `path`
    form an ideal hinge where it is reached. Any other law warns if it is passed."""
    h: Size | None = None
    """The depth, with the axis at half of it. Only temperature loads need it."""
    thermal_expansion: Expansion | None = None
    """The coefficient of thermal expansion. Only temperature loads need it."""


# Takes the place of a section that has faults, so that what uses it is still checked.
STAND_IN = Generic(EI=1.0, EA=1.0, mass=0.0, h=1.0, thermal_expansion=0.0)


class Shaped(Section):
    """A section with one outline of one material. A shape gives its `_trapezoids`, and may check its sizes."""

    material: MaterialName
    """The concrete or the steel of the outline."""
    bars: Annotated[tuple[Bars, ...], Field(max_length=1000)] = ()
    """The layers of reinforcement of a concrete section."""
    links: Links | None = None
    """The links of a concrete section."""
    net_concrete: bool = True
    """Whether bars and tendons displace the concrete in which they lie."""
    shear_area: Annotated[float, quantity(units.AREA, positive)] | None = None
    """The area that `shear_deformation` works with. By default it is ``I**2 / integral(S**2 / b)`` over the depth of
    the outline, which is 5/6 of a rectangle."""

    def _trapezoids(self) -> list[Trapezoid]:
        """The outline, from the top down."""
        raise NotImplementedError

    def _shape_faults(self) -> Iterator[Fault]:
        return iter(())

    def _perimeter(self) -> Number:
        """The length that dries. The inside of a hollow section counts for nothing."""
        return outline.perimeter(self._trapezoids())

    def _parts(self) -> list[Part]:
        return [Part(self._trapezoids(), self.material, self._perimeter(), self.bars, self.net_concrete)]

    def _shapes(self) -> "list[Shaped]":
        return [self]

    def _strips(self) -> Array:
        """The trapezoids as an array `(4, strips)`."""
        return np.array(self._trapezoids(), dtype=float).T

    def _height(self) -> float:
        return float(self._trapezoids()[-1].lower)

    def _width(self) -> float:
        """The greatest, from side to side."""
        return float(self._strips()[2:].max())

    @model_validator(mode="after")
    def _fits(self) -> Self:
        self._check_fit()
        return self

    def _check_fit(self) -> None:
        refuse(self._shape_faults())
        if not self.bars and self.links is None:
            return
        if not isinstance(self.material, Concrete) and self.material is not ANY_MATERIAL:
            kind = "frp" if isinstance(self.material, Frp) else "steel"
            raise fault(f"belong in a concrete section, but this one is of {kind}", "bars" if self.bars else "links")
        (part,) = self._parts()
        faults = under(("bars",), bar_faults(part.layers(), part.strips))
        if self.links is not None:
            faults += under(("links",), link_faults(self.links, part.strips))
        refuse(faults)


def bar_layers(section: Section) -> list[BarLayer]:
    """All layers of bars, with depths below the top of the section."""
    layers = []
    for part in section._parts():
        layers += [replace(layer, depth=part.top + layer.depth) for layer in part.layers()]  # type: ignore[arg-type]
    return layers


def has_frp(section: Section) -> bool:
    """Whether bars or a part are of fibre-reinforced polymer."""
    materials = [*section._materials(), *(bars.material for bars in section._bars())]
    return any(isinstance(material, Frp) for material in materials)


def has_unlike_parts(section: Section) -> bool:
    """Whether its parts are of more than one material."""
    materials = section._materials()
    return any(material is not materials[0] and material != materials[0] for material in materials)
