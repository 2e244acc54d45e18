"""Supports, rigid and elastic."""

import math
from typing import Annotated, Any, NamedTuple, Self

from pydantic import model_validator

from flexura._core import units
from flexura._core.errors import Fault
from flexura._model.columns import Column
from flexura._model.springs import RotationalSpring, Spring, curve_of, first_slope
from flexura._validation import Description, choose, fault, not_negative, one_of, quantity, refuse


class Restraints(NamedTuple):
    """Which of a node's degrees of freedom are restrained."""

    x: bool
    y: bool
    rotation: bool


REACTIONS = ("Fx", "Fy", "Mz")
# What each type of support restrains rigidly.
HOLDS = {
    "pin": Restraints(x=True, y=True, rotation=False),
    "roller": Restraints(x=False, y=True, rotation=False),
    "fixed": Restraints(x=True, y=True, rotation=True),
    "guided": Restraints(x=True, y=False, rotation=True),
    "free": Restraints(x=False, y=False, rotation=False),
}
_SYNONYMS = {
    "pinned": "pin",
    "hinged": "pin",
    "hinge": "pin",
    "rollers": "roller",
    "clamped": "fixed",
    "clamp": "fixed",
    "encastre": "fixed",
    "encastré": "fixed",
    "built-in": "fixed",
    "none": "free",
}
_SQUARE = 1e-9  # a smaller sine or cosine is rounding, as that of a right angle


class Support(Description):
    """A support of some `type`, with springs on what that type leaves free. The type alone may stand for the table.

    >>> Support(type="roller", kr="20 MN*m/rad").kr
    20000000.0
    """

    type: Annotated[str, one_of(*HOLDS, **_SYNONYMS)] = "free"
    """What is restrained rigidly. A pin restrains x and y, a roller y, and a fixed support x, y and rotation.
    A guided support slides in y and does not turn."""

    holds: tuple[Annotated[str, one_of(*Restraints._fields)], ...] | None = None
    """What is restrained rigidly, in place of `type`: any of "x", "y" and "rotation", in the support's own axes."""

    angle: Annotated[float, quantity(units.ANGLE)] = 0.0
    """Turns the support's axes, and its springs, counter-clockwise. A roller then runs on a track that rises at this
    angle. Loads, forced movements and reactions stay in global axes."""

    kx: Spring = 0.0
    """The stiffness of a spring along the support's x, or its curve as for `ky`. A beam takes none."""

    ky: Spring = 0.0
    """The stiffness of a spring along the support's y, or its curve as `[movement, force]` pairs. A curve runs straight
    from the origin through its points, is level after the last, and is the same for both signs. The spring unloads
    along its first slope."""

    kr: RotationalSpring = 0.0
    """The stiffness of a spring against rotation, or its curve as `[rotation, moment]` pairs."""

    tension: bool = True
    """Whether the support can pull along its y. If not, the node lifts off, and bears again when the gap closes.
    What the support holds in x and against rotation stays held."""

    width: Annotated[float, quantity(units.SIZE, not_negative)] = 0.0
    """The length of a beam that rests on the support. It gives the faces of the support, and the clear spans.

    The support still acts at its centre.
    """

    below: Column | None = None
    """A column under a beam, which restrains its rotation."""

    above: Column | None = None
    """A column that stands on a beam, and restrains its rotation."""

    @classmethod
    def _expanded(cls, data: Any) -> Any:
        if isinstance(data, str):
            return {"type": choose(data, HOLDS, _SYNONYMS)}
        return data

    @model_validator(mode="after")
    def _check_springs(self) -> Self:
        if self.holds is not None and self.type != "free":
            raise fault("stands in place of 'type'; give one of the two", "holds")
        cause = f"acts on what type '{self.type}' already holds; drop it or change the type"
        if self.holds is not None:
            cause = "acts on what 'holds' already holds; drop one of the two"
        refuse(
            Fault((key,), cause)
            for key, is_rigid in zip(("kx", "ky", "kr"), rigid_restraints(self), strict=True)
            if is_rigid and getattr(self, key)
        )
        if curve_of(self.kr) and (self.below or self.above):
            raise fault("cannot be a curve beside a column, whose stiffness adds to it; use a frame", "kr")
        if not (self.tension or own_restraints(self).y):
            raise fault("needs a support that holds its y, rigidly or by the spring ky", "tension")
        return self


def rigid_restraints(support: Support) -> Restraints:
    """What the support restrains rigidly, in its own axes."""
    if support.holds is None:
        return HOLDS[support.type]
    return Restraints(*(name in support.holds for name in Restraints._fields))


def axes_of(support: Support) -> tuple[float, float]:
    """The cosine and the sine of the support's angle. They are exactly 0 at right angles."""
    cos = math.cos(support.angle)
    sin = math.sin(support.angle)
    return cos * (abs(cos) > _SQUARE), sin * (abs(sin) > _SQUARE)


def restrains(support: Support) -> Restraints:
    """The global directions in which the support reacts, rigidly or by a spring. An inclined roller has x and y."""
    return _in_global_axes(support, own_restraints(support))


def vertical_spring(support: Support) -> float:
    """The stiffness in N/m with which springs hold the node up. It is 0 if there are none, or it is held rigidly."""
    if _in_global_axes(support, rigid_restraints(support)).y:
        return 0.0
    cos, sin = axes_of(support)
    kx, ky, _ = stiffnesses(support)
    return kx * sin**2 + ky * cos**2


def stiffnesses(support: Support) -> tuple[float, float, float]:
    """`kx`, `ky` and `kr` under a small load: of a curve, its first slope."""
    return first_slope(support.kx), first_slope(support.ky), first_slope(support.kr)


def has_curve(support: Support) -> bool:
    if not (support.kx or support.ky or support.kr):
        return False
    return bool(curve_of(support.kx) or curve_of(support.ky) or curve_of(support.kr))


def _in_global_axes(support: Support, own: Restraints) -> Restraints:
    if not support.angle:
        return own
    cos, sin = axes_of(support)
    in_x = (own.x and cos != 0) or (own.y and sin != 0)
    in_y = (own.x and sin != 0) or (own.y and cos != 0)
    return Restraints(in_x, in_y, own.rotation)


def own_restraints(support: Support) -> Restraints:
    """What the support restrains, rigidly or by a spring, in its own axes."""
    rigid = rigid_restraints(support)
    return Restraints(rigid.x or bool(support.kx), rigid.y or bool(support.ky), rigid.rotation or bool(support.kr))
