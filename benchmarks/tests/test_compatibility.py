"""Result files that an earlier release wrote still open. Never write the fixtures again."""

import shutil
from pathlib import Path

FIXTURES = Path(__file__).parent / "fixtures"


def test_a_result_file_of_the_first_release_gives_the_report_that_it_gave_then(arena):
    shutil.copy(FIXTURES / "first-release.json", arena.output)
    assert arena.command("report", arena.output) == 0
    assert arena.stdout == (FIXTURES / "first-release-report.txt").read_text()
