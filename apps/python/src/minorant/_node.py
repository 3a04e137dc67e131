"""The Node processes that solve. Each runs the command `serve` of the command line, and takes one run at a time."""

import atexit
import contextlib
import functools
import io
import os
import re
import shutil
import subprocess
import sys
import tempfile
import weakref
from collections.abc import Iterator
from pathlib import Path
from typing import cast

from ._errors import MinorantError
from ._wire import Fields, format_message, read_message

OLDEST_NODE = 20
ADVICE = (
    f"Minorant needs Node {OLDEST_NODE} or later. Install it from https://nodejs.org or with "
    '"conda install -c conda-forge nodejs", and put it on the PATH or name it in the variable MINORANT_NODE.'
)
TAIL_BYTES = 2000
PIPE_BYTES = 2**18


def find_node() -> str:
    # An environment that is not activated, as under many notebooks, has its programs beside the interpreter.
    places = os.pathsep.join([*os.get_exec_path(), os.path.dirname(sys.executable)])
    name = os.environ.get("MINORANT_NODE") or "node"
    node = shutil.which(name, path=places)
    if node is None:
        raise MinorantError(f'The program "{name}" was not found. {ADVICE}')
    if _version_of(node) < OLDEST_NODE:
        raise MinorantError(f"{node} is too old, or is not Node. {ADVICE}")
    return node


def is_available() -> bool:
    try:
        return bool(find_node())
    except MinorantError:
        return False


@functools.cache
def _version_of(node: str) -> int:
    printed = subprocess.run([node, "--version"], stdin=subprocess.DEVNULL, capture_output=True, check=False).stdout
    found = re.match(rb"v(\d+)", printed)
    return int(found[1]) if found else 0


def _find_program() -> Path:
    """It is inside an installed package, and beside the sources in a checkout."""
    here = Path(__file__).resolve().parent
    for program in (here / "dist" / "main.js", here / "../../../cli/dist/main.js"):
        if program.is_file():
            return program
    raise MinorantError('The command line is not built. Run "npm run setup" in the root of the checkout.')


def _widen(*pipes: int) -> None:
    """A long point that fits into its pipe passes without the two processes taking turns."""
    if sys.platform == "linux":
        import fcntl

        with contextlib.suppress(OSError):
            for pipe in pipes:
                fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, PIPE_BYTES)


class Server:
    def __init__(self) -> None:
        command = [find_node(), str(_find_program()), "serve"]
        self._errors = tempfile.TemporaryFile()  # noqa: SIM115
        # In a group of its own, it is spared the Ctrl-C of the terminal, which may be meant for other code.
        self._process = subprocess.Popen(
            command,
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._errors,
            process_group=0,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        self._input = cast(io.FileIO, self._process.stdin)
        self._output = io.BufferedReader(cast(io.FileIO, self._process.stdout), PIPE_BYTES)
        _widen(self._input.fileno(), self._output.fileno())
        _started.add(self)

    @property
    def is_open(self) -> bool:
        return not self._input.closed and self._process.poll() is None

    def send(self, message: Fields | list[object]) -> None:
        rest = memoryview(format_message(message))
        # If the process has died, `receive` says why. If the run was stopped, the message is not needed.
        with contextlib.suppress(OSError, ValueError):
            while rest:
                rest = rest[self._input.write(rest) :]

    def receive(self) -> Fields:
        try:
            message = read_message(self._output)
        except ValueError as error:
            raise MinorantError(f"The solver's process wrote something else than a message: {error}.") from None
        if message is not None:
            return message
        code = self._process.wait()
        self._errors.seek(max(0, self._errors.seek(0, os.SEEK_END) - TAIL_BYTES))
        tail = self._errors.read().decode(errors="replace")
        raise MinorantError(f"The solver's process ended with the code {code}. {tail}".strip())

    def stop(self) -> None:
        """Ends the run with its best result, and then the process."""
        self._input.close()

    def close(self) -> None:
        self._process.kill()
        self._process.wait()
        for stream in (self._input, self._output, self._errors):
            stream.close()

    def disown(self) -> None:
        """After a fork, the process still belongs to the parent alone."""
        self._process.returncode = 0
        for stream in (self._input, self._output.raw, self._errors):
            stream.close()


_started: weakref.WeakSet[Server] = weakref.WeakSet()
_idle: list[Server] = []


@contextlib.contextmanager
def borrowed() -> Iterator[Server]:
    """A process that is free. Threads, and an oracle that solves, each get their own."""
    server = _take_idle() or Server()
    try:
        yield server
    except BaseException:
        server.close()
        raise
    if server.is_open:
        _idle.append(server)
    else:
        server.close()


def _take_idle() -> Server | None:
    with contextlib.suppress(IndexError):
        while not (server := _idle.pop()).is_open:
            server.close()
        return server
    return None


@atexit.register
def close_idle() -> None:
    while server := _take_idle():
        server.close()


def _disown_all() -> None:
    for server in _started:
        server.disown()
    _idle.clear()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_disown_all)
