// The INET that a run has loaded: it must be the one that the plugin was built for, and its NED files and icons are
// found. SPDX-License-Identifier: MIT OR Apache-2.0
#include "run/Lifecycle.h"

#include <dlfcn.h>
#include <fstream>

namespace dymokit {

namespace {

std::string format(int version, int patchLevel)
{
    return opp_stringf("%d.%d.%d", version >> 8, version & 0xff, patchLevel);
}

/// The folder of INET's library, which has its sources too.
std::string findFolder()
{
    Dl_info library;
    return dladdr(&Protocol::ipv4, &library) ? opp_substringbeforelast(library.dli_fname, "/") : "";
}

/// The library does not know its version. Empty if the sources are not there.
std::string readVersion(const std::string& folder)
{
    std::ifstream header(folder + "/inet/common/INETDefs.h");
    unsigned version = 0, patchLevel = 0;
    for (std::string line; std::getline(header, line);) {
        sscanf(line.c_str(), "#define INET_VERSION %x", &version);
        sscanf(line.c_str(), "#define INET_PATCH_LEVEL %x", &patchLevel);
    }
    return version ? format(version, patchLevel) : "";
}

void checkVersion()
{
    auto built = format(INET_VERSION, INET_PATCH_LEVEL);
    auto loaded = readVersion(findFolder());
    if (!loaded.empty() && loaded != built)
        throw cRuntimeError("dymokit was built for INET %s, and this run has loaded INET %s from %s. Run `make` in "
                            "dymokit's folder, from a shell that has sourced the setenv of that INET",
                            built.c_str(), loaded.c_str(), findFolder().c_str());
    if (INET_VERSION > DYMOKIT_NEWEST_INET)
        std::cerr << "dymokit: warning: INET " << built << " is newer than any that dymokit was tested with. Run "
                  << "dymokit's tests on it before you trust a result" << endl;
}

/// So that an ini need not name a folder of this machine. OMNeT++ reads a NED file once, however often it is named.
void addNedFolder()
{
    if (!readVersion(findFolder()).empty())
        setenv("OMNETPP_NED_PATH", (findFolder() + ";" + opp_nulltoempty(getenv("OMNETPP_NED_PATH"))).c_str(), true);
}

class IconFolder : public cISimulationLifecycleListener
{
    void lifecycleEvent(SimulationLifecycleEventType event, cObject *) override
    {
        if (event == LF_ON_STARTUP)
            getEnvir()->appendToImagePath((findFolder() + "/../images").c_str());
    }
};

EXECUTE_ON_STARTUP(checkVersion(); addNedFolder());
Register_RunListener(IconFolder);

} // namespace

} // namespace dymokit
