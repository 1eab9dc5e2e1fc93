// SPDX-License-Identifier: MIT OR Apache-2.0
package dymokit.study;

import inet.common.scenario.ScenarioManager;
import inet.visualizer.contract.IIntegratedVisualizer;

//
// The network of every study. `dymokit export` writes its ini.
//
network Study
{
    parameters:
        int numNodes;
        int numMedia; // One for each radio technology
        object flows = default([]); // Rows of from, to, size, interval, start, stop, tcp, pattern and random
        int trafficSeed = default(0); // For the flows with a pattern or with random ends
        bool hasOracle = default(false);
        medium[*].mediumLimitCache.maxTransmissionDuration = default(25ms);
    submodules:
        visualizer: <default("")> like IIntegratedVisualizer if typename != "" {
            @display("p=-100,0;is=s");
        }
        configurator: StudyConfigurator {
            @display("p=-100,60;is=s");
        }
        scenarioManager: ScenarioManager {
            @display("p=-100,120;is=s");
        }
        meter: StudyMeter {
            @display("p=-100,180;is=s");
        }
        oracle: StudyOracle if hasOracle {
            @display("p=-100,240;is=s");
        }
        medium[numMedia]: StudyMedium {
            @display("p=-100,300,column,60;is=s");
        }
        node[numNodes]: StudyNode;
}
