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

struct Error : std::runtime_error {
    using std::runtime_error::runtime_error;
};

inline Error lastError()
{
    std::vector<char> text(dymokit_last_error(nullptr, 0) + 1);
    dymokit_last_error(text.data(), text.size());
    return Error(std::string("dymokit: ") + text.data());
}

inline void check(DymokitStatus status)
{
    if (status != DYMOKIT_OK)
        throw lastError();
}

/// Calls a function that ends in (buffer, capacity, length).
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

template <typename T>
using Owned = std::unique_ptr<T, void (*)(T *)>;

/// Calls a function that ends in a handle's address.
template <typename T, typename Function, typename... Arguments>
Owned<T> own(void (*free)(T *), Function create, Arguments... arguments)
{
    check(dymokit_check_version(DYMOKIT_ABI_VERSION));
    T *handle = nullptr;
    check(create(arguments..., &handle));
    return Owned<T>(handle, free);
}

inline std::vector<DymokitParameter> parameters()
{
    std::vector<DymokitParameter> all(dymokit_parameter_count());
    for (size_t index = 0; index < all.size(); index++)
        check(dymokit_parameter(index, &all[index]));
    return all;
}

class Config
{
  public:
    explicit Config(const std::string& protocol)
        : handle(own(dymokit_config_free, dymokit_config_new, protocol.c_str()))
    {
    }

    void set(const std::string& name, double value)
    {
        check(dymokit_config_set_number(handle.get(), name.c_str(), value));
    }
    void set(const std::string& name, const std::string& value)
    {
        check(dymokit_config_set_text(handle.get(), name.c_str(), value.c_str()));
    }
    const DymokitConfig *get() const { return handle.get(); }

  private:
    Owned<DymokitConfig> handle;
};

/// What a wrapper does for its router. A handler may call the router again.
class Host
{
  public:
    virtual ~Host() = default;
    /// `bytes` is the action's buffer.
    virtual void perform(const DymokitAction& action, const std::vector<uint8_t>& bytes) = 0;
    virtual void setDeadline(DymokitTime deadline) = 0;
    /// A call on the router has failed. It must not return.
    virtual void fail(const Error& error) { throw error; }
};

class Router
{
  public:
    Router(const Config& config, uint64_t seed, Host& host)
        : handle(own(dymokit_router_free, dymokit_router_new, config.get(), seed)), host(host)
    {
        call(dymokit_router_traits, &ownTraits);
    }

    const DymokitTraits& traits() const { return ownTraits; }

    /// Calls any dymokit_router_* function.
    template <typename Function, typename... Arguments>
    void call(Function function, Arguments... arguments)
    {
        require(function(handle.get(), arguments...));
    }

    /// Calls one, and has the host do what follows.
    template <typename Function, typename... Arguments>
    void tell(Function function, Arguments... arguments)
    {
        call(function, arguments...);
        drain();
    }

    /// In a nested call it returns at once, so that actions are performed in their order.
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

    /// For the host's timer.
    void timeout(DymokitTime now)
    {
        deadline = DYMOKIT_NEVER;
        tell(dymokit_router_timeout, now);
    }

    std::string table(DymokitTime now) const { return text(dymokit_router_table, handle.get(), now); }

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
    std::vector<uint8_t> buffer;
    DymokitTime deadline = DYMOKIT_NEVER;
    bool draining = false;
};

} // namespace dymokit

#endif
