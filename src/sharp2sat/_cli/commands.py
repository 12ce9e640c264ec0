"""What each command does."""

import math
import sys
from argparse import Namespace

from sharp2sat._display import decimal_digits, scientific
from sharp2sat._limits import Limits
from sharp2sat._plan import Plan
from sharp2sat._read.cnf import read_cnf
from sharp2sat._read.text import load


def tell(message: str) -> None:
    print(f"sharp2sat: {message}", file=sys.stderr)


def count(options: Namespace) -> None:
    limits = Limits(options.threads, options.memory, options.timeout)
    models = _plan(options, limits)._count(limits)
    print(decimal_digits(models))
    if models >= 10**9 and not options.quiet and sys.stderr.isatty():
        tell(f"about {scientific(math.log10(models))}")


def plan(options: Namespace) -> None:
    print(_plan(options, Limits(options.threads, options.memory, options.timeout)))


def _plan(options: Namespace, limits: Limits) -> Plan:
    return Plan(read_cnf(load(options.file), options.lenient, limits), options.method, limits)
