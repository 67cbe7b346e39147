"""The sizes up to which equilibria are searched for."""

from ndg_solvers.budget import physical_memory
from ndg_solvers.flow_model import MAX_PLAYER_EDGES
from ndg_solvers.milp import TooLarge
from ndg_solvers.network import Network

MOST_PAIRS = 5_000_000
"""Of players and edges, if memory allows. Beyond this one pass of propagation takes seconds."""
BYTES_PER_PAIR = 1000
"""The memory that a machine must have. A search takes about a fifth of it."""
OVERSIZE_WORK = 3e9
"""The nanoseconds, by counting, that a search goes on for once its game has proven too large for the solver."""


def require_searchable_size(network: Network) -> None:
    limit = MAX_PLAYER_EDGES
    if network.costs.affine and physical_memory() >= MOST_PAIRS * BYTES_PER_PAIR:
        limit = MOST_PAIRS
    if network.n_players * max(network.n_edges, network.n_nodes) > limit:
        raise TooLarge(f"a search for equilibria needs players × edges of at most {limit:,}")
