import inet.common.scenario.ScenarioManager;
import inet.networklayer.configurator.ipv4.Ipv4NetworkConfigurator;
import inet.node.ethernet.Eth100M;
import inet.node.inet.ManetRouter;
import inet.node.wireless.AccessPoint;
import inet.physicallayer.wireless.common.medium.RadioMedium;

network Field
{
    parameters:
        int n = default(3);
        bool central = default(true);
        *Medium.signalAnalogRepresentation = "unitDisk";
    submodules:
        configurator: Ipv4NetworkConfigurator if central;
        scenarioManager: ScenarioManager;
        radioMedium: RadioMedium;
        otherMedium: RadioMedium;
        host[n]: ManetRouter;
}

// The same, and an access point with a cable to a router.
network Office extends Field
{
    submodules:
        ap: AccessPoint;
        wired: ManetRouter {
            numWlanInterfaces = 0;
        }
    connections:
        ap.ethg++ <--> Eth100M <--> wired.ethg++;
}
