// SPDX-License-Identifier: MIT OR Apache-2.0
package dymokit;

import inet.routing.contract.IManetRouting;

//
// DYMO, AODV and their extensions, over IPv4, IPv6 or next-hop forwarding.
// It fits the `routing` slot of ManetRouter. docs/inet.md is its manual.
//
simple Dymokit like IManetRouting
{
    parameters:
        @display("i=block/routing");
        @lifecycleSupport;
        string protocol = default("dymo"); // dymo or aodv, and extensions after +, such as dymo+multirat
        string interfaceTableModule;
        string routingTableModule = default(absPath("^.ipv4.routingTable"));
        string networkProtocolModule = default(absPath("^.ipv4.ip"));
        string energyStorageModule = default("^.energyStorage"); // For minRelayEnergy
        string interfaces = default(""); // Patterns of the names of the interfaces to run on; empty means every radio
        bool useStaticRadioRoutes = default(false); // Let static routes over those radios take precedence
        bool printRouteTable = default(false); // At the end of the run

        // BEGIN the core's parameters, written by `DYMOKIT_BLESS=1 cargo test`
        // END

        @signal[controlSent](type=inet::Packet);
        @signal[rreqSent](type=inet::Packet);
        @signal[rrepSent](type=inet::Packet);
        @signal[rerrSent](type=inet::Packet);
        @signal[helloSent](type=inet::Packet);
        @signal[packetHeld](type=inet::Packet);
        @signal[packetDropped](type=inet::Packet);
        @signal[droppedNoRoute](type=inet::Packet);
        @signal[droppedDiscoveryFailed](type=inet::Packet);
        @signal[droppedBufferFull](type=inet::Packet);
        @signal[droppedNodeDown](type=inet::Packet);
        @signal[discoveryStarted](type=long);
        @signal[discoverySucceeded](type=simtime_t);
        @signal[discoveryFailed](type=long);
        @signal[usedLinkBroken](type=long);
        @signal[neighbourBlacklisted](type=long);
        @signal[malformedReceived](type=long);

        @statistic[controlSent](title="control packets sent"; record=count,"sum(packetBytes)","vector(packetBytes)?"; interpolationmode=none);
        @statistic[rreqSent](title="RREQs sent"; record=count);
        @statistic[rrepSent](title="RREPs sent"; record=count);
        @statistic[rerrSent](title="RERRs sent"; record=count);
        @statistic[helloSent](title="Hellos sent"; record=count);
        @statistic[packetHeld](title="data packets held for a route"; record=count);
        @statistic[droppedNoRoute](title="dropped by a relay with no route"; record=count);
        @statistic[droppedDiscoveryFailed](title="dropped after a failed discovery"; record=count);
        @statistic[droppedBufferFull](title="dropped from a full buffer"; record=count);
        @statistic[droppedNodeDown](title="dropped as the node went down"; record=count);
        @statistic[discoveryStarted](title="discoveries"; record=count);
        @statistic[discoveryTime](title="discovery time"; source=discoverySucceeded; unit=s; record=stats,vector?; interpolationmode=none);
        @statistic[discoveryFailed](title="failed discoveries"; record=count);
        @statistic[usedLinkBroken](title="broken links that routes used"; record=count);
        @statistic[neighbourBlacklisted](title="neighbours blacklisted"; record=count);
        @statistic[malformedReceived](title="malformed control packets"; record=count);
    gates:
        input ipIn;
        output ipOut;
}
