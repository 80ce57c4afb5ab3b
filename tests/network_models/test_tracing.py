import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse.csgraph import connected_components

from assetmaint.network.readers.tracing import Branch, trace

NODES = 8
pairs = st.tuples(st.integers(0, NODES - 1), st.integers(0, NODES - 1)).filter(lambda p: p[0] < p[1])


def component_of(edges):
    joined = np.zeros((NODES, NODES))
    for one, other in edges:
        joined[one, other] = 1
    return connected_components(joined, directed=False)[1]


@given(st.dictionaries(pairs, st.booleans(), max_size=12))
def test_any_graph_agrees_with_connected_components(edges):
    branches = [
        Branch(f"{a}-{b}", str(b), str(a), "fuse" if device else "") for (a, b), device in edges.items()
    ]
    tracing = trace("head", "0", branches)
    reached = np.flatnonzero(component_of(edges) == 0)
    live = [edge for edge in edges if edge[0] in reached]
    assert sorted(map(int, tracing.section_of_node)) == reached.tolist()
    assert len(tracing.unreachable) == len(edges) - len(live)
    assert len(tracing.loops) == len(live) - len(reached) + 1
    if not tracing.loops:
        piece = component_of([edge for edge, device in edges.items() if not device])
        matches = {(piece[node], tracing.section_of_node[str(node)]) for node in reached}
        assert len(matches) == len(tracing.parents) == len(set(piece[reached]))


def test_a_bank_of_phases_is_no_loop_but_a_bypassed_fuse_is():
    fuses = [Branch(phase, "s", "a", f"fuse {phase}") for phase in "ABC"]
    bank = trace("head", "s", fuses)
    assert (bank.parents, bank.loops) == ({"head": "", "fuse A": "head"}, [])
    bypassed = trace("head", "s", [*fuses, Branch("jumper", "a", "s")])
    assert (bypassed.parents, bypassed.loops) == ({"head": ""}, ["jumper"])
