"""The same genotypes in every container, and parameters from MATLAB and spreadsheets."""

import io
import json
import zipfile

import numpy as np
import openpyxl
import pytest
import scipy.sparse
from scipy.io import savemat

import symctsn as ct
from symctsn import read_networks
from symctsn.files import child
from symctsn.files.networks import archive

GENES = np.arange(1, 31).reshape(2, 15) / 32
OPTIONS = {"size": 3, "order": "tau,bias,weights", "scale": "8,tau=1", "orientation": "from-to"}
ROWS = GENES.tolist()
TEXTS = [", ".join(map(str, row)) for row in ROWS]
WEIGHTS, BIASES = np.arange(12.0).reshape(3, 2, 2), -np.arange(6.0).reshape(3, 2)


def written(save, *arguments, **options):
    save(buffer := io.BytesIO(), *arguments, **options)
    return buffer.getvalue()


def mat(**variables):
    return written(savemat, variables, do_compression=True)


def keyed(items, first=0):
    return dict(sorted((str(i), item) for i, item in enumerate(items, first)))  # 0, 1, 10, 11, ...


def workbook(**sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return written(book.save)


def structs(*networks):
    found = np.empty(len(networks), [(field, object) for field in networks[0]])
    for index, network in enumerate(networks):
        found[index] = tuple(network.values())
    return found


@pytest.fixture
def in_process(monkeypatch):
    """Sound files need no child, which is slow to start."""
    monkeypatch.setattr(child, "run", lambda parser, *arguments: parser(*arguments))


def check(networks, count):
    genes = GENES[:count]
    assert networks.time_constants.tolist() == genes[:, :3].tolist()
    assert networks.biases.tolist() == (8 * genes[:, 3:6]).tolist()
    assert networks.weights[:, 2, 0].tolist() == (8 * genes[:, 8]).tolist()
    assert networks.weights.swapaxes(1, 2).ravel().tolist() == (8 * genes[:, 6:]).ravel().tolist()


WOLFRAM = (
    "(* best {1, 2} (* of *)\n 500 *)\npop = {{3.125`*^-2, 0.06\\\n25`15.95,\n"
    + TEXTS[0].split(", ", 2)[2].replace(", 0.25,", "\n  , 0.25``9, (* weights *)")
    + f"}}, {{\n{TEXTS[1]}\n}}}};\n"
)
CONTAINERS = {
    "rows.npy": (written(np.save, GENES), 2),
    "vector.npy": (written(np.save, GENES[0].astype(">f4")), 1),
    "column.npy": (written(np.save, GENES[0, :, None]), 1),
    "fortran.npy": (written(np.save, np.asfortranarray(GENES)), 2),
    "unnamed.npz": (written(np.savez, GENES, [0.5, 0.7]), 2),
    "named.npz": (written(np.savez_compressed, Genotypes=GENES, history=np.ones(99)), 2),
    "rows.mat": (mat(x=GENES, fitness=[1, 2]), 2),
    "struct.mat": (mat(result={"best": GENES[0], "note": "text"}), 1),
    "structs.mat": (mat(pop=structs({"x": GENES[0]}, {"x": GENES[1]})), 2),
    "old.mat": (written(savemat, {"x": GENES}, format="4"), 2),
    "ascii.mat": ("\n".join(TEXTS), 2),
    "list.json": (json.dumps(ROWS[0]), 1),
    "lists.json": (json.dumps(ROWS, indent=1), 2),
    "lists.txt": (json.dumps(ROWS, indent=1), 2),
    "lines.jsonl": ("\n".join(map(json.dumps, ROWS)), 2),
    "keyed.json": (json.dumps(keyed(ROWS[0])), 1),
    "from-one.txt": (json.dumps(keyed(ROWS[0], 1)), 1),
    "keyed-lists.json": (json.dumps(keyed(ROWS)), 2),
    "keyed-twice.json": (json.dumps(keyed(map(keyed, ROWS))), 2),
    "records.json": (json.dumps([{"Genotype": row, "fitness": 1} for row in ROWS]), 2),
    "wrapped.wl": (WOLFRAM, 2),
    "windows.m": (WOLFRAM.replace("\n", "\r\n\r\n").encode("utf-16"), 2),
    "titled.txt": (f"Best of run\n{{{{{TEXTS[0]}}}, {{{TEXTS[1]}}}}}", 2),
    "parts.wl": (
        json.dumps([[*row[:2], row[2:].tolist()] for row in GENES.reshape(2, 5, 3)], default=list)
        .replace("[", "{")
        .replace("]", "}"),
        2,
    ),
    "printed.txt": (np.array2string(GENES, max_line_width=40), 2),
    "rows.xlsx": (workbook(genes=[["Generation 500"], [], *ROWS]), 2),
}


@pytest.mark.parametrize("name", CONTAINERS)
def test_every_container_gives_the_same_networks(name, saved, noted, in_process):
    content, count = CONTAINERS[name]
    networks, _ = noted(read_networks, saved(content, name), **OPTIONS)
    check(networks, count)
    assert networks.labels == ((name,) if count == 1 else ("1", "2"))


@pytest.mark.parametrize(
    "name", ["rows.npy", "unnamed.npz", "rows.mat", "keyed.json", "wrapped.wl"]
)
def test_no_container_guesses_the_layout(name, saved, refusal, in_process):
    assert "--order" in refusal(read_networks, saved(CONTAINERS[name][0], name))


FAULTY = {
    "gap.json": (json.dumps(keyed(ROWS[0])).replace('"7"', '"15"'), "the index 7 is missing"),
    "twice.json": (json.dumps(keyed(ROWS[0]) | {"07": 1}), "is repeated"),
    "text.json": (json.dumps(ROWS).replace("0.25", '"0.25"'), "[0][7]: '0.25' is not a number"),
    "nan.json": (json.dumps(ROWS).replace("0.75", "NaN"), "gene 9 of genotype 2 is nan"),
    "ragged.json": (json.dumps([ROWS[0], ROWS[1][1:]]), "has 14 genes"),
    "pandas.json": (json.dumps(keyed([keyed([0.5] * 20)] * 15)), "as pandas writes"),
    "short.npy": (written(np.save, GENES[:, :9]), "9 genes where"),
    "columns.npy": (written(np.save, np.ones((15, 40))), "transpose"),
    "cube.npy": (written(np.save, np.ones((2, 3, 15))), "a row for each"),
    "complex.npy": (written(np.save, GENES * 1j), "real numbers"),
    "objects.npy": (written(np.save, GENES.astype(object)), "never loaded"),
    "cut.npy": (written(np.save, GENES)[:-8], "cut short"),
    "two.npz": (written(np.savez, a=GENES, b=GENES), "cannot tell which"),
    "cut.wl": (WOLFRAM[:-4], "never closed"),
    "closed.wl": (f"{{{TEXTS[0]}}}}}", "closes no list"),
    "scored.wl": (f"{{{{0.9, {{{TEXTS[0]}}}}}}}", "neither alone nor together"),
    "symbol.wl": (WOLFRAM.replace("0.75", "Indeterminate"), "gene 9 is 'Indeterminate'"),
    "deep.wl": ("{" * 100_000, "nested too deeply"),
    "new.mat": (b"MATLAB 7.3 MAT-file".ljust(600), "-v7"),
}


@pytest.mark.parametrize("name", FAULTY)
def test_faulty_genes_are_refused(name, saved, refusal):
    content, cause = FAULTY[name]
    assert cause in refusal(read_networks, saved(content, name), **OPTIONS)


MATLAB = {
    "first axis": mat(weights=WEIGHTS, biases=BIASES),
    "last axis": mat(W=np.moveaxis(WEIGHTS, 0, 2), theta=BIASES.T),
    "a struct": mat(run={"W": np.moveaxis(WEIGHTS, 0, 2), "bias": BIASES, "tau": 1, "seed": 7}),
    "structs": mat(
        nets=structs(*({"W": w, "bias": b, "tau": 1} for w, b in zip(WEIGHTS, BIASES, strict=True)))
    ),
}


@pytest.mark.parametrize("name", MATLAB)
def test_a_stack_from_matlab(name, saved, noted, in_process):
    networks, _ = noted(read_networks, saved(MATLAB[name], "a.mat"), orientation="to-from")
    assert networks == ct.Population(WEIGHTS, BIASES, orientation="to-from")


@pytest.mark.parametrize("names", [["LP", "motor"], np.array(["LP", "motor"], object)], ids=type)
def test_one_network_from_matlab(names, saved, in_process):
    fields = {"biases": BIASES[1][:, None], "gains": 2, "orientation": "from-to", "name": "best"}
    content = mat(weights=scipy.sparse.csc_array(WEIGHTS[0]), names=names, size=2, **fields)
    expected = ct.Network(WEIGHTS[0], **fields | {"biases": BIASES[1]}, names=["LP", "motor"])
    assert list(read_networks(saved(content, "a.dat"))) == [expected]


def test_matlab_axes_are_not_guessed(saved, refusal, in_process):
    path = saved(mat(weights=WEIGHTS[:2], biases=BIASES[:2]), "a.mat")
    assert "struct array" in refusal(read_networks, path, orientation="to-from")
    pair = [{"W": w, "bias": b, "id": "x"} for w, b in zip(WEIGHTS[:2], BIASES[:2], strict=True)]
    with pytest.warns(ct.SymctsnWarning, match="id"):
        networks = read_networks(saved(mat(nets=structs(*pair)), "a.mat"), orientation="to-from")
    assert networks == ct.Population(WEIGHTS[:2], BIASES[:2], orientation="to-from")


@pytest.mark.parametrize(
    ("field", "text", "cause"),
    [("name", "best", "one for each network"), ("orientation", "to-from", "orientation")],
)
def test_a_text_that_only_some_structs_have(field, text, cause, saved, refusal, in_process):
    pair = [{"W": WEIGHTS[k], "bias": BIASES[k], field: own} for k, own in enumerate([text, ""])]
    path = saved(mat(nets=structs(*pair)), "a.mat")
    assert cause in refusal(read_networks, path, orientation="to-from")


@pytest.mark.slow
def test_matlab_is_read_in_a_child_within_limits(saved, refusal, monkeypatch):
    check(read_networks(saved(mat(x=GENES), "a.mat"), **OPTIONS), 2)
    assert "cut short" in refusal(read_networks, saved(mat(x=GENES)[:-30], "a.mat"), **OPTIONS)
    monkeypatch.setattr(archive, "MAX_UNPACKED_BYTES", 1 << 20)
    for bomb in (np.zeros(1 << 18), scipy.sparse.csc_array((10**6, 10**4))):
        assert "1 MiB" in refusal(read_networks, saved(mat(x=bomb), "a.mat"), ct.LimitError)


@pytest.mark.slow
def test_an_archive_packed_again_or_with_too_many_members(saved, refusal, monkeypatch):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_BZIP2) as zipped:
        zipped.writestr("genes.npy", written(np.save, GENES))
    check(read_networks(saved(buffer.getvalue(), "a.npz"), **OPTIONS), 2)
    monkeypatch.setattr(archive, "MAX_MEMBERS", 2)
    path = saved(written(np.savez, 1, 2, 3), "a.npz")
    assert "2 members" in refusal(read_networks, path, ct.LimitError)


def test_a_sheet_is_chosen(saved, run, refused, in_process):
    table = [["Evolved"], [], ["name", "Bias 1", "w_1->1"], ["a b", 2.5, 0], ["c", -1e-5, 0]]
    path = saved(workbook(notes=[["none"]], runs=table), "a.xlsx")
    assert "--sheet" in refused("classify", path)
    for sheet in ("runs", "3"):
        out = run("classify", path, "--sheet", sheet, "--format", "csv").out
        assert [line.split(",")[:4] for line in out.splitlines()[1:]] == [
            ["a b", "1", "ON", "2.5"],
            ["c", "1", "ACTIVE", "-1e-05"],
        ]
    assert "not a spreadsheet" in refused("classify", saved("1"), "--sheet", "1")
