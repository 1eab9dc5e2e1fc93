// The attributes and trace sources of both routing protocols. The core declares the parameters.
// SPDX-License-Identifier: MIT OR Apache-2.0
#include "dymokit-agent.h"

#include "dymokit-checker.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/string.h"
#include "ns3/trace-source-accessor.h"

namespace ns3
{

namespace
{

/// The name that ns-3's AODV has for one of the core's parameters, where that differs, or else "".
std::string
GetAodvName(const std::string& name)
{
    // Not a global, as the attributes are registered before main().
    static const std::map<std::string, std::string> names = {
        {"askGratuitousRREP", "gratuitousReply"},
        {"blacklistTimeout", "blackListTimeout"},
        {"bufferSizePackets", "maxQueueLen"},
        {"destinationOnlyFlag", "destinationOnly"},
        {"rerrRatelimit", "rerrRateLimit"},
        {"rreqRatelimit", "rreqRateLimit"},
        {"useHelloMessages", "enableHello"},
    };
    return names.count(name) ? names.at(name) : "";
}

/// Marks an attribute's value as its own default, which no user has set.
struct Untouched
{
};

template <typename Value>
struct Initial : Value, Untouched
{
    explicit Initial(const Value& value)
        : Value(value)
    {
    }

    Ptr<AttributeValue> Copy() const override
    {
        return Create<Initial>(*this);
    }
};

/// A time is in seconds.
double
ToNumber(Ptr<AttributeValue> value)
{
    if (auto flag = DynamicCast<BooleanValue>(value))
    {
        return flag->Get();
    }
    if (auto time = DynamicCast<TimeValue>(value))
    {
        return time->Get().GetNanoSeconds() / 1e9;
    }
    auto whole = DynamicCast<IntegerValue>(value);
    return whole ? whole->Get() : DynamicCast<DoubleValue>(value)->Get();
}

} // namespace

template <typename Value>
class DymokitAgent::Accessor : public AttributeAccessor
{
  public:
    explicit Accessor(std::string name)
        : m_name(std::move(name))
    {
    }

    static void Add(TypeId& tid,
                    const std::string& name,
                    const std::string& help,
                    const Value& initial,
                    Ptr<const AttributeChecker> checker)
    {
        tid.AddAttribute(char(std::toupper(name[0])) + name.substr(1),
                         help,
                         Initial<Value>(initial),
                         Create<Accessor>(name),
                         checker);
        if (auto alias = GetAodvName(name); !alias.empty())
        {
            Add(tid, alias, help, initial, checker);
        }
    }

    bool Set(ObjectBase* object, const AttributeValue& value) const override
    {
        auto agent = dynamic_cast<DymokitAgent*>(object);
        NS_ABORT_MSG_IF(agent->IsStarted(), "dymokit: set " << m_name << " before the node starts");
        auto whole = dynamic_cast<const UintegerValue*>(&value);
        agent->m_values[m_name] = whole ? IntegerValue(whole->Get()).Copy() : value.Copy();
        return true;
    }

    bool Get(const ObjectBase* object, AttributeValue& value) const override
    {
        auto own = dynamic_cast<const DymokitAgent*>(object)->m_values.at(m_name);
        if (auto whole = dynamic_cast<UintegerValue*>(&value);
            whole && DynamicCast<IntegerValue>(own))
        {
            whole->Set(DynamicCast<IntegerValue>(own)->Get());
            return true;
        }
        auto wanted = dynamic_cast<Value*>(&value);
        if (wanted)
        {
            *wanted = *DynamicCast<Value>(own);
        }
        return wanted;
    }

    bool HasGetter() const override
    {
        return true;
    }

    bool HasSetter() const override
    {
        return true;
    }

  private:
    std::string m_name;
};

TypeId
DymokitAgent::AddAttributes(TypeId tid)
{
    using Text = Accessor<StringValue>;
    Text::Add(tid,
              "protocol",
              "dymo or aodv, and extensions after +",
              StringValue("dymo"),
              MakeStringChecker());
    Text::Add(tid,
              "interfaces",
              "Indices of the interfaces to run on, separated by spaces; empty means every Wi-Fi "
              "and LR-WPAN device",
              StringValue(""),
              MakeStringChecker());
    Text::Add(tid,
              "extensions",
              "The folders of extensions of your own, separated by semicolons; their code is run",
              StringValue(""),
              MakeStringChecker());
    Text::Add(tid,
              "extensionParameters",
              "Their parameters, such as mineProbability=0.6 mineHops=2",
              StringValue(""),
              MakeStringChecker());
    Accessor<BooleanValue>::Add(
        tid,
        "enableBroadcast",
        "Under AODV, relay IPv4 broadcasts to the subnet across the network",
        BooleanValue(true),
        MakeBooleanChecker());
    // The core checks the ranges, and says what they are.
    for (const auto& p : dymokit::parameters())
    {
        switch (p.type)
        {
        case DYMOKIT_TYPE_FLAG:
            Accessor<BooleanValue>::Add(tid,
                                        p.name,
                                        p.help,
                                        BooleanValue(p.default_number != 0),
                                        MakeBooleanChecker());
            break;
        case DYMOKIT_TYPE_INTEGER:
            Accessor<IntegerValue>::Add(tid,
                                        p.name,
                                        p.help,
                                        IntegerValue(int64_t(p.default_number)),
                                        Create<DymokitWholeChecker>());
            break;
        case DYMOKIT_TYPE_REAL:
            Accessor<DoubleValue>::Add(tid,
                                       p.name,
                                       p.help,
                                       DoubleValue(p.default_number),
                                       MakeDoubleChecker<double>());
            break;
        case DYMOKIT_TYPE_SECONDS:
            Accessor<TimeValue>::Add(tid,
                                     p.name,
                                     p.help,
                                     TimeValue(Seconds(p.default_number)),
                                     MakeTimeChecker());
            break;
        default:
            Text::Add(tid, p.name, p.help, StringValue(p.default_text), MakeStringChecker());
        }
    }

    auto trace =
        [&](const char* name, const char* help, auto source, const std::string& signature) {
            tid.AddTraceSource(name,
                               help,
                               MakeTraceSourceAccessor(source),
                               "ns3::" + signature + "TracedCallback");
        };
    trace("ControlTx",
          "A control packet goes to UDP",
          &DymokitAgent::m_controlTrace,
          "DymokitAgent::Control");
    trace("Hold", "A datagram waits for a route", &DymokitAgent::m_holdTrace, "Packet::");
    trace("Drop", "The router drops a datagram", &DymokitAgent::m_dropTrace, "DymokitAgent::Drop");
    trace("DiscoveryStarted",
          "The node looks for an address",
          &DymokitAgent::m_discoveryStartedTrace,
          "DymokitAgent::Address");
    trace("DiscoverySucceeded",
          "It has found it",
          &DymokitAgent::m_discoverySucceededTrace,
          "DymokitAgent::Discovery");
    trace("DiscoveryFailed",
          "It has given up",
          &DymokitAgent::m_discoveryFailedTrace,
          "DymokitAgent::Address");
    trace("LinkBroken",
          "Routes used the link to this neighbour",
          &DymokitAgent::m_linkBrokenTrace,
          "DymokitAgent::Address");
    trace("Malformed",
          "This neighbour's packet could not be read",
          &DymokitAgent::m_malformedTrace,
          "DymokitAgent::Address");
    trace("RouteChanged",
          "The next hop is invalid if the route has gone",
          &DymokitAgent::m_routeTrace,
          "DymokitAgent::Route");
    return tid;
}

dymokit::Config
DymokitAgent::ReadConfig() const
{
    auto text = [this](const char* name) {
        return DynamicCast<StringValue>(m_values.at(name))->Get();
    };
    dymokit::Config config(text("protocol"), text("extensions"), text("extensionParameters"));
    for (const auto& p : dymokit::parameters())
    {
        auto value = m_values.at(p.name);
        // Under ns-3's name, a value counts unless it is the default: a ConfigStore sets every
        // name.
        if (auto alias = GetAodvName(p.name);
            !alias.empty() && ToNumber(m_values.at(alias)) != p.default_number)
        {
            value = m_values.at(alias);
        }
        bool chosen = !dynamic_cast<Untouched*>(PeekPointer(value));
        if (p.type == DYMOKIT_TYPE_TEXT)
        {
            config.set(p, DynamicCast<StringValue>(value)->Get(), chosen);
        }
        else
        {
            config.set(p, ToNumber(value), chosen);
        }
    }
    return config;
}

bool
DymokitAgent::RelaysBroadcasts() const
{
    return GetTraits().protocol == DYMOKIT_PROTOCOL_AODV &&
           ToNumber(m_values.at("enableBroadcast"));
}

bool
DymokitAgent::IsChosen(uint32_t interface) const
{
    std::string chosen = DynamicCast<StringValue>(m_values.at("interfaces"))->Get();
    NS_ABORT_MSG_IF(chosen.find_first_not_of("0123456789 ") != std::string::npos,
                    "dymokit: Interfaces must be like \"1 3\", not \"" << chosen << '"');
    return chosen.empty() ? DymokitLinkMonitor::GetTechnology(GetDevice(interface)) != "wired"
                          : (' ' + chosen + ' ').find(' ' + std::to_string(interface) + ' ') !=
                                std::string::npos;
}

} // namespace ns3
