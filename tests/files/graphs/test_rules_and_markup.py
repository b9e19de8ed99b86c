"""Boolean rules, GraphML, GML and DOT, whose parsers run in a child process."""

import itertools
import random
import re

import networkx as nx
import pytest
from graph_writers import WRITERS, read_signed, sbml, signs_of

import symctsn as ct
from symctsn import read_architecture
from symctsn.files import child

pytestmark = pytest.mark.slow

GRAPHML = (
    '{}<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
    '<key id="s" for="edge" attr.name="Sign" attr.type="int"><default>1</default></key>'
    '<graph edgedefault="directed"><node id="a"/><node id="b"/>{}</graph></graphml>'
)


def formula(generator, depth):
    if depth == 0:
        return generator.choice(["p", "q", "r", "s", "s", "True", "False"])
    left, right = (formula(generator, generator.randrange(depth)) for _ in range(2))
    forms = ["{} and {}", "{} or {}", "not ({} and {})", "({} or not {})", "not {} and {}"]
    return generator.choice(forms).format(left, right)


def truth_table_signs(rule):
    """From the definition: how the rule's value moves as each input alone rises."""
    for name in "pqrs":
        moves = set()
        for values in itertools.product([False, True], repeat=4):
            state = dict(zip("pqrs", values, strict=True))
            moves.add(eval(rule, state | {name: True}) - eval(rule, state | {name: False}))
        if moves - {0}:
            yield name, sum(moves)


@pytest.mark.parametrize("form", ["booleannet", "bnet"])
def test_edges_and_signs_agree_with_truth_tables(form, saved, noted):
    generator = random.Random(13)
    rules = {f"t{i}": formula(generator, 6) for i in range(300)}
    text = "\n".join(f"{target}* = {rule}" for target, rule in rules.items())
    if form == "bnet":
        for word, mark in {"* =": ",", "and": "&", "or": "|", "not ": "!", "True": "1"}.items():
            text = text.replace(word, mark)
    expected = {(a, b): sign for b, rule in rules.items() for a, sign in truth_table_signs(rule)}
    assert set(expected.values()) == {1, -1, 0}
    assert read_signed(saved(text), noted) == expected


def call(generator, depth):
    """A rule with BoolNet's functions, and the same in Python."""
    if depth == 0:
        name = generator.choice("pqrs")
        return generator.choice([(name, name), (f"!{name}", f"(not {name})")])
    rules, pythons = zip(*(call(generator, generator.randrange(depth)) for _ in "123"), strict=True)
    function, count = generator.choice(["all", "any"]), generator.randint(1, 2)
    rule = f"{function}({', '.join(rules[:count])} | {rules[2]})"
    python = f"{function}([{', '.join(pythons[:count])} or {pythons[2]}])"
    return generator.choice([(rule, python), (f"!{rule}", f"(not {python})")])


def test_boolnets_all_and_any_agree_with_pythons(saved, noted):
    generator = random.Random(5)
    rules = {f"t{i}": call(generator, 3) for i in range(100)}
    text = "\n".join(f"{target}, {rule}" for target, (rule, _) in rules.items())
    expected = {(a, b): s for b, (_, rule) in rules.items() for a, s in truth_table_signs(rule)}
    assert set(expected.values()) == {1, -1, 0}
    assert read_signed(saved(text, "rules.txt"), noted) == expected


def test_exclusive_or_binds_more_tightly_than_and(saved, noted):
    expected = {(a, "t"): sign for a, sign in truth_table_signs("p and (q ^ r)")}
    assert expected != {(a, "t"): sign for a, sign in truth_table_signs("(p and q) ^ r")}
    assert read_signed(saved("t, p & q ^ r", "m.bnet"), noted) == expected


def test_an_input_has_no_self_loop_and_keeps_its_name(saved, noted):
    text = "#BOOLEAN RULES\na = b = True\nc = Random\n1: a* = b AND not Ca2+c  # why\nb *= TRUE"
    graph, _ = noted(read_architecture, saved(text), signed=True, self_loops="listed")
    assert graph.names == ("a", "b", "Ca2+c", "c")
    assert signs_of(graph) == {("b", "a"): 1, ("Ca2+c", "a"): -1}


def test_a_rule_overrides_what_is_declared_and_without_one_that_stands(saved, noted):
    text = "a -> b\nc -> b\nb -|? c\nc -?? c\n$b: !a"
    assert read_signed(saved(text), noted) == {("a", "b"): -1, ("b", "c"): -1, ("c", "c"): 0}


def test_sbml_keeps_names_and_may_be_deep(saved, noted):
    signs = {("Ca2+ ion", "NF-κB"): -1}
    assert read_signed(saved(sbml(signs, depth=3000), "m.xml"), noted) == signs


def declared(*signs):
    """A model whose rules say `a -> c` and `b -| c`, and whose inputs declare these signs."""
    text = sbml({("a", "c"): 1, ("b", "c"): -1})
    for sign in signs:
        text = text.replace("<qual:input qual:q", f'<qual:input qual:sign="{sign}" qual:q', 1)
    return text


TERM = re.search(r"<qual:functionTerm .*</qual:functionTerm>", declared(), re.DOTALL)[0]
UNANALYSED = {
    "levels": lambda text: text.replace('maxLevel="1"', 'maxLevel="3"', 1),
    "undeclared levels": lambda text: text.replace(' qual:maxLevel="1"', "").replace(
        'resultLevel="1"', 'resultLevel="2"'
    ),
    "terms": lambda text: text.replace(TERM, 2 * TERM),
    "version": lambda text: text.replace("version1/core", "version2/core"),
    "arithmetic": lambda text: text.replace("<and/>", "<plus/>"),
}


@pytest.mark.parametrize("change", UNANALYSED.values(), ids=UNANALYSED)
def test_sbml_falls_back_on_the_declared_signs_and_says_so(change, saved, noted):
    path = saved(change(declared("negative", "dual")))
    graph, notes = noted(read_architecture, path, signed=True)
    assert signs_of(graph) == {("a", "c"): -1, ("b", "c"): 0}
    assert "each transition declares" in notes


def test_sbml_rules_that_can_be_analysed_beat_the_declared_signs(saved, noted):
    assert read_signed(saved(declared("negative", "dual")), noted) == {
        ("a", "c"): 1,
        ("b", "c"): -1,
    }


def test_an_sbml_transition_may_have_several_outputs_and_undeclared_inputs(saved, noted):
    text = declared("positive").replace('<qual:input qual:qualitativeSpecies="S_2"/>', "")
    second = '<qual:output qual:qualitativeSpecies="S_0"/></qual:listOfOutputs>'
    expected = {("a", "c"): 1, ("b", "c"): 0, ("a", "a"): 1, ("b", "a"): 0}
    assert read_signed(saved(text.replace("</qual:listOfOutputs>", second)), noted) == expected


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("m.bnet", "p, q\n\nq, (p", "on line 3 is not a Boolean formula"),
        ("m.bnet", "p, q\np, r", "line 2: 'p' has a rule on line 1"),
        ("m.bnet", "p, q+r\nq, p\nr, p", "'q+r' is no variable"),
        ("m.bnet", "p, q:2", "':' is no variable"),
        ("m.bnet", "p, q, 0.5", "one formula for each variable"),
        ("m.txt", "p* = Random", "'Random' is no variable"),
        ("m.txt", "p* = q\nimport os", "line 2: 'import os' is not a rule"),
        ("m.aeon", "a -> b\n$b: a &", "malformed"),
        ("m.bnet", "p, maj(q, r, s)", "no function but all and any"),
        ("m.bnet", "p, all(q, r), 0.5", "one formula for each variable"),
        ("m.bnet", "p, all(q, )", "not a Boolean formula"),
        ("m.sbml", sbml({("a", "b"): 1})[:-30], "cut short"),
        ("g.dot", "digraph { a -> b", "cut short"),
        ("g.dot", "digraph { a -> b } digraph { c -> d }", "save one graph"),
        ("g.dot", "digraph { a -> b } c -> d }", "follows the end of the graph"),
        ("g.dot", "digraph {\n a -> b\n c -> -> d }", "line 3"),
        ("g.dot", "digraph { 14_3_3 -> b }", "double quotes"),
        ("g.dot", 'digraph { "" -> b }', "name is empty"),
        ("g.gml", "graph [ node [ id 0 ] edge [ source 0 target 1 ] ]", "undefined target"),
        ("g.xml", GRAPHML.format("", '<edge source="a" target="c"/>'), "'c', which is not a node"),
        ("g.xml", GRAPHML.format("", '<node id="c"><graph/></node>'), "2 graphs"),
        ("g.xml", GRAPHML.format('<!DOCTYPE g [<!ENTITY a "b">]>', ""), "entities"),
        ("g.xml", GRAPHML.format('<!DOCTYPE graphml SYSTEM "own.dtd">', ""), "external"),
    ],
    ids=lambda value: value[-30:],
)
def test_a_faulty_model_is_refused(name, content, cause, saved, refusal):
    assert cause in refusal(read_architecture, saved(content, name))


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("deep.bnet", "p, " + "(" * 20_000 + "q" + ")" * 20_000),
        ("negated.bnet", "p, " + "!" * 20_000 + "q"),
        ("huge.bnet", "p, q" + " | q" * 600_000),
        ("deep.aeon", "q -> p\n$p: " + "(" * 20_000 + "q" + ")" * 20_000),
        ("deep.sbml", sbml({("a", "b"): 1}, depth=11_000)),
        ("deep.graphml", GRAPHML.format("", "<a>" * 20_000 + "</a>" * 20_000)),
        ("deep.gml", "graph [ " + "a [ " * 20_000 + "]" * 20_001),
        ("deep.dot", "digraph " + "{" * 20_000 + "a" + "}" * 20_000),
    ],
    ids=lambda value: value[:12],
)
def test_deep_nesting_and_huge_rules_are_past_a_limit(name, content, saved, refusal):
    assert refusal(read_architecture, saved(content, name), ct.LimitError)


def test_a_parser_that_dies_or_stalls_leaves_the_caller_running(tmp_path, monkeypatch):
    (tmp_path / "unruly.py").write_text(
        "import os, time\ndef die(data): os.abort()\ndef stall(data): time.sleep(60)\n"
    )
    monkeypatch.syspath_prepend(tmp_path)
    unruly = __import__("unruly")
    with pytest.raises(ct.LimitError, match="its parser, which stopped"):
        child.run(unruly.die, b"")
    monkeypatch.setattr(child, "MAX_SECONDS", 0.2)
    with pytest.raises(ct.LimitError, match="past the limit of 0 seconds"):
        child.run(unruly.stall, b"")


@pytest.mark.parametrize(
    ("module", "name", "content"),
    [("pygraphviz", "g.dot", "digraph { a -> b }"), ("biodivine_aeon", "m.bnet", "a, !b")],
)
def test_a_reader_without_its_parser_says_what_to_install(
    module, name, content, saved, refusal, monkeypatch
):
    absent = saved(f"raise ModuleNotFoundError('absent', name={module!r})", f"{module}.py")
    monkeypatch.syspath_prepend(absent.parent)
    message = refusal(read_architecture, saved(content, name))
    assert f"pip install {module.replace('_', '-')}" in message


def test_graphml_has_defaults_and_repeated_edges(saved, noted):
    edges = '<edge source="a" target="b"/><edge source="b" target="a"/>'
    edges += '<edge source="b" target="a"><data key="s">-1</data></edge>'
    assert read_signed(saved(GRAPHML.format("", edges)), noted) == {("a", "b"): 1, ("b", "a"): 0}


@pytest.mark.parametrize("write", [nx.generate_gml, nx.generate_graphml])
def test_an_undirected_edge_runs_both_ways_and_a_lone_node_stays(write, saved, noted):
    graph = nx.Graph([("a", "b")])
    graph.add_node("c")
    found, notes = noted(read_architecture, saved("\n".join(write(graph))))
    assert found == ct.Architecture(3, [(0, 1), (1, 0)], "abc")
    assert "undirected" in notes


def test_a_hub_with_no_rule_keeps_all_of_its_regulators(saved, noted):
    signs = {(f"g{i}", "hub"): (-1) ** i for i in range(40)}
    assert read_signed(saved(WRITERS["model.aeon"](signs), "m.aeon"), noted) == signs
