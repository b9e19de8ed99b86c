"""DOT and yEd's files, whose arrowheads give directions and signs."""

import pytest
from graph_writers import read_signed, signs_of

from symctsn import read_architecture

pytestmark = pytest.mark.slow

DOT = {
    # Each case is a subgraph with its own elements, so that one file holds them all.
    "{a} -> {b} [arrowhead=normal]": {"ab": 1},
    "{a} -> {b}": {"ab": 0},
    "{a} -> {b} [arrowhead=odot]": {"ab": 0},
    "{a} -> {b} [arrowhead=rteenone]": {"ab": -1},
    "{a}, {c} -> {b} [arrowhead=tee]": {"ab": -1, "cb": -1},
    "edge [arrowhead=tee]; {a}:p -> {{ {b}; {c} }}": {"ab": -1, "ac": -1},
    "{a} -> {b}; edge [arrowhead=tee]; {b} -> {c}": {"ab": 0, "bc": -1},
    "subgraph s{a} {{ edge [arrowhead=tee] }} {a} -> {b}; subgraph s{a} {{ {b} -> {c} }}": {
        "ab": 0,
        "bc": -1,
    },
    "{a} -> {b} [style=invis]": {},
    # Words and arrowheads.
    "EDGE [arrowhead=tee]; {a} -> {b} [interaction=activates]; {b} -> {c}": {"ab": 1, "bc": -1},
    'edge [arrowhead=vee]; {a} -> {b} [label="represses transcription"]': {"ab": -1},
    'edge [arrowhead=vee]; {a} -> {b} [xlabel="(−)"]; {b} -> {c} [label=binds]': {
        "ab": -1,
        "bc": 1,
    },
    "edge [arrowhead=vee]; {a} -> {b} [sign=unknown]": {"ab": 0},
    'edge [arrowhead=tee]; {a} -> {b} [label="promoter binding", type="?"]': {"ab": -1},
    '{a} -> {b} [arrowhead=normal, label="negative feedback"]': {"ab": 1},
    '{a} -> {b} [arrowhead=tee, label="?"]': {"ab": -1},
    "{a} -> {b} [arrowhead=normal, label=inhibition, weight=5]": {"ab": -1},
    "{a} -> {b} [weight=3]; {b} -> {c} [arrowhead=tee, weight=2, label=2]": {"ab": 0, "bc": -1},
    "{a} -> {b}; {a} -> {b} [arrowhead=tee]": {"ab": 0},
    # The two ends.
    "{a} -> {b} [dir=back, arrowtail=tee, arrowhead=normal]": {"ba": -1},
    "{a} -> {b} [dir=both, arrowhead=vee, arrowtail=tee]": {"ab": 1, "ba": -1},
    "{a} -> {b} [dir=both, arrowhead=tee, arrowtail=none]": {"ab": -1},
    "{a} -> {b} [dir=none, arrowhead=tee]": {"ab": 0, "ba": 0},
    "{a} -> {a} [dir=both, arrowhead=none, arrowtail=tee]": {"aa": -1},
}


def test_dot_is_read_as_graphviz_draws_it(saved, noted):
    bodies = [text.format(a=f"a{i}", b=f"b{i}", c=f"c{i}") for i, text in enumerate(DOT)]
    text = '/* a { circuit */ DiGraph "g" {\n' + "\n".join(f"{{ {body} }}" for body in bodies)
    signs = read_signed(saved(text + "} // }"), noted)
    for i, (case, expected) in enumerate(DOT.items()):
        assert {a[0] + b[0]: s for (a, b), s in signs.items() if a[1:] == str(i)} == expected, case


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("strict digraph { a -> b [arrowhead=normal]; a -> b [arrowhead=tee] }", {"ab": -1}),
        (
            "graph { a -- b [sign=1]; b -- c [dir=forward, arrowhead=tee] }",
            {"ab": 1, "ba": 1, "bc": -1},
        ),
        (
            "digraph { a -> b [weight=2]; b -> c [weight=-1]; c -> d [weight=1, arrowhead=tee]; "
            "d -> e [weight=-1, label=activates]; e -> a }",
            {"ab": 1, "bc": -1, "cd": -1, "de": 1, "ea": 0},
        ),
        (
            'digraph { charset=latin1; n1 [label="é"]; n2 [label=b]; n1 -> n2 [sign=-1] }',
            {"éb": -1},
        ),
    ],
    ids=["strict", "undirected", "weights", "labels"],
)
def test_what_holds_of_a_whole_dot_file(text, expected, saved, noted):
    assert {a + b: sign for (a, b), sign in read_signed(saved(text), noted).items()} == expected


def test_weights_for_layout_are_no_signs(saved, refusal):
    path = saved("digraph { a -> b [weight=2]; b -> a [weight=10] }")
    assert "no edge has a sign" in refusal(read_architecture, path, signed=True)


def test_words_against_an_edges_own_bar_are_refused_if_signs_are_wanted(saved, refusal, noted):
    path = saved("digraph { edge [arrowhead=tee]; a -> b [arrowhead=tee, type=activation] }")
    message = refusal(read_architecture, path, signed=True)
    assert "'a' -> 'b' ends in a bar, yet is marked 'activation'" in message
    assert signs_of(noted(read_architecture, path)[0]) == {("a", "b"): 0}


def test_words_against_words_are_refused(saved, refusal):
    path = saved('digraph { edge [sign="+"]; a -> b [label=inhibits] }')
    assert "is marked 'inhibits', yet is marked '+'" in refusal(
        read_architecture, path, signed=True
    )


# The ends, the shapes at the source and at the target, a label, and the edges that they mean.
LINES = [
    ("ab", "none", "t_shape", "", {"ab": -1}),
    ("bc", "t_shape", "none", "", {"cb": -1}),
    ("cd", "t_shape", "standard", "", {"cd": 0, "dc": -1}),
    ("de", "delta", "none", "activation", {"ed": 1}),
    ("ef", "none", "standard", "inhibits", {"ef": -1}),
    ("ff", "none", "t_shape", "", {"ff": -1}),
    ("aa", "t_shape", "none", "", {"aa": -1}),
    ("bb", "t_shape", "standard", "", {"bb": 0}),
    ("fa", "none", "none", "", {"fa": 0}),
]


def yed_graphml(directed):
    nodes = "".join(f'<node id="{name}"/>' for name in "abcdef")
    edges = "".join(
        f'<edge source="{a}" target="{b}"><data key="d"><y:GenericEdge><y:Arrows source="{tail}" '
        f'target="{head}"/><y:EdgeLabel>{label}</y:EdgeLabel></y:GenericEdge></data></edge>'
        for (a, b), tail, head, label, _ in LINES
    )
    return (
        '<graphml xmlns="http://graphml.graphdrawing.org/xmlns" '
        'xmlns:y="http://www.yworks.com/xml/graphml"><key id="d" for="edge" yfiles.type="e"/>'
        f'<graph edgedefault="{"directed" if directed else "undirected"}">{nodes}{edges}'
        "</graph></graphml>"
    )


def yed_gml(directed):
    text = f'Creator "yFiles"\ngraph\n[\n directed {int(directed)}\n'
    text += "".join(f'node [ id {ord(name)} label "{name}" ]\n' for name in "abcdef")
    for (a, b), tail, head, label, _ in LINES:
        arrows = {"sourceArrow": tail, "targetArrow": head}
        drawn = " ".join(f'{end} "{shape}"' for end, shape in arrows.items() if shape != "none")
        text += f'edge [ source {ord(a)} target {ord(b)} label "{label}" graphics [ {drawn} ] ]\n'
    return text + "]"


@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("write", [yed_graphml, yed_gml])
def test_yeds_arrowheads_give_directions_and_signs(write, directed, saved, noted):
    expected = {tuple(ends): sign for *_, edges in LINES for ends, sign in edges.items()}
    if not directed:
        expected["a", "f"] = 0
    assert read_signed(saved(write(directed)), noted) == expected
