"""Lets `python -m sharp2sat` stand for the command."""

import sys

from sharp2sat._cli.start import start

if __name__ == "__main__":
    sys.exit(start())
