"""Lets `python -m sharp2sat` stand for the command."""

import sys

from sharp2sat._cli.main import main

if __name__ == "__main__":
    sys.exit(main())
