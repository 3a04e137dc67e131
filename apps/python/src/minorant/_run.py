"""One run of a solving command."""

import contextlib
import math
import os
import re
import signal
import threading
from collections.abc import Iterator, Mapping
from typing import Protocol, cast

import numpy as np

from ._errors import InputError, MinorantError, OracleError
from ._node import Server, borrowed, close_idle
from ._wire import Fields

KEPT_BYTES = 2**30
"""WebAssembly never gives memory back, so a process that has grown beyond this is not kept."""


class Oracle(Protocol):
    """Our side of the oracle protocol."""

    def statement(self) -> Fields: ...
    def answer(self, request: Fields) -> list[object]: ...
    def blame(self, error: Exception, solution: Fields | None) -> None: ...


def run(args: list[str], options: Fields, files: Mapping[str, str], oracle: Oracle | None = None) -> Fields:
    """Returns the solution. `files` holds the texts that `args` and `options` name."""
    is_verbose = bool(options.get("verbose"))
    request = {"args": [*args, *_flags(options)], "folder": os.getcwd(), "files": files}
    with borrowed() as server:
        exchange = _Exchange(server, oracle)
        with exchange.catching_interrupts():
            reply = exchange.hold(request)
        # After an error the statement of the oracle may still be on its way.
        if cast(int, reply["bytes"]) > KEPT_BYTES or (oracle and "error" in reply):
            server.stop()
    if exchange.is_interrupted:
        close_idle()
        if not reply["isStopped"]:
            raise KeyboardInterrupt
    if oracle and exchange.failure:
        oracle.blame(exchange.failure, cast(Fields | None, reply.get("solution")))
        raise exchange.failure
    if "error" in reply:
        raise _error_of(cast(Fields, reply["error"]))
    solution = cast(Fields, reply["solution"])
    if is_verbose:
        for warning in cast(list[str], solution.get("warnings", [])):
            print(f"warning: {warning}")
        print("{status}: objective {objective}, by {method} in {seconds:.3g} s".format_map(solution))
    return solution


class _Exchange:
    def __init__(self, server: Server, oracle: Oracle | None) -> None:
        self.server = server
        self.oracle = oracle
        self.failure: Exception | None = None
        self.is_interrupted = False
        self._is_in_oracle = False

    def hold(self, request: Fields) -> Fields:
        self.server.send(request)
        if self.oracle:
            self.server.send(self.oracle.statement())
        while "bytes" not in (message := self.server.receive()):
            if "log" in message:
                print(message["log"], end="", flush=True)
            elif self.oracle and not (self.is_interrupted or self.failure):
                self._answer(self.oracle, message)
        return message

    def _answer(self, oracle: Oracle, request: Fields) -> None:
        try:
            try:
                self._is_in_oracle = True
                answers = oracle.answer(request)
            finally:
                self._is_in_oracle = False
        except KeyboardInterrupt:
            self.is_interrupted = True
            self.server.stop()
        except Exception as error:
            self.failure = error
            self.server.stop()
        else:
            self.server.send(answers)

    @contextlib.contextmanager
    def catching_interrupts(self) -> Iterator[None]:
        """The first Ctrl-C stops the run. It must not break off the reading of a message, which may be the result."""

        def on_interrupt(*_: object) -> None:
            was_interrupted, self.is_interrupted = self.is_interrupted, True
            self.server.stop()
            if was_interrupted or self._is_in_oracle:
                raise KeyboardInterrupt

        is_main = threading.current_thread() is threading.main_thread()
        if not is_main or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
            yield
            return
        signal.signal(signal.SIGINT, on_interrupt)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, signal.default_int_handler)


def _flags(options: Fields) -> list[str]:
    """A keyword is an option of the command line, with underscores for its hyphens."""
    flags = [] if options.get("verbose") else ["--quiet"]
    for name, given in options.items():
        value = given.item() if isinstance(given, np.generic) else given
        flag = "--tol" if name == "tolerance" else f"--{name.replace('_', '-')}"
        if name == "verbose" or value is None or (name == "time_limit" and value == math.inf):
            continue
        if value is True:
            flags.append(flag)
        elif value is not False:
            flags.append(f"{flag}={os.fspath(value) if isinstance(value, os.PathLike) else value}")
        elif name in ("header", "weights"):
            flags.append(f"--no-{name}")
    return flags


def _error_of(error: Fields) -> MinorantError:
    def keyword(flag: re.Match[str]) -> str:
        return "tolerance" if flag[1] == "tol" else flag[1].replace("-", "_")

    message = re.sub(r"(?<![^\s'(])--([a-z][a-z-]*)(?: <\w+>)?", keyword, str(error["message"]))
    # The user has never seen the text that we made of a dict or a list.
    message = re.sub(r"^<(\w+)>(?:, line \d+)?: ", r"In the \1: ", message)
    if error.get("name") == "OracleError":
        return OracleError(message)
    return InputError(message) if error["status"] == "invalid_input" else MinorantError(message)
