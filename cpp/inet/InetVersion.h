// The versions of INET that dymokit knows, and every way in which their C++ differs.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef DYMOKIT_INETVERSION_H
#define DYMOKIT_INETVERSION_H

#include "inet/common/INETDefs.h"

// tools/find-inet.sh reads these three lines.
#define DYMOKIT_OLDEST_OMNETPP 0x0601
#define DYMOKIT_OLDEST_INET 0x0404
#define DYMOKIT_NEWEST_INET 0x0407

#if OMNETPP_VERSION < DYMOKIT_OLDEST_OMNETPP || INET_VERSION < DYMOKIT_OLDEST_INET
#error "This OMNeT++ or INET is too old for dymokit: docs/versions.md lists those that work"
#endif
#if !defined(INET_WITH_UDP) || !defined(INET_WITH_IPv4) || !defined(INET_WITH_IEEE80211)
#error "dymokit needs INET's project features Ipv4, Udp and Ieee80211"
#endif

#include "inet/transportlayer/udp/Udp.h"
#if INET_VERSION >= 0x0406
#include "inet/physicallayer/wireless/common/contract/packetlevel/INarrowbandSignalAnalogModel.h"
#else
#include "inet/physicallayer/wireless/common/contract/packetlevel/IRadioSignal.h"
#endif

namespace dymokit {

/// Fills in the checksum of `header`, in the mode of the node's own UDP module. `udp` may be null.
inline void insertUdpChecksum(omnetpp::cModule *udp, const inet::Protocol& network, const inet::L3Address& source,
                              const inet::L3Address& destination, const inet::Ptr<inet::UdpHeader>& header,
                              inet::Packet *payload)
{
    using namespace inet;
#if INET_VERSION >= 0x0406
    bool hasMode = udp && udp->hasPar("checksumMode");
    header->setChecksumMode(hasMode ? parseChecksumMode(udp->par("checksumMode"), true) : CHECKSUM_DISABLED);
    Udp::insertChecksum(&network, source, destination, header, payload);
#else
    bool hasMode = udp && udp->hasPar("crcMode");
    header->setCrcMode(hasMode ? parseCrcMode(udp->par("crcMode"), true) : CRC_DISABLED);
    Udp::insertCrc(&network, source, destination, header, payload);
#endif
}

/// The submodule of a unit-disk radio's interface that has the parameter `communicationRange`.
#if INET_VERSION >= 0x0406
constexpr const char *RANGE_MODULE = ".radio.transmitter.analogModel";
#else
constexpr const char *RANGE_MODULE = ".radio.transmitter";
#endif

/// The analog model of a frame that has a band and a power.
#if INET_VERSION >= 0x0406
using NarrowbandSignal = inet::physicallayer::INarrowbandSignalAnalogModel;
#else
using NarrowbandSignal = inet::physicallayer::INarrowbandSignal;
#endif

} // namespace dymokit

#endif
