"""The structure as arrays: members cut into elements, and the dofs at their ends.

An element has one section or one haunch. Loads and cracks lie inside elements and add no dofs.
A batch of variants is one discretization of several structures that do not touch. `building.py` makes one.
"""

from dataclasses import replace

import numpy as np

from flexura._core.arrays import Array, any_, packed
from flexura._core.jit import ArrayKernel
from flexura._core.lazy import cached_property
from flexura._core.loops import each, last_up_to, where
from flexura._core.records import record
from flexura._engine.discretization.dofs import END, PER_JOINT, RZ, START, UY, DofMap, sum_by_index
from flexura._engine.discretization.state_vector import ROTATION, STATE_M, STATE_SIZE, STATE_V, W
from flexura._engine.discretization.support_axes import SupportAxes, support_axes
from flexura._engine.discretization.tendons import TendonTable
from flexura._engine.discretization.transformations import EndTransformations, end_transformations
from flexura._model.haunches import change_at
from flexura._model.structure import Structure
from flexura._sections.absent import weightless, with_own_shear_areas, without_parts
from flexura._sections.rigid import made_rigid
from flexura._sections.shear import with_shear_areas
from flexura._sections.spread import spread
from flexura._sections.table import SectionTable

SAME_PLACE = 1e-9  # of an element's length: places this close differ by rounding alone
MAX_ELEMENTS = 200_000  # which bounds the memory that one model can ask for

_WHOLE = np.dtype(int)
_UNCHANGED = np.eye(STATE_SIZE, STATE_SIZE + 1)


@record
class Elements:
    """One entry for each element, in order of variant, member and x."""

    member: Array
    start: Array  # x along the member
    length: Array
    span: Array  # distance between the nodes on either side
    cos: Array  # of the angle from global x to the member
    sin: Array
    dofs: Array  # (elements, 6); read them through `Discretization.dofs`
    sections: Array  # (elements, 2): columns of the catalogue at the ends of a haunch, or one column twice
    shares: Array  # (elements, 2): how far through the haunch the element starts and ends
    bow: Array  # of a parabolic haunch; 0 for any other element
    foundation_modulus: Array  # N/m per m of deflection
    compression_only: Array  # whether the foundation takes no tension
    is_rigid: Array  # whether it is a rigid end of its member

    def take(self, index: Array) -> "Elements":
        return Elements(*[values[index] for values in vars(self).values()])


@record
class Discretization:
    """The elements of a structure, or of a batch of variants, with their sections and supports."""

    structure: Structure
    catalogue: SectionTable  # each section in use, once
    elements: Elements
    restrained: Array  # by dof: whether its displacement is given
    springs: Array  # by dof: the stiffness of its support
    order: Array  # by dof: where its joint stands along the band of the equations
    variants: int = 1
    tendon_table: TendonTable | None = None
    shear_deformation: bool = False
    absent_parts: Array | None = None  # (parts, catalogue): those of composite sections that have not joined yet

    def __len__(self) -> int:
        return len(self.elements.length)

    # Members and variants.

    @cached_property
    def variant(self) -> Array:
        """The variant of each element."""
        if self.variants == 1:
            return np.zeros(len(self), dtype=int)
        return np.arange(self.variants).repeat(len(self) // self.variants)

    @cached_property
    def first_element(self) -> Array:
        """The first element of each member, and then one past the last of all."""
        members = int(self.elements.member[-1]) + 1
        if members == 1:
            return np.array([0, len(self)])
        return self.elements.member.searchsorted(np.arange(members + 1))

    @cached_property
    def member_names(self) -> list[str]:
        return list(self.structure.members)

    @cached_property
    def stretch(self) -> Array:
        """By element, a number that changes from one member to the next, and at each support along a beam."""
        supported = self.supported.take(self.dofs.at_ends[:, START])
        starts_on_support = supported[:, UY] | supported[:, RZ]
        if len(self.axes):
            starts_on_support |= np.isin(self.dofs.joints[:, START], self.axes.x)
        stretch: Array = self.elements.member + starts_on_support.cumsum()
        return stretch

    def repeated(self, count: int) -> "Discretization":
        """A batch of `count` copies."""
        copy, original = np.divmod(np.arange(count * len(self)), len(self))
        columns = vars(self.elements.take(original))
        columns["member"] += copy * len(self.structure.members)
        columns["dofs"] += copy[:, None] * len(self.restrained)
        joints = self.order.max() + 1
        return replace(
            self,
            elements=Elements(**columns),
            restrained=np.tile(self.restrained, count),
            springs=np.tile(self.springs, count),
            order=(self.order + joints * np.arange(count)[:, None]).ravel(),
            variants=count,
        )

    # Dofs.

    @cached_property
    def dofs(self) -> DofMap:
        at_ends = self.elements.dofs.reshape(-1, 2, PER_JOINT)
        return DofMap(tuple(self.structure.nodes), at_ends, len(self.restrained), self.variants)

    @cached_property
    def supported(self) -> Array:
        """Whether each dof is restrained or has a spring."""
        supported: Array = self.restrained | (self.springs > 0)
        return supported

    @cached_property
    def unused(self) -> Array:
        """Whether each dof has no element and no spring, as the rotation of a node with a hinge on every member."""
        return unused_dofs(self.elements, self.springs)

    @cached_property
    def axes(self) -> SupportAxes:
        """Of the nodes whose dofs run along the axes of an inclined support."""
        return support_axes(self.structure, self.dofs)

    @cached_property
    def directions(self) -> tuple[Array, Array]:
        """The cosine and the sine of each element in the axes of its joints: `(elements, 2)`, or 1 if alike."""
        cos = self.elements.cos[:, None]
        sin = self.elements.sin[:, None]
        if not len(self.axes):
            return cos, sin
        axes_cos, axes_sin = self.axes.at_ends(self.dofs)
        return cos * axes_cos + sin * axes_sin, sin * axes_cos - cos * axes_sin

    @cached_property
    def transformations(self) -> EndTransformations:
        return end_transformations(*self.directions)

    def start_displacements(self, by_dof: Array) -> Array:
        """`(u, w, rotation)` at the start of each element, `(elements, 3)`, from the displacements of the dofs."""
        of_joint = by_dof[self.dofs.at_ends[:, START], None]
        local: Array = (self.transformations.to_local[:, START] @ of_joint)[..., 0]
        return local

    def joint_forces(self, start: Array, end: Array) -> Array:
        """What the elements do to each dof, from `(N, M, V)` at their starts and ends, each `(elements, 3)`."""
        return sum_by_index(self.elements.dofs, self.transformations.forces_on_joints(start, end), len(self.restrained))

    # Geometry.

    @cached_property
    def origins(self) -> list[tuple[float, ...]]:
        """Global x and y of the start of each member."""
        return [self.structure.nodes[line.nodes[0]] for line in self.structure.members.values()]

    @cached_property
    def places(self) -> Array:
        """Global x and y of both ends of each element, `(elements, 2 ends, 2)`."""
        elements = self.elements
        origin = np.array(self.origins)[elements.member % len(self.origins)]
        direction = np.array([elements.cos, elements.sin]).T
        along = np.array([elements.start, elements.start + elements.length]).T
        places: Array = origin[:, None] + along[:, :, None] * direction[:, None]
        return places

    @cached_property
    def rigid(self) -> Array:
        """The transfer matrices `(elements, 6, 7)` of unloaded elements that do not deform."""
        transfer = _UNCHANGED[None].repeat(len(self), axis=0)
        transfer[:, W, ROTATION] = self.elements.length
        transfer[:, STATE_M, STATE_V] = self.elements.length
        return transfer

    @cached_property
    def _distance(self) -> Array:
        """Where each element starts if all are laid end to end."""
        return np.asarray(self.elements.length.cumsum() - self.elements.length)

    def locate(self, member: Array, x: Array) -> tuple[Array, Array]:
        """The element that starts at or runs through each place, and the share of its length up to there."""
        x = packed(x)
        member = packed(member, x.shape, _WHOLE)
        element = np.empty(len(x), int)
        share = np.empty(len(x))
        _locate(
            self.first_element, self.elements.start, self.elements.length, self._distance, member, x, element, share
        )
        return element, share

    # Foundations.

    @cached_property
    def has_foundation(self) -> bool:
        return any_(self.elements.foundation_modulus)

    @cached_property
    def compression_only(self) -> bool:
        """Whether any foundation takes no tension."""
        return any_(self.elements.compression_only)

    def touching(self) -> "Discretization":
        """The same with foundations, supports and bars that never let go, and curves as their first slopes."""
        if self.structure.is_linear and not self.compression_only:
            return self
        elements = replace(self.elements, compression_only=np.zeros(len(self), dtype=bool))
        return replace(self, structure=self.structure.linearised(), elements=elements)

    # Sections and tendons.

    @cached_property
    def is_haunch(self) -> Array:
        """Whether the section changes along each element."""
        return np.asarray(self.elements.sections[:, START] != self.elements.sections[:, END])

    @cached_property
    def haunched(self) -> bool:
        return len(self.catalogue) > 1 and any_(self.is_haunch)

    @cached_property
    def _worked_out(self) -> SectionTable:
        """The catalogue, with its shear areas if they count."""
        return with_shear_areas(self.catalogue) if self.shear_deformation else self.catalogue

    @cached_property
    def has_rigid_ends(self) -> bool:
        return any_(self.elements.is_rigid)

    def sections_at(self, element: Array, share: Array, as_built: bool = False) -> SectionTable:
        """The section at each of these places, with its tendons. In a rigid end it is rigid, unless `as_built`."""
        sections = spread(self._worked_out, self.elements.sections[:, START].take(element))
        if self.haunched:
            low, high = self.elements.shares[element].T
            far_end = self.catalogue.take(self.elements.sections[element, END])
            sections = sections.towards(far_end, change_at(low + share * (high - low), self.elements.bow[element]))
            if self.shear_deformation:
                sections = with_shear_areas(sections)
        if self.absent_parts is not None:  # a rigid end keeps the mass of its section
            sections = weightless(sections, self.absent_parts[:, sections.column.astype(int)])
        if self.has_rigid_ends and not as_built:
            sections = made_rigid(sections, self.elements.is_rigid[element])
        if self.tendon_table is not None:
            sections = self.tendon_table.added_to(sections, self.tendons_at(element, share))
        if self.absent_parts is None:
            return sections
        sections = without_parts(sections, self.absent_parts[:, sections.column.astype(int)])
        return with_own_shear_areas(sections) if self.shear_deformation else sections

    def sections_of_stations(self, first_cell: Array, element: Array, share: Array) -> SectionTable:
        """`sections_at` the stations of a mesh.

        Where no section changes along its element, meshes with as many cells in each element share one table.
        So do most trials of an iteration, whose cracked zones only shift.
        """
        if self.haunched or self.tendon_table is not None:
            return self.sections_at(element, share)
        cells = first_cell.tobytes()
        sections = self._last_sections.get(cells)
        if sections is None:
            self._last_sections.clear()
            sections = self._last_sections[cells] = self.sections_at(element, share)
        return sections

    @cached_property
    def _last_sections(self) -> dict[bytes, SectionTable]:
        return {}

    def tendons_at(self, element: Array, share: Array) -> Array:
        """The rows of the tendon table at these places, `(rows, tendons, places)`."""
        assert self.tendon_table is not None
        start = self.elements.start[element]
        length = self.elements.length[element]
        return self.tendon_table.at(self.elements.member[element], start + share * length, start + length / 2)


def unused_dofs(elements: Elements, springs: Array) -> Array:
    """Whether each dof has no element and no spring."""
    unused: Array = springs == 0
    unused[elements.dofs] = False
    return unused


@ArrayKernel
def _locate(
    first_element: Array,
    start: Array,
    length: Array,
    distance: Array,
    member: Array,
    x: Array,
    elements: Array,
    shares: Array,
) -> None:
    for i in each(len(x)):
        first = first_element[member[i]]
        last = first_element[member[i] + 1] - 1
        element = last_up_to(distance, distance[first] + x[i], first, last)
        at_end = x[i] - start[element] > length[element] * (1 - SAME_PLACE)
        element = element + (at_end & (element < last))
        share = (x[i] - start[element]) / length[element]
        elements[i] = element
        shares[i] = where(share < SAME_PLACE, 0.0, where(share > 1 - SAME_PLACE, 1.0, share))
