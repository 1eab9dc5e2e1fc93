// SPDX-License-Identifier: MIT OR Apache-2.0
package dymokit;

import inet.mobility.base.MovingMobilityBase;

//
// The movement of dymokit's studies, which is the same in ns-3: Freeway, random waypoint, linear,
// or a file. `model` is one line, in metres, seconds and degrees. A speed may end in km/h.
//
// <pre>
// still
// linear speed=20 heading=0
// random-waypoint width=800 height=600 minSpeed=1 maxSpeed=5 pause=2
// freeway nodes=80 length=1000 lanes=2 minSpeed=15 maxSpeed=35 acceleration=2.5 safetyDistance=40
// gauss-markov width=800 height=600 minAltitude=50 maxAltitude=150 speed=15 alpha=0.85 speedDeviation=1.5 headingDeviation=25 pitchDeviation=5
// trace FILE
// trace window start=25200 length=100 take=vehicles units=degrees alwaysOn file=FILE
// </pre>
//
// `trace` takes all of a movement file. `trace window` takes the nodes that are on in the `length` seconds from
// `start`. Each setting before `file` may be left out, and `length` is then `duration`. For a table, settings such as
// `timeUnit=ms node=taxi_number` name the unit and the columns; write _ for a space in a heading.
// The module only moves its node. `dymokit export` writes the script that switches a trace's vehicles on and off.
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
