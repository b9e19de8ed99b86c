"""Whatever a release gave, this one gives: its names, values, output, files and pickles."""

import base64
import copy
import copyreg
import io
import json
import pickle
import re
import subprocess
import sys
from pathlib import Path

import observations
import pytest
import sympy
from support import PRINTS_AS_RECORDED, close

import symctsn as ct

pytestmark = pytest.mark.slow

RELEASES = {
    path.stem: json.loads(path.read_text()) for path in Path(__file__).parent.glob("*.json")
}


def recorded(section):
    cases = {
        f"{release} {name}": (name, value)
        for release, record in sorted(RELEASES.items())
        for name, value in record[section].items()
    }
    return pytest.mark.parametrize(("name", "old"), cases.values(), ids=cases)


def words(expression):
    return sorted(re.findall(r"\w+|[^\w\s+]", expression))


CLOSED_FORMS = ("closed boundary", "exact chi", "exact probability", "fold inverse")
"""These keep their values, and may be written in another way."""


def assert_same_values(old, new):
    """The old text of a closed form, against today's expression, in each of its cases."""
    expected = sympy.sympify(old, {"x": ct.x})
    assert new.is_number == (not new.free_symbols)
    for at in (sympy.Rational(k, 10) for k in (-200, -131, -125, -30, 69, 75, 200)):
        assert close(new.subs(ct.x, at).evalf(30), expected.subs(ct.x, at).evalf(30), 27)


def assert_kept(old, new):
    """A mapping may gain keys, and a list may gain attributes."""
    if isinstance(old, dict):
        for key, value in old.items():
            assert_kept(value, new[key])
    elif isinstance(old, list):
        for pair in zip(old, new["[]"] if isinstance(new, dict) else new, strict=True):
            assert_kept(*pair)
    elif isinstance(old, str) and "(" in old and not PRINTS_AS_RECORDED:
        assert words(new) == words(old)
    else:
        assert new == (pytest.approx(old, rel=1e-12, abs=0) if isinstance(old, float) else old)
        assert isinstance(new, bool) == isinstance(old, bool)


@pytest.fixture(scope="module")
def objects():
    return observations.objects()


@recorded("names")
def test_names(name, old):
    assert set(old) <= set(ct.__all__)


@recorded("signatures")
def test_arguments(name, old):
    new = observations.signatures()[name]
    positional = [each for each in old if each[1] == "POSITIONAL_OR_KEYWORD"]
    assert new[: len(positional)] == positional
    assert [each for each in old if each not in new] == []
    required = [each for each in new if "empty" in each[2] and not each[1].startswith("VAR")]
    assert [each for each in required if each not in old] == []


@recorded("members")
def test_attributes(name, old, objects):
    assert set(old) <= set(observations.members(objects[name]))


@recorded("values")
def test_values(name, old, objects):
    if name in CLOSED_FORMS:
        assert_same_values(old, objects[name])
    else:
        assert_kept(old, observations.plain(objects[name]))


@recorded("pickles")
def test_pickles_load_whole(name, old, objects):
    loaded = pickle.loads(base64.b64decode(old["data"]))
    assert isinstance(objects[name], type(loaded))
    if name in CLOSED_FORMS:
        assert_same_values(old["loaded"], loaded)
    else:
        assert_kept(old["loaded"], observations.plain(loaded))
    assert repr(loaded)


@recorded("options")
def test_options(name, old):
    assert set(old) <= set(observations.options()[name])


@recorded("commands")
def test_output(name, old):
    assert_kept(old, observations.output(name))


@recorded("files")
@pytest.mark.parametrize("share", [0.55, 1])
def test_a_sweep_file_is_taken_up(name, old, share, tmp_path):
    path = tmp_path / "sweep.csv"
    path.write_text(old[: int(share * len(old))])
    ct.sweep(**observations.SWEEPS[name], out=path)
    assert path.read_text() == old


NAMES = [
    name for name in RELEASES["0.1.0"]["pickles"] if name != "piece"
]  # A Poly loses its domain.


@pytest.mark.parametrize("protocol", [2, pickle.HIGHEST_PROTOCOL])
@pytest.mark.parametrize("name", NAMES)
def test_a_new_pickle_names_no_private_module_and_loads_equal(name, protocol, objects, monkeypatch):
    class Loader(pickle.Unpickler):
        def find_class(self, module, name):
            assert not module.startswith("symctsn.")
            return super().find_class(module, name)

    value = objects[name]
    # Once Dask is imported, its tblib pickles every exception in a way of its own.
    monkeypatch.delitem(copyreg.dispatch_table, type(value), raising=False)
    loaded = Loader(io.BytesIO(pickle.dumps(value, protocol))).load()
    for twin in (loaded, copy.copy(value), copy.deepcopy(value)):
        assert type(twin) is type(value)
        assert twin.args == value.args if isinstance(value, BaseException) else twin == value


def test_an_old_pickle_loads_before_anything_is_imported():
    data = base64.b64decode(RELEASES["0.1.0"]["pickles"]["sweep"]["data"])
    script = "import pickle, sys; print(len(pickle.load(sys.stdin.buffer)))"
    assert subprocess.check_output([sys.executable, "-c", script], input=data).strip() == b"28"


@pytest.mark.parametrize("line", Path(__file__).with_name("homes.txt").read_text().splitlines())
def test_a_function_or_a_class_that_was_pickled_by_its_module(line):
    """Each line has a module of some release, and the public names that were defined there."""
    module, *names = line.split()
    for name in names:
        assert pickle.loads(f"csymctsn.{module}\n{name}\n.".encode()) is getattr(ct, name)
