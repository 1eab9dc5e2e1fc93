// Owning handles and exceptions over dymokit.h. C++14.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef DYMOKIT_HPP
#define DYMOKIT_HPP

#include "dymokit.h"

#include <map>
#include <memory>
#include <set>
#include <stdexcept>
#include <string>
#include <vector>

namespace dymokit {

/// What a failed call throws. Its text is that of dymokit_last_error.
struct Error : std::runtime_error {
    using std::runtime_error::runtime_error;
};

/// The error of the last call that failed on this thread.
inline Error lastError()
{
    std::vector<char> text(dymokit_last_error(nullptr, 0) + 1);
    dymokit_last_error(text.data(), text.size());
    return Error(std::string("dymokit: ") + text.data());
}

/// Throws unless `status` is DYMOKIT_OK.
inline void check(DymokitStatus status)
{
    if (status != DYMOKIT_OK)
        throw lastError();
}

/// Calls a function whose last arguments are (buffer, capacity, length), and returns its whole text.
template <typename Function, typename... Arguments>
std::string text(Function function, Arguments... arguments)
{
    std::vector<char> buffer(512);
    size_t length = 0;
    for (bool fits = false; !fits; buffer.resize(length + 1)) {
        check(function(arguments..., buffer.data(), buffer.size(), &length));
        fits = length < buffer.size();
    }
    return buffer.data();
}

/// A handle that frees itself.
template <typename T>
using Owned = std::unique_ptr<T, void (*)(T *)>;

/// Calls a function whose last argument receives a new handle, and returns that handle.
template <typename T, typename Function, typename... Arguments>
Owned<T> own(void (*free)(T *), Function create, Arguments... arguments)
{
    check(dymokit_check_version(DYMOKIT_ABI_VERSION));
    T *handle = nullptr;
    check(create(arguments..., &handle));
    return Owned<T>(handle, free);
}

/// The parameters of both protocols and of every extension.
inline std::vector<DymokitParameter> parameters()
{
    std::vector<DymokitParameter> all(dymokit_parameter_count());
    for (size_t index = 0; index < all.size(); index++)
        check(dymokit_parameter(index, &all[index]));
    return all;
}

/// The `identity` of dymokit_router_arrived, for an IPv4 datagram.
inline uint64_t identifyIpv4(uint16_t identification, uint8_t protocol, uint16_t fragmentOffset)
{
    return uint64_t(1) << 40 | uint64_t(protocol) << 32 | uint64_t(fragmentOffset) << 16 | identification;
}

/// What the user has been told in one run.
class Warnings
{
  public:
    /// Whether a text is new, and so is to be shown.
    bool isNew(const std::string& text) { return shown.insert(text).second; }

    /// Counts a router in or out of those on one network layer. Gives a warning if they run both protocols, or null.
    const char *count(const std::string& layer, const DymokitTraits& traits, int change)
    {
        auto& counts = routers[layer];
        counts[traits.protocol] += change;
        return counts[DYMOKIT_PROTOCOL_DYMO] && counts[DYMOKIT_PROTOCOL_AODV]
                   ? "some nodes run `dymo` and others `aodv`. The two do not understand each other, so no route leads "
                     "through both kinds. Give all nodes one of them as their protocol"
                   : nullptr;
    }

    /// Whether any router has been counted.
    bool hasRouters() const { return !routers.empty(); }

  private:
    std::set<std::string> shown;
    std::map<std::string, std::map<uint32_t, int>> routers;
};

/// A DymokitInterface that owns its texts and addresses. Its MAC's texts must outlive it.
struct Interface : DymokitInterface {
    std::string ownName, ownTechnology;
    std::vector<DymokitAddress> ownAddresses;

    /// Whether the router runs on it.
    bool isUsed() const { return chosen && up && !ownAddresses.empty(); }
};

/// What an extension has recorded on one node.
struct Statistic {
    const char *name;
    double sum;
    uint64_t count;
};

/// A protocol with its extensions and parameters.
class Config
{
  public:
    /// See dymokit_config_new.
    Config(const std::string& protocol, const std::string& extensions, const std::string& extensionParameters)
        : handle(own(dymokit_config_free, dymokit_config_new, protocol.c_str(), extensions.c_str(),
                     extensionParameters.c_str()))
    {
    }

    /// Sets a number or a flag. Times are in seconds.
    void set(const std::string& name, double value)
    {
        check(dymokit_config_set_number(handle.get(), name.c_str(), value));
    }
    /// Sets a parameter from its text.
    void set(const std::string& name, const std::string& value)
    {
        check(dymokit_config_set_text(handle.get(), name.c_str(), value.c_str()));
    }
    /// For a simulator that has a value for every parameter. `chosen` says that its user gave this one. Otherwise a
    /// default is left unset, as a name like "selfwd-paper" may stand for another value.
    void set(const DymokitParameter& parameter, double value, bool chosen)
    {
        if (chosen || value != parameter.default_number)
            set(parameter.name, value);
    }
    /// The same for a text.
    void set(const DymokitParameter& parameter, const std::string& value, bool chosen)
    {
        if (chosen || value != parameter.default_text)
            set(parameter.name, value);
    }
    /// The handle, which this object still owns.
    const DymokitConfig *get() const { return handle.get(); }

  private:
    Owned<DymokitConfig> handle;
};

/// What a wrapper does for its router. A handler may call the router again.
class Host
{
  public:
    virtual ~Host() = default;
    /// Carries out one action. `bytes` is the action's buffer, such as a packet to send.
    virtual void perform(const DymokitAction& action, const std::vector<uint8_t>& bytes) = 0;
    /// Moves the one timer, which calls Router::timeout. DYMOKIT_NEVER cancels it.
    virtual void setDeadline(DymokitTime deadline) = 0;
    /// Fills in what the router needs of the node, and calls dymokit_router_set_load if it needs that.
    virtual void readState(DymokitNodeState& state) = 0;
    /// A call on the router has failed. It must not return.
    virtual void fail(const Error& error) { throw error; }
};

/// The router of one node and address family, which hands its actions to a Host.
class Router
{
  public:
    /// `host` must outlive the router. `config` need not.
    Router(const Config& config, uint64_t seed, Host& host)
        : handle(own(dymokit_router_free, dymokit_router_new, config.get(), seed)), host(host)
    {
        call(dymokit_router_traits, &ownTraits);
    }

    /// Its protocol, its UDP port and its needs.
    const DymokitTraits& traits() const { return ownTraits; }

    /// Whether the router has any of these DYMOKIT_NEED_*.
    bool needs(uint32_t any) const { return ownTraits.needs & any; }

    /// Calls any dymokit_router_* function. The actions that it causes wait for drain().
    template <typename Function, typename... Arguments>
    void call(Function function, Arguments... arguments)
    {
        require(function(handle.get(), arguments...));
    }

    /// Calls any dymokit_router_* function, and then drain().
    template <typename Function, typename... Arguments>
    void tell(Function function, Arguments... arguments)
    {
        if (needs(DYMOKIT_NEED_FRESH_STATE))
            updateState();
        call(function, arguments...);
        drain();
    }

    /// Has the host perform the waiting actions and set its timer. If a handler calls this again, that
    /// call returns at once, so that the actions keep their order.
    void drain()
    {
        if (draining)
            return;
        draining = true;
        DymokitAction action;
        while (poll(action))
            host.perform(action, std::vector<uint8_t>(buffer.data(), buffer.data() + action.length));
        draining = false;
        if (action.time != deadline)
            host.setDeadline(deadline = action.time);
    }

    /// Tells of all the node's interfaces. The actions that it causes wait for drain().
    void setInterfaces(DymokitTime now, const std::vector<Interface>& interfaces)
    {
        std::vector<DymokitInterface> plain(interfaces.begin(), interfaces.end());
        used.clear();
        for (size_t index = 0; index < plain.size(); index++) {
            const Interface& interface = interfaces[index];
            plain[index].name = interface.ownName.c_str();
            plain[index].technology = interface.ownTechnology.c_str();
            plain[index].addresses = interface.ownAddresses.data();
            plain[index].address_count = interface.ownAddresses.size();
            if (interface.isUsed())
                used[interface.id] = interface.ownAddresses[0];
        }
        call(dymokit_router_set_interfaces, now, plain.data(), plain.size());
    }

    /// The address of each interface that it runs on.
    const std::map<uint32_t, DymokitAddress>& interfaces() const { return used; }

    /// See dymokit_router_check_interfaces.
    void checkInterfaces()
    {
        if (!isChecked) {
            isChecked = true;
            call(dymokit_router_check_interfaces);
            drain();
        }
    }

    /// A control packet has come.
    void receive(DymokitTime now, const DymokitHop& from, uint8_t ttl, const std::vector<uint8_t>& bytes)
    {
        tellWithState(dymokit_router_receive, now, &from, ttl, bytes.data(), bytes.size());
    }

    /// Reports a DYMOKIT_FRAME_*, and gives a DYMOKIT_REACTION_*.
    uint32_t report(DymokitTime now, uint32_t event, const DymokitFrame& frame)
    {
        uint32_t reaction = DYMOKIT_REACTION_NOTHING;
        tell(dymokit_router_frame, now, event, &frame, &reaction);
        return reaction;
    }
    /// The same for a frame that has these datagrams.
    uint32_t report(DymokitTime now, uint32_t event, DymokitFrame frame, const std::vector<DymokitDatagram>& datagrams)
    {
        frame.datagrams = datagrams.data();
        frame.datagram_count = datagrams.size();
        return report(now, event, frame);
    }

    /// See dymokit_router_arrived. It is false unless the router needs to know of arrivals.
    bool isDuplicate(DymokitTime now, const DymokitPacket& packet, DymokitLinkAddress from, uint64_t identity)
    {
        bool duplicate = false;
        if (needs(DYMOKIT_NEED_ARRIVALS) && packet.source.length && packet.destination.length)
            tell(dymokit_router_arrived, now, &packet, from, identity, &duplicate);
        return duplicate;
    }

    /// Whether a datagram is a control packet of its protocol.
    bool isControl(const DymokitDatagram& datagram) const
    {
        return datagram.protocol == 17 && datagram.destination_port == ownTraits.port;
    }

    /// The MAC address of a neighbour, or 0.
    DymokitLinkAddress linkAddress(const DymokitHop& hop)
    {
        DymokitLinkAddress address = 0;
        call(dymokit_router_link_address, &hop, &address);
        return address;
    }

    /// The neighbours whose MAC address is known.
    std::vector<DymokitHop> neighbours()
    {
        size_t count = 0;
        call(dymokit_router_neighbours, nullptr, 0, &count);
        std::vector<DymokitHop> hops(count);
        call(dymokit_router_neighbours, hops.data(), hops.size(), &count);
        return hops;
    }

    /// Call this when the host's timer fires.
    void timeout(DymokitTime now)
    {
        deadline = DYMOKIT_NEVER;
        tellWithState(dymokit_router_timeout, now);
    }

    /// The route table, as text for people.
    std::string table(DymokitTime now) const { return text(dymokit_router_table, handle.get(), now); }

    /// What the extensions have recorded.
    std::vector<Statistic> statistics() const
    {
        for (std::vector<Statistic> all;;) {
            Statistic next{};
            check(dymokit_router_statistic(handle.get(), all.size(), &next.name, &next.sum, &next.count));
            if (!next.name)
                return all;
            all.push_back(next);
        }
    }

  private:
    void updateState()
    {
        DymokitNodeState state{};
        state.energy = 1;
        host.readState(state);
        call(dymokit_router_set_state, &state);
    }

    template <typename Function, typename... Arguments>
    void tellWithState(Function function, Arguments... arguments)
    {
        updateState();
        call(function, arguments...);
        drain();
    }

    void require(DymokitStatus status)
    {
        if (status != DYMOKIT_OK)
            host.fail(lastError());
    }

    bool poll(DymokitAction& action)
    {
        DymokitStatus status;
        while ((status = dymokit_router_poll(handle.get(), &action, buffer.data(), buffer.size())) ==
               DYMOKIT_ERROR_SPACE)
            buffer.resize(action.length);
        require(status);
        return action.type != DYMOKIT_ACTION_NONE;
    }

    Owned<DymokitRouter> handle;
    Host& host;
    DymokitTraits ownTraits{};
    std::map<uint32_t, DymokitAddress> used;
    std::vector<uint8_t> buffer;
    DymokitTime deadline = DYMOKIT_NEVER;
    bool draining = false, isChecked = false;
};

} // namespace dymokit

#endif
