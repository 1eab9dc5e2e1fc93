// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef DYMOKIT_VISUALIZEDNETWORK_H
#define DYMOKIT_VISUALIZEDNETWORK_H

#include "../DymokitDefs.h"

namespace dymokit {

/// A network that has a submodule `visualizer` if the ini names its type. NED could declare that only by importing from
/// INET's visualizers, which not every INET is built with.
class VisualizedNetwork : public cModule
{
  protected:
    void doBuildInside() override
    {
        cModule::doBuildInside();
        auto path = getFullPath() + ".visualizer";
        auto type = getEnvir()->getConfig()->getAsString(path.c_str(), cConfigOption::get("typename"));
        if (type.empty())
            return;
        // As in NED, the package may be left out.
        auto types = omnetpp::internal::componentTypes.getInstance();
        if (auto found = types->find(type.c_str()))
            type = found->getFullName();
        cModule *visualizer = cModuleType::get(type.c_str())->create("visualizer", this);
        visualizer->buildInside();
        visualizer->getDisplayString().updateWith("p=40,40;is=s");
    }
};

} // namespace dymokit

#endif
