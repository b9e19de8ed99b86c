"""`python -m symctsn`."""

import sys

from symctsn.cli import main

if __name__ == "__main__":
    sys.exit(main())
