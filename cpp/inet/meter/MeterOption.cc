// `dymokit-meter = true` adds a StudyMeter to a network that has none.
// SPDX-License-Identifier: MIT OR Apache-2.0
#include "../run/Lifecycle.h"

namespace dymokit {

Register_PerRunConfigOption(
    CFGID_DYMOKIT_METER, "dymokit-meter", CFG_BOOL, "false",
    "Record dymokit's metrics as scalars of the module `dymokitMeter`, whichever protocol routes.");

namespace {

class MeterOption : public cISimulationLifecycleListener
{
    void lifecycleEvent(SimulationLifecycleEventType event, cObject *) override
    {
        auto config = getEnvir()->getConfig();
        if (event != LF_POST_NETWORK_SETUP || !config->getAsBool(CFGID_DYMOKIT_METER))
            return;
        auto type = cModuleType::find("dymokit.study.StudyMeter");
        if (!type)
            throw cRuntimeError("`dymokit-meter` needs dymokit's NED files: add its folder `ned` to `ned-path`");
        cModule *network = getSimulation()->getSystemModule();
        for (cModule::SubmoduleIterator each(network); !each.end(); ++each)
            if ((*each)->getModuleType() == type)
                return;
        for (auto scalar : {".dymokitMeter.sent", ".dymokit:finished"})
            if (!config->getAsBool((network->getFullPath() + scalar).c_str(), cConfigOption::get("scalar-recording")))
                throw cRuntimeError(
                    "The ini turns off the scalars that `dymokit-meter` would record. Add "
                    "`*.dymokit**.scalar-recording = true` above its other lines on `scalar-recording`");
        type->create("dymokitMeter", network)->buildInside();
    }
};

Register_RunListener(MeterOption);

} // namespace

} // namespace dymokit
