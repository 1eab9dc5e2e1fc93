// Stops a plugin that was built for one INET from running with another.
// SPDX-License-Identifier: MIT OR Apache-2.0
#include "DymokitDefs.h"

#include <dlfcn.h>
#include <fstream>

namespace dymokit {

namespace {

std::string format(int version, int patchLevel)
{
    return opp_stringf("%d.%d.%d", version >> 8, version & 0xff, patchLevel);
}

/// INET's library does not know its version, but lies in the folder of its sources. Empty if those are not there.
std::string readVersionBeside(const std::string& library)
{
    std::ifstream header(opp_substringbeforelast(library, "/") + "/inet/common/INETDefs.h");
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
    Dl_info library;
    auto loaded = dladdr(&Protocol::ipv4, &library) ? readVersionBeside(library.dli_fname) : "";
    if (!loaded.empty() && loaded != built)
        throw cRuntimeError("dymokit was built for INET %s, and this run has loaded INET %s from %s. Run `make` in "
                            "dymokit's folder, from a shell that has sourced the setenv of that INET",
                            built.c_str(), loaded.c_str(), library.dli_fname);
    if (INET_VERSION > DYMOKIT_NEWEST_INET)
        std::cerr << "dymokit: warning: INET " << built << " is newer than any that dymokit was tested with. Run "
                  << "dymokit's tests on it before you trust a result" << endl;
}

EXECUTE_ON_STARTUP(checkVersion());

} // namespace

} // namespace dymokit
