// What dymokit notes on a packet between the network layer and the MAC.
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
