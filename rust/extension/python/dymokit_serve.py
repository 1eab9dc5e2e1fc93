"""Runs an extension for dymokit, which is at the other end of the pipes: see src/host/python.rs."""

from __future__ import annotations

import atexit
import contextlib
import difflib
import gc
import inspect
import io
import operator
import os
import random
import runpy
import signal
import sys
import traceback
from collections.abc import MutableMapping, MutableSequence, MutableSet, Sequence
from typing import Any, Callable

import dymokit as dk

ASK_FAIL = 0


def address_in(word: str) -> str | None:
    return None if word == "-" else word


def bytes_in(word: str) -> bytes | None:
    return None if word == "-" else bytes.fromhex(word[1:])


def paths_in(words: list[str]) -> list[dk.Path]:
    return [dk.Path(dk.Hop(int(words[n]), words[n + 1]), int(words[n + 2])) for n in range(0, len(words), 3)]


class Pipes:
    """The standard input and output. The extension's own `print` goes to the error stream."""

    def __init__(self) -> None:
        self.input, self.output = sys.stdin, os.fdopen(os.dup(1), "w")
        os.dup2(2, 1)
        sys.stdout = sys.stderr

    def exchange(self, line: str) -> list[str]:
        try:
            self.output.write(line + "\n")
            self.output.flush()
        except BrokenPipeError:
            os._exit(0)
        words = self.input.readline().split()
        if not words:
            raise Closed
        return words

    def ask(
        self,
        what: int,
        hop: dk.Hop | None = None,
        address: str = "-",
        data: bytes = b"",
        numbers: Sequence[float] = (),
        token: int = 0,
    ) -> dk.Reply:
        if hop is not None and not isinstance(hop, dk.Hop):
            raise TypeError(f"a neighbour is a Hop, not {hop!r}")
        if not isinstance(data, (bytes, bytearray)):
            raise TypeError(f"a note or a message is bytes, not {data!r}")
        if not 0 <= operator.index(token) < 2**64:
            raise ValueError(f"a token is from 0 to 2**64 - 1, not {token}")
        interface, neighbour = hop or (0, "-")
        if len(f"{neighbour} {address}".split()) != 2:
            raise ValueError("an address is a text like '10.0.0.1'")
        a, b, c = map(float, [*numbers, 0, 0, 0][:3])
        fields = f"{int(interface)} {neighbour} {address} x{data.hex()} {a} {b} {c} {int(token)}"
        granted, flag, x, y, z, text, *paths = self.exchange(f"ask {what} {fields}")
        reply = dk.Reply(flag == "true", (float(x), float(y), float(z)), bytes_in(text) or b"", paths_in(paths))
        if granted != "true":
            raise dk.Refused(reply.data.decode())
        return reply


class Closed(BaseException):
    """dymokit has ended."""


class Call:
    """The words of one call. Each part is read only if the hook takes it."""

    def __init__(self, ask: dk.Ask, words: list[str]) -> None:
        self.words = words
        self.node = dk.Node(ask, float(words[0]), address_in(words[1]))
        self.hop = dk.Hop(int(words[2]), words[3])
        self.known_hop = None if words[3] == "-" else self.hop
        self.address, self.data = words[4], bytes_in(words[5]) or b""
        self.number, self.flag = int(words[6]), words[7] == "true"

    def message(self) -> dk.Message:
        kind, origin, target, id_, seq, metric, count, limit, own, failed, first, note, hop_note = self.words[8:21]
        numbers = int(id_), int(seq), int(metric), int(count), int(limit)
        flags = own == "true", failed == "true", first == "true"
        ends = address_in(origin), address_in(target)
        return dk.Message(dk.Kind(int(kind)), *ends, *numbers, *flags, bytes_in(note), bytes_in(hop_note))

    def packet(self) -> dk.Packet:
        source, destination, size, flow, own, identity = self.words[21:27]
        return dk.Packet(address_in(source), destination, int(size), int(flow), own == "true", int(identity))

    def paths(self) -> list[dk.Path]:
        return paths_in(self.words[27:])

    def frame(self) -> dk.Frame:
        receiver, source, destination = map(address_in, [self.address, *self.words[21:23]])
        return dk.Frame(dk.FrameKind(self.number), self.known_hop, receiver, source, destination, self.flag)

    def search(self) -> dk.Search:
        return dk.Search(self.number, self.message().metric, self.message().hop_limit)

    def mac(self) -> dk.Mac:
        return dk.Mac(self.data.decode(), self.flag, None if self.number == 2**32 - 1 else self.number)


# How a call gives a hook's argument, by the argument's type.
ARGUMENTS: dict[str, Callable[[Call], object]] = {
    "Node": lambda call: call.node,
    "bool": lambda call: call.flag,
    "int": lambda call: call.number,
    "str": lambda call: call.address,
    "bytes": lambda call: call.data,
    "Hop": lambda call: call.hop,
    "Hop | None": lambda call: call.known_hop,
    "Path": lambda call: dk.Path(call.hop, call.number),
    "list[Path]": Call.paths,
    "Message": Call.message,
    "Packet": Call.packet,
    "Frame": Call.frame,
    "Search": Call.search,
    "Mac": Call.mac,
}
NOTHING = type(None)
PLAIN_TYPES: dict[str, tuple[type, ...]] = {"None": (NOTHING,), "bool": (bool,), "float": (float, int), "str": (str,)}


def read_hook(name: str) -> tuple[list[Callable[[Call], object]], tuple[type, ...]]:
    """How a hook gets its arguments, and the types that it may answer with."""
    *arguments, answer = getattr(dk.Extension, name).__annotations__.values()
    types = [kind for word in answer.split(" | ") for kind in PLAIN_TYPES.get(word) or [getattr(dk, word)]]
    return [ARGUMENTS[argument] for argument in arguments], tuple(types)


# The class has them in the order of their numbers.
HOOK_NAMES = [name for name, value in vars(dk.Extension).items() if callable(value) and not name.startswith("_")]
HOOKS = {name: read_hook(name) for name in HOOK_NAMES}


def call_hook(extension: dk.Extension, name: str, call: Call) -> tuple[int, float]:
    """Gives the call's `choice` and `value`."""
    arguments, types = HOOKS[name]
    answer: Any = getattr(extension, name)(*(argument(call) for argument in arguments))
    is_expected = isinstance(answer, types)
    if not is_expected:
        expected = " or ".join("None" if kind is NOTHING else kind.__name__ for kind in types)
        code = getattr(getattr(extension, name), "__code__", None)
        place = f"{os.path.basename(code.co_filename)}:{code.co_firstlineno}: " if code else ""
        raise dk.Refused(f"{place}`{name}` must return {expected}, not {answer!r}")
    if float in types:
        return 0, answer
    if isinstance(answer, dk.After):
        return 1, answer.seconds
    if isinstance(answer, dk.Via):
        return 2, answer.path
    if isinstance(answer, dk.Attempt):
        return min(max(int(answer.hop_limit), 0), 255), answer.wait
    if isinstance(answer, str):
        call.node.warn(answer)
        return 0, 0
    return int(answer or 0), 0


def describe(error: BaseException, folder: str) -> bytes:
    """The error, after the last line of the author's that it passed."""
    text = f"{type(error).__name__}: {error}"
    if isinstance(error, dk.Refused):
        text = str(error)
    for frame in reversed(traceback.extract_tb(error.__traceback__)):
        if frame.filename.startswith(folder):
            text = f"{os.path.relpath(frame.filename, folder)}:{frame.lineno}: {text}"
            break
    return text.encode(errors="replace")


def find_extension(file: str) -> type[dk.Extension]:
    names = runpy.run_path(file, run_name="extension")
    classes = {value for value in names.values() if isinstance(value, type) and issubclass(value, dk.Extension)}
    named = [found for found in classes if vars(found).get("name")]
    if len(named) != 1:
        raise TypeError(f"it needs one class that derives from Extension and has a `name`, and has {len(named)}")
    for hook in HOOK_NAMES:
        if inspect.isfunction(names.get(hook)) and "self" in inspect.signature(names[hook]).parameters:
            raise TypeError(f"`{hook}` stands outside the class: indent it")
    for method, value in vars(named[0]).items():
        is_own = not method.startswith("__") and not method.isupper()
        if is_own and isinstance(value, (MutableSequence, MutableSet, MutableMapping)):
            raise TypeError(f"`{method}` would be shared by all nodes: set `self.{method}` in `__init__`")
        for hook in difflib.get_close_matches(method, HOOK_NAMES, 1, 0.85):
            if callable(value) and hook != method and not method.startswith("_"):
                raise TypeError(f"`{method}` is no hook: write `{hook}`, or `_{method}` for a method of your own")
    return named[0]


def work(pipes: Pipes, file: str) -> None:
    folder = os.path.dirname(file)
    try:
        found = find_extension(file)
    except (Exception, SystemExit) as error:
        pipes.exchange(f"failed x{describe(error, folder).hex()}")
        return
    written = [getattr(found, hook) is not getattr(dk.Extension, hook) for hook in HOOK_NAMES]
    line = f"ready x{str(found.name).encode().hex()} {sum(bit << number for number, bit in enumerate(written))}"
    extensions: dict[str, dk.Extension] = {}
    while True:
        order, number, *words = pipes.exchange(line)
        line = "done 0 0"
        try:
            if order == "create":
                extensions[number] = found(dk.Setup(pipes.ask))
            elif order == "destroy":
                extensions.pop(number, None)
            else:
                choice, value = call_hook(extensions[number], HOOK_NAMES[int(order)], Call(pipes.ask, words))
                line = f"done {choice} {float(value)}"
        except (Exception, SystemExit) as error:
            pipes.ask(ASK_FAIL, data=describe(error, folder))


def flush_files() -> None:
    """At its end, Python may close a file in a cycle of references before it has flushed that file's buffer."""
    for found in gc.get_objects():
        if issubclass(type(found), (io.TextIOWrapper, io.BufferedWriter, io.BufferedRandom)):
            with contextlib.suppress(OSError, ValueError):
                found.flush()


def serve(file: str) -> None:
    atexit.register(flush_files)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    sys.path[0] = os.path.dirname(file)
    # So that a run repeats even if the extension draws from Python's generator.
    random.seed(0)
    with contextlib.suppress(Closed):
        work(Pipes(), file)
