"""Graphs in workbooks."""

import datetime
import io
import zipfile

import openpyxl
import pytest
from graph_writers import read_signed, workbook
from openpyxl.chart import BarChart, Reference

import symctsn as ct
from symctsn import read_architecture

pytestmark = pytest.mark.slow

PAIR = {("a", "b"): 1, ("b", "c"): -1}
ROWS = [["from", "to", "sign"], ["a", "b", 1], ["b", "c", -1]]
SEPT2 = datetime.date(2024, 9, 2)


def test_a_sheet_is_chosen_and_never_guessed(saved, noted, refusal, run):
    shifted = [["Table S1: edges; signed"], [], *([None, *row] for row in ROWS)]
    path = saved(workbook(Notes=[["About", "this"]], Edges=shifted, Spare=[]), "g.xlsx")
    assert "'Notes', 'Edges'; choose one with --sheet" in refusal(read_architecture, path)
    assert read_signed(path, noted, sheet=2) == PAIR
    assert "sheet 'Edges'" in run("probability", "--sheet", "edges", "--architecture", path).err
    assert "no sheet 'x'" in refusal(read_architecture, path, sheet="x")
    assert "not a spreadsheet" in refusal(read_architecture, saved("a,b"), sheet=1)


@pytest.mark.parametrize("cell", ["=1+1", "#N/A"])
def test_a_cell_with_no_value_is_not_zero(cell, saved, refusal):
    path = saved(workbook(w=[[None, "a", "b"], ["a", 0, cell], ["b", 1, 0]]), "g.xlsx")
    assert "the cell C2" in refusal(read_architecture, path, orientation="from-to")


def test_a_bomb_or_a_damaged_workbook_is_refused(saved, refusal):
    whole = workbook(edges=ROWS)
    assert "cut short" in refusal(read_architecture, saved(whole[:2000], "g.xlsx"))
    with zipfile.ZipFile(
        data := io.BytesIO(whole), "a", zipfile.ZIP_DEFLATED, compresslevel=1
    ) as book:
        book.writestr("xl/more.xml", bytes(1 << 28))
    assert "256 MiB" in refusal(read_architecture, saved(data.getvalue(), "g.xlsx"), ct.LimitError)


def test_a_merged_cell_stands_in_each_of_its_rows(tmp_path, noted):
    book = openpyxl.Workbook()
    for row in (["from", "to"], ["a", "b"], [None, "c"], ["b", "c"]):
        book.active.append(row)
    book.active.merge_cells("A2:A3")
    book.save(tmp_path / "g.xlsx")
    assert noted(read_architecture, tmp_path / "g.xlsx")[0].edges == ((0, 1), (0, 2), (1, 2))


def test_an_error_is_sought_on_the_chosen_sheet_whatever_comes_before(saved, noted, refusal):
    book = openpyxl.load_workbook(
        io.BytesIO(workbook(sound=ROWS, faulty=[*ROWS, ["c", "a", "#REF!"]]))
    )
    chart = BarChart()
    chart.add_data(Reference(book["sound"], min_col=3, min_row=2, max_row=3))
    book.create_chartsheet("figure", 0).add_chart(chart)
    book.save(path := saved(b"", "g.xlsx"))
    assert read_signed(path, noted, sheet="sound") == PAIR
    assert "the cell C4" in refusal(read_architecture, path, sheet="faulty")
    assert "'sound', 'faulty'; choose one" in refusal(read_architecture, path)


@pytest.mark.parametrize(
    ("rows", "options", "cell"),
    [
        ([["checked", "from", "to"], [SEPT2, "a", "b"], [SEPT2, "b", SEPT2]], {}, "C3"),
        ([["a", "b"], [datetime.datetime(2024, 3, 1, 12), "a"]], {}, "A2"),
        ([[], [None, "x", "y"], [None, SEPT2, "a"]], {"columns": ("x", "y")}, "B3"),
        ([[None, "a", SEPT2], ["a", 0, 1], [SEPT2, 1, 0]], {"orientation": "from-to"}, "A3"),
    ],
)
def test_a_date_in_place_of_a_name_is_refused_by_its_cell(rows, options, cell, saved, refusal):
    path = saved(workbook(genes=rows), "g.xlsx")
    assert f"the cell {cell} holds a date" in refusal(read_architecture, path, **options)


def test_a_date_elsewhere_does_no_harm(saved, noted):
    rows = [[SEPT2], *([*row, SEPT2 if i else "checked"] for i, row in enumerate(ROWS))]
    assert read_signed(saved(workbook(genes=rows), "g.xlsx"), noted) == PAIR


def test_a_mangled_gene_is_still_refused_once_it_is_saved_as_text(saved, refusal):
    path = saved("from,to\nOct-4,a\na,2-Sep")
    assert "line 3: '2-Sep' is a date" in refusal(read_architecture, path)
    assert read_architecture(path, graph_format="edges").names == ("Oct-4", "a", "2-Sep")


def test_an_opendocument_sheet_reads_as_excels_does(saved, noted):
    cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
    rows = "".join(
        f"<table:table-row>{''.join(map(cell.format, row))}</table:table-row>" for row in ROWS
    )
    with zipfile.ZipFile(data := io.BytesIO(), "w") as book:
        book.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        book.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        book.writestr("content.xml", f'<table:table table:name="edges">{rows}</table:table>')
    assert read_signed(saved(data.getvalue(), "g.ods"), noted) == PAIR
