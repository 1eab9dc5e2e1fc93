// SPDX-License-Identifier: MIT OR Apache-2.0
#include "dymokit-helper.h"

#include "../model/dymokit-routing.h"
#include "../model/dymokit-routing6.h"

#include "ns3/string.h"

namespace ns3
{

namespace
{

template <typename Routing>
ObjectFactory
MakeFactory(const std::string& protocol)
{
    ObjectFactory factory;
    factory.SetTypeId(Routing::GetTypeId());
    if (!protocol.empty())
    {
        factory.Set("Protocol", StringValue(protocol));
    }
    return factory;
}

/// As part of the node, it starts and ends with it.
template <typename Routing>
Ptr<Routing>
Install(const ObjectFactory& factory, Ptr<Node> node)
{
    auto routing = factory.Create<Routing>();
    node->AggregateObject(routing);
    return routing;
}

template <typename Routing>
int64_t
Assign(const NodeContainer& nodes, int64_t stream)
{
    int64_t used = 0;
    for (auto node = nodes.Begin(); node != nodes.End(); node++)
    {
        auto routing = (*node)->GetObject<Routing>();
        used += routing ? routing->AssignStreams(stream + used) : 0;
    }
    return used;
}

} // namespace

DymokitHelper::DymokitHelper(const std::string& protocol)
    : m_factory(MakeFactory<DymokitRouting>(protocol))
{
}

DymokitHelper*
DymokitHelper::Copy() const
{
    return new DymokitHelper(*this);
}

Ptr<Ipv4RoutingProtocol>
DymokitHelper::Create(Ptr<Node> node) const
{
    return Install<DymokitRouting>(m_factory, node);
}

void
DymokitHelper::Set(const std::string& name, const AttributeValue& value)
{
    m_factory.Set(name, value);
}

int64_t
DymokitHelper::AssignStreams(const NodeContainer& nodes, int64_t stream)
{
    return Assign<DymokitRouting>(nodes, stream);
}

DymokitAodvHelper::DymokitAodvHelper()
    : DymokitHelper("aodv")
{
}

DymokitAodvHelper*
DymokitAodvHelper::Copy() const
{
    return new DymokitAodvHelper(*this);
}

void
DymokitAodvHelper::Set(const std::string& name, const AttributeValue& value)
{
    DymokitHelper::Set(name, value);
    m_set.insert(name);
}

Ptr<Ipv4RoutingProtocol>
DymokitAodvHelper::Create(Ptr<Node> node) const
{
    auto routing = DymokitHelper::Create(node);
    TypeId aodv;
    bool isLinked = TypeId::LookupByNameFailSafe("ns3::aodv::RoutingProtocol", &aodv);
    for (size_t i = 0; isLinked && i < aodv.GetAttributeN(); i++)
    {
        auto attribute = aodv.GetAttribute(i);
        if (attribute.initialValue != attribute.originalInitialValue &&
            attribute.name != "UniformRv" && !m_set.count(attribute.name))
        {
            routing->SetAttribute(attribute.name, *attribute.initialValue);
        }
    }
    return routing;
}

Dymokit6Helper::Dymokit6Helper(const std::string& protocol)
    : m_factory(MakeFactory<DymokitRouting6>(protocol))
{
}

Dymokit6Helper*
Dymokit6Helper::Copy() const
{
    return new Dymokit6Helper(*this);
}

Ptr<Ipv6RoutingProtocol>
Dymokit6Helper::Create(Ptr<Node> node) const
{
    return Install<DymokitRouting6>(m_factory, node);
}

void
Dymokit6Helper::Set(const std::string& name, const AttributeValue& value)
{
    m_factory.Set(name, value);
}

int64_t
Dymokit6Helper::AssignStreams(const NodeContainer& nodes, int64_t stream)
{
    return Assign<DymokitRouting6>(nodes, stream);
}

} // namespace ns3
