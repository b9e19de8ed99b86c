"""What a user can observe of a release, as plain data.

To record a release, install it alone and run `python tests/released/observations.py`. The record
keeps what differs from the earlier ones.
"""

import base64
import contextlib
import csv
import inspect
import io
import json
import pickle
import re
import tempfile
from importlib.metadata import entry_points
from pathlib import Path

import numpy as np
import sympy

import symctsn as ct

FILES = {
    "edges.csv": "from,to\na,b\nb,c\nc,a\nc,=d\n",
    "signed.csv": "from,to,sign\na,b,1\nb,c,-1\nc,a,inhibits\nc,c,+\n",
    "laws.toml": "bias = { mixture = [[[-8, -2], 0.25], [3, 0.75]] }\n"
    '[[elements]]\nwhich = ["a"]\ninput = [0, 2]\n[[couplings]]\nfrom = ["b"]\nweight = [0, 5]\n',
    "one.ns": "2\n\n1 2\n\n3 -4\n\n1 1\n\n0 9\n-1 5\n",
    "many.csv": "id,bias1,bias2,w_1->1,w_1->2,w_2->1,w_2->2\n"
    "a,-2.5,1,5,1,-1,4\nb,7,-9,1,0,2,3\nc,0,0,0,0.1,0.2,0\n",
    "every.toml": "bias = { normal = [0, 2], clipped = [-6, 6] }\n"
    "weight = { uniform = [-4, 9], truncated = [-2, inf] }\n"
    'self_weight = { pieces = [[0, 1, [0, 1]]], masses = [[5, "1/2"]] }\n'
    'input = [0, 1]\nconnectivity = "2/3"\nsigmoid = "tanh"\ngain = 2\nsigmoid_range = [0, 3]\n',
    "reflex.json": '{"format_version": 1, "orientation": "from-to", "networks": [{"name": "r", '
    '"names": ["touch", "motor"], "weights": [[0, 9], [0, 0]], "biases": [-3, -4], '
    '"time_constants": [1, 0.5], "gains": [1, 2], "inputs": {"touch": [0, 10]}}]}',
    "saved.json": '{"format_version": 2, "orientation": "to-from", "names": ["a"], '
    '"inputs": [[1, 1]], "sigmoid": "tanh", "sigmoid_gain": "1/2", "sigmoid_range": ["0", "2"], '
    '"networks": [{"weights": [[6]], "biases": [-7], "time_constants": [1]}]}',
    "toggle.bnet": "targets, factors\na, !b\nb, !a & c\nc, c\n",
}
SKEWED = "--bias -7 3 --weight -2 25/3 --self-weight -5 15"
COMMANDS = [
    "probability 10 --self-weight -5 15 --digits 50",
    f"probability 1:4 {SKEWED} --method certified --digits 12",
    "probability 1:5 N-2 --method gaussian",
    "probability 4 3 --sigmoid tanh --gain 2 --connectivity 0.3 --bistable",
    "probability 3 --sigmoid erf --bistable --digits 8",
    "probability 3 --bias 40 50",
    "probability 3 --joint --weight 1 1",
    "probability --architecture edges.csv --digits 9",
    "probability --architecture edges.csv --elements",
    "probability 3 4",
    "probability 1001",
    "probability 3 --method certified --sigmoid erf",
    f"chi R --on 2 --active 1 {SKEWED} --method certified",
    "chi L --on 1 --self-weight -4 4 --exact",
    "chi L --active 2 --method gaussian",
    "density R --on 1 --active 2 --weight -3 7",
    "density L --active 2 --weight 2 2 --connectivity 1/3",
    "density L --off 1 --active 1 --sigmoid tanh --at 1/3 --at -2 --digits 12",
    "verify h-limit eq-3.3",
    "verify nothing",
    f"sample 4 --count 2000 --seed 1 {SKEWED} --connectivity 0.6",
    "sample 2 --count 500 --seed 2 --compare --bistable --digits 8",
    "sample 2 --count 500 --seed 2 --compare --method gaussian",
    "sample --architecture edges.csv --count 500 --seed 3 --elements --compare --digits 6",
    "sample 3 --count 100 --seed 4 --elements --weight 2 2",
    "classify one.ns --input-of 1 0 10",
    "classify one.ns many.csv --sigmoid tanh --input -1 1",
    "classify many.csv --compare",
    "tune 2 --vary bias --at-least 0.4 --within 1 20 --digits 8",
    "tune 2 1 --or-more --vary weight --at-least 1 --within 0 2 --weight 0 2/3 --digits 5",
    "sweep 2:3 --vary bias=1/3,-1..2 --vary gain=1,2 --digits 8 --workers 1",
    "sweep 4 N-1 --architecture edges.csv --vary connectivity=0,0.5 --workers 1",
    "probability --architecture signed.csv --signed --self-loops listed --ensemble laws.toml",
    "probability 2 --bias-normal 0 2 --input 0 1 --sigmoid-range -1 2 --digits 8",
    "probability 3 1 --bounds --digits 8",
    "probability 2 --ensemble every.toml --digits 6",
    "probability --architecture toggle.bnet --signed --element b --digits 8",
    "probability 12 --weight -2 2 --tolerance 1e-6",
    "probability 3 --joint --connectivity 0.5 --tolerance 1e-6",
    "probability 3 2 --formula --digits 8",
    "probability 2 --self-weight -4 4 --exact --digits 8",
    "density box --n 3 --weight 0 1",
    "density lambda-R --n 2 --m 1 --weight -1 1",
    "density omega --n 1 --m 2 --first 0 1 --second 0 3",
    "density R --on 1 --active 1 --weight-normal 0 1 --at 1/2 --digits 12",
    "sample 2 --count 100 --seed 5 --digits 8 --method certified",
    "density R --active 2 --digits 8",
    "classify reflex.json",
    "classify many.csv --equilibria --input 0 2 --at-input 1",
    "portraits 2 --count 200 --seed 1 --time-constant 1 2 --starts 2",
    "portraits saved.json",
    "chi R --active 30 --complement --digits 8",
    "limit --weight -20 20 --digits 8",
]
SWEEP = {"n": [2, 3], "bias": [4, (0, "25/3")], "gain": [1, 2], "digits": 8, "workers": 1}
SWEEPS = {
    "sweep": SWEEP,
    "sweep of laws": {**SWEEP, "ensemble": ct.Ensemble(input=(0, 1))},
    "sweep to a tolerance": {"n": [2, 6], "bias": [4, 9], "tolerance": 1e-6, "workers": 1},
}


def objects():
    """One of every public class and result, by name."""
    skewed = ct.Ensemble((-7, 3), (-2, "25/3"), (-5, 15), connectivity="0.7")
    tanh = ct.Ensemble(sigmoid=ct.Sigmoid("tanh", 2))
    graph = ct.Architecture(3, [(0, 1), (1, 2)], "abc")
    network = ct.Network([[0, 9], [-1, 5]], [3, -4], orientation="from-to", inputs=(0, 1), name="n")
    weights = np.arange(12).reshape(3, 2, 2) - 5
    population = ct.Population(weights, weights[:, 0], orientation="to-from")
    sample = ct.sample(graph, skewed, count=300, seed=5)
    sweep = ct.sweep(**SWEEP)
    audit = ct.verify("h-limit", "eq-3.3", "theta-R")
    mixture = ct.Mixture([(ct.Normal(0, 2).clipped(-3, 3), "1/4"), ((1, 5), "1/2"), (0, "1/4")])
    ruled = ct.Ensemble(
        weight=ct.Uniform(-4, 9).truncated(-2, 8),
        elements={"a": {"bias": ct.box_power(2, 0, 1), "input": (0, 3)}},
        couplings={("b", ...): (-12, 0)},
    )
    signed = ct.Architecture(3, [(0, 1), (1, 2)], "abc", signs={(1, 2): -1}, self_loops={0: 1})
    normal = ct.Ensemble(weight=ct.Normal(-1, 2))
    normal_sum = ct.input_density("R", 1, 1, normal)
    b = sympy.Symbol("b", positive=True)
    centered = ct.Ensemble((-3, 5), elements={"a": {"clamp": "ON"}}, center_crossing=True)
    found = {
        "normal": normal.weight,
        "normal density": mixture.density,
        "normal sum": normal_sum,
        "value of a normal sum": normal_sum(0),
        "chance of a normal sum": normal_sum.cdf(1),
        "cdf of a normal sum": normal_sum.cdf(),
        "symbolic ensemble": ct.Ensemble(weight=(-b, b)),
        "symbolic density": ct.input_density("R", 1, 1, ct.Ensemble(weight=(-b, b))),
        "formula": ct.probability_formula(2, 1),
        "exact probability": ct.probability_exact(1, 1, ct.Ensemble(self_weight=(0, 5))),
        "estimate": ct.probability(6, 5, tolerance=1e-6),
        "distribution to a tolerance": ct.distribution(6, skewed, tolerance=1e-6),
        "curves to a tolerance": ct.curves([2, 5], tolerance=1e-6),
        "joint to a tolerance": ct.joint_distribution(3, tolerance=1e-6),
        "sweep to a tolerance": ct.sweep(**SWEEPS["sweep to a tolerance"]),
        "mixture": mixture,
        "ensemble with rules": ruled,
        "signed architecture": signed,
        "signed distribution": ct.distribution(signed, ruled, digits=8),
        "sweep of laws": ct.sweep(**SWEEPS["sweep of laws"]),
        "ensemble": skewed,
        "range": skewed.bias,
        "sigmoid": ct.Sigmoid(ct.x / sympy.sqrt(4 + ct.x**2), 3),
        "architecture": graph,
        "status": ct.Status.ON,
        "network": network,
        "population": population,
        "density": ct.input_density("R", 1, 2, skewed),
        "piece": ct.box_power(2, 0, 1).pieces[0],
        "closed boundary": ct.boundary("L", ct.Ensemble(self_weight=(5, 6))),
        "numerical boundary": ct.boundary("R", tanh),
        "exact chi": ct.chi_exact("L", on=1, ensemble=tanh),
        "fold inverse": ct.fold_inverse("R"),
        "chi": ct.chi("R", 2, 1, skewed, off=1),
        "chi bounds": ct.chi_bounds("L", 1, 1, tanh, digits=12),
        "probability": ct.probability(graph, 2, tanh, bistable=True),
        "probability bounds": ct.probability_bounds(4, 2, skewed, digits=12),
        "distribution": ct.distribution(3, skewed, method="certified"),
        "curves": ct.curves([1, graph], digits=8),
        "joint": ct.joint_distribution(2, skewed),
        "elements": ct.element_probabilities(graph, skewed),
        "chances": ct.element_probabilities(1)[0],
        "mean boundaries": ct.mean_boundaries([1, 3], skewed),
        "factors": ct.one_saturated_factors(3, skewed),
        "formulas": ct.gaussian_formulas(),
        "sample": sample,
        "frequencies": sample.elements,
        "trajectory": network.simulate(1, points=3),
        "classification": ct.classify(network),
        "neuron": ct.classify(network)[0],
        "classifications": ct.classify(population),
        "comparison": ct.compare(population),
        "comparison row": ct.compare(population)[1],
        "drawn networks": ct.draw(2, tanh, count=2, seed=1, time_constant=(1, 2)),
        "limit": ct.large_n_limit(skewed, digits=8),
        "limit curve": ct.limit_curve(vary="bias", within=(3, 3)),
        "formula near a point": ct.chi_exact("R", ensemble=ct.Ensemble((-b, b)), near={b: 5}),
        "equilibria": ct.equilibria(network, input=1),
        "census": ct.portraits(graph, count=20, seed=1, starts=1),
        "center-crossing ensemble": centered,
        "event": ct.event_probability(graph, {"c": "ON"}, centered, given={"b": "OFF"}, digits=8),
        "screen": ct.screen(graph, centered, digits=8),
        "sampled effect": ct.screen(graph, change="cut", count=20, seed=1)[0],
        "tuning": ct.tune(2, vary="bias", at_least=0.4, within=(1, 20), digits=8),
        "sweep": sweep,
        "sweep row": sweep[1],
        "audit": audit,
        "finding": audit["h-limit"],
        "line": audit["h-limit"].lines[0],
        "counterexample": audit["h-limit"].counterexample,
    }
    for name in ("InputError", "LimitError", "PrecisionError", "SymctsnError", "SymctsnWarning"):
        found[name] = getattr(ct, name)("why")
    try:
        audit["nothing"]
    except KeyError as error:
        found["unknown id"] = error
    return found


def members(value):
    """The public attributes that the package gives a value."""
    if isinstance(value, sympy.Basic | BaseException | str):
        return []
    return [name for name in dir(value) if not name.startswith("_")]


def plain(value):
    """A value as JSON's types: its items, and its public attributes but for methods."""
    if isinstance(value, float) and hasattr(value, "error"):  # Its other digits are noise.
        return repr(value)
    if value is None or isinstance(value, bool | int | float | str):
        return value
    if isinstance(value, complex):
        return [value.real, value.imag]
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist()) if np.iscomplexobj(value) else value.tolist()
    if isinstance(value, sympy.Basic | sympy.FunctionClass | BaseException):
        return str(value)
    found = {name: getattr(value, name) for name in members(value)}
    if "by_m" in found:  # Each part of a census has a `by_m` of its own, without end.
        found["by_m"] = {m: part.counts for m, part in found["by_m"].items()}
    found = {name: plain(each) for name, each in found.items() if not callable(each)}
    if hasattr(value, "items"):
        keys = list(value)[:8]
        found["[]"] = [[plain(key), plain(value[key])] for key in keys]
    elif hasattr(value, "__len__"):
        found["[]"] = [plain(item) for item in value]
    return found["[]"] if list(found) == ["[]"] else found


def signature(function):
    """Each parameter's name, kind and default."""
    parameters = inspect.signature(function).parameters.values()
    return [[each.name, each.kind.name, repr(each.default)] for each in parameters]


def signatures():
    """Of every public function and constructor, and of the methods of the public classes."""
    found = {}
    for name in ct.__all__:
        value = getattr(ct, name)
        if inspect.isfunction(value):
            found[name] = signature(value)
        elif inspect.isclass(value) and not issubclass(value, BaseException | str):
            found[name] = signature(value)
            for member in members(value):
                if callable(method := getattr(value, member)):
                    found[f"{name}.{member}"] = signature(method)
    return found


def run(command):
    """The exit status and stdout of a command, in a folder that holds `FILES`."""
    (script,) = entry_points(group="console_scripts", name="symctsn")
    out = io.StringIO()
    with (
        tempfile.TemporaryDirectory() as folder,
        contextlib.chdir(folder),
        contextlib.redirect_stdout(out),
        contextlib.redirect_stderr(io.StringIO()),
    ):
        for name, content in FILES.items():
            Path(name).write_text(content)
        return script.load()(command.split()), out.getvalue()


def output(command):
    """A command's status, CSV and JSON. A double's last bits may differ between machines."""

    def cell(text):
        return float(text) if re.fullmatch(r"-?\d\.\d{15,19}(e-\d+)?", text) else text

    status, table = run(f"{command} --format csv")
    rows = [[cell(text) for text in row] for row in csv.reader(io.StringIO(table))]
    record = json.loads(run(f"{command} --format json")[1] or "{}")
    record.pop("version", None)
    return {"status": status, "csv": rows, "json": record}


def options():
    """Each command's options, with what they take."""
    commands = re.findall(r"^  (\w+)  ", run("--help")[1].partition("Commands:")[2], re.MULTILINE)
    pattern = re.compile(r"^  (--[a-z-]+(?: [A-Z=]+)*)", re.MULTILINE)
    return {command: pattern.findall(run(f"{command} --help")[1]) for command in commands}


def sweep_file(settings):
    with tempfile.TemporaryDirectory() as folder:
        ct.sweep(**settings, out=(path := Path(folder, "sweep.csv")))
        return path.read_text()


def pickled(value):
    """A pickle, and what the release itself reads from it."""
    data = pickle.dumps(value)
    return {"data": base64.b64encode(data).decode(), "loaded": plain(pickle.loads(data))}


def record():
    made = objects()
    return {
        "names": {"symctsn": sorted(ct.__all__)},
        "signatures": signatures(),
        "members": {name: members(value) for name, value in made.items()},
        "values": {name: plain(value) for name, value in made.items()},
        "pickles": {name: pickled(value) for name, value in made.items()},
        "options": options(),
        "commands": {command: output(command) for command in COMMANDS},
        "files": {name: sweep_file(settings) for name, settings in SWEEPS.items()},
    }


if __name__ == "__main__":
    earlier = [json.loads(path.read_text()) for path in Path(__file__).parent.glob("*.json")]
    news = {
        section: {
            key: value
            for key, value in entries.items()
            if all(each[section].get(key) != value for each in earlier)
        }
        for section, entries in record().items()
    }
    sections = (
        f"{json.dumps(section)}: {{\n"
        + ",\n".join(f"{json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items())
        + "\n}"
        for section, entries in news.items()
    )
    text = "{\n" + ",\n".join(sections) + "\n}\n"
    Path(__file__).with_name(f"{ct.__version__}.json").write_text(text)
