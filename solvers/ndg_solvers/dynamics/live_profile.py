"""A profile that changes, and the compiled loop that moves its players."""

import math
from typing import NamedTuple

import numpy as np

from ndg_solvers.arrays import Floats, Ints
from ndg_solvers.best_response import Responder, new_responder, respond
from ndg_solvers.jit import lean_kernel
from ndg_solvers.network import Network, Paths, gather

BATCH = 4096


class _State(NamedTuple):
    start: Ints  # player i's arcs are pool[start[i] : start[i] + size[i]]
    size: Ints
    pool: Ints
    counters: Ints  # the pool's first free slot, and the version of the loads
    load: Floats
    residue: Floats  # what rounding took from each load, so that a light player survives a heavy one's leaving
    users: Ints
    log: Floats  # per move: player, cost before and after, and the changes of social cost, Φ and Ψ


@lean_kernel
def _shift_load(r: Responder, state: _State, arcs: Ints, weight: float, least: float, entry: Floats) -> None:
    """Add `weight` to the loads of `arcs`; if `least` (the least weight) is not 0, log what that changes."""
    for arc in arcs:
        edge = arc >> 1
        old = state.load[edge]
        rough = old + weight
        residue = state.residue[edge] + ((old - (rough - (rough - old))) + (weight - (rough - old)))
        state.users[edge] += 1 if weight > 0 else -1
        new = max(rough + residue, abs(weight) * 1e-32) if state.users[edge] else 0.0
        state.load[edge], state.residue[edge] = new, residue - (new - rough) if state.users[edge] else 0.0
        if least:
            for load, sign in ((old, -1.0), (new, 1.0)):
                if load:
                    cost = sign * (r.unit_cost[edge] * load + r.fixed_cost[edge])
                    entry[3] += cost
                    entry[4] += cost * math.log(1 + load / least) / math.log(2)
                    entry[5] += cost + sign * r.fixed_cost[edge] * math.log(load / least)


@lean_kernel
def _add_loads(r: Responder, state: _State) -> None:
    for player, start in enumerate(state.start):
        arcs = state.pool[start : start + state.size[player]]
        _shift_load(r, state, arcs, r.weight[player], np.float64(0.0), state.log[0])


@lean_kernel
def _visit(
    r: Responder, state: _State, players: Ints, factor: float, most: int, least: float, share: bool
) -> tuple[int, int]:
    """Move each player in turn if it gains more than `factor`. Returns the numbers of visits and of moves."""
    moves = 0
    for visits, player in enumerate(players):
        if moves == most or state.counters[0] + len(r.path) > len(state.pool):
            return visits, moves
        old = state.pool[state.start[player] : state.start[player] + state.size[player]]
        now, best, count = respond(r, player, old, state.load, state.counters[1], factor)
        if count == 0:
            continue
        entry = state.log[moves]
        entry[0], entry[1], entry[2], entry[3], entry[4], entry[5] = player, now, best, 0.0, 0.0, 0.0
        moves += 1
        if share:
            _shift_load(r, state, r.path[:count], r.weight[player], least, entry)
            _shift_load(r, state, old, -r.weight[player], least, entry)
            state.counters[1] += 1
        if count > len(old):
            state.start[player] = state.counters[0]
            state.counters[0] += count
        state.size[player] = count
        for step in range(count):
            state.pool[state.start[player] + step] = r.path[step]
    return len(players), moves


class LiveProfile:
    """Paths and loads under best-response moves. A player without a path takes its best one when visited.

    With ``share=False`` all loads stay 0, so each player chooses as if it were alone.
    """

    def __init__(self, network: Network, paths: Paths, *, trace: bool = False, share: bool = True) -> None:
        self.network, self.responder = network, new_responder(network)
        self.moves = self.visits = 0
        self.log: list[Floats] = []
        self._least = float(network.weight.min()) if trace else 0.0
        none, m = np.zeros(0, np.int64), network.n_edges
        log = np.zeros((min(BATCH, network.n_players), 6))
        self._state = _State(
            none, none, none, np.zeros(2, np.int64), np.zeros(m), np.zeros(m), np.zeros(m, np.int64), log
        )
        self._store(paths)
        self._share = share
        if share:
            _add_loads(self.responder, self._state)

    @property
    def paths(self) -> Paths:
        return gather(self._state.pool, self._state.start, self._state.size)

    def _store(self, paths: Paths) -> None:
        """Pack `paths` into a new pool with room to grow."""
        filled = len(paths.arcs)
        pool = np.empty(2 * filled + 16 * self.network.n_nodes, np.int64)
        pool[:filled] = paths.arcs
        self._state = self._state._replace(start=paths.offsets[:-1].copy(), size=np.diff(paths.offsets), pool=pool)
        self._state.counters[0] = filled

    def recount(self) -> None:
        """Add the loads up afresh, if the weights are so far apart that even the residues may have lost one."""
        if self.moves and self.network.weight.max() > 1e12 * self.network.weight.min():
            for column in (self._state.load, self._state.residue, self._state.users):
                column.fill(0)
            _add_loads(self.responder, self._state)
            self._state.counters[1] += 1

    def visit(self, players: Ints, factor: float, most: int) -> int:
        """Visit `players` until `most` have moved, and return how many were visited."""
        done, goal = 0, self.moves + most
        while done < len(players) and self.moves < goal:
            if self._state.counters[0] + self.network.n_nodes > len(self._state.pool):
                self._store(self.paths)
            batch = players[done : done + BATCH]
            visits, moves = _visit(
                self.responder, self._state, batch, factor, goal - self.moves, self._least, self._share
            )
            if self._least and moves:
                self.log.append(self._state.log[:moves].copy())
            done, self.moves = done + visits, self.moves + moves
        self.visits += done
        return done
