"""Check a user's script by `mypy --strict`: the README's examples, and calls that must not pass.

Each of those has a `type: ignore`, which is itself an error if mypy finds nothing wrong there.
"""

import doctest
import re
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
WRONG_CALLS = [
    "ct.probability(3, 3, digits=[10])",
    "ct.distribution(3, tolerance=[1e-6])",
    "ct.chi('R', digits=[10])",
    "ct.Ensemble(bias={'lower': 0})",
    "ct.Ensemble(sigmoid=2)",
    "ct.sample([3])",
]


def main() -> int:
    readme = (ROOT / "README.md").read_text("utf-8")
    sessions = "\n".join(re.findall(r"```pycon\n(.*?)```", readme, re.DOTALL))
    lines = [example.source for example in doctest.DocTestParser().get_examples(sessions)]
    lines += [f"{call}  # type: ignore[arg-type]\n" for call in WRONG_CALLS]
    with tempfile.TemporaryDirectory() as folder:
        script = Path(folder, "script.py")
        script.write_text("".join(lines), "utf-8")
        return subprocess.call([sys.executable, "-m", "mypy", "--strict", script], cwd=ROOT)


if __name__ == "__main__":
    sys.exit(main())
