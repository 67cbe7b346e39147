"""The main question: what does stability cost?"""

from ndg.abrd.guarantees import Alpha, recorded_alpha, resolve_alpha
from ndg.abrd.run import check_options, run_abrd
from ndg.exact.extremes import extreme_equilibrium
from ndg.exact.frontier import most_stable, trace_frontier
from ndg.exact.study import Study
from ndg.exact.subsidies import plan_subsidies
from ndg.game import Game
from ndg.job import OnProgress
from ndg.profile import Profile
from ndg.results.answers import AnalysisResult
from ndg.results.records import quotient, ratio_to_optimum
from ndg_solvers.tolerances import TOLERANCE


def analyze(
    game: Game,
    alpha: Alpha = 1,
    *,
    worst: bool = False,
    frontier: bool = False,
    subsidies: bool = False,
    abrd_alpha: Alpha = "paper",
    epsilon: float = 0.01,
    start: str | Profile = "alone",
    order: str = "round-robin",
    solver: str = "cbc",
    time_limit: float | None = 60.0,
    seed: int = 0,
    progress: OnProgress = None,
) -> AnalysisResult:
    """Run ε-ABRD, and find and prove the optimum, the cheapest α-equilibrium and the price of stability.

    Parameters
    ----------
    alpha
        The α of the equilibria that are sought: a number of 1 or more, ``"paper"`` or ``"tight"``.
    worst
        Also find the dearest α-equilibrium and the price of anarchy.
    frontier, subsidies
        Also find what `ndg.frontier` and `ndg.subsidize` do.
    abrd_alpha, epsilon, start, order
        The options of ε-ABRD, as in `dynamics`. They do not affect the exact answers.

    The other parameters are those of `optimum`; the time limit is for all the work together.

    Examples
    --------
    >>> edges = [("u", "t", 4), ("v", "t", 2), ("u", "hub", 0), ("v", "hub", 0), ("hub", "t", 5)]
    >>> result = analyze(Game(edges, [("u", "t"), ("v", "t")]))
    >>> result.optimum.cost, result.best_equilibrium.cost, result.price_of_stability
    (5.0, 6.0, Ratio(lower=1.2, upper=1.2))
    """
    study = Study(game, solver, time_limit, seed, progress)
    target, abrd_options = resolve_alpha(game, alpha), check_options(game, abrd_alpha, epsilon, start, order)
    options = {"alpha": recorded_alpha(game, alpha), "abrd_alpha": abrd_options.pop("alpha")}
    options |= {"worst": bool(worst), "frontier": bool(frontier), "subsidies": bool(subsidies)} | abrd_options
    factor, dearest, least, plan = target * (1 + TOLERANCE), None, None, None
    points = points_complete = None
    with study.budget.catching_ctrl_c():
        run = run_abrd(game, study.budget.part(0.3), abrd_alpha, epsilon, start, order, trace=True, seed=seed)
        study.find_optimum(0.6)
        study.offer(run.profile)
        later = bool(worst) + bool(frontier) + bool(subsidies)  # each stage leaves time for those after it
        cheapest = extreme_equilibrium(study, factor, study.part(0.7 if later else 1.0), [run.profile])
        study.pursue_optimum(0.7 if later else 1.0)
        if cheapest.status == "none":
            least = most_stable(study, study.part(0.7 if later else 1.0))
        if frontier:
            points, points_complete = trace_frontier(
                study, cheapest, study.part(0.5 if worst else 0.9 if subsidies else 1.0)
            )
        if subsidies:
            subsidised, plan = plan_subsidies(study, study.part(0.5 if worst else 1.0))
        if worst and cheapest.status == "none":
            dearest = cheapest
        elif worst:
            starts = [profile for profile in (run.profile, cheapest.profile) if profile is not None]
            dearest = extreme_equilibrium(study, factor, study.part(1.0), starts, dearest=True)
        optimum = subsidised if subsidies else study.optimum
    finished = all(item.proven for item in (optimum, cheapest, dearest, least) if item is not None)
    finished &= run.status != "limit" and points_complete is not False and (plan is None or plan.complete)
    return AnalysisResult(
        target_alpha=target,
        price_of_stability=ratio_to_optimum(cheapest, optimum),
        price_of_anarchy=ratio_to_optimum(dearest, optimum, dearest=True),
        empirical_ratio=max(1.0, quotient(run.cost, optimum.cost or 0.0)),
        abrd=run,
        optimum=optimum,
        best_equilibrium=cheapest,
        worst_equilibrium=dearest,
        least_alpha=least,
        frontier=points,
        frontier_complete=points_complete,
        subsidy=plan,
        **study.close(finished, options),
    )
