// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef DYMOKIT_FLEET_H
#define DYMOKIT_FLEET_H

#include "ns3/ipv4-routing-protocol.h"
#include "ns3/node-container.h"
#include "ns3/wifi-net-device.h"

#include "dymokit-ns3/src/bridge.rs.h"
#include "../../include/dymokit_lab.hpp"

namespace dymokit::driver
{

using namespace ns3;

/// A study's nodes, with their movement, radios, IPv4 and routing. A node's id is its index.
class Fleet
{
  public:
    /// Makes the nodes and their radios.
    explicit Fleet(const Plan& plan);
    void AddInternet();

    /// Of a node's radio with this index among the plan's.
    static Ipv4Address GetAddress(uint32_t node, uint32_t radio);
    static uint32_t GetOwner(Ipv4Address address);

    /// A node's radio `slot` is its IP interface `slot + 1`.
    Ptr<WifiNetDevice> GetDevice(uint32_t node, uint32_t slot) const;
    /// Whether the nodes are an 802.11s mesh, which routes below IP.
    bool IsMesh() const;
    bool IsUp(uint32_t node) const;
    void SetUp(uint32_t node, bool up);
    void Move(uint32_t node, double x, double y);

    const Plan& plan;
    NodeContainer nodes;
    Channels channels;

  private:
    void AddMovement();
    void AddRadios();
    void AddRouting(uint32_t node);

    std::vector<std::vector<Ptr<WifiNetDevice>>> m_devices;
    std::vector<bool> m_up;
};

/// The best paths, from true positions and link budgets.
Ptr<Ipv4RoutingProtocol> MakeOracle(const Fleet& fleet, uint32_t node);
/// Reports what the radios do. Call it before AddInternet(), to see frames ahead of IP.
void AddLinkProbes(const Fleet& fleet, Meter& meter);
/// Reports what the IP layers and the routers do.
void AddNetworkProbes(const Fleet& fleet, Meter& meter);
void AddTraffic(const Fleet& fleet, Meter& meter);

} // namespace dymokit::driver

#endif
