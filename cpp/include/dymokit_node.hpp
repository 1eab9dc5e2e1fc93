// What the hooks of a C++ extension are shown, and what they can ask of their node. See dymokit_extension.hpp.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef DYMOKIT_NODE_HPP
#define DYMOKIT_NODE_HPP

#include "dymokit_extension.h"

#include <array>
#include <cmath>
#include <cstring>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace dymokit::extension {

/// The bytes of a note or a message. Those that a hook is shown last until it returns.
using Bytes = std::string_view;
/// x, y and z.
using Vector = std::array<double, 3>;

/// An IPv4 or IPv6 address, or none. It can be a key of a std::map.
struct Address {
    Address(const DymokitAddress& raw = {}) : raw(raw) {}
    /// Whether there is one.
    explicit operator bool() const { return raw.length != 0; }
    /// Its 4 or 16 bytes, as for a note.
    Bytes bytes() const { return {reinterpret_cast<const char *>(raw.bytes), raw.length}; }
    /// The address with these bytes. It is none unless there are 4 or 16.
    static Address from_bytes(Bytes bytes)
    {
        Address address;
        if (bytes.size() == 4 || bytes.size() == 16)
            std::memcpy(address.raw.bytes, bytes.data(), address.raw.length = uint8_t(bytes.size()));
        return address;
    }
    bool operator==(const Address& other) const { return bytes() == other.bytes(); }
    bool operator!=(const Address& other) const { return !(*this == other); }
    bool operator<(const Address& other) const { return bytes() < other.bytes(); }

    DymokitAddress raw;
};

/// A neighbour, as seen through one of this node's interfaces. It can be a key of a std::map.
struct Hop {
    uint32_t interface;
    Address neighbour;

    bool operator==(const Hop& other) const { return interface == other.interface && neighbour == other.neighbour; }
    bool operator!=(const Hop& other) const { return !(*this == other); }
    bool operator<(const Hop& other) const
    {
        return interface != other.interface ? interface < other.interface : neighbour < other.neighbour;
    }
};

/// A next hop, and the cost of the route through it.
struct Path {
    Hop hop;
    uint32_t metric;
};
using Paths = std::vector<Path>;

/// RREQ, RREP, RERR, Hello and RREP-ACK.
enum class Kind { Request, Reply, Error, Hello, Other };

/// A control message. DymokitMessageView describes its fields.
struct Message {
    Kind kind;
    Address origin, target;
    uint32_t id, sequence_number, metric, hop_count, hop_limit;
    bool own, after_failure, first;
    std::optional<Bytes> note, hop_note;
};

/// A data packet. DymokitPacketView describes its fields.
struct Packet {
    Address source, destination;
    uint32_t size, flow;
    bool own;
    uint64_t identity;
};

enum class FrameKind { Control, Data, Ack };

/// A frame between two other nodes. An acknowledgement names no transmitter; a receiver may be unknown.
struct Frame {
    FrameKind kind;
    Hop transmitter;
    Address receiver, source, destination;
    bool retry;
};

/// The expected transmissions (ETX), the signal's margin, and the frames that have failed in a row.
struct Link {
    double transmissions;
    std::optional<double> margin_db;
    uint32_t failures;
};

/// The RREQs that a discovery has sent, the cost of the last route or 0, and the highest hop limit.
struct Search {
    uint32_t number, known, max_hops;
};

/// One RREQ of a discovery, and the seconds to wait for its reply.
struct Attempt {
    uint32_t hop_limit;
    double wait;
};

/// The MAC of one of the node's interfaces.
struct Mac {
    std::string name;
    bool reports_breaks;
    std::optional<uint32_t> retries;
};

/// Whether and when a message is admitted or relayed.
struct Answer {
    static Answer yes() { return {DYMOKIT_ANSWER_YES, 0}; }
    static Answer after(double seconds) { return {DYMOKIT_ANSWER_AFTER, seconds}; }
    static Answer not_this_copy() { return {DYMOKIT_ANSWER_NOT_THIS_COPY, 0}; }
    static Answer never() { return {DYMOKIT_ANSWER_NEVER, 0}; }

    uint32_t choice;
    double value;
};

/// What becomes of a data packet.
struct Forward {
    static Forward usual() { return {0, 0}; }
    static Forward discard() { return {1, 0}; }
    /// It takes the path with this index.
    static Forward via(size_t path) { return {2, double(path)}; }

    uint32_t choice;
    double value;
};

/// Whether to take a route that is offered.
enum class Take { No, IfBetter, Always };
/// The link is broken; it stays and the packet is lost; or it stays and the packet is sent again.
enum class Suspect { Break, Keep, Retry };

namespace detail {

inline Hop toHop(const DymokitHop& hop)
{
    return {hop.interface_id, hop.neighbour};
}

inline Bytes toBytes(DymokitBytes bytes)
{
    return {reinterpret_cast<const char *>(bytes.data), bytes.length};
}

inline std::optional<Bytes> toNote(DymokitBytes bytes)
{
    return bytes.data ? std::optional(toBytes(bytes)) : std::nullopt;
}

inline Paths toPaths(const DymokitPathView *views, size_t count)
{
    Paths paths;
    for (size_t index = 0; index < count; index++)
        paths.push_back({toHop(views[index].hop), views[index].metric});
    return paths;
}

inline DymokitRequest with(Hop hop, Address address = {}, Bytes bytes = {}, Vector numbers = {}, uint64_t token = 0)
{
    DymokitBytes raw{reinterpret_cast<const uint8_t *>(bytes.data()), bytes.size()};
    return {0,
            {hop.interface, hop.neighbour.raw},
            address.raw,
            raw,
            {numbers[0], numbers[1], numbers[2]},
            token,
            false,
            nullptr,
            0};
}

inline DymokitRequest withBytes(Bytes bytes, Vector numbers = {})
{
    return with({}, {}, bytes, numbers);
}

/// Makes the requests of one call. A refusal is thrown.
class Asker
{
  public:
    explicit Asker(const DymokitCall& call) : call(call) {}

    DymokitRequest ask(uint32_t what, DymokitRequest request = {}) const
    {
        request.what = what;
        if (!call.ask(call.host, &request))
            throw std::runtime_error(std::string(toBytes(request.bytes)));
        return request;
    }

  protected:
    static Vector numbersOf(const DymokitRequest& reply)
    {
        return {reply.numbers[0], reply.numbers[1], reply.numbers[2]};
    }
    static Paths pathsOf(const DymokitRequest& reply) { return toPaths(reply.paths, reply.path_count); }

    const DymokitCall& call;
};

} // namespace detail

/// What an extension's constructor declares things with. It must declare the same for every node.
class Setup : private detail::Asker
{
  public:
    using Asker::Asker;
    /// Declares a parameter that users can set, and gives this node's value of it.
    double parameter(Bytes name, double byDefault, double least, double most)
    {
        return ask(DYMOKIT_ASK_PARAMETER, detail::withBytes(name, {byDefault, least, most})).numbers[0];
    }
    /// Asks for something that costs the simulator work, such as "position" or "hellos".
    void want(Bytes what) { ask(DYMOKIT_ASK_WANT, detail::withBytes(what)); }
    /// Declares a statistic for Node::record.
    void statistic(Bytes name) { ask(DYMOKIT_ASK_STATISTIC, detail::withBytes(name)); }
};

/// What breaks the protocol's rules, so that routes may loop. It needs the want "misbehaviour".
class Misbehaviour : private detail::Asker
{
  public:
    using Asker::Asker;
    /// In `received`: answers the RREQ with a route of this cost, whose sequence number is `lead` ahead.
    void forge_reply(double lead, double metric)
    {
        ask(DYMOKIT_MISBEHAVE_FORGE_REPLY, detail::withBytes({}, {lead, metric}));
    }
    /// In `forward`: sends the packet to this neighbour, whatever the route says.
    void send_astray(Hop to) { ask(DYMOKIT_MISBEHAVE_SEND_ASTRAY, detail::with(to)); }
};

/// The node that a hook runs on.
class Node : private detail::Asker
{
  public:
    using Asker::Asker;
    /// The simulation's time, in seconds.
    double now() const { return call.now; }
    /// The node's address, while it has an interface.
    Address address() const { return call.own; }
    /// Whether an address is one of this node's.
    bool is_own(Address address) const { return ask(DYMOKIT_ASK_IS_OWN, detail::with({}, address)).flag; }
    /// A number from 0 up to 1. It follows from the run's seed.
    double random() { return ask(DYMOKIT_ASK_RANDOM).numbers[0]; }
    /// In metres. It needs the want "position".
    Vector position() const { return numbersOf(ask(DYMOKIT_ASK_POSITION)); }
    /// Where the target of one of this node's discoveries is. It needs the want "position".
    std::optional<Vector> position_of(Address target) const
    {
        auto reply = ask(DYMOKIT_ASK_POSITION_OF, detail::with({}, target));
        return reply.flag ? std::optional(numbersOf(reply)) : std::nullopt;
    }
    /// In metres a second. It needs the want "velocity".
    Vector velocity() const { return numbersOf(ask(DYMOKIT_ASK_VELOCITY)); }
    /// The share of the battery that is left, from 0 to 1. It needs the want "energy".
    double energy() const { return ask(DYMOKIT_ASK_ENERGY).numbers[0]; }
    /// What is known of the link to a neighbour. It needs the want "link-quality".
    Link link(Hop hop) const
    {
        auto [transmissions, margin, failures] = numbersOf(ask(DYMOKIT_ASK_LINK, detail::with(hop)));
        return {transmissions, std::isnan(margin) ? std::nullopt : std::optional(margin), uint32_t(failures)};
    }
    /// The radio technology of the link to a neighbour, such as "802.11p".
    std::string technology(Hop hop) const
    {
        return std::string(detail::toBytes(ask(DYMOKIT_ASK_TECHNOLOGY, detail::with(hop)).bytes));
    }
    /// The neighbours that have been heard lately. With the want "hellos", that is all of them.
    std::vector<Hop> neighbours() const
    {
        std::vector<Hop> hops;
        for (const auto& path : pathsOf(ask(DYMOKIT_ASK_NEIGHBOURS)))
            hops.push_back(path.hop);
        return hops;
    }
    /// The paths of the route to a destination, the cheapest first. There are none without a valid route.
    Paths route(Address destination) const { return pathsOf(ask(DYMOKIT_ASK_ROUTE, detail::with({}, destination))); }

    /// Has the hook `timeout` called with `token` after so many seconds.
    void set_timer(double seconds, uint64_t token)
    {
        ask(DYMOKIT_ASK_SET_TIMER, detail::with({}, {}, {}, {seconds}, token));
    }
    /// In `sending`: gives the message a note that travels with it from end to end.
    void set_note(Bytes bytes) { ask(DYMOKIT_ASK_SET_NOTE, detail::withBytes(bytes)); }
    /// In `sending`: gives the message a note that goes one hop.
    void set_hop_note(Bytes bytes) { ask(DYMOKIT_ASK_SET_HOP_NOTE, detail::withBytes(bytes)); }
    /// Sends bytes to the hook `told` of one neighbour.
    void tell(Hop to, Bytes bytes) { ask(DYMOKIT_ASK_TELL, detail::with(to, {}, bytes)); }
    /// Broadcasts bytes to the hook `told` of every neighbour.
    void announce(Bytes bytes) { ask(DYMOKIT_ASK_ANNOUNCE, detail::withBytes(bytes)); }
    /// Offers a neighbour this node's route to a destination. Says whether there was one to offer.
    bool offer(Hop to, Address destination) { return ask(DYMOKIT_ASK_OFFER, detail::with(to, destination)).flag; }
    /// Looks for a new route to a destination. The present one is used until a reply comes.
    void rediscover(Address destination) { ask(DYMOKIT_ASK_REDISCOVER, detail::with({}, destination)); }
    /// Breaks every route through a neighbour, as if its link had failed.
    void break_link(Hop hop) { ask(DYMOKIT_ASK_BREAK_LINK, detail::with(hop)); }
    /// Adds a value to a statistic that Setup::statistic has declared.
    void record(Bytes name, double value) { ask(DYMOKIT_ASK_RECORD, detail::withBytes(name, {value})); }
    /// Shows the user a warning.
    void warn(Bytes text) { ask(DYMOKIT_ASK_WARN, detail::withBytes(text)); }
    /// What only a misbehaving node does.
    Misbehaviour misbehave() { return Misbehaviour(call); }
};

} // namespace dymokit::extension

#endif
