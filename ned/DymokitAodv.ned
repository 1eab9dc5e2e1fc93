// SPDX-License-Identifier: MIT OR Apache-2.0
package dymokit;

import inet.routing.contract.IManetRouting;

//
// ~Dymokit as AODV, with every parameter of INET's Aodv. An ini line for a parameter that has no
// effect here gives a warning, where OMNeT++ would pass over it in silence.
//
simple DymokitAodv extends Dymokit like IManetRouting
{
    parameters:
        @class(Dymokit);
        protocol = default("aodv");
        string interface = default(""); // INET's name for `interfaces`
        interfaces = default(this.interface);
        string gatewayAddress @ignored(unset="\"\""; remedy="name the wired network in the gateway's `clientAddresses`") = default("");
        int udpPort @ignored(unset=654; remedy="the port is always 654") = default(654);
        double maxPeriodicJitter @unit(s) @ignored(unset=-1s; remedy="Hellos come up to a quarter of `helloInterval` early") = default(-1s);
        volatile double periodicJitter @unit(s) @ignored(unset=-1s; remedy="Hellos come up to a quarter of `helloInterval` early") = default(-1s);
        volatile double jitter @unit(s) @ignored(unset=-1s; remedy="set `maxJitter`") = default(-1s);
}
