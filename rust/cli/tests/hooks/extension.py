"""The twin of extension.rs."""

from dymokit import After, Answer, Attempt, Extension, Forward, Suspect, Take, Via

STATISTICS = """started timeout sending cost admit received relay told offered forward
arrived overheard acknowledged suspect link_failed energy planned finished"""


def digest(message):
    notes = len(message.note or b"") + 3 * len(message.hop_note or b"")
    flags = message.own + 2 * message.after_failure + 4 * message.first
    numbers = message.id + 2 * message.sequence_number + 3 * message.metric + 5 * message.hop_count
    return message.kind.value + numbers + 7 * message.hop_limit + flags + notes


class Hooks(Extension):
    name = "hooks"

    def __init__(self, setup):
        self.planned = self.packets = 0
        for want in "position", "velocity", "energy", "link-quality", "load":
            setup.want(want)
        for name in STATISTICS.split():
            setup.statistic(name)

    def started(self, node):
        node.record("started", node.position()[0] + node.velocity()[0])
        node.set_timer(2 + node.random(), 7)

    def timeout(self, node, token):
        print("printing does no harm")
        node.record("timeout", node.now() + token)
        node.record("planned", self.planned)
        node.announce(b"all")
        for hop in node.neighbours()[:1]:
            node.tell(hop, b"you two")
            node.offer(hop, node.address())

    def sending(self, node, message):
        located = message.target and node.position_of(message.target)
        node.record("sending", digest(message) + (located[1] if located else 0))
        node.set_note(b"far")
        node.set_hop_note(b"near")

    def cost(self, node, sender, message):
        node.record("cost", node.link(sender).transmissions + len(node.technology(sender)))
        facts = node.queue_length() + node.channel_busy() + abs(node.signal(sender) or 0)
        node.record("cost", facts + node.bit_rate(sender))
        return 2

    def finished(self, node):
        node.record("finished", node.now())

    def admit(self, node, sender, message):
        node.record("admit", digest(message))
        return After(0.001)

    def received(self, node, sender, message):
        node.record("received", bool(message.target and node.is_own(message.target)))

    def relay(self, node, sender, message):
        node.record("relay", digest(message))
        return After(0.01 * node.random()) if message.first else Answer.NOT_THIS_COPY

    def told(self, node, sender, data):
        node.record("told", len(data))

    def offered(self, node, sender, destination, metric):
        node.record("offered", metric + (sender.neighbour == destination))
        return Take.ALWAYS

    def keep_beside(self, paths, path, ends_here):
        return ends_here and path.metric <= paths[0].metric

    def forward(self, node, packet, paths):
        node.record("forward", packet.size + len(node.route(packet.destination)))
        node.record("energy", node.energy())
        if not packet.own or not paths:
            return Forward.USUAL
        self.packets += 1
        if self.packets == 3:
            return Forward.DISCARD
        if self.packets == 4:
            node.rediscover(packet.destination)
        if self.packets == 5:
            node.break_link(paths[0].hop)
        return Via(len(paths) - 1)

    def arrived(self, node, sender, packet):
        node.record("arrived", packet.size + bool(sender and sender.neighbour == packet.source))
        return False

    def overheard(self, node, frame):
        known = bool(frame.transmitter) + 2 * bool(frame.destination)
        node.record("overheard", 8 * frame.kind.value + known + 4 * frame.retry)

    def acknowledged(self, node, to):
        node.record("acknowledged", 1)

    def suspect(self, node, to):
        failures = node.link(to).failures
        node.record("suspect", failures)
        return Suspect.RETRY if failures < 2 else Suspect.BREAK

    def link_failed(self, node, to):
        node.record("link_failed", 1)

    def attempt(self, search):
        self.planned += 1 + search.known
        return Attempt(search.max_hops, 0.3) if search.number < 3 else None

    def check_mac(self, mac):
        return f"the MAC is {mac.name}" if mac.reports_breaks else None
