// SPDX-License-Identifier: MIT OR Apache-2.0
package dymokit.study;

import inet.networklayer.configurator.ipv4.Ipv4NetworkConfigurator;

//
// Gives a study's radios the addresses that they have in ns-3: on medium M, node[0] is 10.M.0.1/16.
//
simple StudyConfigurator extends Ipv4NetworkConfigurator
{
    parameters:
        @class(StudyConfigurator);
        addStaticRoutes = false;
}
