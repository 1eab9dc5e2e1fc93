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
#include <type_traits>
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

/// A request. It takes its arguments, and gives its reply, each by its type.
struct Form : DymokitRequest {
    size_t count = 0;

    void put(double number) { numbers[count++] = number; }
    void put(uint64_t given) { token = given; }
    void put(Bytes given) { bytes = {reinterpret_cast<const uint8_t *>(given.data()), given.size()}; }
    void put(Address given) { address = given.raw; }
    void put(Hop given) { hop = {given.interface, given.neighbour.raw}; }

    void take(bool& reply) { reply = flag; }
    void take(double& reply) { reply = numbers[0]; }
    void take(Vector& reply) { reply = {numbers[0], numbers[1], numbers[2]}; }
    template <typename Value>
    void take(std::optional<Value>& reply)
    {
        flag ? take(reply.emplace()) : void();
    }
    void take(std::string& reply) { reply = toBytes(bytes); }
    void take(Paths& reply) { reply = toPaths(paths, path_count); }
    void take(std::vector<Hop>& reply)
    {
        for (const auto& path : toPaths(paths, path_count))
            reply.push_back(path.hop);
    }
    void take(Link& reply)
    {
        reply = {numbers[0], std::isnan(numbers[1]) ? std::nullopt : std::optional(numbers[1]), uint32_t(numbers[2])};
    }
};

/// Makes the requests of one call. A refusal is thrown.
class Asker
{
  public:
    explicit Asker(const DymokitCall& call) : call(call) {}

    template <typename Reply, typename... Arguments>
    Reply ask(uint32_t what, Arguments... arguments) const
    {
        Form form{};
        form.what = what;
        (form.put(arguments), ...);
        if (!call.ask(call.host, &form))
            throw std::runtime_error(std::string(toBytes(form.bytes)));
        if constexpr (!std::is_void_v<Reply>) {
            Reply reply{};
            form.take(reply);
            return reply;
        }
    }

  protected:
    const DymokitCall& call;
};

} // namespace detail

/// What an extension's constructor declares things with. It must declare the same for every node.
class Setup : private detail::Asker
{
  public:
    using Asker::Asker;
    // clang-format off
    // BEGIN the requests of Setup, written by `DYMOKIT_BLESS=1 cargo test`
    /// Declares a parameter that users can set, and gives this node's value of it.
    double parameter(Bytes name, double byDefault, double least, double most) const
    { return ask<double>(DYMOKIT_ASK_PARAMETER, name, byDefault, least, most); }
    /// Asks for something that costs the simulator work, such as `position` or `hellos`.
    void want(Bytes what) const
    { return ask<void>(DYMOKIT_ASK_WANT, what); }
    /// Declares a statistic for `record`.
    void statistic(Bytes name) const
    { return ask<void>(DYMOKIT_ASK_STATISTIC, name); }
    // END
    // clang-format on
};

/// What breaks the protocol's rules, so that routes may loop. It needs the want "misbehaviour".
class Misbehaviour : private detail::Asker
{
  public:
    using Asker::Asker;
    // clang-format off
    // BEGIN the requests of Misbehaviour, written by `DYMOKIT_BLESS=1 cargo test`
    /// In `received`: answers the RREQ as if this node had a route of this cost.
    /// The route's sequence number is `lead` ahead of the one that was asked for.
    void forge_reply(double lead, double metric) const
    { return ask<void>(DYMOKIT_MISBEHAVE_FORGE_REPLY, lead, metric); }
    /// In `forward`: sends the packet to this neighbour, whatever the route says.
    void send_astray(Hop to) const
    { return ask<void>(DYMOKIT_MISBEHAVE_SEND_ASTRAY, to); }
    // END
    // clang-format on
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
    // clang-format off
    // BEGIN the requests of Node, written by `DYMOKIT_BLESS=1 cargo test`
    /// Shows the user a warning.
    void warn(Bytes text) const
    { return ask<void>(DYMOKIT_ASK_WARN, text); }
    /// A number from 0 up to 1. It follows from the run's seed.
    double random() const
    { return ask<double>(DYMOKIT_ASK_RANDOM); }
    /// The node's x, y and z in metres. It needs the want `position`.
    Vector position() const
    { return ask<Vector>(DYMOKIT_ASK_POSITION); }
    /// Where the target of one of this node's discoveries is. It needs the want `position`.
    std::optional<Vector> position_of(Address target) const
    { return ask<std::optional<Vector>>(DYMOKIT_ASK_POSITION_OF, target); }
    /// The node's velocity in metres a second. It needs the want `velocity`.
    Vector velocity() const
    { return ask<Vector>(DYMOKIT_ASK_VELOCITY); }
    /// The share of the battery that is left, from 0 to 1. It needs the want `energy`.
    double energy() const
    { return ask<double>(DYMOKIT_ASK_ENERGY); }
    /// Whether an address is one of this node's.
    bool is_own(Address address) const
    { return ask<bool>(DYMOKIT_ASK_IS_OWN, address); }
    /// What is known of the link to a neighbour. It needs the want `link-quality`.
    Link link(Hop hop) const
    { return ask<Link>(DYMOKIT_ASK_LINK, hop); }
    /// The radio technology of the link to a neighbour, such as `802.11p`.
    std::string technology(Hop hop) const
    { return ask<std::string>(DYMOKIT_ASK_TECHNOLOGY, hop); }
    /// The neighbours that have been heard lately. With the want `hellos`, that is all of them.
    std::vector<Hop> neighbours() const
    { return ask<std::vector<Hop>>(DYMOKIT_ASK_NEIGHBOURS); }
    /// The paths of the route to a destination, the cheapest first. There are none without a valid route.
    Paths route(Address destination) const
    { return ask<Paths>(DYMOKIT_ASK_ROUTE, destination); }
    /// Has the hook `timeout` called with `token` after so many seconds.
    void set_timer(double seconds, uint64_t token) const
    { return ask<void>(DYMOKIT_ASK_SET_TIMER, seconds, token); }
    /// In `sending`: gives the message a note that travels with it from end to end.
    void set_note(Bytes bytes) const
    { return ask<void>(DYMOKIT_ASK_SET_NOTE, bytes); }
    /// In `sending`: gives the message a note that goes one hop.
    void set_hop_note(Bytes bytes) const
    { return ask<void>(DYMOKIT_ASK_SET_HOP_NOTE, bytes); }
    /// Sends bytes to the hook `told` of one neighbour.
    void tell(Hop to, Bytes bytes) const
    { return ask<void>(DYMOKIT_ASK_TELL, to, bytes); }
    /// Broadcasts bytes to the hook `told` of every neighbour.
    void announce(Bytes bytes) const
    { return ask<void>(DYMOKIT_ASK_ANNOUNCE, bytes); }
    /// Offers a neighbour this node's route to a destination. Says whether there was one to offer.
    bool offer(Hop to, Address destination) const
    { return ask<bool>(DYMOKIT_ASK_OFFER, to, destination); }
    /// Looks for a new route to a destination. A valid one is used until a reply comes.
    void rediscover(Address destination) const
    { return ask<void>(DYMOKIT_ASK_REDISCOVER, destination); }
    /// Breaks every route through a neighbour, as if its link had failed.
    void break_link(Hop hop) const
    { return ask<void>(DYMOKIT_ASK_BREAK_LINK, hop); }
    /// Adds a value to a statistic that `statistic` has declared.
    void record(Bytes name, double value) const
    { return ask<void>(DYMOKIT_ASK_RECORD, name, value); }
    /// How many frames wait in the queues of the node's MACs. It needs the want `load`.
    double queue_length() const
    { return ask<double>(DYMOKIT_ASK_QUEUE_LENGTH); }
    /// The share of the last half second in which the busiest channel was in use. It needs the want `load`.
    double channel_busy() const
    { return ask<double>(DYMOKIT_ASK_CHANNEL_BUSY); }
    /// The power of a neighbour's latest frame in dBm, if that is known. It needs the want `link-quality`.
    std::optional<double> signal(Hop hop) const
    { return ask<std::optional<double>>(DYMOKIT_ASK_SIGNAL, hop); }
    /// The rate of data frames to a neighbour in bits a second, if that is fixed.
    std::optional<double> bit_rate(Hop hop) const
    { return ask<std::optional<double>>(DYMOKIT_ASK_BIT_RATE, hop); }
    // END
    // clang-format on
    /// What only a misbehaving node does.
    Misbehaviour misbehave() { return Misbehaviour(call); }
};

} // namespace dymokit::extension

#endif
