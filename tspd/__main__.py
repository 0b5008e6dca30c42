"""`python -m tspd` is the `tspd` command."""

import sys

from tspd.cli import main

if __name__ == "__main__":
    sys.exit(main())
