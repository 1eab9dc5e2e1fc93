// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef DYMOKIT_FAILEDFRAMES_H
#define DYMOKIT_FAILEDFRAMES_H

#include "MacFrame.h"
#include "Macs.h"
#include "NetworkLayer.h"

#include <deque>

namespace dymokit {

/// Reports the frames that one MAC has given up on, and takes packets back from it to route them again.
class FailedFrames
{
  public:
    FailedFrames(cModule *owner, Router& router, const NetworkLayer& layer, const MacFacts& mac, int interfaceId)
        : owner(owner), router(router), layer(layer), mac(mac), interfaceId(interfaceId)
    {
    }

    /// A packet has reached the MAC. It is kept if the MAC may split it, as a fragment is too little to route again.
    void keepIfSplit(const Packet *packet);
    /// The MAC has given up on this frame.
    void report(const Packet *frame);
    /// For DYMOKIT_REACTION_GIVE_UP. INET would send the frames for a lost neighbour for ever, and nothing else.
    void giveUp(const Packet *request);
    /// For DYMOKIT_ACTION_RECALL. INET's MAC allows it only while it reports a failed frame: at another time it may be
    /// contending for the channel, and could then win it with nothing to send.
    void recall(DymokitLinkAddress receiver);

  private:
    /// Tells the core, and routes again what it wants. Says whether the last of that was a fragment.
    bool reportOne(const Packet *frame, bool onlyWithDatagrams);
    std::unique_ptr<Packet> findWhole(const Packet *cut) const;

    cModule *owner;
    Router& router;
    const NetworkLayer& layer;
    const MacFacts& mac;
    int interfaceId;
    /// The receiver of the frame that the MAC is reporting, or 0.
    DymokitLinkAddress failing = 0;
    std::deque<Ptr<const Chunk>> unsplit;
};

} // namespace dymokit

#endif
