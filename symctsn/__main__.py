"""`python -m symctsn`."""

import sys

from symctsn.edges.cli import main

if __name__ == "__main__":
    sys.exit(main())
