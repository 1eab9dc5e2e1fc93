// SPDX-License-Identifier: MIT OR Apache-2.0
package dymokit;

import inet.node.inet.AdhocHost;

//
// Stands in for INET's DymoRouter. Its submodule has the same name, so ini lines keep working.
//
module DymokitRouter extends AdhocHost
{
    submodules:
        dymo: Dymokit {
            @display("p=825,226");
        }
    connections:
        dymo.ipOut --> tn.in++;
        dymo.ipIn <-- tn.out++;
}
