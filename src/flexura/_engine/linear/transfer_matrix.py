"""The transfer matrix of each element: its state `(u, w, rotation, N, M, V)` at the end, from that at the start.

Statics gives the forces along the element, the flexibilities give the strains, and their integrals give the
displacements. The matrices are `(elements, 6, 7)`; the last column is the effect of the loads.
See docs/theory/member.md.
"""

from typing import NamedTuple

from flexura._core.arrays import Array, packed
from flexura._core.jit import ArrayKernel, part
from flexura._core.loops import Index, Number, add_at, each, not_negative
from flexura._engine.discretization.loads import IMPOSED_CURVATURE, IMPOSED_STRAIN, IMPOSED_STRAINS, Action
from flexura._engine.discretization.state_vector import (
    AXIAL,
    LOAD,
    MOMENT,
    ROTATION,
    SHEAR,
    STATE_M,
    STATE_N,
    STATE_V,
    U,
    W,
)
from flexura._engine.linear.series import rigid_transfer, summed_series
from flexura._engine.linear.structure import LinearStructure, Tangents, strains_by_forces


def transfer_matrices(structure: LinearStructure, action: Action) -> tuple[Array, Array | None]:
    """The matrices, and the force basis if the forces follow the displacements.

    The force basis `(3, 7, n)` is `(N, M, V)` at the stations for a unit of each entry of the state at the start.
    """
    if not structure.forces_follow_displacements:
        return _by_statics(structure, action), None
    return summed_series(structure, action)


def _by_statics(structure: LinearStructure, action: Action) -> Array:
    """Where `M(x) = M0 + V0 * x + Mq(x)`, each entry is one sum over the stations."""
    mesh = structure.mesh
    points = structure.points
    dtype = structure.number_type(action.along, action.ends)
    transfer = rigid_transfer(mesh, action, dtype)
    along = packed(action.along, (IMPOSED_STRAINS.stop, len(mesh.elements)), dtype)
    places = _Places(mesh.elements, mesh.weights, mesh.reach, mesh.remaining)
    _add_stations(places, structure.tangents(dtype), along, transfer)
    if len(points):
        count = len(points)
        flexibility = packed(points.flexibility, (2, 2, count), dtype)
        opening = packed(points.opening, (2, count), dtype)
        _add_points(places, structure.stations, flexibility, opening, packed(points.slip, (count,)), along, transfer)
    return transfer


class _Places(NamedTuple):
    """Where the stations lie, as in a `Mesh`."""

    elements: Array
    weights: Array
    reach: Array
    remaining: Array


@ArrayKernel
def _add_stations(places: _Places, tangents: Tangents, along: Array, transfer: Array) -> None:
    """Each station extends and bends by its strains times its weight."""
    f = tangents.flexibility
    for i in each(len(places.weights)):
        at = _place_of(places, i)
        weight = places.weights[i]
        _add_deformation(transfer, at, STATE_N, weight * f[0, AXIAL, i], weight * f[1, AXIAL, i])
        _add_deformation(transfer, at, STATE_M, weight * f[0, MOMENT, i], weight * f[1, MOMENT, i])

        strain, curvature = strains_by_forces(tangents, i, 0.0, places.reach[i], 1.0)
        _add_deformation(transfer, at, STATE_V, weight * strain, weight * curvature)

        strain, curvature = strains_by_forces(tangents, i, along[AXIAL, i], along[MOMENT, i], along[SHEAR, i])
        strain = strain + tangents.offset[0, i] + along[IMPOSED_STRAIN, i]
        curvature = curvature + tangents.offset[1, i] + along[IMPOSED_CURVATURE, i]
        _add_deformation(transfer, at, LOAD, weight * strain, weight * curvature)

        if len(tangents.shear_flexibility):
            by_load = tangents.shear_flexibility[i] * along[SHEAR, i] + tangents.shear_offset[i]
            add_at(transfer[:, W, STATE_V], places.elements[i], weight * tangents.shear_flexibility[i])
            add_at(transfer[:, W, LOAD], places.elements[i], weight * by_load)


@ArrayKernel
def _add_points(
    places: _Places, stations: Array, f: Array, opening: Array, slip: Array, along: Array, transfer: Array
) -> None:
    """Each point opens by its flexibility `f` times the forces at its station."""
    for point in each(len(stations)):
        i = stations[point]
        at = _place_of(places, i)
        reach = places.reach[i]
        _add_deformation(transfer, at, STATE_N, f[0, AXIAL, point], f[1, AXIAL, point])
        _add_deformation(transfer, at, STATE_M, f[0, MOMENT, point], f[1, MOMENT, point])
        _add_deformation(transfer, at, STATE_V, f[0, MOMENT, point] * reach, f[1, MOMENT, point] * reach)

        N = along[AXIAL, i]
        M = along[MOMENT, i]
        extension = f[0, AXIAL, point] * N + f[0, MOMENT, point] * M + opening[0, point]
        kink = f[1, AXIAL, point] * N + f[1, MOMENT, point] * M + opening[1, point]
        _add_deformation(transfer, at, LOAD, extension, kink)
        add_at(transfer[:, W, LOAD], places.elements[i], slip[point])


@part
def _place_of(places: _Places, i: Index) -> tuple[Index, Number]:
    """A station's element, and the distance to the end of that."""
    return not_negative(places.elements[i]), places.remaining[i]


@part
def _add_deformation(transfer: Array, at: tuple[Index, Number], cause: int, extension: Number, kink: Number) -> None:
    """Add to a column what an extension and a kink at a station do at the element's end. Sagging turns it upward."""
    element, remaining = at
    add_at(transfer[:, U, cause], element, extension)
    add_at(transfer[:, W, cause], element, -kink * remaining)
    add_at(transfer[:, ROTATION, cause], element, -kink)
