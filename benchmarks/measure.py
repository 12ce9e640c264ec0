"""What the benchmarks share: generated formulas, timing a process, and updating the docs page."""

import os
import re
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[1]
SCRATCH = ROOT / "build" / "benchmarks"
PAGE = ROOT / "docs" / "benchmarks.md"
COMMAND = str(Path(sys.executable).with_name("sharp2sat"))

_SHORT_NAMES = {
    "cubic": "regular {}x3",
    "quintic": "regular {}x5",
    "signedgrid": "grid {} --signs",
    "signedtorus": "torus {} --signs",
    "tree": "tree {} --signs",
    "path": "path {} --signs",
    "seriesparallel": "series-parallel {} --signs",
}


class Result(NamedTuple):
    seconds: float
    megabytes: float
    output: str | None  # None if the process failed or ran out of time.


def formula(name: str) -> Path:
    """The shuffled formula for a name such as torus-14x14, with an optional @seed."""
    path = SCRATCH / f"{name}.cnf"
    if not path.exists():
        SCRATCH.mkdir(parents=True, exist_ok=True)
        stem, _, seed = name.partition("@")
        family, size = stem.split("-")
        words = _SHORT_NAMES.get(family, family + " {}").format(size).split()
        command = [COMMAND, "generate", *words, "--shuffle", "--seed", seed or "0"]
        path.write_bytes(subprocess.run(command, capture_output=True, check=True).stdout)
    return path


def grid_kernel() -> Path:
    """Builds hardsquares.cpp, which needs g++ with OpenMP, and GMP's headers."""
    SCRATCH.mkdir(parents=True, exist_ok=True)
    source, kernel = Path(__file__).with_name("hardsquares.cpp"), SCRATCH / "hardsquares"
    subprocess.run(
        ["g++", "-O3", "-march=native", "-fopenmp", source, "-o", kernel, "-lgmpxx", "-lgmp"],
        check=True,
    )
    return kernel


def once(*command: object, cap: float = 3600) -> Result:
    with tempfile.TemporaryFile("w+") as output:
        start = time.perf_counter()
        process = subprocess.Popen([*map(str, command)], stdout=output, stderr=subprocess.DEVNULL)
        timer = threading.Timer(cap, process.kill)
        timer.start()
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        timer.cancel()
        process.returncode = status
        output.seek(0)
        megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
        return Result(min(seconds, cap), megabytes, None if status else output.read(1 << 20))


def ours(*arguments: object, runs: int = 3) -> Result:
    """The median run."""
    results = [once(COMMAND, *arguments) for _ in range(runs)]
    if any(result.output is None for result in results):
        sys.exit(f"failed: sharp2sat {' '.join(map(str, arguments))}")
    return sorted(results)[runs // 2]


def table(header: str, rows: list[list[object]]) -> str:
    lines = [header.split("|"), ["---"] * (header.count("|") + 1), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def publish(section: str, text: str) -> None:
    """Prints the text, and puts it between the section's markers on the docs page."""
    print(text, end="\n\n", flush=True)
    block = f"<!-- {section} -->\n{text}\n<!-- end -->"
    page = PAGE.read_text(encoding="utf-8")
    page = re.sub(f"<!-- {section} -->.*?<!-- end -->", lambda _: block, page, flags=re.DOTALL)
    PAGE.write_text(page, encoding="utf-8")
