"""Writing to stdout and stderr, either of which may be closed, full, narrow or in an old code page."""

import codecs
import os
import sys
from contextlib import suppress
from typing import TextIO

from ndg.errors import InputError
from ndg.results.screen import columns, spelled, wrap


def emit(content: str | bytes) -> None:
    """Write to stdout: text for reading, or bytes as they are. A reader that leaves, like ``head``, is no error."""
    if sys.stdout is None:
        raise InputError("stdout is closed. Redirect it to a file, or save the output with -o.")
    try:
        if isinstance(content, str):
            sys.stdout.write(spelled(content).rstrip("\n") + "\n")
        else:
            sys.stdout.flush()
            _write_all(content)
        sys.stdout.flush()
    except BrokenPipeError:
        abandon(sys.stdout)
    except OSError as error:
        abandon(sys.stdout)
        raise InputError(
            f"stdout: cannot write ({error.strerror}). Redirect it elsewhere or free some space."
        ) from None


def _write_all(data: bytes) -> None:
    """An unbuffered stdout may take only a part, and report a full disk on the next write."""
    rest = memoryview(data)
    while rest:
        rest = rest[sys.stdout.buffer.write(rest) :]


def say(text: str) -> None:
    """Write a note to stderr, folded to its terminal but never in a log. If that fails, the work goes on."""
    if sys.stderr is None:
        return
    on_screen = sys.stderr.isatty() and columns(sys.stderr)
    lines = [wrap(line, sys.stderr) if on_screen else spelled(line, sys.stderr) for line in text.splitlines()]
    try:
        print("\n".join(lines), file=sys.stderr, flush=True)
    except OSError:
        abandon(sys.stderr)


def abandon(stream: TextIO) -> None:
    """Drop what a failed stream still holds, or Python would try to write it again at exit, and exit with 120."""
    with suppress(OSError, ValueError), open(os.devnull, "wb") as sink:
        os.dup2(sink.fileno(), stream.fileno())


def spell_what_cannot_be_encoded() -> None:
    """For all that is printed, the help included: in a code page that lacks it, α becomes alpha."""

    def spell(error: UnicodeError) -> tuple[str, int]:
        assert isinstance(error, UnicodeEncodeError)
        return spelled(error.object[error.start : error.end], encoding="ascii"), error.end

    codecs.register_error("ndg-spell", spell)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="ndg-spell")
