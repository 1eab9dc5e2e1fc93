// SPDX-License-Identifier: MIT OR Apache-2.0
import inet.node.inet.ManetRouter;
import inet.physicallayer.wireless.ieee80211.packetlevel.Ieee80211ScalarRadioMedium;
import org.car2x.veins.subprojects.veins_inet.VeinsInetManagerForker;

//
// Veins starts SUMO, and creates a node for each of its cars.
//
network Convoy
{
    submodules:
        radioMedium: Ieee80211ScalarRadioMedium;
        manager: VeinsInetManagerForker;
        node[0]: ManetRouter;
}
