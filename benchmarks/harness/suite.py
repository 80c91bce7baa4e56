"""Reads a suite's cases from a table or a folder."""

import codecs
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from harness import checkout
from harness.errors import UsageError

TABLE_NAME = "cases.tsv"
DATA_SUFFIXES = (".dzn", ".json")

Answer = str | int
"""`sat`, `unsat`, `N solutions`, `at most N`, `at least N`, or the optimal objective."""


def solution_count(answer: Answer | None) -> int | None:
    """How many solutions there are, if the answer asks for them all."""
    counted = re.fullmatch(r"([1-9]\d*) solutions?", str(answer))
    return int(counted[1]) if counted else None


def reaches_target(answer: Answer | None, objective: float | None) -> bool | None:
    """Whether `objective` is as good as the best known, if the answer names one."""
    target = re.fullmatch(r"at (most|least) (-?\d+)", str(answer))
    if target is None:
        return None
    if objective is None:
        return False
    return objective <= int(target[2]) if target[1] == "most" else objective >= int(target[2])


@dataclass(frozen=True)
class Case:
    name: str
    model: Path
    data_file: Path | None = None
    inline_data: str = ""
    expected: Answer | None = None

    @property
    def files(self) -> list[Path]:
        return [self.model, self.data_file] if self.data_file else [self.model]

    @property
    def arguments(self) -> list[str]:
        """The instance as MiniZinc's command line names it."""
        inline = ["-D", self.inline_data] if self.inline_data else []
        return [*map(str, self.files), *inline]


@dataclass(frozen=True)
class Suite:
    name: str
    cases: list[Case]
    left_out: list[str]
    """Names of the cases whose data file is absent."""


def load_suite(
    source: str, data_dirs: Sequence[Path] = (), name_filter: re.Pattern[str] | None = None
) -> Suite:
    """Reads `source`: the name of a shipped suite, a table or a folder."""
    shipped = source in shipped_suites()
    path = (checkout.SUITES / source if shipped else Path(source)).resolve()
    if (path / TABLE_NAME).is_file():
        path /= TABLE_NAME
    if path.is_file():
        name = path.parent.name if path.name == TABLE_NAME else path.stem
        cases = list(_table_cases(path, data_dirs))
    elif path.is_dir():
        name, cases = path.name, list(_folder_cases(path))
    else:
        names = ", ".join(shipped_suites())
        raise UsageError(f"{source} is not a table, a folder or a shipped suite ({names})")

    for case_name, count in Counter(case.name for case in cases).items():
        if count > 1:
            raise UsageError(f"{source} lists the case {case_name} {count} times")
    chosen = [case for case in cases if not name_filter or name_filter.search(case.name)]
    left_out = [case.name for case in chosen if case.data_file and not case.data_file.is_file()]
    runnable = [case for case in chosen if case.name not in left_out]
    if not runnable:
        hint = f"; {len(left_out)} lack their data file (see --data-dir)" if left_out else ""
        raise UsageError(f"no cases to run in {source}{hint}")
    return Suite(name, runnable, left_out)


def shipped_suites() -> list[str]:
    return sorted(table.parent.name for table in checkout.SUITES.glob(f"*/{TABLE_NAME}"))


def _table_cases(table: Path, data_dirs: Sequence[Path]) -> Iterator[Case]:
    content = table.read_bytes()
    # Spreadsheets save tab-separated text as UTF-16.
    is_wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    lines = content.decode("utf-16" if is_wide else "utf-8-sig", errors="replace").splitlines()
    rows = [
        (number, [cell.strip() for cell in line.split("\t")])
        for number, line in enumerate(lines, start=1)
        if line.strip() and not line.startswith("#")
    ]
    if not rows or "model" not in rows[0][1]:
        raise UsageError(f"{table}: the first row must name tab-separated columns, one `model`")
    (_, columns), *body = rows
    for number, cells in body:
        row = {column: cell for column, cell in zip(columns, cells, strict=False) if cell != "-"}
        try:
            yield _row_case(row, table.parent, data_dirs)
        except UsageError as error:
            raise UsageError(f"{table}:{number}: {error}") from None


def _row_case(row: dict[str, str], folder: Path, data_dirs: Sequence[Path]) -> Case:
    stem, data = row.get("model", "").removesuffix(".mzn"), row.get("data", "")
    model = folder / f"{stem}.mzn"
    if not model.is_file():
        raise UsageError(f"no model {model}")
    name = f"{stem}/{data}" if data else stem
    expected = _parse_answer(row.get("answer", ""))
    if data.endswith(DATA_SUFFIXES):
        places = [(place / data).resolve() for place in [folder, *data_dirs]]
        data_file = next((place for place in places if place.is_file()), places[0])
        return Case(name, model, data_file=data_file, expected=expected)
    if data and "=" not in data:
        raise UsageError(f"data `{data}` is neither assignments nor a .dzn or .json file")
    return Case(name, model, inline_data=data, expected=expected)


def _parse_answer(cell: str) -> Answer | None:
    if cell in ("", "sat", "unsat") or solution_count(cell) or reaches_target(cell, 0) is not None:
        return cell or None
    try:
        return int(cell)
    except ValueError:
        kinds = "sat, unsat, an integer, a count or a target"
        raise UsageError(f"answer `{cell}` is not {kinds}") from None


def _folder_cases(folder: Path, prefix: tuple[str, ...] = ()) -> Iterator[Case]:
    """A folder with models is a problem; one without is searched for problems."""
    models = _models_in(folder)
    if not models:
        for child in sorted(folder.iterdir()):
            if child.is_dir() and not child.name.startswith("."):
                yield from _folder_cases(child, (*prefix, child.name))
        return
    data_files = sorted(file for file in folder.rglob("*") if file.suffix in DATA_SUFFIXES)
    for model in models:
        problem = "/".join(prefix if prefix and len(models) == 1 else (*prefix, model.stem))
        if not data_files:
            yield Case(problem, model)
        for data_file in data_files:
            yield Case(f"{problem}/{data_file.relative_to(folder)}", model, data_file)


def _models_in(folder: Path) -> list[Path]:
    """The folder's MiniZinc files, less solution checkers and files meant for inclusion."""
    sources = {
        file: re.sub(r"%.*", "", file.read_text(errors="replace"))
        for file in sorted(folder.glob("*.mzn"))
        if not file.name.endswith(".mzc.mzn")
    }
    included = set(re.findall(r'\binclude\s*"([^"]+)"', "\n".join(sources.values())))
    return [
        file
        for file, source in sources.items()
        if file.name not in included or re.search(r"\bsolve\b", source)
    ]
