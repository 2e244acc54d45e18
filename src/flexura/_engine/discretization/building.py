"""From a structure to its `Discretization`: the members are cut into elements, and the dofs are numbered."""

import math
from bisect import bisect_right
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from flexura._core.arrays import Array
from flexura._core.errors import Fault, InputError
from flexura._engine.discretization.dofs import DofNumbering, slice_of_node
from flexura._engine.discretization.elements import MAX_ELEMENTS, SAME_PLACE, Discretization, Elements, unused_dofs
from flexura._engine.discretization.tendons import tabulate_tendons, tendon_breaks
from flexura._model.structure import Line, Structure
from flexura._model.supports import stiffnesses
from flexura._sections.section import Section
from flexura._sections.shear import with_shear_areas
from flexura._sections.table import SectionTable
from flexura._sections.tabulation import tabulate


def discretize(structure: Structure, shear_deformation: bool = False) -> Discretization:
    """Cut the members into elements, and number the dofs."""
    sections = structure.sections()
    catalogue = tabulate(sections)
    numbering = DofNumbering(list(structure.nodes))
    elements = _elements_of(structure, sections, catalogue, numbering, shear_deformation)
    restrained, springs = support_arrays(structure, len(numbering.joint_of_dof))
    order = numbering.along_band(elements.dofs, structure.is_beam, restrained)
    if not structure.is_beam or structure.line(None).hinges:
        restrained |= unused_dofs(elements, springs)  # there is no equation to solve them from

    tendon_table = None
    if structure.tendons:
        tendon_table = tabulate_tendons(structure, elements.member, elements.start, elements.length)
    return Discretization(
        structure,
        catalogue,
        elements,
        restrained,
        springs,
        order,
        tendon_table=tendon_table,
        shear_deformation=shear_deformation,
    )


def support_arrays(structure: Structure, dof_count: int) -> tuple[Array, Array]:
    """By dof: whether a support restrains it, and the stiffness of its spring."""
    restrained = [False] * dof_count
    springs = np.zeros(dof_count)
    for number, node in enumerate(structure.nodes):
        support = structure.supports.get(node)
        if support is None:
            continue
        own = slice_of_node(number)
        restrained[own] = structure.holds(node)
        if support.kx or support.ky or support.kr:
            springs[own] = stiffnesses(support)
    return np.array(restrained), springs


# The part of a member that becomes one element: its start and end, the length of its span, and the node at its end.
_Stretch = tuple[float, float, float, str | None]


def _elements_of(
    structure: Structure,
    sections: list[Section],
    catalogue: SectionTable,
    numbering: DofNumbering,
    shear_deformation: bool,
) -> Elements:
    column_of = {id(section): column for column, section in enumerate(sections)}
    breaks = tendon_breaks(structure)
    rows = []
    for member, (name, line) in enumerate(structure.members.items()):
        cos, sin = line.direction
        modulus = line.foundation.k if line.foundation else 0.0
        compression_only = line.foundation is not None and not line.foundation.tension
        longest = math.inf
        if modulus:  # on an element longer than the elastic length, the transfer matrix would lose digits
            _, _, EI = catalogue.gross.tolist()
            least_EI = min(EI[column_of[id(section)]] for section in line.sections())
            longest = (4 * least_EI / modulus) ** 0.25
            if shear_deformation:
                longest = min(longest, _elastic_length_in_shear(line, modulus))
        start_face, end_face = line.faces
        stretches = _stretches(line, longest, breaks.get(name, []))
        segments = line.segments
        for (start, end, span, _), dofs in zip(stretches, _end_dofs(line, stretches, numbering), strict=True):
            segment = segments[0] if len(segments) == 1 else line.segment_at((start + end) / 2)
            columns = (column_of[id(segment.section)], column_of[id(segment.section_end)])
            shares = (segment.share_at(start), segment.share_at(end))
            is_rigid = not start_face < (start + end) / 2 < end_face
            place = (member, start, end - start, span, cos, sin)
            rows.append((*place, dofs, columns, shares, segment.bow, modulus, compression_only, is_rigid))
    return Elements(*map(np.array, zip(*rows, strict=True)))


def _elastic_length_in_shear(line: Line, modulus: float) -> float:
    """`sqrt(2 GAs / k)` of the member's softest section."""
    flexibility = float(with_shear_areas(tabulate(list(line.sections()))).shear_flexibility.max())
    return math.sqrt(2 / (modulus * flexibility)) if flexibility else math.inf


def _stretches(line: Line, longest: float, more_breaks: list[float]) -> list[_Stretch]:
    """A member cut at its nodes, hinges, segments, faces and `more_breaks`, in stretches of at most the `longest`."""
    if line.length / longest > MAX_ELEMENTS:
        cause = f"is so stiff for its member that it passes the limit of {MAX_ELEMENTS} elastic lengths"
        raise InputError([Fault(("foundation",), cause)])
    spans = zip(line.stops, line.stops[1:], line.nodes[1:], strict=False)
    if longest == math.inf and len(line.segments) == 1 and not (more_breaks or line.hinges or any(line.rigid)):
        return [(float(start), end, float(end - start), node) for start, end, node in spans]

    breaks = sorted({*more_breaks, *line.hinges, *line.faces, *(segment.start for segment in line.segments)})
    slack = SAME_PLACE * line.length
    stretches = []
    for start, end, node in spans:
        inside = breaks[bisect_right(breaks, start) : bisect_right(breaks, end - slack)]
        edges = [float(start)]
        for x in [*inside, end]:
            length = x - edges[-1]
            if length > slack:
                parts = max(1, math.ceil(length / longest))
                edges += [x - length * part / parts for part in reversed(range(parts))]
        stretches += [(low, high, float(end - start), node if high == end else None) for low, high in pairwise(edges)]
    return stretches


def _end_dofs(line: Line, stretches: list[_Stretch], numbering: DofNumbering) -> Iterator[list[int]]:
    """The six dofs of each stretch. A hinge inside a member belongs to the element that ends there."""
    hinges = sorted([min(max(x, 0.0), line.length) for x in line.hinges])
    joint = numbering.of_node[line.nodes[0]]
    for start, end, _, end_node in stretches:
        at_start = joint
        joint = numbering.add_joint() if end_node is None else numbering.of_node[end_node]
        at_end = joint
        if hinges and start == 0 and _is_among(0.0, hinges, SAME_PLACE * line.length):
            at_start = numbering.add_hinge(at_start)
        if hinges and _is_among(end, hinges, SAME_PLACE * line.length):
            at_end = numbering.add_hinge(at_end)
        yield at_start + at_end


def _is_among(x: float, rising: list[float], slack: float) -> bool:
    index = bisect_right(rising, x + slack) - 1
    return index >= 0 and rising[index] >= x - slack
