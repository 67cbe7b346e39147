"""The one place where a region gets its model, by the kind of its costs."""

from collections.abc import Callable
from functools import partial

from ndg_solvers.stability.affine import AffineModel, reduce_by_cost
from ndg_solvers.stability.model import Model, OnUnstable
from ndg_solvers.stability.region import Region

ModelBuilder = Callable[[], Model]


def has_model(region: Region) -> bool:
    """Without a model the path search, which is valid for any rising costs, works alone."""
    return region.network.costs.affine


def formulate(region: Region, on_unstable: OnUnstable) -> ModelBuilder | None:
    """Narrow `region` by its cap, and return what builds the model of the rest; or None if nothing is left."""
    reduced = reduce_by_cost(region)
    return None if reduced is None else partial(AffineModel, region, *reduced, on_unstable)
