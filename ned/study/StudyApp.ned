// SPDX-License-Identifier: MIT OR Apache-2.0
package dymokit.study;

import inet.applications.contract.IApp;

//
// Sends and receives its node's rows of the study's `flows`. A TCP flow with an interval of 0 is a
// bulk transfer. ~StudyMeter does the counting.
//
simple StudyApp like IApp
{
    parameters:
        @display("i=block/app");
        @lifecycleSupport;
    gates:
        input socketIn;
        output socketOut;
}
