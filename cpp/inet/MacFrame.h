// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef DYMOKIT_MACFRAME_H
#define DYMOKIT_MACFRAME_H

#include "DymokitDefs.h"
#include "inet/common/packet/Packet.h"
#include "inet/linklayer/common/MacAddress.h"

namespace dymokit {

inline DymokitLinkAddress toLinkAddress(const MacAddress& address)
{
    return address.isMulticast() ? DYMOKIT_GROUP : address.getInt();
}

/// The header of a frame of any MAC. One that we do not know is DYMOKIT_MAC_OTHER, and goes to its MacAddressReq.
DymokitFrame readHeader(const Packet *packet, int interfaceId = 0);

} // namespace dymokit

#endif
