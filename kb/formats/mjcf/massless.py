"""The links without mass that reading MJCF makes, turned back into what they stood for."""

from dataclasses import replace

from kb.formats.robots.fusing import is_step_name
from kb.formats.robots.layout import Layout, Passage
from kb.formats.robots.robot import rod_ends


def take_rods(layout: Layout) -> list[tuple[Passage, Passage]]:
    """The two joints of each rod that was read from a tendon, which are taken out to be a tendon again."""
    passages = {passage.name: passage for passage in layout.tree + layout.loops}
    rods = []
    for link in [link for link in layout.places if link not in layout.masses]:
        near, far = (passages.get(name) for name in rod_ends(link))
        if not (
            near and far and near in layout.tree and far in layout.loops and near.child == link == far.parent
        ):
            continue
        are_pins = len(near.steps) == 2 and far.steps[0].kind.is_ball
        steps = (*near.steps, *far.steps)
        is_bare = not any(step.limits or step.name in layout.driven for step in steps)
        if (
            are_pins
            and is_bare
            and len(layout.places[link]) == 2
            and link not in dict(layout.points.values())
        ):
            rods.append((near, far))
            layout.tree.remove(near)
            layout.loops.remove(far)
    return rods


def without_spacers(layout: Layout) -> tuple[set[str], list[Passage]]:
    """The links that only stand between the joints of one body, and the tree without them."""
    held = {*layout.masses, *dict(layout.points.values())}
    held |= {link for passage in layout.loops for link in (passage.parent, passage.child)}
    tree: dict[str, Passage] = {}
    spacers = set()
    for passage in layout.tree:
        link, before = passage.parent, tree.get(passage.parent)
        if before and is_step_name(link) and link not in held and len(layout.places[link]) == 2:
            steps = before.steps + passage.steps
            # MuJoCo lets nothing turn after a ball, and gives a body six freedoms at most.
            is_row = all(step.kind.dof == 1 for step in before.steps) and all(
                0 < x.kind.dof < 6 for x in steps
            )
            if is_row and sum(step.kind.dof for step in steps) <= 6:
                spacers.add(link)
                passage = replace(tree.pop(link), child=passage.child, steps=steps)
        tree[passage.child] = passage
    return spacers, list(tree.values())
