// SPDX-License-Identifier: MIT OR Apache-2.0
package dymokit.examples;

import inet.common.scenario.ScenarioManager;
import inet.networklayer.configurator.ipv4.Ipv4NetworkConfigurator;
import inet.node.inet.ManetRouter;
import inet.node.inet.StandardHost;
import inet.physicallayer.wireless.common.medium.RadioMedium;

//
// The network of simulations/examples: ad hoc hosts, and perhaps a server wired to the last.
// To add one of INET's visualizers, set `*.visualizer.typename`.
//
network Chain
{
    parameters:
        @class(VisualizedNetwork);
        int numHosts = default(4);
        bool hasServer = default(false);
        @display("bgb=1000,420");
    submodules:
        configurator: Ipv4NetworkConfigurator {
            @display("p=180,370;is=s");
        }
        scenarioManager: ScenarioManager {
            @display("p=320,370;is=s");
        }
        radioMedium: RadioMedium {
            signalAnalogRepresentation = default("unitDisk");
            @display("p=460,370;is=s");
        }
        host[numHosts]: ManetRouter;
        server: StandardHost if hasServer {
            @display("p=900,150");
        }
    connections:
        host[numHosts - 1].ethg++ <--> { datarate = 100Mbps; delay = 50ns; } <--> server.ethg++ if hasServer;
}
