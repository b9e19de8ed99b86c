"""Execute the notebooks without rewriting them. Exit with status 1 if any cell raises.

Usage: python .ci/notebooks.py [NOTEBOOK ...]; by default, all of notebooks/.
"""

import os
import sys
import tempfile
from pathlib import Path

import nbformat
from jupyter_client import AsyncKernelManager
from jupyter_client.kernelspec import KernelSpecManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError

FOLDER = Path(__file__).resolve().parents[1] / "notebooks"
SECONDS_PER_CELL = 600


def execute(path: Path) -> None:
    """Run one notebook in an empty folder, under this Python and not an installed kernel's."""
    notebook = nbformat.read(path, as_version=4)
    with tempfile.TemporaryDirectory() as folder:
        manager = AsyncKernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
        if os.name == "posix":  # Socket files need no free port.
            manager.transport, manager.ip = "ipc", str(Path(folder, "kernel"))
        client = NotebookClient(
            notebook, manager, timeout=SECONDS_PER_CELL, force_raise_errors=True
        )
        client.execute(cwd=folder, cleanup_kc=True)


def main(arguments: list[str]) -> int:
    """Run every notebook, even after one has failed."""
    paths = [Path(name) for name in arguments] or sorted(FOLDER.glob("*.ipynb"))
    if not paths:
        print(f"there are no notebooks in {FOLDER}", file=sys.stderr)
        return 1
    os.environ.pop("MPLBACKEND", None)  # Lets the kernel render each plot, as it does for a reader.
    failed = False
    for path in paths:
        try:
            execute(path)
        except (CellExecutionError, CellTimeoutError, DeadKernelError) as error:
            print(f"{path.name}: FAILED\n{error}", file=sys.stderr)
            failed = True
        else:
            print(f"{path.name}: ok", flush=True)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
