"""A solution between its stations: each quantity as a polynomial in every cell.

The forces and strains are the quartics through their stations. The displacements are the exact integrals of those.
"""

import numpy as np

from flexura._core.arrays import Array, absent, common_type, packed
from flexura._core.jit import ArrayKernel
from flexura._core.lazy import cached_property
from flexura._core.loops import each, each_number
from flexura._core.records import record
from flexura._engine.discretization import cells
from flexura._engine.discretization.cells import POINTS, weighted
from flexura._engine.discretization.mesh import BESIDE, Mesh
from flexura._engine.discretization.state_vector import AXIAL, MOMENT, U, W
from flexura._engine.linear.solve import SECTION_ROTATION, Solution

# The quantities of a `Field`, in the order and with the signs of results.
MAIN = ("w", "ux", "uy", "rotation", "N", "V", "M")
QUANTITIES = (*MAIN, "soil_pressure", "curvature")

_TERMS = POINTS + 2  # w is the quartic of the curvature, integrated twice
# The rows of the polynomials: the displacement along the member, and then the `QUANTITIES`.
_U, _W, _UX, _UY, _ROTATION, _N, _V, _M, _SOIL_PRESSURE, _CURVATURE = range(1 + len(QUANTITIES))
_ROUNDING = 1e-11  # of a value, as in `cells.peaks`
_EQUAL = 1e-10  # of their size: of peaks this close, the first counts


# Values at the stations, times each of these, give the terms of their quartic, of its integral, and of that one's.
_INTEGRATION = np.diag(1 / np.arange(1.0, _TERMS), 1)
_QUARTIC = np.pad(cells.COEFFICIENTS, ((0, 0), (0, _TERMS - POINTS)))
_INTEGRAL = _QUARTIC @ _INTEGRATION
_SECOND_INTEGRAL = _INTEGRAL @ _INTEGRATION


@record
class Field:
    """A solution that can be read anywhere. A *place* runs from 0 to 1 within its cell."""

    solution: Solution

    @property
    def mesh(self) -> Mesh:
        return self.solution.mesh

    @cached_property
    def _polynomials(self) -> Array:
        solution = self.solution
        mesh = solution.mesh
        elements = mesh.discretization.elements
        shape = solution.shape
        dtype = common_type(shape, solution.forces)
        shear_strain = absent(2, dtype) if solution.shear_strain is None else solution.shear_strain[None]
        polynomials = np.empty((1 + len(QUANTITIES), len(mesh), _TERMS), dtype)
        _fill_polynomials(
            packed(shape, dtype=dtype),
            packed(solution.total_strains, dtype=dtype),
            packed(shear_strain, dtype=dtype),
            packed(solution.forces, dtype=dtype),
            packed(solution.shear[None], dtype=dtype),
            self._foundation_in_contact(),
            mesh.length,
            mesh.element,
            elements.cos,
            elements.sin,
            polynomials,
        )
        return polynomials

    @property
    def polynomials(self) -> Array:
        """The coefficients of all `QUANTITIES`, `(quantities, cells, terms)`."""
        return self._polynomials[_W:]

    def _foundation_in_contact(self) -> Array:
        """The modulus in each cell. It is exactly zero where the member has lifted off."""
        acting = self.solution.linear_structure.foundation_modulus
        if acting is None:
            return np.zeros(len(self.mesh))
        given = self.mesh.discretization.elements.foundation_modulus[self.mesh.element]
        return np.where(acting[::POINTS] == given, given, 0.0)

    def in_cells(self, cell: Array, place: Array) -> Array:
        """All quantities at places within cells, `(quantities, places)`."""
        return _evaluated(self.polynomials, cell, place)

    def at(self, member: Array, x: Array, before: Array | bool = False) -> Array:
        """All quantities just after each `x`; `before`, or at a member's end, just before."""
        return self.in_cells(*self._locate(member, x, before))

    def moved_at(self, member: Array, x: Array) -> Array:
        """`u` and `w` alone, `(2, places)`."""
        return _evaluated(self._polynomials[: _W + 1], *self._locate(member, x, False))

    def _locate(self, member: Array, x: Array, before: Array | bool) -> tuple[Array, Array]:
        mesh = self.mesh
        element, share = mesh.discretization.locate(member, x)
        if before is False:
            leaning = share + BESIDE
        else:
            ends_previous = before & (share == 0) & (element > mesh.discretization.first_element[member])
            element = element - ends_previous
            share = np.where(ends_previous, 1.0, share)
            leaning = np.maximum(share + np.where(before, -BESIDE, BESIDE), 0.0)
        found = mesh.reader(element, share, leaning)
        return found.cell, found.place

    def member_of(self, cell: Array) -> Array:
        members: Array = self.mesh.members[POINTS * cell]
        return members

    def x_of(self, cell: Array, place: Array) -> Array:
        x: Array = self.mesh.x[POINTS * cell] + place * self.mesh.length[cell]
        return x

    def extremes(self, count: int) -> tuple[Array, Array, Array]:
        """The greatest and least of the first `count` quantities: value, cell and place, `(2, count, variants)`."""
        discretization = self.mesh.discretization
        elements_per_variant = len(discretization) // discretization.variants
        first_cells = self.mesh.first_cell[:-1:elements_per_variant]
        polynomials = self.polynomials[:count]
        values, cell, place = greatest(np.array([polynomials, -polynomials]), first_cells)
        values[1] *= -1
        return values, cell, place


@ArrayKernel
def _fill_polynomials(
    shape: Array,
    strains: Array,
    shear_strain: Array,
    forces: Array,
    shear: Array,
    modulus: Array,
    length: Array,
    element: Array,
    cos: Array,
    sin: Array,
    polynomials: Array,
) -> None:
    """In each cell the displacements start from those of its first station, which has passed any jump."""
    for entry in each_number(_TERMS * len(length)):
        cell = entry // _TERMS
        term = entry - _TERMS * cell
        quartic = _QUARTIC[:, term]
        integral = _INTEGRAL[:, term]
        L = length[cell]
        first = POINTS * cell
        start_rotation = shape[SECTION_ROTATION, first]
        u = (term == 0) * shape[U, first] + L * weighted(strains, 0, cell, integral)
        rotation = (term == 0) * start_rotation - L * weighted(strains, 1, cell, integral)
        w = (term == 0) * shape[W, first] + (term == 1) * L * start_rotation
        w = w - L * L * weighted(strains, 1, cell, _SECOND_INTEGRAL[:, term])
        if len(shear_strain):
            w = w + L * weighted(shear_strain, 0, cell, integral)

        own = element[cell]
        polynomials[_U, cell, term] = u
        polynomials[_W, cell, term] = w
        polynomials[_UX, cell, term] = cos[own] * u + sin[own] * w
        polynomials[_UY, cell, term] = sin[own] * u - cos[own] * w
        polynomials[_ROTATION, cell, term] = -rotation
        polynomials[_N, cell, term] = weighted(forces, AXIAL, cell, quartic)
        polynomials[_V, cell, term] = weighted(shear, 0, cell, quartic)
        polynomials[_M, cell, term] = weighted(forces, MOMENT, cell, quartic)
        polynomials[_SOIL_PRESSURE, cell, term] = modulus[cell] * w
        polynomials[_CURVATURE, cell, term] = weighted(strains, 1, cell, quartic)


def _evaluated(polynomials: Array, cell: Array, place: Array) -> Array:
    values = np.empty((len(polynomials), cell.size), polynomials.dtype)
    _evaluate(polynomials, cell.ravel(), packed(np.asarray(place), cell.shape).ravel(), values)
    return values.reshape(len(polynomials), *cell.shape)


@ArrayKernel
def _evaluate(polynomials: Array, cell: Array, place: Array, values: Array) -> None:
    """By Horner's rule."""
    for row in each(len(values)):
        for i in each(len(cell)):
            value = polynomials[row, cell[i], _TERMS - 1]
            for term in range(_TERMS - 2, -1, -1):
                value = value * place[i] + polynomials[row, cell[i], term]
            values[row, i] = value


def greatest(polynomials: Array, first_cells: Array) -> tuple[Array, Array, Array]:
    """The peak of polynomials `(..., cells, terms)` in each run of cells: its value, cell and place, `(..., runs)`.

    The runs start at `first_cells`. Of equal peaks, the first counts.
    """
    *shape, count, terms = polynomials.shape
    polynomials = polynomials.reshape(-1, count, terms)
    run_of_cell = first_cells.searchsorted(np.arange(count), side="right") - 1

    def highest(by_cell: Array) -> Array:
        return np.maximum.reduceat(by_cell, first_cells, axis=-1)

    # A polynomial stays within its Bernstein coefficients, of which the first and last are its values at the ends.
    hull = (cells.hull(terms) @ polynomials.reshape(-1, terms).T).reshape(terms, -1, count)
    values = np.maximum(hull[0], hull[-1])
    size = highest(np.abs(values))

    def just_below(by_run: Array) -> Array:
        return np.asarray(by_run - _EQUAL * np.maximum(size, np.abs(by_run)))[:, run_of_cell]

    # Only the cells whose hull reaches the best value at any end or middle are searched.
    at_middles = polynomials @ 0.5 ** np.arange(terms)
    ceiling = hull.max(axis=0)
    hopeless = ceiling < just_below(highest(np.maximum(values, at_middles)))
    # A cell whose hull stays below one of its ends has its peak there.
    noise = _ROUNDING * np.abs(values)
    hopeful = ~(hopeless | (ceiling <= values + noise))
    places = (hull[-1] > hull[0] + noise).astype(float)
    values[hopeful], places[hopeful] = cells.peaks(polynomials[hopeful])

    best = highest(values)
    candidates = np.where(values >= just_below(best), np.arange(count), count - 1)
    cell = np.minimum.reduceat(candidates, first_cells, axis=-1)
    place = places[np.arange(len(places))[:, None], cell]
    return best.reshape(*shape, -1), cell.reshape(*shape, -1), place.reshape(*shape, -1)
