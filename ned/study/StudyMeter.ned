// SPDX-License-Identifier: MIT OR Apache-2.0
package dymokit.study;

//
// Records the metrics of docs/results.md as scalars. It watches the IP layers and the MACs, so it
// measures every routing protocol alike. `dymokit-meter = true` in an ini adds one to any network.
//
simple StudyMeter
{
    parameters:
        @display("i=block/cogwheel");
        double deadline @unit(s) = default(100ms); // A packet that arrives within this time counts in pdr_timely
        double sample @unit(s) = default(0s); // The interval of timeline.csv, or 0s for none
        bool reportNodes = default(false); // Print each node's position and route table at the end
        string journalFile = default(""); // Write every step of every packet there
        string sceneFile = default(""); // Write the nodes, their movement and the flows there
        bool draw = default(false); // In Qtenv, show the ranges, the requests and each flow's route
}
