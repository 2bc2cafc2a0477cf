"""Whether two mechanisms have the same structure: links, types of joint, couplings and ground."""

import networkx as nx

from kb.model.mechanism import Mechanism


def same_structure(first: Mechanism, second: Mechanism) -> bool:
    """True when renaming links and joints turns one into the other; geometry and inputs are ignored."""
    one, other = _incidence(first), _incidence(second)
    return _refine_colours(one, other) and nx.vf2pp_is_isomorphic(one, other, node_label="colour")


def _incidence(mechanism: Mechanism) -> nx.Graph:
    """Joints are nodes too, so that a compound hinge has no first link."""
    graph = nx.Graph()
    for link in mechanism.links:
        graph.add_node(("link", link), colour="ground" if link == mechanism.ground else "link")
    for name, joint in mechanism.joints.items():
        graph.add_node(("joint", name), colour=ascii(joint.type))  # The hash takes ASCII only.
        graph.add_edges_from((("joint", name), ("link", link)) for link in joint.links)
    for name, coupling in mechanism.couplings.items():
        graph.add_node(("coupling", name), colour="coupling")
        graph.add_edges_from((("coupling", name), ("joint", joint)) for joint in coupling.joints)
    return graph


def _refine_colours(one: nx.Graph, other: nx.Graph) -> bool:
    """Colour each node by its surroundings, which spares the search its dead ends; False if they differ."""
    for graph in (one, other):
        hashes = nx.weisfeiler_lehman_subgraph_hashes(graph, node_attr="colour", iterations=12)
        nx.set_node_attributes(graph, {node: steps[-1] for node, steps in hashes.items()}, "colour")
    first, second = (sorted(nx.get_node_attributes(graph, "colour").values()) for graph in (one, other))
    return first == second
