"""Q-learning: each node learns, for each destination and next hop, the chance that a packet arrives that way.

`multipath` finds the paths. Every second a node tells each neighbour how many of its packets came in, and its own best
value for their destination. The neighbour moves its value towards (share that came in) x (that best value).

Each node saves its values when a run ends, and the next episode begins with them.
"""

from __future__ import annotations

import json
import os
import struct
from collections import Counter, defaultdict

from dymokit import Extension, Forward, Hop, Node, Packet, Path, Setup, Via

REPORT = struct.Struct("!If")  # packets received, and the best value; the destination's address follows


class QLearning(Extension):
    name = "q-learning"

    def __init__(self, setup: Setup) -> None:
        self.rate = setup.parameter("qLearningRate", 0.3, 0, 1)
        self.exploration = setup.parameter("qLearningExploration", 0.1, 0, 1)
        if os.environ.get("DYMOKIT_SET_ASIDE") == "1":
            self.rate = self.exploration = 0
        setup.statistic("value")
        # An untried way starts with the best value, so it gets its turn.
        self.q: dict[tuple[str, Hop], float] = defaultdict(lambda: 1.0)
        self.sent: Counter[tuple[str, Hop]] = Counter()
        self.came: Counter[tuple[str, Hop]] = Counter()
        self.own_destinations: set[str] = set()

    def best_value(self, node: Node, destination: str) -> float:
        if node.is_own(destination):
            return 1
        return max((self.q[destination, path.hop] for path in node.route(destination)), default=0)

    def started(self, node: Node) -> None:
        node.set_timer(0.5 + node.random(), 0)
        if os.path.exists(saved := f"values-{node.address()}.json"):
            with open(saved) as file:
                self.q.update({(destination, Hop(*hop)): value for destination, hop, value in json.load(file)})

    def finished(self, node: Node) -> None:
        with open(f"values-{node.address()}.json", "w") as file:
            json.dump([[*way, value] for way, value in self.q.items()], file)

    def forward(self, node: Node, packet: Packet, paths: list[Path]) -> Forward | Via:
        if not paths:
            return Forward.USUAL
        if packet.own:
            self.own_destinations.add(packet.destination)
        values = [self.q[packet.destination, path.hop] for path in paths]
        choice = values.index(max(values))
        if node.random() < self.exploration:
            choice = int(node.random() * len(paths))
        self.sent[packet.destination, paths[choice].hop] += 1
        return Via(choice)

    def arrived(self, node: Node, sender: Hop | None, packet: Packet) -> bool:
        if sender:
            self.came[packet.destination, sender] += 1
        return False

    def timeout(self, node: Node, token: int) -> None:
        for (destination, sender), count in self.came.items():
            node.tell(sender, REPORT.pack(count, self.best_value(node, destination)) + destination.encode())
        self.came.clear()
        node.set_timer(1, 0)

    def told(self, node: Node, sender: Hop, data: bytes) -> None:
        count, best = REPORT.unpack_from(data)
        way = data[REPORT.size :].decode(), sender
        share = min(1, count / max(1, self.sent.pop(way, 0)))
        self.q[way] += self.rate * (share * best - self.q[way])
        node.record("value", self.q[way])
        # A collision may have hidden the other paths from the discovery.
        if way[0] in self.own_destinations and self.best_value(node, way[0]) < 0.8:
            node.rediscover(way[0])
