"""The size distribution of the models, a strip's density, and the tables along a run."""

import math
from collections.abc import Sequence
from fractions import Fraction

from sharp2sat._pictures.canvas import BLUE, ORANGE, canvas
from sharp2sat._runs.pieces import Run


def plot_sizes(path: str, counts: Sequence[int | Fraction]) -> None:
    """Counts may be beyond floats, so they are shown as shares and as logarithms."""
    total = sum(max(count, -count) for count in counts) or 1
    sizes = [size for size, count in enumerate(counts) if count]
    logs = [math.log10(abs(counts[k].numerator)) - math.log10(counts[k].denominator) for k in sizes]
    with canvas(path, 7, 4) as axes:
        shares = [float(counts[k] / total) for k in sizes]
        axes.bar(sizes, shares, width=0.85 if len(sizes) < 60 else 1, color=BLUE)
        axes.set_xlabel("variables true")
        axes.set_ylabel("share of the count", color=BLUE)
        axes.locator_params(axis="x", integer=True)
        right = axes.twinx()
        right.plot(sizes, logs, ".-" if len(sizes) < 60 else "-", color=ORANGE)
        right.set_ylabel("log10 of the count", color=ORANGE)
        axes.set_title("Models by size" if sizes else "No models")


def plot_density(path: str, fugacities: Sequence[float], densities: Sequence[float]) -> None:
    with canvas(path, 7, 4) as axes:
        axes.plot(fugacities, densities, ".-", color=BLUE)
        axes.set_xscale("log")
        axes.xaxis.set_major_formatter(lambda x, _: f"{x:g}")
        axes.set(xlabel="fugacity", ylabel="share of the variables true", ylim=(0, None))
        axes.set_title("Density of the endless strip")


def plot_plan(path: str, runs: Sequence[Run]) -> None:
    states = [size for run in runs for size in run.forecast(()).tables]
    with canvas(path, 7, 4) as axes:
        if not states:
            names = " and ".join(sorted({run.runner.name for run in runs})) or "simplification"
            axes.text(0.5, 0.5, f"This plan uses {names}, and stores no tables.", ha="center")
            axes.set_axis_off()
            return
        logs = [math.log10(max(size, 1)) for size in states]
        axes.stairs(logs, fill=True, color=BLUE)
        axes.set(xlabel="step", ylabel="states in the step's table", title="Tables along the run")
        axes.locator_params(integer=True)
        axes.yaxis.set_major_formatter(lambda y, _: f"{10**y:,.0f}" if y < 7 else f"1e{y:.0f}")
