"""Draws the cactus plot: how long each solver needs for its n easiest cases."""

from itertools import cycle
from pathlib import Path

from harness.judge import Verdicts
from harness.results import Results
from harness.scores import charged_seconds, complete_cases
from harness.text import printable

FORMATS = (".svg", ".png", ".pdf")
MARKERS = "os^Dv<>PX"


def draw_cactus(results: Results, verdicts: Verdicts, path: Path) -> None:
    # Imported late: it is slow, and a race or a usage error should not wait for it.
    from matplotlib import rc_context
    from matplotlib.figure import Figure
    from matplotlib.ticker import MaxNLocator, NullFormatter

    cases = complete_cases(results, verdicts)
    limit = results.settings.time_limit_seconds
    # Names are shown as written: no mathematics between dollar signs, no TeX.
    with rc_context({"text.parse_math": False, "text.usetex": False, "svg.fonttype": "none"}):
        figure = Figure(figsize=(8, 5), layout="constrained")
        axes = figure.subplots()
        lines, labels = [], []
        fastest = limit / 10
        for solver, marker in zip(results.solvers, cycle(MARKERS)):
            own = [case[solver.name] for case in cases]
            times = sorted(charged_seconds(verdict, limit) for verdict in own if verdict.solved)
            lines += axes.plot(range(1, len(times) + 1), times, marker=marker, markersize=4)
            labels.append(f"{printable(solver.name)} ({len(times)})")
            fastest = min([fastest, *times])
        axes.axhline(limit, color="grey", linestyle=":")
        axes.set(xlim=(0, len(cases) + 1), ylim=(fastest / 2, limit * 2), yscale="log")
        axes.set(xlabel=f"cases solved, of {len(cases)}", ylabel="solve time (s)")
        axes.set_title(printable(results.settings.suite))
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
        axes.yaxis.set_major_formatter("{x:g}")
        axes.yaxis.set_minor_formatter(NullFormatter())
        axes.grid(alpha=0.3)
        axes.legend(lines, labels)
        path.parent.mkdir(parents=True, exist_ok=True)
        figure.savefig(path, dpi=150)
