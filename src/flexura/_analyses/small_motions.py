"""What the analyses of small motions share: the stiffness of a small unloading and reloading, and the mass."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Self

import numpy as np

from flexura._analyses.advice.floating import has_no_sure_contact
from flexura._analyses.base import Factors, Scope
from flexura._analyses.load_step import carry, motions_of
from flexura._analyses.loaded import Loaded
from flexura._analyses.shear import faults_of_missing, rotary_warnings
from flexura._core.arrays import Array
from flexura._core.errors import Fault, InstabilityError, MechanismError
from flexura._engine.discretization.elements import Discretization
from flexura._engine.discretization.loads import Loading, loading_of
from flexura._engine.eigen.eigenproblem import Eigenproblem
from flexura._engine.eigen.masses import with_masses
from flexura._engine.eigen.wittrick_williams import is_past_critical
from flexura._engine.linear.kinematics import refuse_loose_load, refuse_mechanism
from flexura._engine.linear.solve import solve
from flexura._engine.linear.structure import LinearStructure
from flexura._engine.links.failure import in_words
from flexura._engine.links.state import LinkState
from flexura._engine.nonlinear.sharpening import sharpened
from flexura._laws.registry import section_law
from flexura._model.loads import SelfWeight
from flexura._sections.section import Generic

NO_MASS = (
    "needs mass, and the structure has none; give its sections a mass or a density, or add [[masses]] or mass_loads"
)

_LONG_TERM_KEYS = ("creep_coefficient", "shrinkage", "sustained")
_ROUNDING = 1e-9  # of the largest force: a smaller axial force is noise, and must not count as compression


class Small(Loaded):
    """An analysis of small motions about the uncracked structure, or about the state that a static analysis left."""

    def _faults(self, scope: Scope) -> Iterator[Fault]:
        yield from super()._faults(scope)
        if self.after is None and section_law(self).remembers:
            yield Fault(("law",), "has no stiffness until a load has acted; name a static analysis in 'after'")

    def _settings(self, scope: Scope) -> Self:
        """A small motion is a quick one, so the creep of an earlier analysis is not taken over."""
        if self.after is None:
            return self
        own = {key: getattr(self, key) for key in _LONG_TERM_KEYS}
        return super()._settings(scope).model_copy(update=own)

    def _keys_not_inherited(self) -> tuple[str, ...]:
        return ()

    def _linear_structure(
        self, scope: Scope, may_move: bool = False, loads: Mapping[str, float] | None = None
    ) -> tuple[LinearStructure, list[str]]:
        """The linear structure that a small motion meets, and the warnings so far.

        Without `after`, the `loads` that give the axial forces also say what has lifted off or is slack.
        """
        state, warnings = self._start(scope, may_move)
        if scope.discretization.structure.has_gaps:
            if self.after is None and loads:
                refuse_mechanism(scope.motions)
                problem, before = state.step(loading_of(state.problem.mesh.discretization, loads))
                state = carry(scope, problem, before, state)
            warnings.append(_state_of_gaps(state.links, self.after))
        if self.after is None and scope.discretization.compression_only:
            warnings.append(
                "the foundation is taken as touching everywhere; name a static analysis in 'after' for its real contact"
            )
        structure = sharpened(state).small_steps()
        if self.after is not None and scope.discretization.compression_only and state.solution is not None:
            unpressed = has_no_sure_contact(state.solution)
            if unpressed.any():
                structure = _touching_everywhere(structure, unpressed)
                warnings.append(
                    f"after '{self.after}' nothing presses the structure onto its foundation, which is taken as "
                    "touching everywhere; leave its weight on in the last step"
                )
        return structure, warnings


class Vibrating(Small):
    """An analysis of small motions in which the mass counts."""

    mass_loads: Factors | None = None
    """Load cases, with their factors, whose weight moves with the structure, such as finishes.

    They add to the mass of the sections and to the point masses. Self-weight among them is not counted twice.
    By default no load counts as mass.
    """
    rotary_inertia: bool = False
    """Whether the sections resist being turned by their own mass, with or without `shear_deformation`.

    A generic section needs `rotary_mass`. Point masses and `mass_loads` have none.
    """

    def _faults(self, scope: Scope) -> Iterator[Fault]:
        yield from super()._faults(scope)
        yield from scope.case_faults(self.mass_loads, "mass_loads")
        if self.rotary_inertia:
            yield from faults_of_missing(scope, "rotary_inertia", "rotary_mass")

    def _eigenproblem(self, scope: Scope, axial_loads: Mapping[str, float] | None) -> tuple[Eigenproblem, list[str]]:
        """The structure with its mass and the axial forces of `axial_loads`, and the warnings so far."""
        structure, warnings = self._linear_structure(scope, may_move=True, loads=axial_loads)
        discretization = structure.mesh.discretization
        if axial_loads:
            structure = cut_at_loads(structure, axial_loads)
        structure, masses = with_masses(structure, self._weights(discretization))
        if masses.any():
            warnings += _massless_sections(scope)
        if self.rotary_inertia:
            masses = replace(masses, rotary=structure.mesh.sections.rotary_mass)
            warnings += rotary_warnings(scope)
        N = axial_forces(scope, structure, axial_loads) if axial_loads else None
        eigenproblem = Eigenproblem(structure, masses, axial=N, options=self._options())
        if axial_loads and is_past_critical(eigenproblem):
            raise InstabilityError("the loads that give the axial forces are above the critical load")
        return eigenproblem, warnings

    def _weights(self, discretization: Discretization) -> Loading:
        """The loads that count as mass. Self-weight is left out, since the sections bring their own mass."""
        factors = self.mass_loads or {}
        weights = Loading(discretization)
        for load in discretization.structure.loads:
            if factors.get(load.case) and not isinstance(load, SelfWeight):
                weights.add(load, factors[load.case])
        return weights


def _touching_everywhere(structure: LinearStructure, variants: Array) -> LinearStructure:
    """The structure with all of its foundation acting, in these variants."""
    assert structure.foundation_modulus is not None
    mesh = structure.mesh
    whole = mesh.discretization.elements.foundation_modulus[mesh.elements]
    return replace(structure, foundation_modulus=np.where(variants[mesh.variants], whole, structure.foundation_modulus))


def _state_of_gaps(links: LinkState | None, after: str | None) -> str:
    """The warning that says about which state the motion is taken. Raises if that state has no stiffness."""
    if links is None:
        return (
            "every support is taken as touching and every bar as taut, in both directions; "
            "name a static analysis in 'after' for what has lifted off or is slack"
        )
    when = "under the loads as they are given" if after is None else f"after '{after}'"
    if links.is_loose.any():
        raise MechanismError(
            f"{when}, {in_words(links.those(links.is_loose))}, and nothing resists a small motion; "
            "take a state in which a gap has closed, as under a small sideways load"
        )
    words = in_words(links.those(links.is_open)) or "nothing lifts off or goes slack"
    return f"{when}, {words}; this analysis takes it that no gap opens or closes from there"


def _massless_sections(scope: Scope) -> Iterator[str]:
    for name, section in scope.named(scope.discretization.structure.sections()).items():
        if isinstance(section, Generic) and section.mass is None:
            yield f"{name} has no mass of its own"


def cut_at_loads(structure: LinearStructure, loads: Mapping[str, float]) -> LinearStructure:
    """The structure with a cell edge wherever one of these loads starts, ends or acts."""
    loading = loading_of(structure.mesh.discretization, loads)
    return structure.on(structure.mesh.cut(*loading.edges()))


def axial_forces(scope: Scope, structure: LinearStructure, loads: Mapping[str, float]) -> Array:
    """The first-order axial force at each station, in N, of a structure that is `cut_at_loads`."""
    discretization = structure.mesh.discretization
    action = loading_of(discretization, loads).on(structure.mesh)
    refuse_mechanism(scope.motions)
    refuse_loose_load(motions_of(scope, discretization), action)
    solution = solve(structure, action)
    N, _ = solution.forces
    largest_force = max(np.abs(N).max(), np.abs(solution.shear).max(), 1.0)
    return np.where(np.abs(N) > _ROUNDING * largest_force, N, 0.0)
