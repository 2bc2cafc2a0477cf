"""The analysis in words: redundant constraints, and why formula and geometry disagree."""

from collections.abc import Iterable, Iterator, Sequence

from kb.errors import quoted
from kb.geometry.screws import spelt_direction
from kb.model.topology import loop_joints
from kb.structure.analysis import Analysis
from kb.structure.first_order import CLOSE_CALL
from kb.structure.mobility import Part
from kb.structure.redundancy import Redundancy
from kb.text import Text, counted, join, signed

_MOST_NAMED = 8
_MOST_IN_A_LOOP = 24
_VISIBLE_ROUNDING = 1e-8


def _some(names: Iterable[str]) -> Text:
    every = list(dict.fromkeys(names))
    shown = join(", ", map(quoted, every[:_MOST_NAMED]))
    rest = len(every) - _MOST_NAMED
    return shown + Text(" and {n} more", " и ещё {n}").format(n=rest) if rest > 0 else shown


def _listed(phrases: Sequence[Text], last: Text) -> Text:
    return join(last, (join(", ", phrases[:-1]), phrases[-1])) if len(phrases) > 1 else phrases[0]


def redundancy_in_words(redundancy: Redundancy) -> Text:
    if redundancy.loop is None:
        return Text(
            "coupling {name} repeats what the other constraints impose",
            "связь {name} повторяет то, что уже задано остальными",
        ).format(name=quoted(redundancy.coupling))
    joints = loop_joints(redundancy.loop)
    if len(joints) > _MOST_IN_A_LOOP:
        joints = [*joints[: _MOST_IN_A_LOOP - 4], "…", *joints[-3:]]
    ways = [
        Text(f"{english} {spelt_direction(row)}", f"{'' if i else noun}{russian} {spelt_direction(row)}")
        for rows, english, noun, russian in (
            (redundancy.about, "about", "перекоса ", "вокруг"),
            (redundancy.along, "along", "смещения ", "вдоль"),
        )
        for i, row in enumerate(rows)
    ]
    return Text("loop {loop} cannot take misalignment {ways}", "контур {loop} не допускает {ways}").format(
        loop="-".join(joints), ways=_listed(ways, Text(" or ", " и "))
    )


def notes_on(analysis: Analysis) -> Iterator[Text]:
    if analysis.is_bare:
        yield _bare(analysis)
    else:
        yield from _assumptions(analysis)
        yield from _precision(analysis)
    yield from _disagreement(analysis)
    yield from _singularities(analysis)
    yield from _idle(analysis)
    yield from _inputs(analysis)


def _bare(analysis: Analysis) -> Text:
    if analysis.plane:
        return Text(
            "No joint has a place (`at`), so this is a bare structure. It is read as planar, and the "
            "mobility is that of general geometry; special dimensions may give more.",
            "Ни у одной пары не задано положение (`at`), поэтому это структурная схема. Она считается "
            "плоской, и подвижность дана для геометрии общего вида; при особых размерах она может быть "
            "больше.",
        )
    return Text(
        "No joint has a place (`at`), so this is a bare structure. The mobility is that of general geometry "
        "in space; special dimensions may give more.",
        "Ни у одной пары не задано положение (`at`), поэтому это структурная схема. Подвижность дана для "
        "пространственной геометрии общего вида; при особых размерах она может быть больше.",
    )


def _assumptions(analysis: Analysis) -> Iterator[Text]:
    assumed: dict[Text, list[str]] = {}
    for edge, chain in analysis.closure.chains.items():
        if chain.assumed:
            assumed.setdefault(chain.assumed, []).append(edge.joint)
    for what, joints in assumed.items():
        yield Text(
            "For {joints} the description is incomplete, so it is assumed that {what}.",
            "Описание неполно ({joints}), поэтому принято: {what}.",
        ).format(joints=_some(joints), what=what)


def _joints_of(parts: Iterable[Part]) -> Text:
    return _some(edge.joint for part in parts for edge in part.equations.edges)


def _precision(analysis: Analysis) -> Iterator[Text]:
    mobility, tilt = analysis.mobility, analysis.plane.tilt if analysis.plane else 0.0
    rounding = max([tilt, *(max(part.first.rounding, part.slack / 2) for part in mobility.parts)])
    if rounding > _VISIBLE_ROUNDING:
        yield Text(
            "The geometry is within {off:.1g} of a special one, as a share of its size, and is read as that "
            "one rounded (tolerance {tolerance:g}). With --tolerance 0 the numbers are taken as exact.",
            "Геометрия отличается от особой на {off:.1g} размера механизма; это отнесено на счёт округления "
            "(допуск {tolerance:g}). При --tolerance 0 числа принимаются точными.",
        ).format(off=rounding, tolerance=mobility.tolerance)
    if rounding > mobility.tolerance / 2 and rounding > _VISIBLE_ROUNDING:
        yield Text(
            "The rank is a close call: a tolerance half as large would change the answer.",
            "Ранг определён ненадёжно: вдвое меньший допуск изменил бы ответ.",
        )
    close = [part for part in mobility.parts if part.first.near_miss <= CLOSE_CALL * mobility.tolerance]
    if close:
        yield Text(
            "The rank is a close call at the joints {joints}: the geometry is only {off:.2g} of its size "
            "from a special or singular one. A larger --tolerance would read it as that one.",
            "Ранг определён ненадёжно (пары {joints}): геометрия отличается от особой лишь на {off:.2g} "
            "размера механизма. При большем --tolerance она была бы принята за особую.",
        ).format(joints=_joints_of(close), off=min(part.first.near_miss for part in close))


def _disagreement(analysis: Analysis) -> Iterator[Text]:
    mobility, malyshev = analysis.mobility.finite, analysis.malyshev.value
    values = {"w": mobility, "m": signed(malyshev)}
    if mobility > malyshev:
        constraints = counted(
            mobility - malyshev,
            ("constraint that repeats others", "constraints that repeat others"),
            ("избыточную связь", "избыточные связи", "избыточных связей"),
        )
        if analysis.plane and analysis.chebyshev and analysis.chebyshev.value == mobility:
            why = Text(
                "The mechanism is planar, and it assembles only if its axes are made truly parallel.",
                "Механизм плоский и собирается без натягов, только если его оси строго параллельны.",
            )
            if not mobility:
                why = Text(
                    "The structure is planar, and it assembles only if its axes are made truly parallel.",
                    "Это плоская ферма; она собирается без натягов, только если её оси строго параллельны.",
                )
        elif mobility:
            why = Text(
                "It moves freely only while its special geometry is kept exactly.",
                "Механизм свободно движется, лишь пока точно выдержана его особая геометрия.",
            )
        else:
            why = Text("The structure is statically indeterminate.", "Конструкция статически неопределима.")
        yield Text(
            "Malyshev's formula gives {m} and the mobility is {w}: the formula counts {constraints}. {why}",
            "Формула Малышева даёт {m}, а подвижность равна {w}: формула вычитает и {constraints}. {why}",
        ).format(**values, constraints=constraints, why=why)
    elif mobility < malyshev:
        yield Text(
            "Malyshev's formula gives {m} and the mobility is only {w}: the links are drawn at the very "
            "limit of their reach, where they lock. The count of redundant constraints is negative for that "
            "reason.",
            "Формула Малышева даёт {m}, а подвижность лишь {w}: звенья изображены в предельном "
            "положении, из которого не могут выйти. Поэтому число избыточных связей отрицательно.",
        ).format(**values)
    if analysis.chebyshev and analysis.chebyshev.value != mobility:
        if analysis.chebyshev.value > mobility:
            why = Text("the links lock at the limit of their reach", "звенья заперты в предельном положении")
        else:
            why = Text(
                "some constraints repeat others within the plane too, as with a third crank on a "
                "parallelogram, a second planet or bearing, or a loop of slides alone, or a link is free to "
                "leave the plane",
                "часть связей повторяет другие и в самой плоскости (как третий кривошип параллелограмма, "
                "второй сателлит, вторая опора вала или контур из одних поступательных пар), либо звено "
                "может выходить из плоскости",
            )
        yield Text(
            "Chebyshev's formula gives {c} and the mobility is {w}: {why}.",
            "Формула Чебышёва даёт {c}, а подвижность равна {w}: {why}.",
        ).format(c=signed(analysis.chebyshev.value), w=mobility, why=why)


def _singularities(analysis: Analysis) -> Iterator[Text]:
    mobility = analysis.mobility
    singular = [part for part in mobility.parts if part.is_singular]
    shaky = [name for part in singular for name in part.shaky_joints]
    forks = [part for part in singular if not part.shaky_joints]
    values = {"first": mobility.first_order, "w": mobility.finite}
    if shaky:
        yield Text(
            "The first-order mobility is {first} and the finite mobility {w}: among the joints {joints} the "
            "structure is shaky. It yields to a small push, but its loops do not close again after a finite "
            "move.",
            "Мгновенная подвижность равна {first}, а конечная — {w}: часть с парами {joints} мгновенно "
            "изменяема. Бесконечно малое перемещение возможно, но после конечного контуры не замыкаются.",
        ).format(**values, joints=_some(shaky))
    if forks:
        yield Text(
            "The first-order mobility is {first} and the finite mobility {w}: the joints {joints} are drawn "
            "in a singular pose, where branches of the motion meet. The extra freedom is gone once they "
            "move.",
            "Мгновенная подвижность равна {first}, а конечная — {w}: пары {joints} изображены в особом "
            "положении, где сходятся ветви движения. Вне этого положения лишняя подвижность исчезает.",
        ).format(**values, joints=_joints_of(forks))
    if any(len({len(branch.held) for branch in part.branches if branch.held}) > 1 for part in singular):
        yield Text(
            "The branches differ in mobility: the mechanism is kinematotropic. The largest is given.",
            "Ветви движения различаются подвижностью: это механизм переменной подвижности. Дана наибольшая.",
        )
    listed = sum(redundancy.count for redundancy in analysis.redundancies)
    if listed > max(mobility.redundant, 0):
        yield Text(
            "The loops list {n} misalignments, more than mobility minus Malyshev's count, because locked "
            "links take away a freedom that the count includes.",
            "Избыточных связей по контурам: {n}. Это больше разности между подвижностью и её значением по "
            "Малышеву, так как запертые звенья теряют подвижность, учтённую формулой.",
        ).format(n=listed)


def _idle(analysis: Analysis) -> Iterator[Text]:
    if analysis.idle:
        yield Text(
            "Idle freedoms: {idle} of {w}. These links can spin or slide on their own axis without moving "
            "anything else: {links}.",
            "Местных подвижностей: {idle} из {w}. Эти звенья могут вращаться или скользить по своей оси, не "
            "двигая остальных: {links}.",
        ).format(
            idle=analysis.idle,
            w=analysis.mobility.finite,
            links=_some(" + ".join(spin.links) for spin in analysis.idle_spins),
        )


def _inputs(analysis: Analysis) -> Iterator[Text]:
    driven = {name for name, joint in analysis.mechanism.joints.items() if joint.driven}
    needed = analysis.mobility.finite - analysis.idle
    if driven and len(driven) != needed:
        yield Text(
            "Driven joints: {n}. The mobility without idle freedoms is {needed}, so {result}.",
            "Ведущих пар: {n}. Подвижность без учёта местных равна {needed}, поэтому {result}.",
        ).format(
            n=len(driven),
            needed=needed,
            result=Text("they do not fix the motion", "они не определяют движения")
            if len(driven) < needed
            else Text("they cannot all move at will", "их нельзя двигать независимо"),
        )
    if not (assur := analysis.assur):
        return
    if (chosen := [name for name in assur.inputs if name not in driven]) and assur.groups:
        yield Text(
            "Assur groups depend on the inputs. Taken as driven for them: {joints}.",
            "Группы Ассура зависят от выбора начальных звеньев. Ведущими приняты пары: {joints}.",
        ).format(joints=_some(chosen))
    if passive := [link for group in assur.groups if group.passive for link in group.links]:
        yield Text(
            "Passive links, which add only constraints and belong to no Assur group: {links}.",
            "Пассивные звенья, которые вносят лишь избыточные связи и не входят в группы Ассура: {links}.",
        ).format(links=_some(passive))
