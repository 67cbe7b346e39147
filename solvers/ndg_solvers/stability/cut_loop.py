"""For a solver that starts afresh each time: solve the MILP, cut its answer off, and repeat."""

from collections.abc import Iterator

from ndg_solvers.budget import OutOfTime
from ndg_solvers.flow_model import values_at
from ndg_solvers.milp import Session, SolverFailure
from ndg_solvers.network import Paths
from ndg_solvers.stability.model import Model, OnUnstable


def cut_loop(model: Model, session: Session, solved: list[Paths], on_unstable: OnUnstable) -> Iterator[Paths | None]:
    """Yield each new equilibrium, and None for any other answer. Each answer is appended to `solved`."""
    region = model.region
    yield from _cut_off_earlier_answers(model, session, solved)
    while region.bound <= region.cap:
        outcome = session.solve(region.cap * model.scale)
        if not outcome.finished:
            region.raise_bound(outcome.bound / model.scale)
            last = None if outcome.values is None else region.decode(values_at(model.flow, outcome.values))
            if last is not None:
                on_unstable(last)
            raise OutOfTime
        if outcome.values is None:
            return
        cuts, paths, new = model.separate(outcome.values)
        if not cuts:
            raise SolverFailure("the solver returned a fractional solution. Try another --solver.")
        solved.append(paths)
        region.raise_bound(outcome.bound / model.scale)
        yield paths if new else None
        session.add_rows(model.rows(cuts))


def _cut_off_earlier_answers(model: Model, session: Session, solved: list[Paths]) -> Iterator[Paths]:
    region = model.region
    for paths in solved:
        region.budget.check()
        if region.allowed[paths.owners(), paths.arcs].all():
            cuts, stable = model.cuts_against(paths)
            if cuts:
                session.add_rows(model.rows(cuts))
            if stable and region.is_new(paths):
                yield paths
