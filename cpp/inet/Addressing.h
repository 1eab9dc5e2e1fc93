// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef DYMOKIT_ADDRESSING_H
#define DYMOKIT_ADDRESSING_H

#include "Macs.h"
#include "NetworkLayer.h"
#include "inet/networklayer/contract/IArp.h"

namespace dymokit {

/// Puts the MAC address that the core knows of a neighbour on its frames, where INET would put another or none.
class Addressing : public cListener
{
  public:
    Addressing(cModule *protocolModule, const NetworkLayer& layer, Router& router);

    void addInterface(int interfaceId, const MacFacts& mac);
    /// Whether two of this node's interfaces have one address, as HostAutoConfigurator assigns them.
    void setAddressShared(bool shared) { addressShared = shared; }

    /// Marks a packet to pass by ARP or neighbour discovery. False if that neighbour's MAC address is not known.
    bool addressDirectly(Packet *packet, int interfaceId, const L3Address& address);
    /// From the post-routing hook, for marked packets and two more kinds. INET's ARP keeps one MAC address for an IP
    /// address, which is wrong for a neighbour with that address on several radios. And on a MAC that sleeps, ARP
    /// would triple the frames of a reply, and its time.
    void bypassArpIfNeeded(Packet *packet);

  private:
    bool isAmbiguous(const L3Address& address, const MacAddress& mac);
    MacAddress findMacAddress(int interfaceId, const L3Address& address);
    /// A packet has reached a MAC, which has not yet read its tags.
    void receiveSignal(cComponent *source, simsignal_t signal, cObject *object, cObject *details) override;

    const NetworkLayer& layer;
    Router& router;
    /// Null unless the node uses GlobalArp.
    IArp *globalArp = nullptr;
    bool addressShared = false;
    /// The MAC of each radio, by its interface's id.
    std::map<int, cModule *> macs;
    /// The ids of the interfaces whose MAC is duty-cycled.
    std::set<int> sleeping;
    std::set<cComponent *> broadcastOnly;
    /// Whether GlobalArp has another MAC address for this one's node. Asked with the first packet.
    std::map<MacAddress, bool> differsFromGlobalArp;
    /// The neighbours that ARP is asking for.
    std::set<L3Address> resolving;
};

} // namespace dymokit

#endif
