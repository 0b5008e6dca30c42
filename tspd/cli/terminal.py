"""Results go to standard output and notes to standard error, whatever the names in them."""

import contextlib
import io
import json
import os
import re
import sys
from typing import NoReturn

INFEASIBLE, BAD_INPUT, INTERRUPTED, BROKEN_PIPE = 1, 2, 130, 141

# Control characters, and those that break a line or reverse its direction.
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")


def printable(line: str) -> str:
    """One line that cannot command the terminal: an escape character shows as \\x1b."""
    return _CONTROL.sub(lambda found: ascii(found[0])[1:-1], line)


def say(line: str = "") -> None:
    print(printable(line))


def say_json(value: object) -> None:
    print(json.dumps(value, allow_nan=False))


def note(*lines: str) -> None:
    for line in lines:
        print(printable(line), file=sys.stderr)


def tolerate_any_text() -> None:
    """Print an escape for a character that the terminal's encoding lacks, rather than fail."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def leave_now(status: int) -> NoReturn:
    """Python's orderly exit can crash under a thread that is still inside the compiler."""
    for stream in (sys.stdout, sys.stderr):
        with contextlib.suppress(OSError):
            stream.flush()
    os._exit(status)
