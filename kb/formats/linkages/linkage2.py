"""Reading Linkage's `.linkage2`: connectors become hinges, slots and points; actuators become cylinders.

>>> text = '''<linkage2><program units="Inches"/><connector id="0" x="0" y="0" anchor="true"/>
... <connector id="1" x="96" y="0"/><Link id="0"><connector id="0"/><connector id="1"/></Link></linkage2>'''
>>> mechanism = read(Source(b"", "arm", None, text))
>>> mechanism.joints["A"].links, mechanism.points["B"].at, mechanism.units
(('ground', 'link0'), (1.0, 0.0, 0.0), 'in')
"""

import math
from collections import Counter
from collections.abc import Iterator
from typing import Any

from kb.errors import KbError, quoted
from kb.formats.description import named_few, within
from kb.formats.linkages.document import Connector, Document, Link, Ratio
from kb.formats.linkages.drawing import GROUND, Drawing, vector
from kb.formats.registry import Source
from kb.model.mechanism import Mechanism
from kb.model.topology import merged
from kb.text import Text, msg


def read(source: Source) -> Mechanism:
    return _Reader(Document(source.text)).mechanism(source.name)


class _Reader:
    def __init__(self, document: Document) -> None:
        self._document, self._drawing = document, Drawing()
        # Every connector that is alone has a link of its own, which is no body.
        self._links = [x for x in document.links if len(x.connectors) > 1 or x.is_gear]
        self._body = self._bodies()
        self._on = {connector: [GROUND] * connector.is_anchor for connector in document.connectors}
        """The bodies that meet at each connector; the ground is first, and then the one that it drives."""
        self._hinges: dict[tuple[Connector, str], str] = {}
        """At the centre of a chain's wheel, the joint between the first body and each of the others."""

    def mechanism(self, name: str) -> Mechanism:
        document = self._document
        for link in self._links:
            bodies = (
                self._cylinder(link)
                if link.stroke is not None
                else [self._body[link.name]] * len(link.connectors)
            )
            for connector, body in zip(link.connectors, bodies, strict=True):
                self._on[connector] += [body] * (body not in self._on[connector])
        guides = {connector: self._guide(connector) for connector in document.connectors if connector.ends}
        chained = {wheel.connectors[0] for x in document.ratios if x.is_chain for wheel in x.wheels}
        speeds = [x.rpm for x in document.connectors if x.rpm and self._on[x][1:]]
        for connector in document.connectors:
            drive: dict[str, Any] = {"driven": connector.rpm is not None}
            if connector.rpm is not None and speeds and connector.rpm != -abs(speeds[0]):
                drive["rate"] = -connector.rpm / abs(speeds[0])
            if guide := guides.get(connector):
                self._slider(connector, guide)
            elif connector in chained and self._on[connector][1:]:
                self._separate_hinges(connector, drive)
            else:
                self._drawing.pin(connector.name, self._on[connector], connector.at, **drive)
        for ratio in document.ratios:
            with within(ratio.place):
                self._transmission(ratio)
        self._drawing.notes += [*document.notes(), *self._assumed(len(speeds))]
        return self._drawing.mechanism(name, document.units)

    def _bodies(self) -> dict[str, str]:
        """Links that are fastened together or turned by one input are one body; two anchors fix one."""
        rigid = [link for link in self._links if link.stroke is None]
        held = [x.name for x in rigid if len({c.at for c in x.connectors if c.is_anchor}) > 1]
        names = [GROUND, *(link.name for link in sorted(self._document.links, key=lambda link: link.is_gear))]
        ties = [[GROUND, *held], *([x.name, x.fastened_to] for x in rigid if x.fastened_to)]
        body, turned = merged(names, ties), dict[Connector, list[str]]()
        for link in (link for link in rigid if body[link.name] != body[GROUND]):
            for connector in (x for x in link.connectors if x.rpm is not None):
                turned.setdefault(connector, []).append(link.name)
        body = merged(names, [*ties, *turned.values()])
        first = {body[name]: name for name in reversed(names)}
        return {name: first[body[name]] for name in names}

    def _cylinder(self, link: Link) -> list[str]:
        start, end = (connector.at for connector in link.connectors)
        if start == end:
            fault = msg("the actuator {name} has no length.")
            raise KbError(fault.format(name=quoted(link.name)))
        bodies = [link.name, self._document.link_names.new(f"{link.name}_rod")]
        keys = {
            "axis": vector((end - start) / abs(end - start)),
            "driven": True,
            "stroke": link.stroke or None,
        }
        name = self._document.joint_names.new(f"{link.name}_stroke")
        self._drawing.joint(name, "prismatic", bodies, (start + end) / 2, **keys)
        return bodies

    def _shared(self, first: Connector, second: Connector) -> str | None:
        return next((body for body in self._on[first] if body in self._on[second]), None)

    def _guide(self, slider: Connector) -> str:
        """The body that has its path. Along an actuator, that is the barrel."""
        barrels = (
            x.name for x in self._links if x.stroke is not None and set(x.connectors) == set(slider.ends)
        )
        if guide := self._shared(*slider.ends) or next(barrels, None):
            return guide
        fault = msg("the ends of the path of {name} are not on one link.")
        raise KbError(fault.format(name=quoted(slider.name)))

    def _slider(self, slider: Connector, guide: str) -> None:
        start, end = (connector.at for connector in slider.ends)
        bodies, chord = self._on[slider], end - start
        if guide in bodies or not bodies:
            self._drawing.pin(slider.name, bodies or [guide], slider.at)
        elif slider.radius:
            rise = math.sqrt(max(slider.radius**2 - abs(chord) ** 2 / 4, 0))
            centre = (start + end) / 2 + 1j * chord / abs(chord) * math.copysign(rise, slider.radius)
            block = self._document.link_names.new(f"{slider.name}_block")
            self._drawing.pin(slider.name, [*bodies, block], slider.at)
            self._drawing.pin(self._document.joint_names.new(f"{slider.name}_centre"), [guide, block], centre)
        else:
            names = slider.name, self._document.joint_names.new(f"{slider.name}_pin")
            self._drawing.slot(names, [guide, *bodies], slider.at, chord)

    def _separate_hinges(self, connector: Connector, drive: dict[str, Any]) -> None:
        """A coupling cannot take a compound hinge."""
        first, *others = self._on[connector]
        for index, body in enumerate(others):
            name = self._document.joint_names.new(connector.name) if index else connector.name
            self._drawing.pin(name, [first, body], connector.at, **({} if index else drive))
            self._hinges[connector, body] = name

    def _transmission(self, ratio: Ratio) -> None:
        centres = [wheel.connectors[0] for wheel in ratio.wheels]
        bodies = [self._body[wheel.name] for wheel in ratio.wheels]
        carrier, (near, far), (one, other) = self._shared(*centres), (x.at for x in centres), ratio.sizes
        if carrier is None or near == far or bodies[0] == bodies[1] or any(x.ends for x in centres):
            raise KbError(msg("its two wheels must turn on two different hinges of one link."))
        name = self._document.joint_names.new("_".join(x.name[:40] for x in centres))
        if not ratio.is_chain:
            pitch_point = near + (far - near) * one / (one + other)
            self._drawing.joint(name, "gear", bodies, pitch_point, centres=[vector(near), vector(far)])
            return
        # Against the carrier, both rims run at one speed.
        weights: Counter[str] = Counter()
        for centre, body, size in zip(centres, bodies, (one, -other), strict=True):
            for turning, weight in ((body, size), (carrier, -size)):
                if hinge := self._hinges.get((centre, turning)):
                    weights.update({hinge: weight})
        kind = "belt" if all(self._on[x][0] == carrier for x in centres) and len(weights) == 2 else "linear"
        self._drawing.couplings[name] = {
            "type": kind,
            "joints": list(weights),
            "weights": list(weights.values()),
        }

    def _assumed(self, turning_inputs: int) -> Iterator[Text]:
        sliders = [connector for connector in self._document.connectors if connector.ends]
        if sliders:
            yield msg(
                "The ends of their paths do not stop these sliding connectors: {names}.",
                names=named_few(x.name for x in sliders),
            )
        if curved := [x.name for x in sliders if x.radius]:
            yield msg(
                "These connectors slide on arcs, so each has a block hinged at its arc's centre: {names}.",
                names=named_few(curved),
            )
        actuators = sum(link.stroke is not None for link in self._links)
        if actuators and actuators + turning_inputs > 1:
            yield msg("The actuators' speeds were not read: each makes one stroke while the motion is swept.")
        yield msg("Coordinates were taken as Linkage's screen units, 96 to the inch.")
