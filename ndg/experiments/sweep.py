"""Running a sweep."""

import logging
from collections.abc import Callable, Mapping
from contextlib import closing
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from ndg.errors import InputError, SolverError
from ndg.experiments.cluster import run_on_cluster
from ndg.experiments.folder import LEMMA, RESULTS, recording
from ndg.experiments.lemma import check_lemma
from ndg.experiments.pool import run_locally
from ndg.experiments.spec import Spec, load_spec
from ndg.files import PathLike
from ndg.job import require_count
from ndg_solvers.backends import get_backend
from ndg_solvers.budget import available_cores
from ndg_solvers.milp import SolverFailure


class Finished(NamedTuple):
    table: pd.DataFrame
    file: Path  # where the table was saved
    notes: list[str]


def experiment(
    spec: PathLike | Mapping[str, Any],
    out: PathLike,
    *,
    workers: int | None = None,
    threads: int | None = None,
    power: float | None = None,
    scheduler: str | None = None,
    update: bool = False,
    retry: bool = False,
    progress: Callable[[int, int], None] | None = None,
) -> pd.DataFrame:
    """Run a sweep, store it in the folder `out`, and return its table: one row per run.

    Each run is stored as it finishes. After Ctrl-C, which raises as usual, or a crash, the same call resumes.

    Parameters
    ----------
    spec
        A TOML file, or a mapping with the same keys, such as ``{"family": "grid", "players": [2, 4]}``. Its ``game``
        key also takes `Game` objects.
    workers
        The number of processes; by default as many as keep every core busy.
    threads, power
        These replace the spec's keys of the same names. By default each run has one thread.
    scheduler
        The address of a dask.distributed scheduler, whose workers then do the runs.
    update
        Accept a spec that has changed, and keep the stored runs that it still has.
    retry
        Repeat the runs that failed.
    progress
        Called with the number of finished runs and the number of all runs.
    """
    plan = plan_sweep(spec, threads=threads, power=power)
    finished = run_sweep(plan, Path(out), workers, scheduler, update, retry, progress or (lambda done, total: None))
    for note in finished.notes:
        logging.getLogger("ndg").warning(note)
    return finished.table


def plan_sweep(spec: PathLike | Mapping[str, Any], **overrides: Any) -> Spec:
    return load_spec(spec, {key: value for key, value in overrides.items() if value is not None})


def run_sweep(
    plan: Spec,
    out: Path,
    workers: int | None,
    scheduler: str | None,
    update: bool,
    retry: bool,
    progress: Callable[[int, int], None],
) -> Finished:
    """The first call of `progress` has the number of runs that were kept."""
    if scheduler is not None and workers is not None:
        raise InputError("a cluster has its own workers. Give either --workers or --scheduler.")
    threads = max(task.threads for task in plan.tasks)
    workers = max(1, available_cores() // threads) if workers is None else require_count("workers", workers, 1)
    if scheduler is None:
        _require_solvers(plan)
    with recording(out, plan, update) as recorder:
        kept = {run for run, row in recorder.folder.rows.items() if not (retry and row["status"] == "failed")}
        tasks = [task for task in plan.tasks if task.id not in kept]
        total = len(plan.tasks)
        progress(total - len(tasks), total)
        if tasks:
            rows = run_locally(tasks, workers) if scheduler is None else run_on_cluster(tasks, scheduler)
            with closing(rows):
                for done, row in enumerate(rows, total - len(tasks) + 1):
                    recorder.add(row)
                    progress(done, total)
        table = recorder.folder.table()
        recorder.save(RESULTS, table)
        if plan.lemma is not None:
            recorder.save(LEMMA, check_lemma(plan.lemma, plan.seed))
        return Finished(table, recorder.files[RESULTS], recorder.notes)


def _require_solvers(spec: Spec) -> None:
    try:
        for name in {part["solver"] for part in spec.parts if part["measures"] != ["dynamics"]}:
            get_backend(name)
    except SolverFailure as failure:
        raise SolverError(f"{spec.file or 'the spec'}: {failure}") from None
