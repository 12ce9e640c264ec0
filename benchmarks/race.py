"""Times `sharp2sat count` beside a peer, checks that the counts agree, and plots the ratios."""

import argparse
import json
import os
import platform
import re
import statistics
import sys
from pathlib import Path

from measure import PAGE, SCRATCH, formula, once, ours, publish, table

from sharp2sat._base.display import byte_size
from sharp2sat._base.machine import memory

PEERS = ("ganak", "d4", "tididi")
# The peer that was fastest on each formula, or on its family. --all-peers tries the others too.
SUITE = {
    "grid-24x24": "tididi",
    "signedgrid-24x24": "tididi",
    "cylinder-14x200": "tididi",
    "torus-14x14": "tididi",
    "signedtorus-13x13": "tididi",
    "king-26x26": "tididi",
    "cubic-190": "tididi",
    "quintic-90": "ganak",
    "gnp-100x10": "d4",
    "gnp-100x20": "d4",
    "disks-1000x10": "tididi",
    "planted-850x1700": "ganak",
    "dedekind-7": "tididi",
    "tree-100000": "d4",
    "seriesparallel-50000": "d4",
}
KEPT = SCRATCH / "peers.json"


def machine() -> str:
    """The same virtual machine may run on another processor each time, so the page names it."""
    processor = platform.machine()
    details = Path("/proc/cpuinfo")
    if details.exists() and (name := re.search(r"model name\s*: (.*)", details.read_text())):
        processor = name[1]
    return (
        f"The machine has {os.cpu_count()} cores ({processor}) and {byte_size(memory())}, "
        f"and runs {platform.system()} and Python {platform.python_version()}."
    )


def peer_run(
    peer: str, path: Path, count: int, options: argparse.Namespace
) -> tuple[float, bool, float]:
    """Seconds, whether it answered, and megabytes."""
    kept = json.loads(KEPT.read_text()) if KEPT.exists() else {}
    key = f"{path.name} {peer}"
    if key not in kept or not options.keep_peers:
        seconds, megabytes, output = once(
            sys.executable, Path(__file__).with_name("peer.py"), peer, path, cap=options.cap
        )
        if output is None and seconds < min(5, options.cap):
            sys.exit(f"{peer} failed at once; pip install pyganak d4solver tididi-cnf")
        if output is not None and int(output.split()[-1], 0) != count:
            sys.exit(f"{peer} has another count for {path.name}")
        kept[key] = seconds, output is not None, megabytes
        KEPT.write_text(json.dumps(kept))
    return tuple(kept[key])


def plot(ratios: dict[str, tuple[float, float, bool]]) -> None:
    from matplotlib import rcParams
    from matplotlib.figure import Figure

    rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "race"})
    names = sorted(ratios, key=lambda name: ratios[name][1])
    figure = Figure(figsize=(7, 1.2 + 0.25 * len(names)), layout="constrained")
    axes = figure.subplots()
    labels = [name + " (at least)" * (not ratios[name][2]) for name in names]
    axes.barh(labels, [ratios[name][1] for name in names], color="#4477aa", label="all threads")
    axes.plot([ratios[name][0] for name in names], labels, "o", color="#ee7733", label="one thread")
    axes.set(xscale="log", xlim=(1, None), xlabel="times as fast as the peer")
    axes.legend(loc="lower right")
    figure.savefig(PAGE.with_name("race.svg"), metadata={"Date": None})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "more", nargs="*", metavar="NAME:PEER", help="a further row: a name or a .cnf file"
    )
    parser.add_argument("--all-peers", action="store_true", help="take the fastest of all three")
    parser.add_argument("--keep-peers", action="store_true", help="reuse the peers' last times")
    parser.add_argument("--cap", type=float, default=120, help="seconds for a peer")
    options = parser.parse_args()
    sys.set_int_max_str_digits(0)
    rows, ratios = [], {}
    for name, usual in (SUITE | dict(row.rsplit(":", 1) for row in options.more)).items():
        path = Path(name) if name.endswith(".cnf") else formula(name)
        one, every = ours("count", path, "--threads", 1), ours("count", path)
        if one.output != every.output:
            sys.exit(f"the count of {name} depends on the threads")
        runs = {
            peer: peer_run(peer, path, int(one.output), options)
            for peer in (PEERS if options.all_peers else [usual])
        }
        peer = min(runs, key=lambda peer: (not runs[peer][1], runs[peer][0]))
        seconds, answered, megabytes = runs[peer]
        ratios[path.stem] = seconds / one.seconds, seconds / every.seconds, answered
        bound = "" if answered else ">"
        times = [f"{one.seconds:.2f}", f"{every.seconds:.2f}", f"{every.megabytes:.0f}"]
        theirs = [peer, f"{bound}{seconds:.1f}", f"{megabytes:.0f}"]
        rows.append(
            [path.stem, *times, *theirs, *(f"{bound}{r:.0f}" for r in ratios[path.stem][:2])]
        )
        print(*rows[-1], file=sys.stderr)
    means = (statistics.geometric_mean(ratio[i] for ratio in ratios.values()) for i in (0, 1))
    rows.append(["**geometric mean**", *[""] * 6, *(f"**{mean:.0f}**" for mean in means)])
    publish("machine", machine())
    n = os.cpu_count()
    publish(
        "race",
        table(
            f"Formula|1 thread (s)|{n} threads (s)|MiB|Peer|Peer (s)|Peer MiB|Ratio, 1|Ratio, {n}",
            rows,
        ),
    )
    plot(ratios)


if __name__ == "__main__":
    main()
