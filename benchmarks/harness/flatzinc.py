"""The little that the harness reads and changes in compiled FlatZinc."""

import json
import re
from pathlib import Path

# The compiler writes one declaration a line, with its name before the first annotation.
OUTPUT_DECLARATION = re.compile(r"(?:var|array)\b[^:]*:\s*(\w+)\s*::.*\boutput_(?:var|array)\b")
SOLVE_ITEM = re.compile(rb"^solve\b.*", re.MULTILINE | re.DOTALL)
JSON_OUTPUT_LIST = re.compile(r'"output"\s*:\s*(\[[^\]]*\])')


def output_variables(flatzinc: Path) -> frozenset[str]:
    with flatzinc.open(errors="replace") as file:
        if flatzinc.suffix == ".json":
            listed = JSON_OUTPUT_LIST.search(file.read())
            return frozenset(json.loads(listed[1]) if listed else [])
        return frozenset(found[1] for found in map(OUTPUT_DECLARATION.match, file) if found)


def drop_search_and_objective(flatzinc: Path) -> None:
    flatzinc.write_bytes(SOLVE_ITEM.sub(b"solve satisfy;\n", flatzinc.read_bytes()))
