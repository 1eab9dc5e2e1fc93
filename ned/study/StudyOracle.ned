// SPDX-License-Identifier: MIT OR Apache-2.0
package dymokit.study;

//
// Routes every packet of a study on the best path, from true positions and link budgets and with no control traffic.
//
simple StudyOracle
{
    parameters:
        @display("i=block/network2");
}
