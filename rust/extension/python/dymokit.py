"""Write a protocol idea for dymokit in Python. docs/extensions.md is the guide.

Derive one class from Extension, and give it a `name`. Every node gets its own object of that class. An address is a
text such as "10.0.0.1". dymokit brings this module with it, so there is nothing to install.
"""

from __future__ import annotations

import math
from enum import Enum, IntEnum
from typing import Callable, NamedTuple, Tuple


class Hop(NamedTuple):
    """A neighbour, as seen through one of this node's interfaces."""

    interface: int
    neighbour: str


class Path(NamedTuple):
    """A next hop, and the cost of the route through it."""

    hop: Hop
    metric: int


class Strict(Enum):
    """A comparison with anything else is an error, and not just false."""

    def __eq__(self, other: object) -> bool:
        if type(other) is not type(self):
            name = type(self).__name__
            raise TypeError(f"a {name} can be compared only with a {name}, such as {self}, not with {other!r}")
        return self is other

    def __hash__(self) -> int:
        return hash(self.value)


class Kind(Strict):
    """RREQ, RREP, RERR, Hello and RREP-ACK."""

    REQUEST = 0
    REPLY = 1
    ERROR = 2
    HELLO = 3
    OTHER = 4


class Message(NamedTuple):
    """A control message. The guide describes its fields."""

    kind: Kind
    origin: str | None
    target: str | None
    id: int
    sequence_number: int
    metric: int
    hop_count: int
    hop_limit: int
    own: bool
    after_failure: bool
    first: bool
    note: bytes | None
    hop_note: bytes | None


class Packet(NamedTuple):
    """A data packet. The guide describes its fields."""

    source: str | None
    destination: str
    size: int
    flow: int
    own: bool
    identity: int


class FrameKind(Strict):
    """What an overheard frame carries."""

    CONTROL = 0
    DATA = 1
    ACK = 2


class Frame(NamedTuple):
    """A frame between two other nodes. An acknowledgement names no transmitter; a receiver may be unknown."""

    kind: FrameKind
    transmitter: Hop | None
    receiver: str | None
    source: str | None
    destination: str | None
    retry: bool


class Link(NamedTuple):
    """The expected transmissions (ETX), the signal's margin, and the frames that have failed in a row."""

    transmissions: float
    margin_db: float | None
    failures: int


class Search(NamedTuple):
    """The RREQs that a discovery has sent, the cost of the last route or 0, and the highest hop limit."""

    number: int
    known: int
    max_hops: int


class Mac(NamedTuple):
    """The MAC of one of the node's interfaces."""

    name: str
    reports_breaks: bool
    retries: int | None


class Attempt(NamedTuple):
    """One RREQ of a discovery, and the seconds to wait for its reply."""

    hop_limit: int
    wait: float


class After(NamedTuple):
    """An answer of `admit` and `relay`: yes, after so many seconds."""

    seconds: float


class Answer(IntEnum):
    """The other answers of `admit` and `relay`."""

    YES = 0
    NOT_THIS_COPY = 2
    NEVER = 3


class Take(IntEnum):
    """The answers of `offered`."""

    NO = 0
    IF_BETTER = 1
    ALWAYS = 2


class Via(NamedTuple):
    """An answer of `forward`: take the path with this index."""

    path: int


class Forward(IntEnum):
    """The other answers of `forward`."""

    USUAL = 0
    DISCARD = 1


class Suspect(IntEnum):
    """The answers of `suspect`."""

    BREAK = 0
    KEEP = 1
    RETRY = 2


class Refused(Exception):
    """dymokit has refused a request. The run stops, even if this is caught."""


Vector = Tuple[float, float, float]


class Reply(NamedTuple):
    """What a request gives back."""

    flag: bool
    numbers: Vector
    data: bytes
    paths: list[Path]

    def number(self) -> float | None:
        return self.numbers[0] if self.flag else None

    def vector(self) -> Vector | None:
        return self.numbers if self.flag else None

    def hops(self) -> list[Hop]:
        return [path.hop for path in self.paths]

    def link(self) -> Link:
        transmissions, margin, failures = self.numbers
        return Link(transmissions, None if math.isnan(margin) else margin, int(failures))


Ask = Callable[..., Reply]


class Setup:
    """What an extension declares things with."""

    def __init__(self, ask: Ask) -> None:
        self._ask = ask

    # BEGIN the requests of Setup, written by `DYMOKIT_BLESS=1 cargo test`
    def parameter(self, name: str, default: float, least: float, most: float) -> float:
        """Declares a parameter that users can set, and gives this node's value of it."""
        return self._ask(2, data=name.encode(), numbers=[default, least, most]).numbers[0]

    def want(self, what: str) -> None:
        """Asks for something that costs the simulator work, such as `position` or `hellos`."""
        self._ask(3, data=what.encode())

    def statistic(self, name: str) -> None:
        """Declares a statistic for `record`."""
        self._ask(4, data=name.encode())

    # END


class Misbehaviour:
    """What breaks the protocol's rules, so that routes may loop. It needs the want "misbehaviour"."""

    def __init__(self, ask: Ask) -> None:
        self._ask = ask

    # BEGIN the requests of Misbehaviour, written by `DYMOKIT_BLESS=1 cargo test`
    def forge_reply(self, lead: int, metric: int) -> None:
        """In `received`: answers the RREQ as if this node had a route of this cost.
        The route's sequence number is `lead` ahead of the one that was asked for."""
        self._ask(24, numbers=[lead, metric])

    def send_astray(self, to: Hop) -> None:
        """In `forward`: sends the packet to this neighbour, whatever the route says."""
        self._ask(25, hop=to)

    # END


class Node:
    """The node that a hook runs on."""

    def __init__(self, ask: Ask, now: float, address: str | None) -> None:
        self._ask, self._now, self._address = ask, now, address

    def now(self) -> float:
        """The simulation's time, in seconds."""
        return self._now

    def address(self) -> str | None:
        """The node's address, while it has an interface."""
        return self._address

    # BEGIN the requests of Node, written by `DYMOKIT_BLESS=1 cargo test`
    def warn(self, text: str) -> None:
        """Shows the user a warning."""
        self._ask(1, data=text.encode())

    def random(self) -> float:
        """A number from 0 up to 1. It follows from the run's seed."""
        return self._ask(5).numbers[0]

    def position(self) -> Vector:
        """The node's x, y and z in metres. It needs the want `position`."""
        return self._ask(6).numbers

    def position_of(self, target: str) -> Vector | None:
        """Where the target of one of this node's discoveries is. It needs the want `position`."""
        return self._ask(7, address=target).vector()

    def velocity(self) -> Vector:
        """The node's velocity in metres a second. It needs the want `velocity`."""
        return self._ask(8).numbers

    def energy(self) -> float:
        """The share of the battery that is left, from 0 to 1. It needs the want `energy`."""
        return self._ask(9).numbers[0]

    def is_own(self, address: str) -> bool:
        """Whether an address is one of this node's."""
        return self._ask(10, address=address).flag

    def link(self, hop: Hop) -> Link:
        """What is known of the link to a neighbour. It needs the want `link-quality`."""
        return self._ask(11, hop=hop).link()

    def technology(self, hop: Hop) -> str:
        """The radio technology of the link to a neighbour, such as `802.11p`."""
        return self._ask(12, hop=hop).data.decode()

    def neighbours(self) -> list[Hop]:
        """The neighbours that have been heard lately. With the want `hellos`, that is all of them."""
        return self._ask(13).hops()

    def route(self, destination: str) -> list[Path]:
        """The paths of the route to a destination, the cheapest first. There are none without a valid route."""
        return self._ask(14, address=destination).paths

    def set_timer(self, seconds: float, token: int) -> None:
        """Has the hook `timeout` called with `token` after so many seconds."""
        self._ask(15, numbers=[seconds], token=token)

    def set_note(self, data: bytes) -> None:
        """In `sending`: gives the message a note that travels with it from end to end."""
        self._ask(16, data=data)

    def set_hop_note(self, data: bytes) -> None:
        """In `sending`: gives the message a note that goes one hop."""
        self._ask(17, data=data)

    def tell(self, to: Hop, data: bytes) -> None:
        """Sends bytes to the hook `told` of one neighbour."""
        self._ask(18, hop=to, data=data)

    def announce(self, data: bytes) -> None:
        """Broadcasts bytes to the hook `told` of every neighbour."""
        self._ask(19, data=data)

    def offer(self, to: Hop, destination: str) -> bool:
        """Offers a neighbour this node's route to a destination. Says whether there was one to offer."""
        return self._ask(20, hop=to, address=destination).flag

    def rediscover(self, destination: str) -> None:
        """Looks for a new route to a destination. A valid one is used until a reply comes."""
        self._ask(21, address=destination)

    def break_link(self, hop: Hop) -> None:
        """Breaks every route through a neighbour, as if its link had failed."""
        self._ask(22, hop=hop)

    def record(self, name: str, value: float) -> None:
        """Adds a value to a statistic that `statistic` has declared."""
        self._ask(23, data=name.encode(), numbers=[value])

    def queue_length(self) -> float:
        """How many frames wait in the queues of the node's MACs. It needs the want `load`."""
        return self._ask(26).numbers[0]

    def channel_busy(self) -> float:
        """The share of the last half second in which the busiest channel was in use. It needs the want `load`."""
        return self._ask(27).numbers[0]

    def signal(self, hop: Hop) -> float | None:
        """The power of a neighbour's latest frame in dBm, if that is known. It needs the want `link-quality`."""
        return self._ask(28, hop=hop).number()

    def bit_rate(self, hop: Hop) -> float | None:
        """The rate of data frames to a neighbour in bits a second, if that is fixed."""
        return self._ask(29, hop=hop).number()

    # END

    def misbehave(self) -> Misbehaviour:
        """What only a misbehaving node does."""
        return Misbehaviour(self._ask)


class Extension:
    """One node's part of a protocol idea. Write the hooks that you need; dymokit calls no others."""

    name = ""

    def __init__(self, setup: Setup) -> None:
        """Declare the parameters, statistics and wants here, the same for every node."""

    # BEGIN the hooks, written by `DYMOKIT_BLESS=1 cargo test`
    def started(self, node: Node) -> None:
        """The node has started, for the first time or again."""

    def stopped(self) -> None:
        """The node has stopped, and its timers are gone."""

    def timeout(self, node: Node, token: int) -> None:
        """A timer from `set_timer` is due."""

    def sending(self, node: Node, message: Message) -> None:
        """A control message is about to leave. Only here can it be given notes."""

    def cost(self, node: Node, sender: Hop, message: Message) -> float:
        """What the link that this message came over costs, from 1 to 100. A plain link costs 1."""
        return 1

    def admit(self, node: Node, sender: Hop, message: Message) -> Answer | After:
        """A control message has come. Says whether and when the protocol sees it."""
        return Answer.YES

    def received(self, node: Node, sender: Hop, message: Message) -> None:
        """The protocol is about to handle a message that was admitted."""

    def relay(self, node: Node, sender: Hop, message: Message) -> Answer | After:
        """Whether and when to relay a RREQ. It is asked about each copy, until one has been relayed."""
        return Answer.YES

    def told(self, node: Node, sender: Hop, data: bytes) -> None:
        """This extension on a neighbour has sent these bytes, with `tell` or `announce`."""

    def offered(self, node: Node, sender: Hop, destination: str, metric: int) -> Take:
        """A neighbour has offered its route, with `offer`. A route that could loop is never taken."""
        return Take.IF_BETTER

    def keep_beside(self, paths: list[Path], path: Path, ends_here: bool) -> bool:
        """Whether to keep a loop-free `path` beside a route's `paths`.
        `ends_here` says that the message which brought it is meant for this node."""
        return False

    def forward(self, node: Node, packet: Packet, paths: list[Path]) -> Forward | Via:
        """A data packet for another node is about to be routed. `paths` is empty if there is no route yet."""
        return Forward.USUAL

    def arrived(self, node: Node, sender: Hop | None, packet: Packet) -> bool:
        """A data packet has come in. Says whether to discard it as a duplicate. Its sender may be unknown."""
        return False

    def overheard(self, node: Node, frame: Frame) -> None:
        """A frame between two other nodes was heard."""

    def acknowledged(self, node: Node, to: Hop) -> None:
        """A neighbour has acknowledged a frame."""

    def suspect(self, node: Node, to: Hop) -> Suspect:
        """The MAC has given up on a frame. Says whether the link is broken."""
        return Suspect.BREAK

    def link_failed(self, node: Node, to: Hop) -> None:
        """The link to a neighbour has been taken out of the routes."""

    def attempt(self, search: Search) -> Attempt | None:
        """Plans the next RREQ of a discovery, or gives up. With this hook, the protocol plans none itself."""
        return None

    def check_mac(self, mac: Mac) -> str | None:
        """A warning for the user, if the extension cannot work on this MAC."""
        return None

    def finished(self, node: Node) -> None:
        """The run has ended. The hook can still record statistics and write files, and nothing more is sent."""

    # END
