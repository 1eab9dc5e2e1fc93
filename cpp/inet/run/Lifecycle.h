// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef DYMOKIT_LIFECYCLE_H
#define DYMOKIT_LIFECYCLE_H

#include "../DymokitDefs.h"

namespace dymokit {

/// Has an object of this class told of each stage of each run, once the plugin is loaded. It is never deleted, as the
/// simulator may still hold it when this library's statics go.
#define Register_RunListener(CLASS) EXECUTE_ON_STARTUP(getEnvir()->addLifecycleListener(new CLASS))

/// Calls `visit` for each network node in or below `module`.
template <typename Visit>
void forEachNode(cModule *module, const Visit& visit)
{
    if (module->getProperties()->getAsBool("networkNode"))
        return visit(module);
    for (cModule::SubmoduleIterator each(module); !each.end(); ++each)
        forEachNode(*each, visit);
}

} // namespace dymokit

#endif
