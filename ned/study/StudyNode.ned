// SPDX-License-Identifier: MIT OR Apache-2.0
package dymokit.study;

import inet.node.inet.ManetRouter;

//
// A node of a study: 802.11, by default with a unit-disk range, and the same settings under every protocol.
//
module StudyNode extends ManetRouter
{
    parameters:
        @display("i=misc/node_s");
        hasStatus = default(true);
        numApps = default(1);
        app[0].typename = default("StudyApp");
        mobility.typename = default("DymokitMobility");
        wlan[*].typename = default("StudyInterface");
        routing.typename = default(studyTypename("routing", ""));
        routingApp.typename = default(studyTypename("routingApp", ""));
        energyStorage.typename = default(studyTypename("energyStorage", ""));
        ipv4.arp.typename = default(studyTypename("ipv4.arp", "Arp"));
        ipv4.routingTable.netmaskRoutes = default("");
}
