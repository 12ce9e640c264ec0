"""Circuits beside those of d4, and the sizes and times of proofs.

Give CNF files as arguments to compare circuits on them; that table is rewritten only then. If
`cpog-check` of rebryant/scpog is on the path, it checks the proofs too.
"""

import json
import shutil
import statistics
import sys
from pathlib import Path

from measure import ROOT, SCRATCH, formula, once, ours, publish, table

import sharp2sat as s2

_D4_SECONDS = 30
_D4 = """
import sys, py_d4
text = py_d4.Solver(sys.argv[1]).compile().getNNFString()
with open(sys.argv[2], "w") as file:
    file.write(text)
"""


def arcs(path: Path) -> int:
    with path.open() as lines:
        return sum(1 for line in lines if line[0].isdigit())


def circuits(files: list[str]) -> str:
    target, speeds, edges = SCRATCH / "circuit.nnf", [], []
    for file in files:
        peer = once(sys.executable, "-c", _D4, file, target, cap=_D4_SECONDS)
        if peer.output is None:
            continue
        peer_edges = arcs(target)
        own = ours("compile", file, "-o", target, runs=1)
        speeds.append(peer.seconds / own.seconds)
        edges.append(arcs(target) / peer_edges)
        times = f"{peer.seconds:.2f} s over {own.seconds:.2f} s"
        print(f"{Path(file).name}: {times}, {edges[-1]:.2f} of {peer_edges} edges", flush=True)
    rows = [
        [name, *(f"{pick(ratios):.2f}" for pick in (statistics.geometric_mean, min, max))]
        for name, ratios in (("d4's time over ours", speeds), ("Our edges over d4's", edges))
    ]
    return table(f"On {len(speeds)} graphs|Geometric mean|Least|Greatest", rows)


def matchings_of_c60() -> Path:
    sys.path.append(str(ROOT / "examples"))
    from c60 import bonds

    s2.write(s2.matchings(bonds), SCRATCH / "c60.cnf")
    return SCRATCH / "c60.cnf"


def proofs() -> str:
    rows, proof = [], SCRATCH / "proof.scpog"
    files = {name: formula(name) for name in ("grid-16x16", "dedekind-6", "tree-100000")}
    for name, file in (files | {"The matchings of C60": matchings_of_c60()}).items():
        written = ours("certify", file, "-o", proof, "--output", "json", runs=1)
        checked = ours("check", file, proof, runs=1)
        if checked.output != ours("count", file, runs=1).output:
            sys.exit(f"the checker has another count: {name}")
        theirs = "not run"
        if shutil.which("cpog-check"):
            run = once("cpog-check", "-n", 1, file, proof)
            if f"count = {checked.output}" not in (run.output or ""):
                sys.exit(f"cpog-check does not give the count: {name}")
            theirs = f"{run.seconds:.1f}"
        megabytes = json.loads(written.output)["bytes"] / 2**20
        own = f"{written.seconds:.2f}", f"{checked.seconds:.1f}", f"{checked.megabytes:.0f}"
        rows.append([name, f"{megabytes:.1f}", *own, theirs])
    return table("Formula|Proof (MiB)|`certify` (s)|`check` (s)|`check` (MiB)|C checker (s)", rows)


if __name__ == "__main__":
    SCRATCH.mkdir(parents=True, exist_ok=True)
    if sys.argv[1:]:
        publish("circuits", circuits(sys.argv[1:]))
    else:
        publish("proofs", proofs())
