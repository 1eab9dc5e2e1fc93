// SPDX-License-Identifier: MIT OR Apache-2.0
package dymokit.examples;

import inet.common.scenario.ScenarioManager;
import inet.networklayer.configurator.ipv4.Ipv4NetworkConfigurator;
import inet.node.ethernet.Eth100M;
import inet.node.inet.ManetRouter;
import inet.node.inet.StandardHost;
import inet.physicallayer.wireless.common.medium.RadioMedium;
import inet.visualizer.contract.IIntegratedVisualizer;

//
// The network of simulations/examples: ad hoc hosts, and perhaps a server wired to the last.
//
network Chain
{
    parameters:
        int numHosts = default(4);
        bool hasServer = default(false);
        @display("bgb=1000,420");
    submodules:
        visualizer: <default("")> like IIntegratedVisualizer if typename != "" {
            @display("p=60,370;is=s");
        }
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
        host[numHosts - 1].ethg++ <--> Eth100M <--> server.ethg++ if hasServer;
}
