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
        string extensions = default(""); // The folders of extensions of your own, separated by semicolons. Their code is run
        string extensionParameters = default(""); // Their parameters, such as "mineProbability=0.6 mineHops=2"
        string interfaceTableModule;
        string routingTableModule = default(absPath("^.ipv4.routingTable"));
        string networkProtocolModule = default(absPath("^.ipv4.ip"));
        string energyStorageModule = default("^.energyStorage"); // For minRelayEnergy
        string interfaces = default(""); // Patterns of the names of the interfaces to run on; empty means every ad hoc radio
        bool useStaticRadioRoutes = default(false); // Let static routes over those radios take precedence
        bool printRouteTable = default(false); // At the end of the run

        // BEGIN the core's parameters, written by `DYMOKIT_BLESS=1 cargo test`

        // For both protocols
        string clientAddresses = default(""); // Addresses and networks, separated by spaces, that this router is the gateway of
        double maxJitter @unit(s) = default(0.01s); // Longest random delay before a broadcast (RFC 5148)
        int bufferSizePackets = default(256); // Data packets held while routes are sought; the oldest goes first; -1 means 65536
        int bufferSizeBytes @unit(B) = default(-1B); // Bytes held while routes are sought; -1 means no limit beside bufferSizePackets
        double maxQueueTime @unit(s) = default(0s); // A packet that has been held for longer is dropped when its route comes; 0 means never
        bool sendIntermediateRREP = default(true); // Answer a request from an active route of our own
        bool destinationOnlyFlag = default(false); // Let only the target answer our requests
        bool useRrepAck = default(false); // Ask for an acknowledgement of each reply, and blacklist a neighbour that gives none
        double nextHopWait @unit(s) = default(0.05s); // How long to wait for that acknowledgement
        double blacklistTimeout @unit(s) = default(5.6s); // How long to ignore the requests of a neighbour that does not hear us
        int rreqRatelimit = default(10); // Most requests originated in any second; further ones wait
        int rerrRatelimit = default(10); // Most route errors sent in any second
        bool useHelloMessages = default(false); // Send Hellos and take their absence for a broken link, in place of probes
        double helloInterval @unit(s) = default(1s); // Longest time between Hellos
        int allowedHelloLoss = default(2); // Hello intervals of silence after which a neighbour is lost
        double probeInterval @unit(s) = default(1s); // Time between probes of a next hop that carries data, on a MAC that reports no broken link; 0 means never
        int probeAttempts = default(6); // Unanswered probes, a quarter of that time apart, after which the next hop is lost
        double maxRouteAge @unit(s) = default(0s); // Age at which a route expires even while in use; 0 means never
        bool salvage = default(false); // Route a data packet again when the MAC gives up on it
        bool relay = default(true); // Take part in others' discoveries; a node that declines still learns routes
        double minRelayEnergy = default(0); // Decline to relay below this share of the energy storage's capacity
        bool keepSequenceNumber = default(true); // Keep sequence numbers over a restart; otherwise stay silent until others have forgotten ours
        int initialSequenceNumber = default(1); // The node's first sequence number; DYMO's go up to 65535
        int maxRoutes = default(16384); // Size of the route table; further destinations are refused

        // For dymo
        bool useMulticastRREP = default(false); // Flood replies, where they would be sent back hop by hop
        double activeInterval @unit(s) = default(5s); // A route is active for this long after its last use
        double maxIdleTime @unit(s) = default(200s); // A route expires when it has been idle for this long
        double maxSequenceNumberLifetime @unit(s) = default(300s); // An unused entry is forgotten after this long; never before its route could have expired
        double routeRREQWaitTime @unit(s) = default(2s); // Wait for a reply to the first attempt; doubles with each further one
        double rreqHolddownTime @unit(s) = default(10s); // Pause after a failed discovery before the next for that target
        int maxHopCount = default(20); // The most hops that a request or a reply travels
        int discoveryAttemptsMax = default(3); // Requests sent before a discovery fails
        bool appendInformation = default(true); // Path accumulation: each relay adds itself to requests and replies
        int minHopLimit = default(5); // Hop limit of the first attempt
        int maxHopLimit = default(20); // Hop limit of the last attempt

        // For aodv
        double activeRouteTimeout @unit(s) = default(3s); // A route stays valid for this long after its last use
        int netDiameter = default(35); // The most hops that a request or a reply travels
        double nodeTraversalTime @unit(s) = default(0.04s); // Estimate of the time that one hop takes; the waits follow from it
        double netTraversalTime @unit(s) = default(-1s); // Wait for a reply from across the whole network; -1 means 2 x nodeTraversalTime x netDiameter
        double pathDiscoveryTime @unit(s) = default(-1s); // How long a request is remembered, so that its copies are known; -1 means twice netTraversalTime
        double myRouteTimeout @unit(s) = default(-1s); // Lifetime of the route in a target's reply; -1 means twice activeRouteTimeout
        double deletePeriod @unit(s) = default(-1s); // How long an expired route's number is kept, and at least a route's lifetime; -1 means 5 x activeRouteTimeout or helloInterval
        int rreqRetries = default(2); // Further requests across the whole network after the first
        int ttlStart = default(1); // Size of the first ring
        int ttlIncrement = default(2); // Growth of each further ring
        int ttlThreshold = default(7); // Largest ring; beyond it, requests cross the whole network
        int timeoutBuffer = default(2); // Hops added to a ring when working out its wait
        bool askGratuitousRREP = default(false); // Ask a relay that answers to give the target a route back
        bool useLocalRepair = default(false); // Look for a near destination from the node before a broken link, before reporting it
        int localAddTTL = default(2); // Hops added to the reach of a local repair

        // For multirat
        string multiratCosts = default("airtime"); // Or link costs from 1 to 7, like 802.11p=2 802.11b=4, where others cost 1; empty counts hops, as published

        // For selfwd
        double selfwdMaxDelay @unit(s) = default(0.04s); // Forward delay of a candidate that makes no progress; it falls to 0 at a full range
        double selfwdRange @unit(m) = default(250m); // Radio range for the forward delay, where the host cannot tell it
        double selfwdTieBreak @unit(s) = default(0.004s); // Longest random addition to the forward delay, to part equally placed nodes
        bool selfwdFloodAfterFailure = default(true); // Flood the attempts after a failed one, the last included, to get round a void; false as published
        double selfwdPositionError @unit(m) = default(0m); // Distance, in a random direction, by which the destination's position is wrong

        // For support
        int supportRetries = default(3); // Retransmissions without an acknowledgement that a supporter must overhear; twice as many with `retry`
        double supportBackoff @unit(s) = default(0.005s); // Longest random wait before stepping in; it elects one of several supporters
        double supportHoldTime @unit(s) = default(0.05s); // How long the node before a broken link holds data for a supporter, before it sends a RERR
        bool supportAnyLink = default(true); // Support any overheard link, not only those whose discovery was overheard; false as published

        // For multipath
        int multipathRoutes = default(2); // Most routes kept to a destination: the paper's N
        string multipathPolicy @enum("failover","round-robin","per-flow") = default("failover"); // Spare routes only on a break; each packet in turn, as published; or one route for each flow
        double multipathReplyWait @unit(s) = default(0.01s); // Under AODV, how long the target holds a request, so that its reply and the data do not drown the other copies

        // For mpr
        int mprFloodBelow = default(4); // A node with fewer neighbours asks all of them to relay; 0 as published
        bool mprFloodAfterFailure = default(true); // Flood the attempts after a failed one; false as published

        // For gossip
        double gossipProbability = default(0.7); // Chance that a node beyond the first hop relays a request

        // For shortcut
        double shortcutProbability = default(0.1); // Chance, for each packet, that a node beside a route acts on a shortcut; it elects one of several
        double shortcutInterval @unit(s) = default(1s); // Shortest time between a node's offers for one flow

        // For linkcost
        int linkcostMax = default(12); // Cost of the worst link, in hops
        double linkcostDelay @unit(s) = default(0.01s); // How long a request waits for each hop that its link costs beyond one

        // For retry
        int retryRounds = default(6); // Failed frames in a row that are sent again, to a neighbour that is still heard

        // For repair

        // For preempt
        int preemptTransmissions = default(3); // Expected transmissions on a link in use at which a better route is sought

        // For quick
        double quickHopTime @unit(s) = default(0.03s); // Time that a request and its reply are allowed for each hop
        double quickMaxWait @unit(s) = default(2s); // The waits for a reply stop doubling here
        int quickAttempts = default(16); // Requests sent before a discovery fails, and its packets are dropped

        // For noarp

        // For dedup

        // For thin
        int thinCopies = default(3); // Copies of a request, over links that cost one hop, after which a node does not relay it

        // For destonly

        // For calm
        double calmMaxWait @unit(s) = default(0.03s); // Under a lasting overload, new packets are dropped while the MAC's oldest has waited this long

        // For blackhole
        int blackholeLead = default(100); // By how much a black hole's sequence numbers are ahead of those asked for

        // For grayhole
        double grayholeProbability = default(0.5); // Chance that a gray hole drops a packet that it should relay

        // For selfish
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
        @signal[droppedDuplicate](type=inet::Packet);
        @signal[droppedExtension](type=inet::Packet);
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
        @statistic[droppedDuplicate](title="duplicates that were discarded"; record=count);
        @statistic[droppedExtension](title="dropped by an extension"; record=count);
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
