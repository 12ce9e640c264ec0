"""The command that writes a formula of a family."""

import sys
from argparse import Namespace

from sharp2sat._cli.output import write_json
from sharp2sat._formula.generate import generate as generate_formula


def generate(options: Namespace) -> int:
    from sharp2sat._files.writing import dimacs_chunks

    formula = generate_formula(
        options.family,
        options.size,
        signs=options.signs,
        seed=options.seed or 0,
        shuffle=options.shuffle,
    )
    if options.output == "json":
        write_json({"variables": formula.variables, "clauses": iter(formula.clauses)})
    else:
        sys.stdout.writelines(dimacs_chunks(formula))
    return 0
