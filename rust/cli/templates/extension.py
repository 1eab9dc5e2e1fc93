"""Gossip: beyond the first hop, a node relays a route request only with some probability.

Change it into your own idea. The manual's page "Extensions" has every hook.
"""

from dymokit import Answer, Extension, Hop, Message, Node, Setup


class Gossip(Extension):
    name = "rumour"

    def __init__(self, setup: Setup) -> None:
        # The parameter's name, its default, and its least and greatest value.
        self.probability = setup.parameter("rumourProbability", 0.7, 0, 1)

    def sending(self, node: Node, message: Message) -> None:
        """Marks the requests that may be thinned out. Gossip can die out, so an attempt after a failed one floods."""
        if message.own and not message.after_failure:
            node.set_note(b"1")

    def relay(self, node: Node, sender: Hop, message: Message) -> Answer:
        """Tosses a coin for the first copy of each marked request."""
        toss = message.first and message.hop_count > 0 and message.note is not None
        if toss and node.random() >= self.probability:
            return Answer.NEVER
        return Answer.YES
