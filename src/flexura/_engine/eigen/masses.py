"""The mass of a structure: its sections, its point masses, and loads that count as mass."""

import math

import numpy as np

from flexura._core.arrays import Array, any_
from flexura._core.errors import MechanismError
from flexura._core.units import GRAVITY
from flexura._engine.discretization.discontinuities import NO_POINTS, Points, turning
from flexura._engine.discretization.dofs import END, PER_JOINT, START, TRANSLATIONS, UX, UY
from flexura._engine.discretization.elements import Discretization
from flexura._engine.discretization.loads import Loading
from flexura._engine.eigen.eigenproblem import Eigenproblem, Masses
from flexura._engine.linear.kinematics import free_motions
from flexura._engine.linear.structure import LinearStructure
from flexura._validation import fault

_ROUNDING = 1e-6  # kg, or kg/m: a mass may be negative by so much
_MASSLESS = 1e-8  # of the root of the total mass: a rigid motion that moves less moves none
_DIGITS = 9  # point masses whose places in an element agree to so many are one


def with_masses(structure: LinearStructure, weights: Loading) -> tuple[LinearStructure, Masses]:
    """The structure with a cell edge wherever the mass jumps, and its masses. Of `weights`, what points down counts."""
    discretization = structure.mesh.discretization
    has_weights = weights.spread or weights.points or any_(weights.nodal)
    if not (has_weights or discretization.structure.masses):
        return structure.on(structure.mesh), Masses(structure.mesh.sections.mass, NO_POINTS, np.zeros(0))
    places, at_places = _point_masses(discretization, weights)
    mesh = structure.mesh.cut(*weights.edges()).cut(places.element, places.share)
    spread = weights.intensities(mesh)
    cos = discretization.elements.cos[mesh.elements]
    sin = discretization.elements.sin[mesh.elements]
    per_length = mesh.sections.mass + (cos * spread.across - sin * spread.along) / GRAVITY
    if min(per_length.min(), at_places.min(initial=0.0)) < -_ROUNDING:
        raise fault("has loads that point upward, which would be a negative mass", "mass_loads")
    return structure.on(mesh), Masses(per_length, places.take(at_places > 0), at_places[at_places > 0])


def _point_masses(discretization: Discretization, weights: Loading) -> tuple[Points, Array]:
    """Their places and sizes. A mass on a node is put at the end of a member there."""
    structure = discretization.structure
    node_weights = -weights.nodal[discretization.dofs.of_nodes[0, :, UY]]
    on_nodes = dict(zip(structure.nodes, (node_weights / GRAVITY).tolist(), strict=True))
    rows: list[tuple[float, float, float]] = []  # member, x and mass
    for mass in structure.masses:
        if mass.node is None:
            rows.append((structure.numbers[mass.member], mass.x or 0.0, mass.mass))
        else:
            on_nodes[mass.node] += mass.mass
    for node, size in on_nodes.items():
        if size:
            rows.append((*_place_of_node(discretization, node), size))
    for member, x, along, across, _ in weights.points:
        cos, sin = structure.members[discretization.member_names[int(member)]].direction
        rows.append((member, x, (cos * across - sin * along) / GRAVITY))
    members, distances, sizes = np.array(rows).reshape(-1, 3).T
    return turning(*discretization.locate(members.astype(int), distances)), sizes


def _place_of_node(discretization: Discretization, node: str) -> tuple[int, float]:
    """A member at the node, and the node's x along it."""
    elements = discretization.elements
    element, end = np.argwhere(discretization.dofs.joints == discretization.dofs.of_node(node)[UX])[0]
    return int(elements.member[element]), float(elements.start[element] + end * elements.length[element])


def count_modes(discretization: Discretization, masses: Masses) -> float:
    """Infinite, unless all the mass is at points. Then there is one for each direction in which a mass can move."""
    if any_(masses.per_length) or (masses.rotary is not None and masses.rotary.any()):
        return np.inf
    element = masses.places.element
    share = masses.places.share
    inside = (share > 0) & (share < 1)
    places_inside = np.unique((element + share)[inside].round(_DIGITS))
    end = np.where(share == 1, END, START)
    translations = np.unique(discretization.dofs.at_ends[element, end, TRANSLATIONS][~inside])
    return 2 * len(places_inside) + int((~discretization.restrained[translations]).sum())


def count_rigid_motions(eigenproblem: Eigenproblem) -> int:
    """How many motions deform nothing. Raises if one of them moves no mass either, as it then has no frequency."""
    mesh = eigenproblem.mesh
    at_ends = free_motions(mesh.discretization.touching()).ends
    count = int(at_ends.shape[-1])
    if not count:
        return 0
    at_ends = at_ends.reshape(len(at_ends), 2, PER_JOINT, count)
    at_start = at_ends[mesh.elements, START, TRANSLATIONS]
    at_end = at_ends[mesh.elements, END, TRANSLATIONS]
    translations = at_start + mesh.shares[:, None, None] * (at_end - at_start)
    mass = eigenproblem.station_masses
    weighted = (translations * np.sqrt(mass)[:, None, None]).reshape(-1, count)
    if np.linalg.svd(weighted, compute_uv=False).min() <= _MASSLESS * math.sqrt(mass.sum()):
        raise MechanismError("a part that has no mass can move with nothing to resist; add a support or a mass")
    return count
