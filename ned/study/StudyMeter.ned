// SPDX-License-Identifier: MIT OR Apache-2.0
package dymokit.study;

//
// Records the metrics of docs/metrics.md as scalars. It watches the IP layers and the MACs, so it
// measures every routing protocol alike.
//
simple StudyMeter
{
    parameters:
        @display("i=block/cogwheel");
        bool reportNodes = default(false); // Print each node's position and route table at the end
        string journalFile = default(""); // Write every step of every packet there
}
