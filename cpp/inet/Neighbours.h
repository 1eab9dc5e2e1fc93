// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef DYMOKIT_NEIGHBOURS_H
#define DYMOKIT_NEIGHBOURS_H

#include "Macs.h"
#include "NetworkLayer.h"
#include "inet/networklayer/contract/IArp.h"

namespace dymokit {

/// Which MAC address each neighbour has, and putting the right one on frames where INET would not.
///
/// Every next hop has sent us a control packet, so this needs no help from ARP.
class Neighbours : public cListener
{
  public:
    /// `withoutArp`: every neighbour whose MAC address is known is sent to directly.
    Neighbours(cModule *protocolModule, const NetworkLayer& layer, bool withoutArp);

    void addInterface(int interfaceId, const MacFacts& mac);
    /// Whether two of this node's interfaces have one address, as HostAutoConfigurator assigns them.
    void setAddressShared(bool shared) { addressShared = shared; }

    void learn(int interfaceId, const MacAddress& mac, const L3Address& address);
    /// None if no control packet has come from there.
    DymokitAddress findAddress(const MacAddress& mac) const;

    /// Marks a packet to pass by ARP or neighbour discovery. False if that neighbour's MAC address is not known.
    bool addressDirectly(Packet *packet, int interfaceId, const L3Address& address);
    /// From the post-routing hook, for marked packets and two more kinds. INET's ARP keeps one MAC address for an IP
    /// address, which is wrong for a neighbour with that address on several radios. And on a MAC that sleeps, ARP
    /// would triple the frames of a reply, and its time.
    void bypassArpIfNeeded(Packet *packet);

  private:
    struct Radio {
        MacAddress mac;
        /// Whether GlobalArp has another MAC address for it. Asked with the first packet.
        std::optional<bool> differsFromGlobalArp;
    };

    bool isAmbiguous(const L3Address& address, std::map<int, Radio>& radios, int interfaceId);
    /// A packet has reached a MAC, which has not yet read its tags.
    void receiveSignal(cComponent *source, simsignal_t signal, cObject *object, cObject *details) override;

    const NetworkLayer& layer;
    /// Null unless the node uses GlobalArp.
    IArp *globalArp = nullptr;
    bool withoutArp;
    bool addressShared = false;
    /// The MAC of each radio, by its interface's id.
    std::map<int, cModule *> macs;
    /// The ids of the interfaces whose MAC is duty-cycled.
    std::set<int> sleeping;
    std::set<cComponent *> broadcastOnly;
    std::map<MacAddress, L3Address> addresses;
    /// A neighbour's radios, by the id of our interface that hears each.
    std::map<L3Address, std::map<int, Radio>> radiosOf;
};

} // namespace dymokit

#endif
