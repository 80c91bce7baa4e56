"""Lays the results out for the terminal."""

from collections.abc import Iterator, Sequence

from harness.growth import growth_rows
from harness.judge import Verdict, Verdicts
from harness.results import Results
from harness.scores import Score, complete_cases
from harness.text import printable


def format_report(results: Results, verdicts: Verdicts, scores: Sequence[Score]) -> str:
    sections = [
        [_heading(results)],
        _runs_table(verdicts),
        _growth_table(results, verdicts),
        _scores_table(scores, len(complete_cases(results, verdicts))),
        _time_table(scores),
        _memory_table(scores),
        list(_notes(results, verdicts)),
        list(_wrong_answers(verdicts)),
    ]
    return "\n\n".join("\n".join(map(printable, lines)) for lines in sections if lines)


def _heading(results: Results) -> str:
    settings = results.settings
    return (
        f"{settings.suite}: {settings.time_limit_seconds:g} s and {settings.memory_limit_mib} MiB "
        f"per run, {settings.jobs} at a time, MiniZinc {settings.minizinc_version}"
    )


def _runs_table(verdicts: Verdicts) -> list[str]:
    rows = [["case", "solver", "result", "compile s", "solve s", "failures", "nodes", "peak MiB"]]
    for case, by_solver in verdicts.items():
        for position, verdict in enumerate(by_solver.values()):
            run = verdict.run
            rows.append(
                [
                    "" if position else case,
                    run.solver,
                    _result(verdict),
                    _number(run.compile_seconds, ".3f"),
                    _number(run.solve_seconds, ".4f"),
                    _number(run.failures, ","),
                    _number(run.nodes, ","),
                    _number(run.peak_memory_mib, ".1f"),
                ]
            )
    return _table(rows, text_columns=3)


def _growth_table(results: Results, verdicts: Verdicts) -> list[str]:
    rows = [
        [
            row.model,
            row.verdict.run.solver,
            _result(row.verdict),
            str(row.size),
            _number(row.verdict.run.solve_seconds, ".3f"),
            _number(row.verdict.run.peak_memory_mib, ".1f"),
            *(
                _number(ratio, ".2f")
                for ratios in (row.over_gecode, row.over_small)
                for ratio in (ratios.time, ratios.memory)
            ),
        ]
        for row in growth_rows(results, verdicts)
    ]
    if not rows:
        return []
    measures = ["n", "solve s", "peak MiB", "s/Gecode", "MiB/Gecode", "s/small", "MiB/small"]
    return [
        "Growth: time and memory over Gecode's, and over the solver's own at a tenth of the size",
        *_table([["model", "solver", "result", *measures], *rows], text_columns=3),
    ]


def _result(verdict: Verdict) -> str:
    if verdict.outcome in ("wrong", "error"):
        return verdict.outcome.upper()
    objective = "" if verdict.run.objective is None else f" {verdict.run.objective}"
    return verdict.outcome + objective + (" (unchecked)" if verdict.run.unchecked else "")


def _scores_table(scores: Sequence[Score], cases: int) -> list[str]:
    header = ["solver", "solved", "wrong", "errors", "unchecked", "Borda"]
    rows = [
        [
            score.solver,
            f"{score.solved}/{cases}",
            *map(str, (score.wrong, score.errors, score.unchecked)),
            f"{score.borda:.2f}",
        ]
        for score in scores
    ]
    return _table([header, *rows], text_columns=1)


def _time_table(scores: Sequence[Score]) -> list[str]:
    if not scores[0].time_ratios:
        return []
    names = [score.solver for score in scores]
    rows = [
        [
            score.solver,
            *(_number(score.time_ratios.get(name), ".4g") for name in names),
            _number(score.time_ratio_to_best_other, ".4g"),
        ]
        for score in scores
    ]
    return [
        "Solve time of row over column (geometric mean, unsolved at the limit; below 1 is faster)",
        *_table([["", *names, "best other"], *rows], text_columns=1),
    ]


def _memory_table(scores: Sequence[Score]) -> list[str]:
    if not any(score.memory_ratios for score in scores):
        return []
    names = [score.solver for score in scores]
    rows = [
        [score.solver, *(_number(score.memory_ratios.get(name), ".3g") for name in names)]
        for score in scores
    ]
    return [
        "Peak memory of row over column (geometric mean)",
        *_table([["", *names], *rows], text_columns=1),
    ]


def _notes(results: Results, verdicts: Verdicts) -> Iterator[str]:
    if incomplete := len(verdicts) - len(complete_cases(results, verdicts)):
        yield f"Unfinished race: {incomplete} of {len(verdicts)} cases are not scored."
    if results.settings.recheck == "none":
        yield "No solution was re-checked."
    for name in results.left_out:
        yield f"Left out, its data file is absent (see --data-dir): {name}"
    for by_solver in verdicts.values():
        for run in (verdict.run for verdict in by_solver.values()):
            if run.message:
                kind = "ERROR" if run.ending == "error" else "Stopped"
                yield f"{kind}: {run.solver} on {run.case}: {run.message}"
            if run.unchecked:
                yield f"UNCHECKED: {run.solver} on {run.case}: {run.unchecked}"


def _wrong_answers(verdicts: Verdicts) -> Iterator[str]:
    for case, by_solver in verdicts.items():
        for solver, verdict in by_solver.items():
            if verdict.reason:
                yield f"!!! WRONG ANSWER: {solver} on {case}: {verdict.reason}"


def _number(value: float | None, form: str) -> str:
    return "-" if value is None else format(value, form)


def _table(rows: Sequence[Sequence[str]], text_columns: int) -> list[str]:
    """Aligns the first `text_columns` to the left and the rest to the right."""
    shown = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*shown, strict=True)]
    return [
        "  ".join(
            cell.ljust(width) if column < text_columns else cell.rjust(width)
            for column, (cell, width) in enumerate(zip(row, widths, strict=True))
        )
        for row in shown
    ]
