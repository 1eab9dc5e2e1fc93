// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef DYMOKIT_LIFECYCLE_H
#define DYMOKIT_LIFECYCLE_H

#include "../DymokitDefs.h"

namespace dymokit {

/// It is never deleted, as the simulator may still hold it when this library's statics go.
template <typename T>
T *getLasting()
{
    static T *volatile object = new T;
    return object;
}

/// Has an object of this class told of each stage of each run, once the plugin is loaded.
#define Register_RunListener(CLASS) EXECUTE_ON_STARTUP(getEnvir()->addLifecycleListener(getLasting<CLASS>()))

/// From now on, the modules of the C++ class with this name are made of the class `Module`.
template <typename Module>
void replaceClass(const char *name)
{
    // Of two entries with one name, the later counts.
    auto create = []() -> cObject * { return static_cast<cModule *>(new Module); };
    auto cast = [](cObject *object) -> void * { return dynamic_cast<Module *>(object); };
    omnetpp::internal::classes.getInstance()->add(new cObjectFactory(name, create, cast, "module"));
}

/// By name, as its header can be included only once in a library.
inline bool isDispatcher(const cComponent *component)
{
    return !strcmp(component->getClassName(), "inet::MessageDispatcher");
}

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
