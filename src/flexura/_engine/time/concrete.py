"""One concrete from step to step. Over a step its stress changes by `Δσ`, and

    Δε = Δσ/E + Δε_creep − Δε_shrinkage

where the creep is linear in `Δσ` (`creep_memory.py`).
Stress is linear over the depth as strain is, so each is a pair: its value at the axis, and its slope.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from flexura._core.arrays import Array
from flexura._core.records import record
from flexura._engine.time.creep_memory import CreepMemory, CreepOverStep, empty_memory
from flexura._engine.time.timeline import Causes
from flexura._laws.viscoelastic.history import ConcreteInStep, Restart
from flexura._materials.ageing import Ageing


class CreepStep(NamedTuple):
    """A step that has been set up, and waits for the strains at its end."""

    end: float  # on the structure's clock
    concrete: ConcreteInStep
    creep: CreepOverStep
    shrinkage: Array  # (n,): all of it, at the end


@record
class CreepingConcrete:
    """One concrete at its `n` stations, with its own age, its own past and its own start."""

    ageing: Ageing
    causes: Causes
    start: float  # when it began to act; its shrinkage counts from then
    time: float
    stress: Array  # (planes, 2, n)
    strain: Array  # (planes, 2, n)
    memory: CreepMemory
    shrinkage: Array  # (n,)

    @classmethod
    def unstressed(cls, ageing: Ageing, planes: int, causes: Causes, start: float) -> "CreepingConcrete":
        count = len(ageing.notional_size)
        nothing = np.zeros((planes, 2, count))
        return cls(
            ageing=ageing,
            causes=causes,
            start=start,
            time=start,
            stress=nothing,
            strain=nothing,
            memory=empty_memory(ageing, (planes, 2, count), causes.creep, start),
            shrinkage=np.zeros(count),
        )

    def restarted(self, restart: Restart) -> "CreepingConcrete":
        memory = self.memory.restarted(restart)
        return replace(self, stress=restart.of(self.stress), strain=restart.of(self.strain), memory=memory)

    def step_to(self, end: float) -> CreepStep:
        """The linear law that holds up to the time `end`."""
        ageing = self.ageing
        creep = self.memory.step(self.time, end)
        modulus = 1 / creep.compliance

        stress_free = self.strain + creep.of_past - self.stress * creep.compliance
        shrinkage = self.shrinkage
        if self.causes.shrinkage:
            shrinkage = ageing.shrinkage(end, since=self.start)
            stress_free[:, 0] -= shrinkage - self.shrinkage

        maturity = np.full(len(modulus), ageing.maturity(end))
        stiffening = np.full(len(modulus), min(ageing.modulus_ratio(end), 1.0))
        in_step = ConcreteInStep(modulus, stress_free, maturity, stiffening)
        return CreepStep(end, in_step, creep, shrinkage)

    def after(self, step: CreepStep, strain: Array) -> "CreepingConcrete":
        """The concrete at the end of a step, where it has these strains."""
        stress = step.concrete.modulus * (strain - step.concrete.stress_free)
        memory = step.creep.memory_after(stress)
        return CreepingConcrete(self.ageing, self.causes, self.start, step.end, stress, strain, memory, step.shrinkage)
