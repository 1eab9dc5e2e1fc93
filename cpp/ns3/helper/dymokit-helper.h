// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef DYMOKIT_HELPER_H
#define DYMOKIT_HELPER_H

#include "ns3/ipv4-routing-helper.h"
#include "ns3/ipv6-routing-helper.h"
#include "ns3/node-container.h"
#include "ns3/object-factory.h"

#include <set>

namespace ns3
{

/// Puts DymokitRouting on nodes: give it to InternetStackHelper or to Ipv4ListRoutingHelper.
class DymokitHelper : public Ipv4RoutingHelper
{
  public:
    /// `protocol` is like "dymo" or "aodv+mpr". Left out, it is the Protocol attribute's default.
    explicit DymokitHelper(const std::string& protocol = "");
    DymokitHelper* Copy() const override;
    Ptr<Ipv4RoutingProtocol> Create(Ptr<Node> node) const override;
    void Set(const std::string& name, const AttributeValue& value);
    /// Call it after InternetStackHelper::Install(). Returns how many streams it used.
    static int64_t AssignStreams(const NodeContainer& nodes, int64_t stream);

  private:
    ObjectFactory m_factory;
};

/// Stands in for AodvHelper. It also takes the defaults that the program has set for ns-3's AODV.
class DymokitAodvHelper : public DymokitHelper
{
  public:
    DymokitAodvHelper();
    DymokitAodvHelper* Copy() const override;
    Ptr<Ipv4RoutingProtocol> Create(Ptr<Node> node) const override;
    void Set(const std::string& name, const AttributeValue& value);

  private:
    std::set<std::string> m_set;
};

/// DymokitHelper for IPv6.
class Dymokit6Helper : public Ipv6RoutingHelper
{
  public:
    explicit Dymokit6Helper(const std::string& protocol = "");
    Dymokit6Helper* Copy() const override;
    Ptr<Ipv6RoutingProtocol> Create(Ptr<Node> node) const override;
    void Set(const std::string& name, const AttributeValue& value);
    static int64_t AssignStreams(const NodeContainer& nodes, int64_t stream);

  private:
    ObjectFactory m_factory;
};

} // namespace ns3

#endif
