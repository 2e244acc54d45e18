"""Small structures as the engine sees them."""

import numpy as np

import flexura as fx
from flexura._engine.discretization.building import discretize
from flexura._engine.discretization.discontinuities import NO_POINTS
from flexura._engine.linear.structure import LinearStructure

EA = 2e9
EI = 3e7
SECTION = fx.Generic(EA=EA, EI=EI)


def discretized(**tables):
    return discretize(fx.Study(**tables)._scope.structure)


def cantilever(length, loads=()):
    return discretized(beam=fx.Beam(spans=[length], supports=["fixed", "free"], section=SECTION), loads=list(loads))


def elastic(mesh, points=NO_POINTS, **further):
    """With the stiffness of `SECTION` at every station."""
    flexibility = np.diag([1 / EA, 1 / EI])[:, :, None].repeat(len(mesh.x), axis=2)
    return LinearStructure(mesh, flexibility, np.zeros((2, len(mesh.x))), points, **further)
