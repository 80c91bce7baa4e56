"""Works through the outstanding runs of a race, saving after each."""

import threading
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path

from tqdm import tqdm

from harness import result_file
from harness.entrant import Entrant
from harness.results import Results
from harness.runner import Runner
from harness.suite import Case
from harness.text import printable


def complete_race(
    results: Results, path: Path, runner: Runner, cases: Sequence[Case], entrants: Sequence[Entrant]
) -> None:
    done = {(run.case, run.solver) for run in results.runs}
    recording = threading.Lock()
    # `disable=None` hides the bar when standard error is not a terminal.
    progress = tqdm(total=len(cases) * len(entrants), initial=len(done), unit="run", disable=None)

    def finish(case: Case) -> None:
        outstanding = [entrant for entrant in entrants if (case.name, entrant.name) not in done]
        progress.set_postfix_str(printable(case.name))
        for run in runner.run_case(case, outstanding):
            with recording:
                results.runs.append(run)
                result_file.save(results, path)
                progress.update()

    with progress, ThreadPoolExecutor(results.settings.jobs) as pool:
        try:
            for future in as_completed([pool.submit(finish, case) for case in cases]):
                future.result()
        except BaseException:
            runner.toolchain.supervisor.cancel()
            pool.shutdown(cancel_futures=True)
            raise
