"""The clock that time limits go by. It stands still while work waits for machine code, so that compiling uses up none.

Measure with `now` whatever decides how time is shared. Use the wall clock only for what another process does.
"""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple


class _State(NamedTuple):
    lost: float  # the seconds of all pauses that have ended
    paused_at: float  # when the present pause began
    reasons: tuple[str, ...]  # one for each thread that is pausing the clock


_state = _State(0.0, 0.0, ())
"""It is replaced whole, so that reading it needs no lock."""
_changing = threading.Lock()

hurry = threading.Event()
"""Set from the first Ctrl-C until the work has ended. Nothing waits for the compiler then."""


def now() -> float:
    state = _state
    return (state.paused_at if state.reasons else time.monotonic()) - state.lost


def why_paused() -> str | None:
    """What the work is waiting for, in words for the user."""
    reasons = _state.reasons
    return reasons[-1] if reasons else None


@contextmanager
def paused(reason: str) -> Iterator[None]:
    global _state
    with _changing:
        paused_at = _state.paused_at if _state.reasons else time.monotonic()
        _state = _State(_state.lost, paused_at, (*_state.reasons, reason))
    try:
        yield
    finally:
        with _changing:
            reasons = list(_state.reasons)
            reasons.remove(reason)
            length = 0.0 if reasons else time.monotonic() - _state.paused_at
            _state = _State(_state.lost + length, _state.paused_at, tuple(reasons))
