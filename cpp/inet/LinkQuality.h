// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef DYMOKIT_LINKQUALITY_H
#define DYMOKIT_LINKQUALITY_H

#include "Neighbours.h"

namespace dymokit {

/// Tells the core the signal of each frame that one MAC receives, and how many attempts each of its own took.
class LinkQuality : public cListener
{
  public:
    LinkQuality(cSimpleModule *owner, NetworkInterface *networkInterface, Router& router, const NetworkLayer& layer,
                Neighbours& neighbours);

  private:
    void receiveSignal(cComponent *source, simsignal_t signal, cObject *object, cObject *details) override;
    void sent(const MacFrame& header);
    void received(const Packet *frame, const MacFrame& header);
    /// The sender of a frame, which is learnt here if the frame is its first control packet. None if unknown.
    DymokitAddress identify(const Packet *frame, const MacAddress& sender);

    cSimpleModule *owner;
    NetworkInterface *networkInterface;
    Router& router;
    const NetworkLayer& layer;
    Neighbours& neighbours;
    /// The receiver of the frame that waits for an acknowledgement, and how often that frame has been sent.
    MacAddress awaited;
    uint32_t attempts = 0;
    std::optional<uint64_t> number;
};

} // namespace dymokit

#endif
