"""Write a signed graph in every format. `signs` maps (from, to) to 1, −1 or 0, loops included."""

import io
from functools import reduce

import networkx as nx
import openpyxl
import pandas as pd

import symctsn as ct

WORDS = {1: "activates", -1: "inhibits", 0: "unknown"}
ARROWS = {1: "->", -1: "-|", 0: "-?"}


def signs_of(graph):
    """The same mapping, of an architecture."""
    names = graph.names
    found = {(names[i], names[j]): graph.signs.get((i, j), 0) for i, j in graph.edges}
    return found | {(names[i], names[i]): sign for i, sign in (graph.self_loops or {}).items()}


def read_signed(path, noted, **options):
    graph, _ = noted(ct.read_architecture, path, signed=True, self_loops="listed", **options)
    return signs_of(graph)


def rows(form, marks, head=""):
    return lambda signs: (
        head + "".join(form.format(a, b, marks[sign]) + "\n" for (a, b), sign in signs.items())
    )


def senders(signs):
    found = {}
    for (a, b), sign in signs.items():
        found.setdefault(b, []).append((a, sign))
    return found


def rules(form, both, negated, head=""):
    """Each rule joins its inputs by one operator, with the negative ones negated."""

    def write(signs):
        terms = {
            b: both.join(a if sign > 0 else negated + a for a, sign in inputs)
            for b, inputs in senders(signs).items()
        }
        return head + "".join(form.format(b, term) + "\n" for b, term in terms.items())

    return write


def sbml(signs, depth=0):
    """The species' ids are numbered, and their names are the elements'."""
    ids = {name: f"S_{i}" for i, name in enumerate(dict.fromkeys(n for e in signs for n in e))}
    species = "".join(
        f'<qual:qualitativeSpecies qual:id="{key}" qual:name="{name}" qual:maxLevel="1"/>\n'
        for name, key in ids.items()
    )
    transitions = ""
    for b, inputs in senders(signs).items():
        terms = [f"<apply><eq/><ci>{ids[a]}</ci><cn>{int(s > 0)}</cn></apply>" for a, s in inputs]
        math = reduce(lambda left, right: f"<apply><and/>{left}{right}</apply>", terms)
        math = "<apply><or/>" * depth + math + f"{math}</apply>" * depth
        declared = "".join(f'<qual:input qual:qualitativeSpecies="{ids[a]}"/>' for a, _ in inputs)
        transitions += (
            f"<qual:transition><qual:listOfInputs>{declared}</qual:listOfInputs>\n"
            f'<qual:listOfOutputs><qual:output qual:qualitativeSpecies="{ids[b]}"/>'
            "</qual:listOfOutputs><qual:listOfFunctionTerms>"
            '<qual:defaultTerm qual:resultLevel="0"/><qual:functionTerm qual:resultLevel="1">\n'
            f'<math xmlns="http://www.w3.org/1998/Math/MathML">{math}</math>\n'
            "</qual:functionTerm></qual:listOfFunctionTerms></qual:transition>\n"
        )
    home = "http://www.sbml.org/sbml/level3/version1"
    return (
        f'<?xml version="1.0" encoding="UTF-8"?>\n<sbml xmlns="{home}/core" level="3" version="1" '
        f'xmlns:qual="{home}/qual/version1"><model>\n<qual:listOfQualitativeSpecies>{species}'
        f"</qual:listOfQualitativeSpecies>\n<qual:listOfTransitions>{transitions}"
        "</qual:listOfTransitions></model></sbml>\n"
    )


def digraph(signs):
    return nx.DiGraph([(a, b, {"sign": sign}) for (a, b), sign in signs.items()])


def matrix(signs):
    """With its columns in another order than its rows."""
    return nx.to_pandas_adjacency(digraph(signs), weight="sign").iloc[:, ::-1] * 2.5


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, content in sheets.items():
        sheet = book.create_sheet(name)
        for row in content:
            sheet.append(row)
    book.save(data := io.BytesIO())
    return data.getvalue()


def edge_rows(signs):
    return [["A circuit"], [], ["pre", "post", "sign"], *([*e, s] for e, s in signs.items())]


def frame(signs):
    return pd.DataFrame([(a, b, sign) for (a, b), sign in signs.items()])


NUMBERS = {1: 1, -1: -1, 0: "?"}
UNSIGNED_TOO = {
    "bare.tsv": rows("{}\t{}\t{}", {1: "+", -1: "-", 0: "+-"}),
    "headed.csv": rows("{2},{1},{0}", WORDS, "Type,Target,Source\n"),
    "counted.csv": rows("{};{};{}", WORDS, "Gene1;Gene2;Effect\n"),
    "frame.csv": lambda signs: frame(signs).to_csv(),
    "arrows.txt": rows("{0} {2} {1}", ARROWS),
    "tight.txt": rows("{0}{2}{1}", ARROWS),
    "tuples.txt": lambda signs: str([(a, b, sign) for (a, b), sign in signs.items()]),
    "networkx.txt": lambda signs: "\n".join(nx.generate_edgelist(digraph(signs))),
    "numbers.sif": rows("{0}\t{2}\t{1}", NUMBERS),
    "words.txt": rows("{0} {2} {1}", WORDS),
    "model.aeon": rows("{0} {2} {1}", ARROWS),
    "graph.graphml": lambda signs: "\n".join(nx.generate_graphml(digraph(signs))),
    "graph.gml": lambda signs: "\n".join(nx.generate_gml(digraph(signs))),
    "graph.dot": lambda signs: nx.nx_agraph.to_agraph(digraph(signs)).to_string(),
    "edges.xlsx": lambda signs: workbook(edges=edge_rows(signs)),
}
SIGNED_ONLY = {
    "weights.txt": rows("{} -> {} {}", {1: "0.5", -1: "-2"}),
    "bracketed.txt": rows("{} -> {} ({})", {1: "2", -1: "-0.5"}),
    "circuit.topo": rows("{} {} {}", {1: 1, -1: 2}, "Source\tTarget\tType\n"),
    "racipe.txt": rows("{}\t{}\t{}", {1: 1, -1: 2}, "Source\tTarget\tType\n"),
    "headed.txt": rules("{}, {}", " & ", "!", "targets, factors\n"),
    "bare.bnet": rules("{}, {}", " | ", "!"),
    "starred.txt": rules("{}* = {}", " and ", "not "),
    "model.sbml": sbml,
    "matrix.csv": lambda signs: matrix(signs).to_csv(),
    "matrix.txt": lambda signs: matrix(signs).to_string(),
    "matrix.xlsx": lambda signs: workbook(
        w=[["Weights"], [None, *matrix(signs)], *matrix(signs).itertuples(name=None)]
    ),
}
WRITERS = UNSIGNED_TOO | SIGNED_ONLY
IN_A_CHILD = (
    ".aeon",
    ".graphml",
    ".gml",
    ".dot",
    ".xlsx",
    "headed.txt",
    ".bnet",
    "starred.txt",
    ".sbml",
)


def options(name):
    return {"orientation": "from-to"} if name.startswith("matrix") else {}
