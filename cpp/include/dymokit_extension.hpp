// Write a protocol idea for dymokit in C++17. docs/extensions.md is the guide.
// SPDX-License-Identifier: MIT OR Apache-2.0
//
// Derive a class from Extension, give it a constructor that takes a Setup&, and name it in DYMOKIT_EXTENSION. Every
// node gets its own object of that class. An exception that leaves a hook stops the run.
#ifndef DYMOKIT_EXTENSION_HPP
#define DYMOKIT_EXTENSION_HPP

#include "dymokit_node.hpp"

#include <type_traits>

namespace dymokit::extension {

/// One node's part of a protocol idea. Override the hooks that you need, as public members; dymokit calls no others.
class Extension
{
  public:
    virtual ~Extension() = default;
    /// The node has started, for the first time or again.
    virtual void started(Node&) {}
    /// The node has stopped, and its timers are gone.
    virtual void stopped() {}
    /// A timer from Node::set_timer is due.
    virtual void timeout(Node&, uint64_t /* token */) {}
    /// A control message is about to leave. Only here can it be given notes.
    virtual void sending(Node&, const Message&) {}
    /// What the link that this message came over costs, from 1 to 100.
    virtual double cost(Node&, Hop /* from */, const Message&) { return 1; }
    /// A control message has come. Says whether and when the protocol sees it.
    virtual Answer admit(Node&, Hop /* from */, const Message&) { return Answer::yes(); }
    /// The protocol is about to handle a message that was admitted.
    virtual void received(Node&, Hop /* from */, const Message&) {}
    /// Whether and when to relay a RREQ. It is asked about each copy, until one has been relayed.
    virtual Answer relay(Node&, Hop /* from */, const Message&) { return Answer::yes(); }
    /// This extension on a neighbour has sent these bytes.
    virtual void told(Node&, Hop /* from */, Bytes) {}
    /// A neighbour has offered its route. A route that could loop is never taken.
    virtual Take offered(Node&, Hop /* from */, Address /* destination */, uint32_t /* metric */)
    {
        return Take::IfBetter;
    }
    /// Whether to keep a loop-free path beside a route's others.
    virtual bool keep_beside(const Paths&, Path, bool /* ends_here */) { return false; }
    /// A data packet for another node is about to be routed. There are no paths if there is no route yet.
    virtual Forward forward(Node&, const Packet&, const Paths&) { return Forward::usual(); }
    /// A data packet has come in. Says whether to discard it as a duplicate.
    virtual bool arrived(Node&, Hop /* from */, const Packet&) { return false; }
    /// A frame between two other nodes was heard.
    virtual void overheard(Node&, const Frame&) {}
    /// A neighbour has acknowledged a frame.
    virtual void acknowledged(Node&, Hop /* to */) {}
    /// The MAC has given up on a frame. Says whether the link is broken.
    virtual Suspect suspect(Node&, Hop /* to */) { return Suspect::Break; }
    /// The link to a neighbour has been taken out of the routes.
    virtual void link_failed(Node&, Hop /* to */) {}
    /// Plans the next RREQ of a discovery, or gives up with std::nullopt.
    virtual std::optional<Attempt> attempt(Search) { return std::nullopt; }
    /// A warning for the user, if the extension cannot work on this MAC.
    virtual std::optional<std::string> check_mac(const Mac&) { return std::nullopt; }
};

namespace detail {

inline void dispatch(Extension& extension, DymokitCall& call)
{
    Node node(call);
    const Hop hop = toHop(call.hop);
    const auto& m = call.message;
    const auto& p = call.packet;
    const Message message{Kind(m.kind), m.origin,       m.target,          m.id,  m.sequence_number,
                          m.metric,     m.hop_count,    m.hop_limit,       m.own, m.after_failure,
                          m.first,      toNote(m.note), toNote(m.hop_note)};
    const Packet packet{p.source, p.destination, p.size, p.flow, p.own, p.identity};
    const auto number = uint32_t(call.number);
    auto answer = [&](auto given) {
        call.choice = given.choice;
        call.value = given.value;
    };
    auto choose = [&](auto given) { call.choice = uint32_t(given); };
    switch (call.hook) {
        case DYMOKIT_HOOK_STARTED:
            return extension.started(node);
        case DYMOKIT_HOOK_STOPPED:
            return extension.stopped();
        case DYMOKIT_HOOK_TIMEOUT:
            return extension.timeout(node, call.number);
        case DYMOKIT_HOOK_SENDING:
            return extension.sending(node, message);
        case DYMOKIT_HOOK_COST:
            call.value = extension.cost(node, hop, message);
            return;
        case DYMOKIT_HOOK_ADMIT:
            return answer(extension.admit(node, hop, message));
        case DYMOKIT_HOOK_RECEIVED:
            return extension.received(node, hop, message);
        case DYMOKIT_HOOK_RELAY:
            return answer(extension.relay(node, hop, message));
        case DYMOKIT_HOOK_TOLD:
            return extension.told(node, hop, toBytes(call.bytes));
        case DYMOKIT_HOOK_OFFERED:
            return choose(extension.offered(node, hop, call.address, number));
        case DYMOKIT_HOOK_KEEP_BESIDE:
            return choose(extension.keep_beside(toPaths(call.paths, call.path_count), {hop, number}, call.flag));
        case DYMOKIT_HOOK_FORWARD:
            return answer(extension.forward(node, packet, toPaths(call.paths, call.path_count)));
        case DYMOKIT_HOOK_ARRIVED:
            return choose(extension.arrived(node, hop, packet));
        case DYMOKIT_HOOK_OVERHEARD:
            return extension.overheard(node,
                                       {FrameKind(number), hop, call.address, p.source, p.destination, call.flag});
        case DYMOKIT_HOOK_ACKNOWLEDGED:
            return extension.acknowledged(node, hop);
        case DYMOKIT_HOOK_SUSPECT:
            return choose(extension.suspect(node, hop));
        case DYMOKIT_HOOK_LINK_FAILED:
            return extension.link_failed(node, hop);
        case DYMOKIT_HOOK_ATTEMPT:
            if (auto attempt = extension.attempt({number, m.metric, m.hop_limit})) {
                call.choice = attempt->hop_limit;
                call.value = attempt->wait;
            }
            return;
        case DYMOKIT_HOOK_CHECK_MAC: {
            auto retries = number == UINT32_MAX ? std::nullopt : std::optional(number);
            if (auto warning = extension.check_mac({std::string(toBytes(call.bytes)), call.flag, retries}))
                node.warn(*warning);
        }
    }
}

/// Runs the author's code, and reports an exception as the extension's failure.
template <typename Body>
void guard(const DymokitCall& call, Body body)
{
    try {
        body();
    }
    catch (const std::exception& error) {
        Asker(call).ask(DYMOKIT_ASK_FAIL, withBytes(error.what()));
    }
    catch (...) {
        Asker(call).ask(DYMOKIT_ASK_FAIL, withBytes("it threw something that is no std::exception"));
    }
}

/// The bits of the hooks that T overrides. A pointer to any other has the type of a member of Extension.
template <typename T>
constexpr uint32_t hooksOf()
{
    uint32_t hooks = 0;
#define DYMOKIT_ADD(hook, NUMBER)                                                                                      \
    hooks |= uint32_t(!std::is_same_v<decltype(&T::hook), decltype(&Extension::hook)>) << DYMOKIT_HOOK_##NUMBER
    DYMOKIT_ADD(started, STARTED);
    DYMOKIT_ADD(stopped, STOPPED);
    DYMOKIT_ADD(timeout, TIMEOUT);
    DYMOKIT_ADD(sending, SENDING);
    DYMOKIT_ADD(cost, COST);
    DYMOKIT_ADD(admit, ADMIT);
    DYMOKIT_ADD(received, RECEIVED);
    DYMOKIT_ADD(relay, RELAY);
    DYMOKIT_ADD(told, TOLD);
    DYMOKIT_ADD(offered, OFFERED);
    DYMOKIT_ADD(keep_beside, KEEP_BESIDE);
    DYMOKIT_ADD(forward, FORWARD);
    DYMOKIT_ADD(arrived, ARRIVED);
    DYMOKIT_ADD(overheard, OVERHEARD);
    DYMOKIT_ADD(acknowledged, ACKNOWLEDGED);
    DYMOKIT_ADD(suspect, SUSPECT);
    DYMOKIT_ADD(link_failed, LINK_FAILED);
    DYMOKIT_ADD(attempt, ATTEMPT);
    DYMOKIT_ADD(check_mac, CHECK_MAC);
#undef DYMOKIT_ADD
    return hooks;
}

template <typename T>
DymokitExtension tableOf(const char *name)
{
    auto create = [](void *, DymokitCall *call) -> void * {
        Extension *made = nullptr;
        Setup setup(*call);
        guard(*call, [&] { made = new T(setup); });
        return made;
    };
    auto hook = [](void *extension, DymokitCall *call) {
        guard(*call, [&] { dispatch(*static_cast<Extension *>(extension), *call); });
    };
    auto destroy = [](void *extension) { delete static_cast<Extension *>(extension); };
    return {DYMOKIT_EXTENSION_VERSION, name, hooksOf<T>(), nullptr, create, hook, destroy};
}

} // namespace detail
} // namespace dymokit::extension

/// Makes a class the extension of this library, under the name that users write after +.
#define DYMOKIT_EXTENSION(name, Class)                                                                                 \
    extern "C" __attribute__((visibility("default"))) const DymokitExtension *dymokit_extension()                      \
    {                                                                                                                  \
        static const DymokitExtension table = dymokit::extension::detail::tableOf<Class>(name);                        \
        return &table;                                                                                                 \
    }

#endif
