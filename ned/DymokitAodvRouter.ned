// SPDX-License-Identifier: MIT OR Apache-2.0
package dymokit;

import inet.node.inet.AdhocHost;

//
// Stands in for INET's AodvRouter. Its submodule has the same name, so ini lines keep working.
//
module DymokitAodvRouter extends AdhocHost
{
    submodules:
        aodv: DymokitAodv {
            @display("p=825,226");
        }
    connections:
        aodv.ipOut --> tn.in++;
        aodv.ipIn <-- tn.out++;
}
