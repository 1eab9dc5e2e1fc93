// What dymokit notes on a packet.
// SPDX-License-Identifier: MIT OR Apache-2.0

import inet.common.TagBase;
import inet.linklayer.common.MacAddress;

namespace dymokit;

// Marks a control packet of ours, and names the interface that it must leave on.
class ControlReq extends inet::TagBase
{
    int interfaceId;
}

// The receiver of a packet that is to pass by ARP.
class ReceiverReq extends inet::TagBase
{
    inet::MacAddress address;
}

// What the meter notes on the network header of a data packet, which every copy and fragment keeps.
class MeterTag extends inet::TagBase
{
    uint32_t flow;
    uint32_t number; // As in DymokitFact
    uint32_t length;
    uint32_t transport; // DYMOKIT_FLOW_*
    bool isAnswer;
}
