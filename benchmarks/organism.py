"""Time `symctsn probability --elements` on a whole organism, signed and with its listed self-loops.

    python benchmarks/organism.py FILE

docs/performance.md says where to get the network of E. coli, for which the targets are set. The
time is that of the whole command, with its imports and its reading.
"""

import json
import resource
import subprocess
import sys
import time
from statistics import median

RUNS = 3
TARGET_SECONDS, TARGET_MEGABYTES = 60, 2000


def main():
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    options = ["--signed", "--self-loops", "listed", "--elements", "--format", "json"]
    command = [sys.executable, "-m", "symctsn", "probability", "--architecture", sys.argv[1]]
    times = []
    for _ in range(RUNS):
        start = time.perf_counter()
        child = subprocess.run(command + options, capture_output=True, text=True, check=False)
        times.append(time.perf_counter() - start)
        if child.returncode:
            sys.exit(child.stderr)
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
    megabytes = peak / (2**20 if sys.platform == "darwin" else 2**10)
    result = json.loads(child.stdout)
    print(f"{len(result['results'])} elements, of which {result['mean_active']} stay ACTIVE")
    print(f"{median(times):.1f} s, against a target of {TARGET_SECONDS}")
    print(f"{megabytes:.0f} MB, against a target of {TARGET_MEGABYTES}")


if __name__ == "__main__":
    main()
