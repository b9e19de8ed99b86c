"""Read networks from files, and classify them."""

import atexit
import shutil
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


@case("100,000 three-neuron networks: `symctsn classify FILE --format csv`", seconds=5)
def classify_command():
    import subprocess
    import sys

    command = [sys.executable, "-m", "symctsn", "classify", table(100_000), "--format", "csv"]
    return lambda: subprocess.run(command, stdout=subprocess.DEVNULL, check=True)


@case("One 1000-neuron network: read an .ns stream, and classify", seconds=1)
def read_large_network():
    import numpy as np

    random, n = np.random.default_rng(1), 1000
    rows = [np.ones(n), random.uniform(-10, 10, n), np.ones(n), *random.uniform(-10, 10, (n, n))]
    np.savetxt(path := scratch("large.ns"), rows, fmt="%.6g", header=str(n), comments="")
    return reading(path)
