// SPDX-License-Identifier: MIT OR Apache-2.0
package dymokit.study;

import inet.common.scenario.ScenarioManager;

//
// The network of every study. `dymokit export` writes its ini.
//
// It works out the parameters of its parts from its own: from a radio's range its power, for example.
// A line of the ini for such a parameter takes precedence. To add one of INET's visualizers, set `*.visualizer.typename`.
//
network Study
{
    parameters:
        @class(Study);
        string protocol = default(""); // Of every node: one of dymokit's, one of INET's such as "inet-dymo", or "oracle"
        string case = default(""); // These three only name the run, and so hold the iteration variables
        string variant = default("");
        object swept = default([]);
        object radios = default([]); // A row for each kind of radio: its name, and the keys of a scenario's [radio]
        bool rangeFilter = default(true); // Skip the receivers that a frame cannot reach, which saves time
        int numNodes;
        int numMedia = default(size(radios)); // One for each kind of radio
        object names = default([]); // Of each node. This list and the next two may stop early
        object places = default([]); // Where each node starts, as [x, y] in metres; with [] its movement places it
        object nodeRadios = default([]); // The names of each node's radios, such as "a p"; by default it has all
        string movement = default(""); // The `model` of each node's ~DymokitMobility
        object flows = default([]); // Rows of from, to, size, interval, start, stop, tcp, pattern and random
        int trafficSeed = default(0); // For the flows with a pattern or with random ends
        object lines = default({}); // Further lines, such as {"node[2].routing.relay": false}, for some runs only
        bool hasOracle = default(false);
        medium[*].mediumLimitCache.maxTransmissionDuration = default(25ms);
    submodules:
        configurator: StudyConfigurator {
            @display("p=-100,60;is=s");
        }
        scenarioManager: ScenarioManager {
            @display("p=-100,120;is=s");
        }
        meter: StudyMeter {
            @display("p=-100,180;is=s");
        }
        oracle: StudyOracle if hasOracle || protocol == "oracle" {
            @display("p=-100,240;is=s");
        }
        medium[numMedia]: StudyMedium {
            @display("p=-100,300,column,60;is=s");
        }
        node[numNodes]: StudyNode;
}
