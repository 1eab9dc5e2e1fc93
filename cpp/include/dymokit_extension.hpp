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
    // clang-format off
    // BEGIN the hooks, written by `DYMOKIT_BLESS=1 cargo test`
    /// The node has started, for the first time or again.
    virtual void started(Node&) {}
    /// The node has stopped, and its timers are gone.
    virtual void stopped() {}
    /// A timer from `set_timer` is due.
    virtual void timeout(Node&, uint64_t /* token */) {}
    /// A control message is about to leave. Only here can it be given notes.
    virtual void sending(Node&, const Message& /* message */) {}
    /// What the link that this message came over costs, from 1 to 100. A plain link costs 1.
    virtual double cost(Node&, Hop /* from */, const Message& /* message */) { return 1; }
    /// A control message has come. Says whether and when the protocol sees it.
    virtual Answer admit(Node&, Hop /* from */, const Message& /* message */) { return Answer::yes(); }
    /// The protocol is about to handle a message that was admitted.
    virtual void received(Node&, Hop /* from */, const Message& /* message */) {}
    /// Whether and when to relay a RREQ. It is asked about each copy, until one has been relayed.
    virtual Answer relay(Node&, Hop /* from */, const Message& /* message */) { return Answer::yes(); }
    /// This extension on a neighbour has sent these bytes, with `tell` or `announce`.
    virtual void told(Node&, Hop /* from */, Bytes /* bytes */) {}
    /// A neighbour has offered its route, with `offer`. A route that could loop is never taken.
    virtual Take offered(Node&, Hop /* from */, Address /* destination */, uint32_t /* metric */) { return Take::IfBetter; }
    /// Whether to keep a loop-free `path` beside a route's `paths`.
    /// `ends_here` says that the message which brought it is meant for this node.
    virtual bool keep_beside(const Paths& /* paths */, Path /* path */, bool /* ends_here */) { return false; }
    /// A data packet for another node is about to be routed. `paths` is empty if there is no route yet.
    virtual Forward forward(Node&, const Packet& /* packet */, const Paths& /* paths */) { return Forward::usual(); }
    /// A data packet has come in. Says whether to discard it as a duplicate. Its sender may be unknown.
    virtual bool arrived(Node&, Hop /* from */, const Packet& /* packet */) { return false; }
    /// A frame between two other nodes was heard.
    virtual void overheard(Node&, const Frame& /* frame */) {}
    /// A neighbour has acknowledged a frame.
    virtual void acknowledged(Node&, Hop /* to */) {}
    /// The MAC has given up on a frame. Says whether the link is broken.
    virtual Suspect suspect(Node&, Hop /* to */) { return Suspect::Break; }
    /// The link to a neighbour has been taken out of the routes.
    virtual void link_failed(Node&, Hop /* to */) {}
    /// Plans the next RREQ of a discovery, or gives up. With this hook, the protocol plans none itself.
    virtual std::optional<Attempt> attempt(Search /* search */) { return std::nullopt; }
    /// A warning for the user, if the extension cannot work on this MAC.
    virtual std::optional<std::string> check_mac(const Mac& /* mac */) { return std::nullopt; }
    /// The run has ended. The hook can still record statistics and write files, and nothing more is sent.
    virtual void finished(Node&) {}
    // END
    // clang-format on
};

namespace detail {

template <typename T>
struct As {
};

/// Gives a call's arguments to a hook, each by its type, and takes the hook's answer.
struct Shown {
    DymokitCall& call;
    Node node{call};

    Node& take(As<Node>) { return node; }
    bool take(As<bool>) { return call.flag; }
    uint32_t take(As<uint32_t>) { return uint32_t(call.number); }
    uint64_t take(As<uint64_t>) { return call.number; }
    Address take(As<Address>) { return call.address; }
    Hop take(As<Hop>) { return toHop(call.hop); }
    Bytes take(As<Bytes>) { return toBytes(call.bytes); }
    Path take(As<Path>) { return {toHop(call.hop), uint32_t(call.number)}; }
    Paths take(As<Paths>) { return toPaths(call.paths, call.path_count); }
    Search take(As<Search>) { return {uint32_t(call.number), call.message.metric, call.message.hop_limit}; }
    Message take(As<Message>)
    {
        const auto& m = call.message;
        return {Kind(m.kind), m.origin, m.target,        m.id,    m.sequence_number, m.metric,          m.hop_count,
                m.hop_limit,  m.own,    m.after_failure, m.first, toNote(m.note),    toNote(m.hop_note)};
    }
    Packet take(As<Packet>)
    {
        const auto& p = call.packet;
        return {p.source, p.destination, p.size, p.flow, p.own, p.identity};
    }
    Frame take(As<Frame>)
    {
        return {FrameKind(call.number), toHop(call.hop),         call.address,
                call.packet.source,     call.packet.destination, call.flag};
    }
    Mac take(As<Mac>)
    {
        auto retries = uint32_t(call.number) == UINT32_MAX ? std::nullopt : std::optional(uint32_t(call.number));
        return {std::string(toBytes(call.bytes)), call.flag, retries};
    }

    void give(double cost) { call.value = cost; }
    void give(bool yes) { call.choice = yes; }
    void give(Take take) { call.choice = uint32_t(take); }
    void give(Suspect suspect) { call.choice = uint32_t(suspect); }
    void give(Answer answer) { call.choice = answer.choice, call.value = answer.value; }
    void give(Forward forward) { call.choice = forward.choice, call.value = forward.value; }
    void give(std::optional<Attempt> attempt) { attempt ? give(Answer{attempt->hop_limit, attempt->wait}) : void(); }
    void give(std::optional<std::string> warning) { warning ? node.warn(*warning) : void(); }

    template <typename Outcome, typename... Arguments>
    void invoke(Extension& extension, Outcome (Extension::*hook)(Arguments...))
    {
        if constexpr (std::is_void_v<Outcome>)
            (extension.*hook)(take(As<std::decay_t<Arguments>>())...);
        else
            give((extension.*hook)(take(As<std::decay_t<Arguments>>())...));
    }
};

/// Calls `visit` with each hook's number, the hook of Extension, and that of T.
template <typename T, typename Visit>
void forEachHook(Visit visit)
{
    // clang-format off
    // BEGIN the list, written by `DYMOKIT_BLESS=1 cargo test`
    visit(DYMOKIT_HOOK_STARTED, &Extension::started, &T::started);
    visit(DYMOKIT_HOOK_STOPPED, &Extension::stopped, &T::stopped);
    visit(DYMOKIT_HOOK_TIMEOUT, &Extension::timeout, &T::timeout);
    visit(DYMOKIT_HOOK_SENDING, &Extension::sending, &T::sending);
    visit(DYMOKIT_HOOK_COST, &Extension::cost, &T::cost);
    visit(DYMOKIT_HOOK_ADMIT, &Extension::admit, &T::admit);
    visit(DYMOKIT_HOOK_RECEIVED, &Extension::received, &T::received);
    visit(DYMOKIT_HOOK_RELAY, &Extension::relay, &T::relay);
    visit(DYMOKIT_HOOK_TOLD, &Extension::told, &T::told);
    visit(DYMOKIT_HOOK_OFFERED, &Extension::offered, &T::offered);
    visit(DYMOKIT_HOOK_KEEP_BESIDE, &Extension::keep_beside, &T::keep_beside);
    visit(DYMOKIT_HOOK_FORWARD, &Extension::forward, &T::forward);
    visit(DYMOKIT_HOOK_ARRIVED, &Extension::arrived, &T::arrived);
    visit(DYMOKIT_HOOK_OVERHEARD, &Extension::overheard, &T::overheard);
    visit(DYMOKIT_HOOK_ACKNOWLEDGED, &Extension::acknowledged, &T::acknowledged);
    visit(DYMOKIT_HOOK_SUSPECT, &Extension::suspect, &T::suspect);
    visit(DYMOKIT_HOOK_LINK_FAILED, &Extension::link_failed, &T::link_failed);
    visit(DYMOKIT_HOOK_ATTEMPT, &Extension::attempt, &T::attempt);
    visit(DYMOKIT_HOOK_CHECK_MAC, &Extension::check_mac, &T::check_mac);
    visit(DYMOKIT_HOOK_FINISHED, &Extension::finished, &T::finished);
    // END
    // clang-format on
}

/// Runs the author's code, and reports an exception as the extension's failure.
template <typename Body>
void guard(const DymokitCall& call, Body body)
{
    try {
        body();
    }
    catch (const std::exception& error) {
        Asker(call).ask<void>(DYMOKIT_ASK_FAIL, Bytes(error.what()));
    }
    catch (...) {
        Asker(call).ask<void>(DYMOKIT_ASK_FAIL, Bytes("it threw something that is no std::exception"));
    }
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
        forEachHook<T>([&](uint32_t number, auto usual, auto) {
            if (number == call->hook)
                guard(*call, [&] { Shown{*call}.invoke(*static_cast<Extension *>(extension), usual); });
        });
    };
    auto destroy = [](void *extension) { delete static_cast<Extension *>(extension); };
    // A pointer to a hook that T does not override has the type of a member of Extension.
    uint32_t hooks = 0;
    forEachHook<T>([&](uint32_t number, auto usual, auto own) {
        hooks |= uint32_t(!std::is_same_v<decltype(usual), decltype(own)>) << number;
    });
    return {DYMOKIT_EXTENSION_VERSION, name, hooks, nullptr, create, hook, destroy};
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
