"""The laws by name, and the checks that go with choosing one."""

from collections.abc import Iterator, Mapping
from pkgutil import resolve_name

from flexura._core.errors import Fault
from flexura._laws.base import Law
from flexura._laws.capabilities import MergesHistories
from flexura._laws.secant.uniform import Uniform
from flexura._laws.shared_settings import SharedSettings
from flexura._materials.concrete import Concrete
from flexura._sections.section import Section

# To add a law, add its line here: the name that a user types, and where its class is, as "module:Class".
# Model files, the JSON Schema, the messages and the report take the name, keys and description from that.
_REGISTERED = {
    "elastic": "linear.elastic:Elastic",
    "uncracked": "linear.uncracked:Uncracked",
    "nonlinear": "inelastic.nonlinear:Nonlinear",
    "ec2": "cracking.ec2:Ec2",
    "murashev": "secant.murashev:Murashev",
    "aci": "secant.aci:Aci",
    "kuczynski": "secant.kuczynski:Kuczynski",
    "table": "secant.table:Table",
    "discrete": "cracking.discrete:Discrete",
    "hinge": "inelastic.hinge:Hinged",
    "hinge-curvature": "inelastic.hinge:HingedByCurvature",
    "hinge-work": "inelastic.hinge:HingedByWork",
}
LAWS: dict[str, type[Law]] = {name: resolve_name(f"flexura._laws.{place}") for name, place in _REGISTERED.items()}

# What `nonlinear` becomes with the key `tension_stiffening`.
_STIFFENED: type[Law] = resolve_name("flexura._laws.inelastic.stiffened:Stiffened")

# To ignore one of these keys would give a deflection that is far too small, so a warning is not enough.
_REFUSED_IF_IGNORED = ("creep_coefficient", "shrinkage", "sustained")


def settings_types() -> tuple[type[SharedSettings], ...]:
    """The classes in which laws declare keys of their own. No two may declare the same key."""
    owners: dict[str, type[SharedSettings]] = {}
    for name, law in LAWS.items():
        for key in law.own_keys():
            if owners.setdefault(key, law.settings_type()) is not law.settings_type():
                raise TypeError(f"the law {name} declares the key {key}, which {owners[key].__name__} has already")
    return tuple(dict.fromkeys(owners.values()))


def section_law(settings: SharedSettings) -> Law:
    """The law of a single section."""
    if settings.law == "nonlinear" and settings.tension_stiffening:
        return _STIFFENED(settings)
    return LAWS[settings.law](settings)


def member_law(settings: SharedSettings) -> Law:
    """The law along a member: that of its sections, or one stiffness for each stretch if the settings ask for it."""
    law = section_law(settings)
    if settings.uniform_stiffness and "uniform_stiffness" in law.keys:
        assert isinstance(law, MergesHistories)
        return Uniform(law)
    return law


def law_faults(settings: SharedSettings, sections: Mapping[str, Section], tendons: bool = False) -> Iterator[Fault]:
    """Why the law cannot be used. `sections` are those of the analysis, by the name that a message gives them."""
    law = section_law(settings)
    yield from law.faults()
    for key in _ignored_keys(settings):
        if key in _REFUSED_IF_IGNORED:
            able = ", ".join(name for name, other in LAWS.items() if key in other.keys)
            yield Fault((key,), f"is not part of the law {settings.law}; the laws that take it are {able}")
    for name, section in sections.items():
        for cause in law.objections(section):
            yield Fault(("law",), f"{name} {cause}")
        if law.needs_steel and _is_plain_concrete(section) and not tendons:
            yield Fault(("law",), f"{name} needs bars: nothing holds a crack in plain concrete")
    if tendons and not settings.axial_interaction and "axial_interaction" in law.keys:
        yield Fault(("axial_interaction",), "cannot be switched off where there are tendons")
    if law.needs_curve and sections and not any(section.moment_curvature for section in sections.values()):
        yield Fault(("law",), "needs a section with a moment_curvature")


def law_warnings(settings: SharedSettings) -> list[str]:
    """A warning for each key that is given, but that the law does not heed."""
    return [f"{key} has no effect under the law {settings.law}" for key in _ignored_keys(settings)]


def _is_plain_concrete(section: Section) -> bool:
    materials = section._materials()
    return bool(materials) and all(isinstance(material, Concrete) for material in materials) and not section._bars()


def _ignored_keys(settings: SharedSettings) -> list[str]:
    """The keys of any law that differ from their defaults, and that the chosen law does not heed."""
    given = (_DEFAULTS.keys() & settings.model_fields_set) - {"law"}
    if not given:
        return []
    unheeded = given - section_law(settings).keys
    return [key for key, default in _DEFAULTS.items() if key in unheeded and getattr(settings, key) != default]


_DEFAULTS = {key: field.default for keys in settings_types() for key, field in keys.model_fields.items()}
