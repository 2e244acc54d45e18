"""A linear structure whose stiffness falls as one parameter `mu` grows: a frequency squared, or a load factor."""

import math
from collections.abc import Callable
from dataclasses import field

import numpy as np

from flexura._core.arrays import Array, any_, ranks
from flexura._core.errors import Fault, InputError
from flexura._core.lazy import cached_property, changed
from flexura._core.records import record
from flexura._engine.discretization.cells import POINTS
from flexura._engine.discretization.discontinuities import Points
from flexura._engine.discretization.elements import MAX_ELEMENTS
from flexura._engine.discretization.mesh import Mesh
from flexura._engine.discretization.state_vector import AXIAL, MOMENT
from flexura._engine.discretization.subdivision import divided, moved
from flexura._engine.linear.structure import Geometry, LinearStructure
from flexura._engine.nonlinear.options import NORMAL, SolverOptions

# A simply supported element with all its mass m and flexibility f at midspan has omega**2 = 16 / (m f L**2), and
# buckles at N = 4 / (f L). Any other distribution, and clamped ends, give more. An element is short below these.
_VIBRATION_BOUND = 8.0
_BUCKLING_BOUND = 1.5
_PHASE_AT_BOUND = 1.7  # rad: about the most of a wave in a uniform element that meets those bounds
_UNEVEN = 1.1  # times as many parts for an element with cracks or hinges, which seldom fall evenly among them
_MANY_PARTS = 32  # an element that asks for more may owe that to one soft crack, ...
_FIRST_PARTS = 16  # ... so it is cut into these first, and only the part with the crack is cut again
_SHORTEST_ELEMENT = 1e-7  # of the span
# Mass on an element's shear flexibility c has omega**2 of at least 1 / (m c), and rotary mass j at least 1 / (j f).
_SHEAR_BOUND = 0.5
_LEAST_SHEAR_STIFFNESS = 1e-6  # of GAs: what an axial force is taken to leave at least, in sizing the elements


@record
class Masses:
    per_length: Array
    """At each station, in kg/m."""
    places: Points
    at_places: Array
    """The point masses, in kg."""
    rotary: Array | None = None
    """The rotary mass per length at each station, in kg·m, if it counts."""

    def carried(self, onto: Callable[[Array], Array]) -> "Masses":
        """The same on a finer mesh; `onto` is from `Mesh.onto`."""
        rotary = None if self.rotary is None else onto(self.rotary)
        return changed(self, per_length=onto(self.per_length), rotary=rotary)

    def any(self) -> bool:
        return any_(self.per_length) or len(self.at_places) > 0


@record
class Eigenproblem:
    """At a parameter `mu`, the masses vibrate at `omega**2 = mu`, and the axial force is `axial + mu * growing`.

    Vibration has `masses`, and buckling has `growing`. Axial forces are given at the stations, in N.
    """

    linear_structure: LinearStructure
    masses: Masses | None = None
    axial: Array | None = None
    growing: Array | None = None
    options: SolverOptions = field(default=NORMAL, kw_only=True)

    @property
    def mesh(self) -> Mesh:
        return self.linear_structure.mesh

    @property
    def bending_flexibility(self) -> Array:
        """`1 / EI` at each station."""
        return np.asarray(self.linear_structure.flexibility[MOMENT, MOMENT])

    @cached_property
    def _mass(self) -> Array:
        """`(2, n)`: the mass per length, and the point mass at each station."""
        count = len(self.mesh.elements)
        mass = np.zeros((2, count))
        if self.masses is not None:
            mass[0] = self.masses.per_length
            if len(self.masses.places):
                mass[1] = np.bincount(self.masses.places.stations(self.mesh), self.masses.at_places, count)
        return mass

    @cached_property
    def station_masses(self) -> Array:
        """The mass that each station stands for in an integral, in kg."""
        per_length, at_stations = self._mass
        return np.asarray(per_length * self.mesh.weights + at_stations)

    @property
    def rotary_mass(self) -> Array | None:
        """Per length at each station, if it counts."""
        return None if self.masses is None else self.masses.rotary

    @cached_property
    def energy_weights(self) -> Array:
        """`(4, n)`: the weights of the squares of a `Solution.shape` in the energy that `mu` multiplies."""
        weights = np.zeros((4, len(self.mesh.elements)))
        of_u, of_w, of_slope, of_rotation = weights
        of_u[:] = of_w[:] = self.station_masses
        if self.growing is not None:
            of_slope[:] = -self.growing * self.mesh.weights
        if self.rotary_mass is not None:
            of_rotation[:] = self.rotary_mass * self.mesh.weights
        return weights

    @cached_property
    def shear_limit(self) -> float:
        """The `mu` at which some compression reaches `GAs`. Ever shorter buckles crowd there, and none lies above."""
        shearing = self.linear_structure.shearing
        if shearing is None:
            return math.inf
        left = shearing.stiffness_left(self.axial_force(0.0))
        if left.min() <= 0:
            return 0.0
        if self.growing is None:
            return math.inf
        fastest_loss = float((-self.growing * shearing.flexibility / left).max())
        return 1 / fastest_loss if fastest_loss > 0 else math.inf

    def axial_force(self, mu: float) -> Array:
        N = np.zeros(len(self.mesh.elements)) if self.axial is None else self.axial
        return N if self.growing is None else N + mu * self.growing

    def at(self, mu: float) -> LinearStructure:
        """The structure with the inertia and the axial force of this parameter."""
        inertia = None if self.masses is None else -mu * self._mass
        has_axial_force = self.axial is not None or self.growing is not None
        geometry = Geometry(self.axial_force(mu)) if has_axial_force else None
        rotary_inertia = None if self.rotary_mass is None else -mu * self.rotary_mass
        return self.linear_structure.with_effects(inertia, rotary_inertia, geometry)

    def cut(self, element: Array, share: Array) -> "Eigenproblem":
        """The same with more cell edges."""
        mesh = self.mesh.cut(element, share)
        if mesh is self.mesh:
            return self
        onto = self.mesh.onto(mesh)
        return changed(
            self,
            linear_structure=self.linear_structure.on(mesh),
            masses=None if self.masses is None else self.masses.carried(onto),
            axial=None if self.axial is None else onto(self.axial),
            growing=None if self.growing is None else onto(self.growing),
        )

    def short_against(self, mu: float, shortest: float = _SHORTEST_ELEMENT) -> "Eigenproblem":
        """The same with elements so short that none, clamped at both ends, has a root of its own up to `mu`.

        The count of Wittrick and Williams then needs no term for the elements themselves. No element is made
        shorter than `shortest` times its span. The cells are cut short against the waves too.
        """
        eigenproblem = self
        while True:
            elements = eigenproblem.mesh.discretization.elements
            overlength = eigenproblem._overlength(mu)
            if overlength.max() <= 1:
                return eigenproblem._with_short_cells(overlength * _PHASE_AT_BOUND)
            is_uneven = np.bincount(eigenproblem.linear_structure.points.element, minlength=len(overlength)) > 0
            wanted = np.ceil(np.where(is_uneven & (overlength > 1), _UNEVEN * overlength, overlength))
            most_parts = np.floor(elements.length / elements.span / shortest)
            parts = np.maximum(np.minimum(wanted, most_parts), 1)
            if parts.sum() > MAX_ELEMENTS:
                cause = f"reaches waves so short that they pass the limit of {MAX_ELEMENTS} elements"
                raise InputError([Fault((), cause)])
            if (parts == 1).all():
                return eigenproblem._with_short_cells(np.minimum(overlength, 1.0) * _PHASE_AT_BOUND)
            eigenproblem = eigenproblem._divided(np.where(parts > _MANY_PARTS, _FIRST_PARTS, parts).astype(int))

    def _overlength(self, mu: float) -> Array:
        """The length of each element over the greatest that is sure to have no root up to `mu`."""
        mesh = self.mesh
        structure = self.linear_structure
        length = mesh.discretization.elements.length
        flexibility = self.bending_flexibility * mesh.weights
        if len(structure.points):
            flexibility = flexibility + structure.at_points(structure.points.flexibility[MOMENT, MOMENT])
        bending_flexibility = mesh.by_element(np.abs(flexibility))

        in_buckling = np.zeros(len(length))
        if self.axial is not None or self.growing is not None:
            force_at_stations = self._bending_force(0.0)
            if self.growing is not None:
                force_at_stations = np.maximum(force_at_stations, self._bending_force(mu))
            force = np.maximum.reduceat(force_at_stations, POINTS * mesh.first_cell[:-1])
            in_buckling = np.sqrt(force * bending_flexibility * length / _BUCKLING_BOUND)
        if self.masses is None:
            return in_buckling

        # The gap of a slack bar does not count: each half, held at its own end, is within the bound.
        axial_flexibility = mesh.by_element(np.abs(structure.flexibility[AXIAL, AXIAL]) * mesh.weights)
        mass = mesh.by_element(self.station_masses)
        in_bending = (mu * mass * bending_flexibility * length**2 / _VIBRATION_BOUND) ** 0.25
        if structure.shearing is not None or self.rotary_mass is not None:
            # Compliances add (Dunkerley). That of bending goes with the length to the fourth, these with its square.
            squared = mu * self._shear_and_rotary_compliance(mass, bending_flexibility) / _SHEAR_BOUND
            in_bending = np.sqrt(squared / 2 + np.hypot(squared / 2, in_bending**2))
        in_extension = (mu * mass * axial_flexibility) ** 0.5
        return np.asarray(np.maximum(np.maximum(in_bending, in_extension), in_buckling))

    def _shear_stiffness_left(self, mu: float) -> Array | float:
        shearing = self.linear_structure.shearing
        if shearing is None:
            return 1.0
        return np.maximum(shearing.stiffness_left(self.axial_force(mu)), _LEAST_SHEAR_STIFFNESS)

    def _bending_force(self, mu: float) -> Array:
        """The size of the axial force that would bend a member with no shear strain into the same waves."""
        return np.asarray(np.abs(self.axial_force(mu)) / self._shear_stiffness_left(mu))

    def _shear_and_rotary_compliance(self, mass: Array, bending_flexibility: Array) -> Array:
        """The most that shear and rotary mass add to `1 / omega**2` of each element, from its mass and flexibility."""
        mesh = self.mesh
        shearing = self.linear_structure.shearing
        compliance = np.zeros(len(mass))
        if shearing is not None:
            compliance += mass * mesh.by_element(shearing.flexibility / self._shear_stiffness_left(0.0) * mesh.weights)
        if self.rotary_mass is not None:
            compliance += bending_flexibility * mesh.by_element(self.rotary_mass * mesh.weights)
        return compliance

    def _divided(self, parts: Array) -> "Eigenproblem":
        """The same with each element divided into so many equal ones."""
        element, rank = ranks(parts)
        share = rank / parts[element]
        cut = self.cut(element, share)
        starts_an_element = np.zeros(len(cut.mesh) + 1, dtype=bool)
        starts_an_element[cut.mesh.station_at(element, share) // POINTS] = True
        mesh = divided(cut.mesh, starts_an_element[:-1])

        structure = changed(cut.linear_structure, mesh=mesh, points=moved(cut.linear_structure.points, cut.mesh, mesh))
        masses = None if cut.masses is None else changed(cut.masses, places=moved(cut.masses.places, cut.mesh, mesh))
        return changed(cut, linear_structure=structure, masses=masses)

    def _with_short_cells(self, phases: Array) -> "Eigenproblem":
        """`phases` are how much of a wave each element holds, in rad."""
        mesh = self.mesh
        wanted = np.ceil(phases[mesh.element] * mesh.width / self.options.phase_per_cell)
        if wanted.max() <= 1:
            return self
        return self.cut(*mesh.even_places(np.maximum(wanted, 1).astype(int)))
