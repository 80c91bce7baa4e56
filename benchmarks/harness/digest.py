"""Fingerprints of inputs, so that a resumed race notices edits and rebuilds."""

import hashlib
from collections.abc import Iterable
from pathlib import Path


def digest(paths: Iterable[Path]) -> str:
    """Hashes the given files, and the MiniZinc files below the given folders."""
    combined = hashlib.sha256()
    for path in paths:
        for file in sorted(path.rglob("*.mzn")) if path.is_dir() else [path]:
            with file.open("rb") as content:
                combined.update(hashlib.file_digest(content, "sha256").digest())
    return combined.hexdigest()[:16]
