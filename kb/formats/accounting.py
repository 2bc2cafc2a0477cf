"""XML whose elements are unread until a reader takes them. What is left is named in a note.

>>> from kb.formats.xml import parse
>>> account = Account(root := parse("<a><b/><c><d/></c><c/></a>"))
>>> [node.tag for node in account.take(root, "b")], [note.en for note in account.notes()]
(['b'], ['These elements were not read: <c> (line 1 and 1 more).'])
"""

from collections.abc import Iterator

from kb.formats.description import line_place, named_few
from kb.formats.xml import Node
from kb.text import Text, join, msg


class Account:
    def __init__(self, root: Node) -> None:
        self._root, self._taken = root, {root}

    def take(self, parent: Node, *tags: str) -> list[Node]:
        """The children with these tags. Their own children are still to be taken."""
        children = [child for child in parent.all() if child.tag in tags]
        self._taken.update(children)
        return children

    def put_back(self, node: Node) -> None:
        """It proved to be of no use."""
        self._taken.discard(node)

    def notes(self) -> Iterator[Text]:
        """Each tag that was left, with the line where it first stands."""
        lines: dict[str, list[int]] = {}
        waiting = [self._root]
        while waiting:
            for child in waiting.pop().all():
                if child in self._taken:
                    waiting.append(child)
                else:
                    lines.setdefault(child.tag, []).append(child.line)
        if lines:
            names = (_named(tag, at) for tag, at in sorted(lines.items(), key=lambda item: min(item[1])))
            note = msg("These elements were not read: {names}.")
            yield note.format(names=named_few(names))


def _named(tag: str, lines: list[int]) -> Text:
    more = msg(" and {n} more", n=len(lines) - 1) if lines[1:] else ""
    return join("", (f"<{tag[:60]}> (", line_place(min(lines)), more, ")"))
