// Every way in which INET's MACs differ to a routing protocol.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef DYMOKIT_MACS_H
#define DYMOKIT_MACS_H

#include "DymokitDefs.h"
#include "inet/common/packet/Packet.h"
#include "inet/networklayer/common/NetworkInterface.h"

#include <functional>
#include <optional>

namespace dymokit {

/// What the MAC of one interface does. The defaults are those of a MAC that we do not know.
struct MacFacts {
    /// Null if the interface has no submodule `mac`.
    cModule *module = nullptr;
    std::string name;
    bool is80211 = false;
    bool reportsBreaks = false;
    /// The line of an ini that would make it report breaks, if there is one.
    const char *breakSetting = nullptr;
    bool overhears = false;
    /// Otherwise it takes a multicast address for another node's, and only broadcasts reach everyone.
    bool takesMulticast = false;
    int retries = -1;
    simtime_t wakeUpTime;
    /// The fields of DymokitMac that describe the radio.
    double bitRate = 0, sensitivity = NAN, leastSnr = NAN;
    /// A packet of this length or more may go out in several frames.
    B splitFrom = B(INT32_MAX);
    /// Why routing may fail on this set-up, whatever dymokit does, with the remedy.
    const char *defect = nullptr;

    explicit MacFacts(NetworkInterface *networkInterface);
    /// It points into this object.
    DymokitMac toCore() const;
};

/// The header of a frame, in terms that fit every MAC.
struct MacFrame {
    enum Type { DATA, ACK, CALL, OTHER };

    Type type = OTHER;
    /// `from` is unspecified in an acknowledgement that names no sender.
    MacAddress from, to;
    bool retry = false;
    bool laterFragment = false;
    /// A Block Ack, or the request for one.
    bool ofBlockAck = false;
    /// Where the MAC has no retry flag: the same for each transmission of one frame.
    std::optional<uint64_t> number;

    /// A packet without a header that we know is of the type OTHER, and goes to its MacAddressReq.
    explicit MacFrame(const Packet *frame);
};

/// Takes back the frames for `receiver` that an 802.11 MAC has begun to send: the other fragments of a packet, or those
/// that wait for a Block Ack. The MAC must not be about to send one of them.
std::vector<std::unique_ptr<Packet>> recallFramesInProgress(cModule *mac, const MacAddress& receiver);

/// Takes the frames for `receiver` that `wanted` picks out of an 802.11 MAC's queues. The MAC must not be contending
/// for the channel, as it could then win it with nothing to send.
std::vector<std::unique_ptr<Packet>> recallQueuedFrames(cModule *mac, const MacAddress& receiver,
                                                        const std::function<bool(const Packet *)>& wanted);

/// Such as "802.11p".
std::string getTechnology(const NetworkInterface *networkInterface);
/// In metres, or 0 if its radio states none.
double getRange(const NetworkInterface *networkInterface);

} // namespace dymokit

#endif
