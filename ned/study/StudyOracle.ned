// SPDX-License-Identifier: MIT OR Apache-2.0
package dymokit.study;

//
// Routes every packet of a study on a shortest path, from true positions and with no control traffic.
//
simple StudyOracle
{
    parameters:
        @display("i=block/network2");
}
