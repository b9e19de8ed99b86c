"""The notebooks as they are stored. `.ci/notebooks.py` executes them."""

import json
import re
from pathlib import Path

import pytest

import symctsn as ct

NOTEBOOKS = sorted((Path(__file__).parents[2] / "notebooks").glob("*.ipynb"))


def test_there_are_five():
    assert len(NOTEBOOKS) == 5


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_each_reads_without_running_and_keeps_to_the_public_names(path):
    cells = json.loads(path.read_text(encoding="utf-8"))["cells"]
    code = [cell for cell in cells if cell["cell_type"] == "code"]
    outputs = [output for cell in code for output in cell["outputs"]]
    assert [cell["execution_count"] for cell in code] == list(range(1, len(code) + 1))
    assert any("image/png" in each.get("data", ()) for each in outputs)
    assert not any(o["output_type"] == "error" or o.get("name") == "stderr" for o in outputs)
    assert not any(cell["metadata"] for cell in cells)
    shown = ("".join(each.get("data", {}).get("text/plain", "")) for each in outputs)
    assert not re.search(r"\bnan\b", "\n".join(shown))
    assert path.stat().st_size < 200_000
    source = "\n".join("".join(cell["source"]) for cell in code)
    assert set(re.findall(r"\bct\.(\w+)", source)) <= set(ct.__all__)
    assert not re.search(r"symctsn\.|from symctsn|\._", source)
