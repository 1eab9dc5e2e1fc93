package farm;

import inet.applications.contract.IApp;
import inet.node.aodv.AodvRouter;

simple Telemetry like IApp
{
    parameters:
        string office = default("");
        volatile double interval @unit(s);
    gates:
        input socketIn;
        output socketOut;
}

module Tractor extends AodvRouter
{
    parameters:
        numApps = 1;
        app[0].typename = "Telemetry";
        aodv.useHelloMessages = true;
}
