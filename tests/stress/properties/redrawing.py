"""The same structure, described in another way: mirrored, drawn backwards, cut into more members, or as a frame."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
from random_reinforcement import stretches_between, turned_stretches
from stress_model import changed

import flexura as fx
from flexura._model.structure import BEAM, line_of
from flexura._model.supports import HOLDS

RIGID = 1e18  # a spring, in N/m or N*m/rad, where no type of support holds just what is wanted
IDLE_HEIGHT = 2.0
OTHER_END = {"start": "end", "end": "start", "both": "both"}


def holders(beam):
    """The supports of a beam that could hold it axially."""
    return [node for node, support in beam.supports.items() if HOLDS[support.type][0]]


def axial_hold(beam):
    """The first of the `holders`. If there is none, S1, unless inclined supports hold the beam."""
    is_inclined = any(support.angle for support in beam.supports.values())
    return next(iter(holders(beam)), None if is_inclined else "S1")


def has_hinge_in_haunch(structure):
    """Such a beam cannot be typed as a frame, where a hinge ends a member: no section is given for that place."""
    haunches = [(line, zone) for line in structure.members.values() for zone in line.zones if zone.section_end]
    return any(zone.from_ < x < zone.to for line, zone in haunches for x in line.hinges)


def as_frame(structure):
    """A frame with a member for each span and each piece between hinges, held axially as the manual says."""
    if not structure.is_beam:
        return structure
    line = structure.members[BEAM]
    held = axial_hold(structure)
    supports = {node: _held(one) if node == held else _sliding(one) for node, one in structure.supports.items()}
    frame = cut(structure, BEAM, [*line.stops, *line.hinges])
    return replace(frame, supports=supports, is_beam=False)


def _held(support):
    if HOLDS[support.type][0]:
        return support
    return changed(support, type="pin") if support.type == "roller" else changed(support, kx=RIGID)


def _sliding(support):
    x, y, rotation = HOLDS[support.type]
    if not x:
        return support
    return changed(support, type="roller" if y else "free", kr=RIGID if rotation else support.kr)


def cut(structure, name, places):
    """With the member cut at these places, none of them within a haunch."""
    line = structure.members[name]
    ends = sorted({0.0, *places, line.length})
    named = {x: f"{name}@{number}" for number, x in enumerate(ends)} | dict(zip(line.stops, line.nodes, strict=True))
    origin = np.array(structure.nodes[line.nodes[0]])
    nodes = {named[x]: tuple(origin + x * np.array(line.direction)) for x in ends} | dict(structure.nodes)
    parts = {f"{name}.{number}": reach for number, reach in enumerate(pairwise(ends), start=1)}
    members = {}
    for other, own in structure.members.items():
        members |= (
            {part: _part(line, *reach, named) for part, reach in parts.items()} if other == name else {other: own}
        )

    def moved(item):
        if not _lies_on(structure, item, name):
            return [item]
        if isinstance(item, fx.SelfWeight):
            return [changed(item, member=part) for part in parts]
        if isinstance(item, fx.Crack):
            return [_at_place(item, x, parts) for x in item.x]
        if hasattr(item, "x"):
            return [_at_place(item, item.x, parts)]
        return list(_spread_over(item, parts, line.length))

    def along(tendon):
        path = [part for member in tendon.member or [BEAM] for part in (parts if member == name else [member])]
        return changed(tendon, member=path)

    lying = {
        key: [new for item in getattr(structure, key) for new in moved(item)] for key in ("loads", "cracks", "masses")
    }
    probes = {key: moved(probe)[0] for key, probe in structure.probes.items()}
    tendons = [along(tendon) for tendon in structure.tendons]
    return replace(structure, nodes=nodes, members=members, probes=probes, tendons=tendons, **lying)


def _lies_on(structure, item, name):
    if getattr(item, "node", None) or (isinstance(item, fx.SelfWeight) and item.member is None):
        return False
    return structure.is_beam or item.member == name


def _part(line, start, end, named):
    zones = [
        changed(zone, from_=max(zone.from_, start) - start, to=min(zone.to, end) - start)
        for zone in line.zones
        if min(zone.to, end) - max(zone.from_, start) > 1e-9
    ]
    line = replace(line, bars=stretches_between(line, start, end))
    hinges = [x - start for x in line.hinges if start < x <= end or x == start == 0]
    part = replace(line, nodes=(named[start], named[end]), stops=(0.0, end - start), zones=zones, hinges=hinges)
    springs = [spring._replace(x=spring.x - start) for spring in line.springs if start <= spring.x <= end]
    return replace(part, springs=springs, rigid=(line.rigid[0] * (start == 0), line.rigid[1] * (end == line.length)))


def _at_place(item, x, parts):
    part = next((part for part, (_, end) in parts.items() if x <= end), list(parts)[-1])
    return changed(item, member=part, x=x - parts[part][0])


def _reach(load, length):
    return load.from_ or 0.0, length if load.to is None else load.to


def _spread_over(load, parts, length):
    whole = _reach(load, length)
    for part, (start, end) in parts.items():
        low, high = max(whole[0], start), min(whole[1], end)
        if high - low > 1e-9:
            keys = {"q": np.interp([low, high], whole, load.q).tolist()} if isinstance(load, fx.LineLoad) else {}
            if getattr(load, "temperature_end", None):
                keys = {"temperature": _faces_at(load, low, whole), "temperature_end": _faces_at(load, high, whole)}
            yield changed(load, member=part, from_=low - start, to=high - start, **keys)


def _faces_at(load, x, reach):
    ends = (load.temperature, load.temperature_end)
    return {face: float(np.interp(x, reach, [getattr(end, face) for end in ends])) for face in ("top", "bottom")}


def with_concretes(structure, change):
    """The structure with each concrete changed, in the parts of a composite too."""

    def with_concrete(section):
        if isinstance(section, fx.Composite):
            return changed(section, parts=[changed(one, section=with_concrete(one.section)) for one in section.parts])
        if not isinstance(getattr(section, "material", None), fx.Concrete):
            return section
        return changed(section, material=change(section.material))

    return with_sections(structure, with_concrete)


def with_sections(structure, new):
    """With `new(section)` in the place of each section."""

    def renewed(line):
        zones = [changed(zone, section=new(zone.section), section_end=new(zone.section_end)) for zone in line.zones]
        return replace(line, section=new(line.section), zones=zones)

    return replace(structure, members={name: renewed(line) for name, line in structure.members.items()})


def with_idle_bay(structure, name):
    """With a portal standing on the two ends of a level member. It is so limp that it carries and holds nothing."""
    limp = fx.Generic(EI=1e-2, EA=1.0)
    feet = structure.members[name].nodes
    heads = [f"above {foot}" for foot in feet]
    nodes = {head: np.add(structure.nodes[foot], (0.0, IDLE_HEIGHT)) for head, foot in zip(heads, feet, strict=True)}
    nodes |= structure.nodes
    bars = {"post 1": (feet[0], heads[0]), "lintel": heads, "post 2": (feet[1], heads[1])}
    members = {key: line_of(fx.Member(nodes=ends, section=limp), nodes) for key, ends in bars.items()}
    return replace(structure, nodes=nodes, members={**structure.members, **members})


def mirrored(structure):
    """Left for right. Every member is turned round as well, so that its bottom stays where it was."""
    structure = _turned_round(structure, list(structure.members), upside_down=False)
    renamed = dict(zip(structure.nodes, reversed(structure.nodes), strict=True)) if structure.is_beam else {}

    def reflected(item):
        if isinstance(item, fx.NodeLoad):
            forces = {key: -getattr(item, key) for key in ("Fx", "Mz", "ux", "rotation") if getattr(item, key)}
            item = changed(item, **forces)
        elif isinstance(item, fx.Couple) or getattr(item, "direction", None) == "x":
            item = _negated(item)
        return changed(item, node=renamed[item.node]) if getattr(item, "node", None) in renamed else item

    return replace(
        structure,
        nodes={name: (-x, y) for name, (x, y) in structure.nodes.items()},
        supports={node: changed(one, angle=-one.angle) for node, one in structure.supports.items()},
        loads=list(map(reflected, structure.loads)),
        masses=list(map(reflected, structure.masses)),
    )


def backwards(frame, kept=()):
    """With every other member drawn from its end to its start, but for the `kept`, and those that are bound.

    A foundation binds the bottom of a member, and a tendon the order of several.
    """
    bound = {name for tendon in frame.tendons if len(tendon.member) > 1 for name in tendon.member} | set(kept)
    free = [name for name, line in frame.members.items() if not line.foundation and name not in bound]
    return _turned_round(frame, free[::2], upside_down=True)


def _turned_round(structure, names, upside_down):
    def turned(item):
        name = next((name for name in names if _lies_on(structure, item, name)), None)
        if name is None or isinstance(item, fx.SelfWeight):
            return item
        item = _from_the_end(item, structure.members[name].length)
        return _flipped(item) if upside_down else item

    def turned_tendon(tendon):
        path = tendon.member or (BEAM,)
        if path[0] not in names:
            return tendon
        length = sum(structure.members[name].length for name in path)
        profile = [(length - x, -e if upside_down else e) for x, e in reversed(tendon.profile)]
        jack = {"jack": OTHER_END[tendon.jack]} if tendon.stressing == "post-tensioned" else {}
        return changed(tendon, member=tendon.member[::-1], profile=profile, **jack)

    members = {name: _turned_line(structure.members[name], upside_down) for name in names}
    return replace(
        structure,
        members={**structure.members, **members},
        probes={key: turned(probe) for key, probe in structure.probes.items()},
        tendons=list(map(turned_tendon, structure.tendons)),
        **{key: list(map(turned, getattr(structure, key))) for key in ("loads", "cracks", "masses")},
    )


def _turned_line(line, upside_down):
    length, section = line.length, _upside_down if upside_down else lambda section: section
    zones = [
        fx.Zone(
            from_=length - zone.to,
            to=length - zone.from_,
            section=section(zone.section_end or zone.section),
            **{"section_end": section(zone.section), "haunch": zone.haunch} if zone.section_end else {},
        )
        for zone in reversed(line.zones)
    ]
    return replace(
        line,
        nodes=line.nodes[::-1],
        stops=[length - x for x in reversed(line.stops)],
        section=section(line.section),
        bars=turned_stretches(line, upside_down),
        zones=zones,
        hinges=[length - x for x in line.hinges],
        springs=[spring._replace(x=length - spring.x, at_end=not spring.at_end) for spring in line.springs],
        rigid=line.rigid[::-1],
    )


def _from_the_end(item, length):
    if getattr(item, "direction", None) == "axial":
        item = _negated(item)
    if hasattr(item, "x"):
        return changed(item, x=np.subtract(length, item.x).tolist())
    start, end = _reach(item, length)
    keys = {"q": item.q[::-1]} if isinstance(item, fx.LineLoad) else {}
    if getattr(item, "temperature_end", None):
        keys = {"temperature": item.temperature_end, "temperature_end": item.temperature}
    return changed(item, from_=length - end, to=length - start, **keys)


def _flipped(item):
    """For a member whose top and bottom have changed their names."""
    if isinstance(item, fx.TemperatureLoad):
        ends = {key: getattr(item, key) for key in ("temperature", "temperature_end")}
        return changed(item, **{key: {"top": one.bottom, "bottom": one.top} for key, one in ends.items() if one})
    if isinstance(item, fx.Crack):
        return changed(item, r0=-item.r0)
    return _negated(item) if getattr(item, "direction", None) == "normal" else item


def _negated(load):
    key = next(key for key in ("q", "P", "M") if hasattr(load, key))
    return changed(load, **{key: np.negative(getattr(load, key)).tolist()})


def _upside_down(section):
    if isinstance(section, fx.Composite):
        depth = max(part._bottom for part in section.parts)
        parts = [changed(one, section=_upside_down(one.section), top=depth - one._bottom) for one in section.parts]
        return changed(section, parts=parts)
    keys = {key: getattr(section, key) for key in section.model_fields_set}
    if keys.get("moment_curvature"):
        keys["moment_curvature"] = [(-curvature, -M) for curvature, M in reversed(section.moment_curvature)]
    if keys.get("bars"):
        keys["bars"] = [changed(bars, top=bars.bottom, bottom=bars.top) for bars in section.bars]
    if isinstance(section, fx.Polygon):
        rings = [[(x, -y) for x, y in ring] for ring in (section.outline, *section.holes)]
        return fx.Polygon(**keys | {"outline": rings[0], "holes": rings[1:]})
    if isinstance(section, fx.Tee):
        bf, hf, bw, h = (keys.pop(key) for key in ("bf", "hf", "bw", "h"))
        right = [(bf / 2, 0.0), (bf / 2, hf), (bw / 2, hf), (bw / 2, h)]
        return fx.Polygon(outline=[*right, *((-x, y) for x, y in reversed(right))], **keys)
    return type(section)(**keys)
