// SPDX-License-Identifier: MIT OR Apache-2.0
package dymokit;

import inet.mobility.base.MovingMobilityBase;

//
// The movement of dymokit's studies, which is the same in ns-3: Freeway, random waypoint, linear,
// or an ns-2, BonnMotion or SUMO file. docs/inet.md lists the models.
// ScenarioManager can place a node: <move module="node[0].mobility" x="10" y="20"/>.
//
simple DymokitMobility extends MovingMobilityBase
{
    parameters:
        @class(DymokitMobility);
        updateInterval = default(0s); // The position is exact whenever it is asked for
        string model = default("still");
        int seed = default(1);
        double duration @unit(s) = default(3600s); // The node stands still after this
        int firstNode = default(0); // The index of the first node that this model moves
        int member = default(parentIndex() - firstNode); // Which of the model's or the file's nodes this is
        double initialX @unit(m) = default(nan m); // Left out where the model places the node
        double initialY @unit(m) = default(nan m);
        double initialZ @unit(m) = default(0m);
}
