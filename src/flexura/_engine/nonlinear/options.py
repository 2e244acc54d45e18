"""The tolerances of the solver, each with its reason, and the safeguards of Newton's method."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Safeguards:
    """What keeps Newton's method on its way where plain steps fail. All are on, but in the tests.

    For each, `tests/stress/test_safeguards.py` has a model that fails without it.
    """

    line_search: bool = True
    """Shortens a step that overshoots the least energy (`line_search.py`)."""

    long_step: bool = True
    """Lengthens a step that the trace of stiffness in yielded sections keeps short (`safeguards.py`)."""

    crushing_limit: bool = True
    """Keeps a step from leaping past the peak stress of concrete (`safeguards.py`)."""

    second_try: bool = True
    """Iterates longer before a load step that does not converge is taken for a limit (`load_stepping.py`)."""

    snap_back_retry: bool = True
    """Solves again with a steadied tangent where cracks snap open against their moment (`load_stepping.py`)."""

    write_off: bool = True
    """Lets the line search resume once a step that was held back is all but taken (`monitor.py`)."""

    section_restart: bool = True
    """Puts a section that swings back to the strains of its forces (`safeguards.py`)."""

    hinge_cell_stiffening: bool = True
    """Keeps the cell of a plastic hinge from buckling by itself (`safeguards.py`)."""

    secant_step: bool = True
    """Steers by the stiffness of unloading where the tangent of a cracking section is too soft (`safeguards.py`)."""

    saddle_escape: bool = True
    """Turns round a step that aims at an unstable state of plastic hinges (`safeguards.py`)."""

    element_division: bool = True
    """Solves on shorter elements where hinges or yielding would cost one its digits (`element_division.py`)."""

    monotone_transfer: bool = True
    """Keeps a peak of curvature from swinging as the mesh is refined (`remeshing.py`)."""

    hinge_rounding: bool = True
    """Counts no rotation of a hinge as an error that rounding explains (`convergence.py`)."""

    slack_sections: bool = True
    """Lets open concrete that carries nothing stop short of rest (`slack_sections.py`)."""


@dataclass(frozen=True, kw_only=True)
class SolverOptions:
    """How closely a model is solved.

    The defaults keep the promise of the manual: 0.1 %, or 1 % where steel yields, and 0.2 % in time.
    """

    # Newton's method

    strain_tolerance: float = 2e-5
    """The last change of a member's strains over those strains. Far below 0.1 %, as convergence can be slow."""

    max_iterations: int = 150
    """Of one load step. Ten are usual; a plastic hinge that is refined on the way takes up to a hundred."""

    safeguards: Safeguards = Safeguards()

    # Adaptivity

    roughness: float = 1e-4
    """The error of one cell's integral of strain, over that of the span. Ten such cells stay within 0.1 %."""

    steel_roughness: float = 7e-3
    """The same in steel, whose curvature has no bound at a plastic hinge, and whose promise is 1 %."""

    shortest_cell: float = 1 / 2000
    """As a share of the span. A kink inside so short a cell moves no result by 0.1 %."""

    steel_shortest_cell: float = 1 / 60
    """The same in steel. The end station of a cell can take all the rotation of a hinge, so less is wasted."""

    # Load steps and stability

    load_factor_tolerance: float = 2e-4
    """The relative width to which the load factor at a limit is bracketed: a fifth of the promise."""

    second_order_cells: int = 8
    """To an element in second order, where the moment follows the deflection and is no polynomial."""

    negligible_magnification: float = 1.01
    """Up to this growth of the displacements a check in service is of first order. Results step by as much there."""

    # Vibration and buckling

    phase_per_cell: float = 0.45
    """The most of a wave in one cell, in rad. Five stations then integrate a sine almost to rounding."""

    # Time

    time_tolerance: float = 0.008
    """How far the forces and stresses may leave their trend in a step, over their size (`steps.py`)."""

    time_step_growth: float = 0.04
    """The least that a time step is cut to, over the time since the last event. Creep from a table may need it."""

    max_time_step_growth: float = 0.8
    """The most, where all keeps to its trend. Cracks keep the greatest tension, which is seen only as a step ends."""

    max_smooth_step_growth: float = 2.0
    """The same where nothing cracks, and all follows the curves of codes, which change over decades of time."""

    first_time_step: float = 0.02
    """The first step after an event, over the time that the quickest process takes."""

    time_cells: int = 12
    """To a span, in steps of time, and twice as many if it may crack. Cells with a creep history are not refined."""

    laplace_cells: int = 12
    """To a span, in the Laplace method, whose solves all share one mesh."""

    # Envelopes

    history_cells: int = 32
    """To a span, in which the histories of all arrangements of load are merged."""


NORMAL = SolverOptions()

# So much finer that its difference from NORMAL measures the error of NORMAL.
FINE = SolverOptions(
    strain_tolerance=1e-6,
    max_iterations=300,
    roughness=3e-6,
    steel_roughness=2e-4,
    shortest_cell=1e-4,
    steel_shortest_cell=1e-3,
    load_factor_tolerance=5e-5,
    second_order_cells=16,
    phase_per_cell=0.15,
    time_tolerance=1e-3,
    time_step_growth=0.02,
    max_time_step_growth=0.25,
    max_smooth_step_growth=0.5,
    first_time_step=0.004,
    time_cells=24,
    laplace_cells=36,
    history_cells=96,
)
