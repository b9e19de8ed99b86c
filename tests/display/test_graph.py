"""The picture of a graph, read back from its artists and checked against NetworkX and geometry."""

import random
from collections import Counter
from decimal import Decimal
from importlib.util import find_spec
from itertools import combinations, pairwise, permutations

import networkx as nx
import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.path import Path
from scipy.spatial.distance import pdist

import symctsn as ct
from symctsn.display.plots.graph import by_graphviz
from symctsn.model.status import Chances
from symctsn.questions.elements import ElementProbabilities

KINDS = {1: "activation", -1: "inhibition", 0: "unsigned"}
BEHIND = "Edges may pass behind elements."

needs_graphviz = pytest.mark.skipif(not find_spec("pygraphviz"), reason="needs pygraphviz")


def made_up(graph, chances=None, method="quadrature"):
    chances = chances or np.random.default_rng(0).dirichlet([2, 2, 2], graph.n).tolist()
    values = tuple(Chances(*each) for each in chances)
    return ElementProbabilities(values, ct.Ensemble(), graph, method)


def random_graph(seed, n, count):
    draw = random.Random(seed)
    names = [f"{i}_{'WiM' * 6}"[: draw.randint(3, 20)] for i in range(n)]
    edges = sorted({tuple(draw.sample(range(n), 2)) for _ in range(count)})
    signs = {edge: draw.choice([1, -1, 0]) for edge in edges}
    loops = {i: draw.choice([1, -1, 0]) for i in draw.sample(range(n), n // 4)}
    return ct.Architecture(n, edges, names, signs=signs, self_loops=loops)


def replace_pygraphviz(monkeypatch, folder, source="raise ImportError"):
    """Put a module of that name first on the path."""
    (folder / "pygraphviz.py").write_text(source)
    monkeypatch.syspath_prepend(folder)


@pytest.fixture
def in_rows(monkeypatch):
    """Save the time that Graphviz takes to start, where the layout is not what is tested."""
    monkeypatch.setattr(by_graphviz, "lay_out", lambda *_: None)


def shapes(ax, gid):
    return [path for each in ax.collections if each.get_gid() == gid for path in each.get_paths()]


def pie_centres(ax):
    return np.array([wedge.vertices[0] for wedge in shapes(ax, "ON")])


def notes(ax):
    return " ".join(ax.get_legend().get_title().get_text().split())


def closely(path):
    """Points all along a path."""
    pieces = [curve(np.linspace(0, 1, 8)) for curve, _ in path.iter_bezier()]
    points = np.vstack(pieces) @ [1, 1j]
    along = np.cumsum([0, *abs(np.diff(points))])
    points = np.interp(np.linspace(0, along[-1], 150), along, points)
    return np.column_stack([points.real, points.imag])


def area(path):
    across, up = path.vertices.T
    return abs(across @ np.roll(up, 1) - up @ np.roll(across, 1)) / 2


def edges_seen(ax):
    """Each line's source and target, by the cards nearest to its start and its head."""
    rims = np.array([closely(card) for card in shapes(ax, "cards")])

    def nearest(point):
        distances = np.linalg.norm(rims - point, axis=2).min(1)
        assert distances.min() < 12
        return int(distances.argmin())

    return [
        ((nearest(line.vertices[0]), nearest(head.vertices[0])), sign, line, head)
        for sign, kind in KINDS.items()
        for line, head in zip(shapes(ax, kind), shapes(ax, f"{kind} heads"), strict=True)
    ]


def assert_legible(ax, smallest):
    ax.figure.draw_without_rendering()
    boxes = [each.get_window_extent() for each in (*ax.texts, ax.title, ax.get_legend())]
    corners = np.array([box.extents for box in boxes])
    assert (corners >= 0).all()
    assert (corners[:, 2:] <= ax.figure.bbox.max).all()
    apart = (corners[:, None, 2:] <= corners[:, :2]).any(2)
    assert (apart | apart.T).sum() == len(boxes) * (len(boxes) - 1)
    pies = np.vstack([wedge.vertices for wedge in shapes(ax, "ACTIVE")])
    assert not any(box.count_contains(ax.transData.transform(pies)) for box in boxes)
    for card, name in zip(shapes(ax, "cards"), boxes[:-2:2], strict=True):
        around = Path(ax.transData.transform(card.vertices)).get_extents()
        assert around.count_contains(name.corners()) == 4
    assert min(text.get_fontsize() for text in ax.texts[::2]) >= smallest


@pytest.fixture(
    scope="module",
    params=[
        pytest.param(("graphviz", 4, 16, 30), marks=needs_graphviz),
        ("networkx", 4, 16, 22),
    ],
    ids=str,
)
def drawn(request, tmp_path_factory):
    library, *recipe = request.param
    graph = random_graph(*recipe)
    network = nx.DiGraph(graph.edges)
    network.add_nodes_from(range(graph.n))
    with pytest.MonkeyPatch.context() as monkeypatch:
        if library == "networkx":
            replace_pygraphviz(monkeypatch, tmp_path_factory.mktemp("path"))
        ax = made_up(graph).plot()
    assert (BEHIND in notes(ax)) == (library == "networkx")
    return graph, network, ax


@pytest.mark.slow
def test_every_name_is_legible(drawn):
    graph, _, ax = drawn
    assert tuple(text.get_text() for text in ax.texts[::2]) == graph.names
    assert_legible(ax, smallest=8)


def test_each_edge_and_self_loop_is_drawn_once_with_its_sign(drawn):
    graph, _, ax = drawn
    expected = [(edge, graph.signs.get(edge, 0)) for edge in graph.edges]
    expected += [((i, i), sign) for i, sign in graph.self_loops.items()]
    seen = edges_seen(ax)
    assert Counter(each[:2] for each in seen) == Counter(expected)
    for _, sign, line, head in seen:
        before, end = line.vertices[-2:]
        turned = (head.vertices @ [1, 1j]) / ((end - before) @ [1, 1j])
        assert (np.ptp(turned.imag) > 1.5 * np.ptp(turned.real)) == (sign == -1)


def test_no_edge_runs_through_a_card_unless_a_note_says_so(drawn):
    *_, ax = drawn
    if BEHIND in notes(ax):
        return
    lines = [(ends, closely(line)) for ends, _, line, _ in edges_seen(ax)]
    for index, card in enumerate(shapes(ax, "cards")):
        others = [points for ends, points in lines if index not in ends]
        assert not card.contains_points(np.vstack(others)).any()


def test_no_cards_overlap(drawn):
    *_, ax = drawn
    cards = [card.get_extents() for card in shapes(ax, "cards")]
    assert not any(one.overlaps(other) for one, other in combinations(cards, 2))


def test_a_box_holds_just_the_elements_that_share_cycles(drawn):
    _, network, ax = drawn
    boxes, centres = shapes(ax, "blocks"), pie_centres(ax)
    held = [np.flatnonzero(box.contains_points(centres)).tolist() for box in boxes]
    blocks = [sorted(each) for each in nx.strongly_connected_components(network) if len(each) > 1]
    assert sorted(held) == sorted(blocks) != []
    for one, other in combinations([box.get_extents() for box in boxes], 2):
        assert not one.overlaps(other)


def test_an_edge_between_elements_that_are_on_no_cycle_never_points_up(drawn):
    _, network, ax = drawn
    heights = ax.transData.transform(pie_centres(ax))[:, 1]
    alone = [min(block) for block in nx.strongly_connected_components(network) if len(block) == 1]
    assert all(heights[i] >= heights[j] for i, j in network.subgraph(alone).edges)


@pytest.mark.usefixtures("in_rows")
def test_wedges_are_in_proportion_to_the_chances():
    chances = ct.element_probabilities(
        ct.Architecture.chain(3), ct.Ensemble(bias=(-3, 9)), digits=4
    )
    ax = chances.plot()
    areas = np.array([[*map(area, shapes(ax, status))] for status in ("ON", "OFF", "ACTIVE")]).T
    assert areas / areas.sum(1, keepdims=True) == pytest.approx(np.array(chances, float), abs=2e-3)
    legend = ax.get_legend()
    for key, text in zip(legend.legend_handles[:3], legend.texts, strict=False):
        (wedges,) = (each for each in ax.collections if each.get_gid() == text.get_text())
        assert tuple(wedges.get_facecolor()[0]) == key.get_facecolor()
    assert [text.get_text() for text in legend.texts[3:]] == ["unsigned"]
    assert "has a self-weight" in notes(ax)


@pytest.mark.parametrize(
    ("method", "ends"), [("quadrature", ["0%", "100%"]), ("sampling", ["none", "all"])]
)
@pytest.mark.usefixtures("in_rows")
def test_only_a_certainty_is_printed_as_one(method, ends):
    tiny = Decimal("1e-400")
    chances = [(1, 0, 0), (0, 0, 1), (1, 0, tiny), (tiny, 0, 1), (0.004, 0, 0.996), (0.3, 0.4, 0.3)]
    ax = made_up(ct.Architecture(6), chances, method).plot()
    assert [text.get_text() for text in ax.texts[1::2]] == [*ends, "<1%", ">99%", ">99%", "30%"]


def test_opposite_edges_are_apart_and_an_unsigned_one_is_dashed():
    graph = ct.Architecture(2, [(0, 1), (1, 0)], signs={(0, 1): 1})
    ax = made_up(graph).plot()
    there, back = (closely(line) for *_, line, _ in edges_seen(ax))
    assert np.linalg.norm(there[:, None] - back, axis=2).min() > 5
    dashes = {each.get_gid(): each.get_linestyle()[0][1] for each in ax.collections}
    assert dashes["unsigned"]
    assert not dashes["activation"]


@pytest.mark.usefixtures("in_rows")
def test_the_title_stays_on_the_page_above_a_wide_legend():
    names, signs = [f"{i}_long_gene_name" for i in range(3)], {(0, 1): 1, (1, 2): -1}
    graph = ct.Architecture(3, permutations(range(3), 2), names, signs=signs)
    assert_legible(made_up(graph).plot(), smallest=8)


@pytest.mark.usefixtures("in_rows")
def test_names_are_text():
    names = ["$a$", "b\\$", "two\nlines", "Ωж", "Cyclin_D_Cdk4_complex_nucleus", "x" * 500 + "y"]
    ax = made_up(ct.Architecture(6, [(0, 1)], names)).plot()
    shown = [text.get_text() for text in ax.texts[::2]]
    assert shown[:5] == [r"\$a\$", r"b\\$", r"two\nlines", "Ωж", "Cyclin_D_Cdk4_\ncomplex_nucleus"]
    assert "…" in shown[5]
    assert shown[5].endswith("y")
    assert_legible(ax, smallest=8)


@pytest.mark.slow
def test_a_long_chain_is_folded_and_its_steps_stay_short():
    centres = pie_centres(made_up(ct.Architecture.chain(30)).plot())
    assert 0.5 < np.divide(*np.ptp(centres, axis=0)) < 2
    assert np.linalg.norm(np.diff(centres, axis=0), axis=1).max() < 3 * pdist(centres).min()


@needs_graphviz
def test_a_ring_is_a_circle_in_a_box():
    ax = made_up(ct.Architecture.ring(20)).plot()
    centres, (box,) = pie_centres(ax), shapes(ax, "blocks")
    radii = np.linalg.norm(centres - centres.mean(0), axis=1)
    assert radii == pytest.approx(radii.mean(), rel=0.01)
    assert np.linalg.norm(np.diff(centres, axis=0), axis=1).max() < 1.05 * pdist(centres).min()
    assert box.contains_points(centres).all()


@pytest.mark.slow
@needs_graphviz
def test_a_wide_graph_flows_rightward():
    hub, *senders = pie_centres(made_up(ct.Architecture.star(15, "in")).plot())
    assert all(sender[0] < hub[0] for sender in senders)


@needs_graphviz
def test_graphviz_is_told_no_name_and_prints_nothing(monkeypatch, capfd):
    texts, run = [], by_graphviz._run
    monkeypatch.setattr(by_graphviz, "_run", lambda text: texts.append(text) or run(text))
    ax = made_up(ct.Architecture(2, [(0, 1)], ['gene"]; }', "<gene>"])).plot()
    assert BEHIND not in notes(ax)
    assert texts
    assert "gene" not in "".join(texts)
    assert capfd.readouterr() == ("", "")


@pytest.mark.slow
@pytest.mark.parametrize(
    "source",
    [
        "import os; os.write(2, b'trouble'); os._exit(1)",
        "print('{')",
        "import time; time.sleep(60)",
    ],
    ids=["crash", "nonsense", "stall"],
)
def test_a_failure_of_graphviz_still_gives_a_picture(source, monkeypatch, tmp_path, capfd):
    replace_pygraphviz(monkeypatch, tmp_path, source)
    monkeypatch.setattr(by_graphviz, "_MAX_SECONDS", 0.1)
    ax = made_up(ct.Architecture.chain(2)).plot()
    assert [ends for ends, *_ in edges_seen(ax)] == [(0, 1)]
    assert BEHIND in notes(ax)
    assert capfd.readouterr() == ("", "")


def test_one_element_is_drawn_without_graphviz(monkeypatch, tmp_path):
    replace_pygraphviz(monkeypatch, tmp_path)
    ax = made_up(ct.Architecture(1, self_loops={0: -1})).plot()
    assert [seen[:2] for seen in edges_seen(ax)] == [((0, 0), -1)]


def test_a_tangled_graph_is_not_given_to_graphviz(monkeypatch):
    monkeypatch.delattr(by_graphviz, "_run")
    edges = [*combinations(range(30), 2)]
    assert len(shapes(made_up(ct.Architecture(30, edges)).plot(), "unsigned")) == len(edges)


@pytest.mark.slow
def test_a_complete_network_has_its_edges_drawn_or_else_told():
    small, large = (made_up(ct.Architecture.complete(n)).plot() for n in (6, 11))
    assert sorted(ends for ends, *_ in edges_seen(small)) == [*permutations(range(6), 2)]
    assert (len(large.texts), edges_seen(large)) == (22, [])
    assert ("complete" in notes(small), "complete" in notes(large)) == (False, True)


@pytest.mark.usefixtures("in_rows")
def test_some_elements_are_shown_with_the_edges_among_them():
    graph = ct.Architecture(
        4, pairwise(range(4)), "abcd", signs={(1, 2): -1}, self_loops={0: 1, 2: 1}
    )
    ax = ct.element_probabilities(graph, digits=3, elements=["c", "b"]).plot()
    assert [text.get_text() for text in ax.texts[::2]] == ["c", "b"]
    assert [each[:2] for each in edges_seen(ax)] == [((0, 0), 1), ((1, 0), -1)]
    assert "2 of 4 elements" in notes(ax)
    assert "self-weight" not in notes(ax)


@pytest.mark.slow
def test_a_users_figure_keeps_its_size_and_the_names_shrink():
    figure = Figure(figsize=(6, 4))
    ax = made_up(ct.Architecture.chain(8)).plot(figure.add_subplot())
    assert figure.get_size_inches().tolist() == [6, 4]
    assert len(ax.texts) == 16
    assert_legible(ax, smallest=4)
    figure.set_size_inches(12, 8)
    assert_legible(ax, smallest=8)


@pytest.mark.usefixtures("in_rows")
def test_names_are_left_out_where_there_is_no_room():
    cramped = made_up(ct.Architecture(60)).plot(Figure(figsize=(2, 2)).add_subplot())
    assert (len(cramped.texts), len(pie_centres(cramped))) == (0, 60)
    assert "no room for names" in notes(cramped)


@pytest.mark.slow
def test_a_ring_on_small_axes_gives_up_its_circle_before_its_names():
    ax = made_up(ct.Architecture.ring(40)).plot(Figure(figsize=(4, 3)).add_subplot())
    assert len(ax.texts) == 40


@pytest.mark.slow
@pytest.mark.parametrize(
    "graph",
    [ct.Architecture(1), ct.Architecture.ring(999), ct.Architecture.star(400, "in")],
    ids=str,
)
@pytest.mark.usefixtures("in_rows")
def test_pies_never_overlap(graph):
    ax = made_up(graph).plot(kind="graph")
    centres, (start, *rim) = pie_centres(ax), shapes(ax, "ON")[0].vertices
    assert (len(centres), len(shapes(ax, "unsigned"))) == (graph.n, len(graph.edges))
    assert (pdist(centres) > 2 * np.linalg.norm(rim[0] - start)).all()
    assert ax.figure.get_size_inches().max() < 14


@pytest.mark.usefixtures("in_rows")
def test_edges_that_are_left_out_are_counted(monkeypatch):
    monkeypatch.setattr("symctsn.display.plots.graph._MAX_DRAWN", 5)
    ax = made_up(ct.Architecture.layered([3, 4])).plot()
    assert f"{len(shapes(ax, 'unsigned'))} of 12 edges" in notes(ax)


@pytest.mark.slow
def test_the_same_graph_has_the_same_picture():
    first, second = (made_up(random_graph(3, 10, 20)).plot() for _ in range(2))
    for one, other in zip(first.collections, second.collections, strict=True):
        for a, b in zip(one.get_paths(), other.get_paths(), strict=True):
            assert np.array_equal(a.vertices, b.vertices)
