"""A worker process: pickled tasks on stdin, pickled rows and news on stdout. It ends when stdin closes."""

import logging
import os
import pickle
import queue
import shutil
import signal
import sys
import tempfile
import threading
from typing import Any, BinaryIO


def _listen(orders: BinaryIO, tasks: "queue.SimpleQueue[bytes]", scratch: str) -> None:
    """The pipe closes however the sweep ends, even by kill -9. This process and its solver then end at once."""
    try:
        while True:
            tasks.put(pickle.load(orders))
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
        if sys.platform != "win32" and os.getpgrp() == os.getpid():
            os.killpg(0, signal.SIGKILL)
        os._exit(0)


def _take_pipes() -> tuple[BinaryIO, BinaryIO]:
    """Move the two pipes off stdin and stdout.

    On Windows, loading a library such as numpy queries stdin, and hangs while another thread waits on it
    (https://github.com/numpy/numpy/issues/24290). And what a solver prints must not get among the rows.
    """
    orders = os.fdopen(os.dup(0), "rb")
    replies = os.fdopen(os.dup(1), "wb")
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    os.dup2(2, 1)
    return orders, replies


def serve(scratch: str) -> None:
    tempfile.tempdir = scratch
    orders, replies = _take_pipes()
    from ndg.experiments.measures import run_task  # loads numpy while this is the only thread

    tasks: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    listener = threading.Thread(target=_listen, args=(orders, tasks, scratch), daemon=True)
    listener.start()

    def reply(message: Any) -> None:
        try:
            replies.write(pickle.dumps(message))
            replies.flush()
        except OSError:  # the sweep is gone, and the listener is about to end this process
            listener.join()

    def pass_on(_: logging.LogRecord) -> bool:
        """The sweep tells the user, once for all workers."""
        reply("compiling")
        return False

    logging.getLogger("ndg.compiling").addFilter(pass_on)
    reply("ready")
    while True:
        reply(run_task(pickle.loads(tasks.get())))


if __name__ == "__main__":
    serve(sys.argv[1])
