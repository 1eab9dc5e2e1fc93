// Owning handles and exceptions over dymokit.h. C++14.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef DYMOKIT_HPP
#define DYMOKIT_HPP

#include "dymokit.h"

#include <memory>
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

/// DymokitPassage's `identity` for an IPv4 datagram.
inline uint64_t identifyIpv4(uint16_t identification, uint8_t protocol, uint16_t fragmentOffset)
{
    return uint64_t(1) << 40 | uint64_t(protocol) << 32 | uint64_t(fragmentOffset) << 16 | identification;
}

/// Loads extensions from outside. `paths` has their folders or files, separated by semicolons.
inline void loadExtensions(const std::string& paths)
{
    check(dymokit_load_extensions(paths.c_str()));
}

/// A warning if extensions are loaded for a protocol that names none, and otherwise an empty text.
inline std::string checkUseOfExtensions(const std::string& paths, const std::string& protocol)
{
    if (paths.empty() || protocol.find('+') != std::string::npos)
        return "";
    return "an extension is loaded, but the protocol `" + protocol +
           "` does not use it. Add its name, as in `dymo+NAME`";
}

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
    /// `protocol` is a name such as "dymo+support". Every parameter starts at its default.
    explicit Config(const std::string& protocol)
        : handle(own(dymokit_config_free, dymokit_config_new, protocol.c_str()))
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
    /// Sets parameters of extensions from outside, from a text like "a=0.5 b=2".
    void setExtensionParameters(const std::string& text)
    {
        check(dymokit_config_set_extension_parameters(handle.get(), text.c_str()));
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
    /// Gives the router the position, velocity and energy that it needs. Only with DYMOKIT_NEED_FRESH_STATE.
    virtual void updateNodeState() {}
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
        call(dymokit_router_needs, &ownNeeds);
    }

    /// What the protocol needs of its host, such as its UDP port.
    const DymokitTraits& traits() const { return ownTraits; }

    /// Whether the router has any of these DYMOKIT_NEED_*.
    bool needs(uint32_t any) const { return ownNeeds & any; }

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
            host.updateNodeState();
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

    /// Call this when the host's timer fires.
    void timeout(DymokitTime now)
    {
        deadline = DYMOKIT_NEVER;
        tell(dymokit_router_timeout, now);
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
    uint32_t ownNeeds = 0;
    std::vector<uint8_t> buffer;
    DymokitTime deadline = DYMOKIT_NEVER;
    bool draining = false;
};

} // namespace dymokit

#endif
