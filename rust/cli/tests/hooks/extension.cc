// The twin of extension.rs.
#include "dymokit_extension.hpp"

using namespace dymokit::extension;

static double digest(const Message& message)
{
    auto notes = message.note.value_or("").size() + 3 * message.hop_note.value_or("").size();
    auto flags = message.own + 2 * message.after_failure + 4 * message.first;
    auto numbers = message.id + 2 * message.sequence_number + 3 * message.metric + 5 * message.hop_count;
    return uint32_t(message.kind) + numbers + 7 * message.hop_limit + flags + notes;
}

struct Hooks : Extension {
    uint32_t planned = 0, packets = 0;

    explicit Hooks(Setup& setup)
    {
        for (auto want : {"position", "velocity", "energy", "link-quality", "load"})
            setup.want(want);
        for (auto name :
             {"started", "timeout", "sending", "cost", "admit", "received", "relay", "told", "offered", "forward",
              "arrived", "overheard", "acknowledged", "suspect", "link_failed", "energy", "planned", "finished"})
            setup.statistic(name);
    }

    void started(Node& node) override
    {
        node.record("started", node.position()[0] + node.velocity()[0]);
        node.set_timer(2 + node.random(), 7);
    }

    void timeout(Node& node, uint64_t token) override
    {
        node.record("timeout", node.now() + token);
        node.record("planned", planned);
        node.announce("all");
        if (auto hops = node.neighbours(); !hops.empty()) {
            node.tell(hops[0], "you two");
            node.offer(hops[0], node.address());
        }
    }

    void sending(Node& node, const Message& message) override
    {
        auto located = message.target ? node.position_of(message.target) : std::nullopt;
        node.record("sending", digest(message) + located.value_or(Vector{})[1]);
        node.set_note("far");
        node.set_hop_note("near");
    }

    double cost(Node& node, Hop from, const Message&) override
    {
        node.record("cost", node.link(from).transmissions + node.technology(from).size());
        double facts = node.queue_length() + node.channel_busy() + std::abs(node.signal(from).value_or(0));
        node.record("cost", facts + node.bit_rate(from).value());
        return 2;
    }

    void finished(Node& node) override { node.record("finished", node.now()); }

    Answer admit(Node& node, Hop, const Message& message) override
    {
        node.record("admit", digest(message));
        return Answer::after(0.001);
    }

    void received(Node& node, Hop, const Message& message) override
    {
        node.record("received", message.target && node.is_own(message.target));
    }

    Answer relay(Node& node, Hop, const Message& message) override
    {
        node.record("relay", digest(message));
        return message.first ? Answer::after(0.01 * node.random()) : Answer::not_this_copy();
    }

    void told(Node& node, Hop, Bytes bytes) override { node.record("told", bytes.size()); }

    Take offered(Node& node, Hop from, Address destination, uint32_t metric) override
    {
        node.record("offered", metric + (Address::from_bytes(from.neighbour.bytes()) == destination));
        return Take::Always;
    }

    bool keep_beside(const Paths& paths, Path path, bool endsHere) override
    {
        return endsHere && path.metric <= paths[0].metric;
    }

    Forward forward(Node& node, const Packet& packet, const Paths& paths) override
    {
        node.record("forward", packet.size + node.route(packet.destination).size());
        node.record("energy", node.energy());
        if (!packet.own || paths.empty())
            return Forward::usual();
        if (++packets == 3)
            return Forward::discard();
        if (packets == 4)
            node.rediscover(packet.destination);
        if (packets == 5)
            node.break_link(paths[0].hop);
        return Forward::via(paths.size() - 1);
    }

    bool arrived(Node& node, Hop from, const Packet& packet) override
    {
        node.record("arrived", packet.size + (from.neighbour == packet.source));
        return false;
    }

    void overheard(Node& node, const Frame& frame) override
    {
        int known = bool(frame.transmitter.neighbour) + 2 * bool(frame.destination);
        node.record("overheard", 8 * int(frame.kind) + known + 4 * frame.retry);
    }

    void acknowledged(Node& node, Hop) override { node.record("acknowledged", 1); }

    Suspect suspect(Node& node, Hop to) override
    {
        auto failures = node.link(to).failures;
        node.record("suspect", failures);
        return failures < 2 ? Suspect::Retry : Suspect::Break;
    }

    void link_failed(Node& node, Hop) override { node.record("link_failed", 1); }

    std::optional<Attempt> attempt(Search search) override
    {
        planned += 1 + search.known;
        return search.number < 3 ? std::optional(Attempt{search.max_hops, 0.3}) : std::nullopt;
    }

    std::optional<std::string> check_mac(const Mac& mac) override
    {
        return mac.reports_breaks ? std::optional("the MAC is " + mac.name) : std::nullopt;
    }
};

DYMOKIT_EXTENSION("hooks", Hooks)
