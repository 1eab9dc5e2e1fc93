// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef DYMOKIT_LINKMONITOR_H
#define DYMOKIT_LINKMONITOR_H

#include "LinkQuality.h"

#include <deque>

namespace dymokit {

/// Tells the core what the link layer reports: frames that failed, and frames between other nodes.
class LinkMonitor : public cListener
{
  public:
    LinkMonitor(cSimpleModule *owner, cModule *node, Router& router, const NetworkLayer& layer, Neighbours& neighbours);

    /// Starts to watch an interface's MAC, and describes it to the core. A second call does nothing.
    void watch(NetworkInterface *networkInterface);

    /// For DYMOKIT_ACTION_RECALL. INET's MAC allows it only while it reports a failed frame.
    void recall(const DymokitHop& hop);

  private:
    void receiveSignal(cComponent *source, simsignal_t signal, cObject *object, cObject *details) override;
    NetworkInterface *findInterfaceOf(cComponent *source);
    void keepIfSplit(const MacFacts& mac, const Packet *packet);
    std::unique_ptr<Packet> findWhole(const Packet *cut) const;
    void frameFailed(int interfaceId, const Packet *frame);
    /// Tells the core, and routes again the datagrams that it wants. Says whether it wanted any.
    bool reportFailure(const DymokitHop& hop, std::vector<FramedDatagram>& datagrams);
    void watchBlockAcks(NetworkInterface *networkInterface, const Packet *frame, bool sent);
    void frameOverheard(NetworkInterface *networkInterface, const Packet *frame);
    void tellOverheard(DymokitFrame heard, const MacFrame& header, DymokitAddress source = {});
    std::vector<FramedDatagram> extractOurs(const Packet *frame) const;

    cSimpleModule *owner;
    Router& router;
    const NetworkLayer& layer;
    Neighbours& neighbours;
    /// By their interfaces' ids.
    std::map<int, MacFacts> macs;
    /// The interface around each module that has sent a signal, by the module's id.
    std::map<int, NetworkInterface *> interfaces;
    std::vector<std::unique_ptr<LinkQuality>> qualities;
    /// The receiver of the frame that a MAC is reporting as failed.
    std::optional<MacAddress> failing;
    /// The latest packets that a MAC may split. A fragment that fails holds too little to be routed again.
    std::deque<Ptr<const Chunk>> unsplit;
    /// For each receiver, the requests for a Block Ack since it last sent one.
    std::map<MacAddress, int> unanswered;
};

} // namespace dymokit

#endif
