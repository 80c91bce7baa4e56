"""Writes, reads and resumes the JSON result file."""

import json
import math
import os
from dataclasses import asdict, is_dataclass
from pathlib import Path
from types import UnionType
from typing import Literal, Union, get_args, get_origin, get_type_hints

from harness.errors import UsageError
from harness.results import Results

VERSION = 1
# What a key means in the files that were written before it existed.
ABSENT = {"own_clock": None}


def save(results: Results, path: Path, summary: object = None) -> None:
    """Replaces the file atomically, so an interruption leaves the previous state."""
    document = {"version": VERSION, **asdict(results), "summary": summary}
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.{os.getpid()}.tmp")
    try:
        with draft.open("w") as file:
            file.write(json.dumps(document, indent=1) + "\n")
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def load(path: Path) -> Results:
    try:
        document = json.loads(path.read_bytes())
        version = document.get("version") if isinstance(document, dict) else None
        if version != VERSION:
            raise ValueError(f"its version is {version}, not {VERSION}")
        results = _decode(Results, document)
        assert isinstance(results, Results)
        if not results.solvers or results.settings.time_limit_seconds <= 0:
            raise ValueError("it needs solvers and a positive time limit")
    except ValueError as error:
        raise UsageError(f"cannot read {path} as a result file: {error}") from None
    return results


def resume(planned: Results, path: Path, may_differ: bool) -> Results:
    """The race recorded at `path`, provided that it is the planned one.

    If it `may_differ` in its solvers and cases, only the runs of those that do not are kept.
    """
    recorded = load(path)
    before, now = _conditions(recorded), _conditions(planned)
    differing = [key for key in before | now if before.get(key) != now.get(key)]
    changed = [key for key in differing if not may_differ or key in asdict(planned.settings)]
    if changed:
        listed = ", ".join(changed[:5]) + (", ..." if len(changed) > 5 else "")
        raise UsageError(
            f"{path} records a race with different settings ({listed}); "
            "use --fresh to replace it or --output to keep it"
        )
    planned.runs = [
        run
        for run in recorded.runs
        if f"solver {run.solver}" not in differing and f"case {run.case}" not in differing
    ]
    return planned


def _conditions(results: Results) -> dict[str, object]:
    return {
        **asdict(results.settings),
        **{f"solver {solver.name}": solver for solver in results.solvers},
        **{f"case {case.name}": case for case in results.cases},
    }


def _decode(kind: object, value: object) -> object:
    """Builds the annotated type `kind` from JSON, or raises ValueError."""
    origin, arguments = get_origin(kind), get_args(kind)
    if isinstance(kind, type) and is_dataclass(kind) and isinstance(value, dict):
        fields = get_type_hints(kind)
        value = ABSENT | value
        if missing := fields.keys() - value.keys():
            raise ValueError(f"missing {', '.join(sorted(missing))}")
        return kind(**{name: _decode(field, value[name]) for name, field in fields.items()})
    if origin is list and isinstance(value, list):
        return [_decode(arguments[0], item) for item in value]
    if _is_scalar_of(kind, value):
        return value
    raise ValueError(f"unexpected value {value!r:.60}")


def _is_scalar_of(kind: object, value: object) -> bool:
    origin, arguments = get_origin(kind), get_args(kind)
    if origin in (Union, UnionType):
        return any(_is_scalar_of(option, value) for option in arguments)
    if origin is Literal:
        return value in arguments
    if kind is float:
        return type(value) is int or (isinstance(value, float) and math.isfinite(value))
    return type(value) is kind
