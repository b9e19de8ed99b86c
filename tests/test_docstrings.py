"""Every public name has a whole docstring, and its example runs as a user would paste it."""

import ast
import doctest
import inspect
import re
from operator import attrgetter

import catalogue
import pytest
from numpydoc import docscrape, validate

import symctsn as ct

NAMES = [name for name in catalogue.NAMES if not catalogue.is_symbol(name)]
MEMBERS = [f"{name}.{member}" for name in NAMES for member in catalogue.members(name)]
PUBLIC = [name for name in NAMES if name in ct.__all__]
ERRORS = catalogue.TOPICS["Errors"].split()

# A longer summary, "See Also", and a summary in the imperative are optional. Examples are below.
OPTIONAL = {"ES01", "SA01", "SS05", "EX01"}
# Users do not call these, so they have no parameters to give.
NOT_CALLED = {*ERRORS, "Status", "Distribution", "PiecewisePolynomial", *{*NAMES} - {*PUBLIC}}


def found(name):
    owner, _, member = name.partition(".")
    return attrgetter(member)(catalogue.find(owner)) if member else catalogue.find(owner)


def sections(name):
    return docscrape.NumpyDocString(inspect.getdoc(found(name)))


def test_a_shared_description_fills_in_only_where_there_is_none():
    assert "Significant digits" in " ".join(sections("sweep")["Parameters"][5].desc)
    assert sections("input_density")["Raises"][1].desc == ["If it would have too many terms."]


def test_the_reference_has_every_public_name_once():
    assert set(ct.__all__) <= set(catalogue.NAMES)
    assert len(set(catalogue.NAMES)) == len(catalogue.NAMES)


@pytest.mark.slow
@pytest.mark.parametrize("name", NAMES + MEMBERS)
def test_numpydoc_finds_no_fault(name):
    report = validate.validate(f"{catalogue.home(name.partition('.')[0])}.{name}")
    excused = OPTIONAL | ({"PR01"} if name in NOT_CALLED else set())
    assert [fault for fault in report["errors"] if fault[0] not in excused] == []


@pytest.mark.parametrize("name", sorted({*PUBLIC} - {*ERRORS}))
def test_it_names_its_errors_and_its_place_in_the_paper(name):
    parts = sections(name)
    assert re.search(r"Eq\. \w\.\d|[Ss]ection \d|A\.\d|Figures? \d", " ".join(parts["Notes"]))
    assert parts["Raises"] or name in ("Distribution", "Status")
    assert {error.type for error in parts["Raises"] + parts["Warns"]} <= {*ERRORS}


@pytest.mark.parametrize("name", [each for each in NAMES + MEMBERS if sections(each)["Parameters"]])
def test_a_stated_default_is_the_real_one(name):
    real = inspect.signature(found(name)).parameters
    for names, kind, _ in sections(name)["Parameters"]:
        for parameter in filter(None, map(real.get, names.split(", "))):
            if stated := kind.partition(", default ")[2]:
                assert parameter.default == ast.literal_eval(stated), parameter
            elif parameter.default is parameter.empty or parameter.name == "orientation":
                assert parameter.default is None or not kind.endswith("optional"), parameter
            else:
                assert kind.endswith("optional"), parameter


@pytest.mark.parametrize("name", [each for each in NAMES if sections(each)["Attributes"]])
def test_a_listed_attribute_is_real(name):
    listed = {key for names, *_ in sections(name)["Attributes"] for key in names.split(", ")}
    assert listed <= {*dir(found(name)), *inspect.get_annotations(found(name))}


@pytest.mark.slow
@pytest.mark.parametrize("name", PUBLIC + [each for each in MEMBERS if sections(each)["Examples"]])
def test_its_example_runs_with_nothing_imported(name):
    example = doctest.DocTestParser().get_doctest(inspect.getdoc(found(name)), {}, name, name, 0)
    failed, tried = doctest.DocTestRunner().run(example)
    assert (failed, tried > 1) == (0, True)
