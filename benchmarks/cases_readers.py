"""Read networks from files, and classify them."""

import atexit
import json
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from harness import case


def scratch(name):
    folder = tempfile.mkdtemp()
    atexit.register(shutil.rmtree, folder)
    return Path(folder, name)


def reading(path):
    """The work: read the file, classify its networks, and count them by M."""
    import numpy as np

    from symctsn import classify, read_networks

    return lambda: np.bincount(classify(read_networks(path)).active).tolist()


def table(count, separator=",", decimal="."):
    """A table of three-neuron networks with named columns, written a block at a time."""
    import numpy as np

    random, neurons = np.random.default_rng(1), (1, 2, 3)
    names = ["id", *(f"{kind}{i}" for kind in ("tau", "bias") for i in neurons)]
    names += [f"w_{i}->{j}" for i in neurons for j in neurons]
    form = separator.join(["%d", *["%.6g"] * 15]) + "\n"
    with (path := scratch("networks.csv")).open("w") as file:
        file.write(separator.join(names) + "\n")
        for first in range(0, count, 10_000):
            block = random.uniform([0.5] * 3 + [-16] * 12, 16, (10_000, 15)).tolist()
            rows = (form % (first + k, *row) for k, row in enumerate(block))
            file.write("".join(rows).replace(".", decimal))
    return path


@case("100,000 three-neuron networks: read a table, and classify", seconds=5)
def read_table():
    return reading(table(100_000))


@case("The same with semicolons and decimal commas", seconds=5, against="read_table", agree=0)
def read_table_decimal_commas():
    return reading(table(100_000, ";", ","))


@case("1,000,000 three-neuron networks", seconds=50, against="read_table")
def read_table_tenfold():
    return reading(table(1_000_000))


def command(path, *options):
    """The work: `symctsn classify`, as a whole process."""
    words = [sys.executable, "-m", "symctsn", "classify", path, *options]
    return lambda: subprocess.run(words, stdout=subprocess.DEVNULL, check=True)


@case("100,000 three-neuron networks: `symctsn classify FILE --format csv`", seconds=5)
def classify_command():
    return command(table(100_000), "--format", "csv")


def stream(n):
    """A network whose neurons all saturate, written a line at a time."""
    import numpy as np

    random = np.random.default_rng(1)
    lines = [" ".join(map("{:.4f}".format, random.uniform(-1, 1, n))) for _ in range(50)]
    biases = " ".join(map(str, random.choice([-n, n], n)))
    with (path := scratch("large.ns")).open("w") as file:
        file.write(f"{n}\n{'1 ' * n}\n{biases}\n{'1 ' * n}\n")
        file.writelines(lines[k % 50] + "\n" for k in range(n))
    return path


def archive(count):
    """Three-neuron networks. Their numbers are small, so that writing them takes little memory."""
    import numpy as np

    random, path = np.random.default_rng(1), scratch("networks.npz")
    weights, biases = (random.integers(-16, 17, s, np.int8) for s in ((count, 3, 3), (count, 3)))
    np.savez(path, weights=weights, biases=biases, orientation="from-to")
    return path


def document(count):
    """One line of JSON that lists three-neuron networks."""
    import numpy as np

    blocks = np.random.default_rng(1).uniform(-16, 16, (1000, 4, 3)).round(5).tolist()
    records = [json.dumps({"weights": each[1:], "biases": each[0]}) for each in blocks]
    with (path := scratch("networks.json")).open("w") as file:
        file.write('{"networks": [')
        file.writelines(", " * bool(k) + records[k % 1000] for k in range(count))
        file.write('], "orientation": "from-to"}')
    return path


def load(key, label, make, sizes, *options):
    """The command at a usual size and at ten times that, in the same 2 GB."""
    for suffix, size in zip(("", "_tenfold"), sizes, strict=True):
        against = key if suffix else None
        register = case(label.format(size), key=key + suffix, megabytes=2000, against=against)
        register(lambda size=size: command(make(size), *options))


load("load_stream", "Command: an .ns stream, N = {:,}", stream, (3162, 10_000))
load("load_archive", "Command: .npz of {:,} networks", archive, (270_000, 2_700_000))
load("load_document", "Command: JSON of {:,} networks", document, (100_000, 1_000_000))
load(
    "load_compare",
    "Command: table of {:,} networks, `--compare`",
    table,
    (10**5, 10**6),
    "--compare",
)
for form, option in {"json": "--format=json", "csv": "--format=csv", "text": "--neurons"}.items():
    load(
        f"load_{form}",
        f"Command: .npz of {{:,}} networks, `{option}`",
        archive,
        (33_334, 333_334),
        option,
    )


@case("One 1000-neuron network: read an .ns stream, and classify", seconds=1)
def read_large_network():
    import numpy as np

    random, n = np.random.default_rng(1), 1000
    rows = [np.ones(n), random.uniform(-10, 10, n), np.ones(n), *random.uniform(-10, 10, (n, n))]
    np.savetxt(path := scratch("large.ns"), rows, fmt="%.6g", header=str(n), comments="")
    return reading(path)
