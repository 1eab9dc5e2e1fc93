// SPDX-License-Identifier: MIT OR Apache-2.0
#include "Macs.h"

#include "inet/physicallayer/wireless/ieee80211/mode/Ieee80211ModeSet.h"

namespace dymokit {

namespace {

/// What 802.11 adds to a packet before it compares its length with the fragmentation threshold, at most.
const B WIFI_OVERHEAD = B(40);

/// Whether the module is of this C++ class, or of one derived from it. It goes by the name, so that dymokit links
/// whichever of its MACs INET was built with.
bool isA(cModule *module, const char *className)
{
    auto factory = cObjectFactory::find(className);
    return factory && factory->isInstance(module);
}

/// A parameter of a submodule that a user may have replaced or left out.
const cPar *findPar(cModule *module, const char *path, const char *name)
{
    auto owner = module->findModuleByPath(path);
    return owner && owner->hasPar(name) ? &owner->par(name) : nullptr;
}

/// In bits a second, or 0 under rate control.
double getDataRate(cModule *mac)
{
    auto function = mac->getSubmodule(mac->getSubmodule("hcf") ? "hcf" : "dcf");
    auto rate = function ? findPar(function, ".rateSelection", "dataFrameBitrate") : nullptr;
    if (rate && rate->doubleValue() > 0)
        return rate->doubleValue();
    if (!rate || function->getSubmodule("rateControl"))
        return 0;
    auto modes = physicallayer::Ieee80211ModeSet::getModeSet(mac->par("modeSet"));
    return bps(modes->getFastestMandatoryMode()->getDataMode()->getNetBitrate()).get();
}

/// The signal-to-noise ratio in dB at which INET's error model passes half of all frames of 576 bytes, where that is
/// more than the core expects: it gives 1 and 2 Mb/s a tenth of the gain from spreading. NaN for other rates.
double getDsssSnr(cModule *mac, double bitRate)
{
    auto model = mac->findModuleByPath("^.radio.receiver.errorModel");
    if (!model || !isA(model, "inet::physicallayer::Ieee80211NistErrorModel") || isA(model, "dymokit::StudyErrorModel"))
        return NAN;
    return bitRate == 1e6 ? 6.1 : bitRate == 2e6 ? 10.6 : NAN;
}

void describe80211(MacFacts& mac)
{
    mac.bit_rate = getDataRate(mac.module);
    mac.least_snr_db = std::fmax(mac.least_snr_db, getDsssSnr(mac.module, mac.bit_rate));
    mac.is80211 = mac.overhears = mac.takesMulticast = true;
    // Under Block Ack, INET asks for an acknowledgement only after several frames, and never gives a frame up.
    auto blockAck = findPar(mac.module, ".hcf", "isBlockAckSupported");
    mac.reports_breaks = !blockAck || !blockAck->boolValue();
    mac.break_setting = "hcf.isBlockAckSupported = false";
    if (!mac.reports_breaks) {
        mac.name = "Ieee80211Mac with Block Ack";
        mac.defect = "INET's Block Ack sorts a neighbour's broadcasts in with its unicasts, and may then lose both. "
                     "This stalls IPv6, and can hide requests. Set `hcf.isBlockAckSupported = false`";
    }
    if (auto attempts = findPar(mac.module, ".dcf.recoveryProcedure", "shortRetryLimit"))
        mac.retries = attempts->intValue() - 1;
    // With QoS, short packets are joined into an A-MSDU, which is then split anywhere.
    if (mac.module->getSubmodule("hcf"))
        mac.splitFrom = B(0);
    else if (auto most =
                 findPar(mac.module, ".dcf.originatorMacDataService.fragmentationPolicy", "fragmentationThreshold"))
        mac.splitFrom = B(most->intValue()) - WIFI_OVERHEAD;
}

} // namespace

MacFacts::MacFacts(NetworkInterface *networkInterface)
    : DymokitMac{nullptr, nullptr, 0, -1, false, false, 0, NAN, NAN}, module(networkInterface->getSubmodule("mac"))
{
    name = (module ? module : networkInterface)->getComponentType()->getName();
    takesMulticast = !networkInterface->isWireless();
    if (!module)
        return;
    if (auto weakest = findPar(networkInterface, ".radio.receiver", "sensitivity"))
        sensitivity_dbm = weakest->doubleValue();
    if (auto least = findPar(networkInterface, ".radio.receiver", "snirThreshold"))
        least_snr_db = least->doubleValue();
    auto acknowledges = [&](const char *parameter, const char *setting) {
        overhears = true;
        reports_breaks = module->par(parameter);
        break_setting = setting;
    };
    if (isA(module, "inet::ieee80211::Ieee80211Mac"))
        describe80211(*this);
    else if (isA(module, "inet::AckingMac")) {
        acknowledges("useAck", "useAck = true");
        takesMulticast = true;
        retries = 0;
    }
    else if (isA(module, "inet::CsmaCaMac")) {
        acknowledges("useAck", "useAck = true");
        retries = module->par("retryLimit");
    }
    else if (isA(module, "inet::Ieee802154Mac")) {
        acknowledges("useMACAcks", "useMACAcks = true");
        takesMulticast = true;
        retries = module->par("macMaxFrameRetries");
    }
    else if (isA(module, "inet::BMac")) {
        acknowledges("useMACAcks", "useMACAcks = true` and `maxTxAttempts = 1");
        retries = module->par("maxTxAttempts").intValue() - 1;
        if (reports_breaks && retries > 0)
            defect = "INET's BMac stops the run with an error when it sends a frame again. Set `maxTxAttempts = 1`";
        wake_up_time = toNanoseconds(module->par("slotDuration").doubleValue());
    }
    else if (isA(module, "inet::XMac"))
        wake_up_time = toNanoseconds(module->par("slotDuration").doubleValue());
    else if (isA(module, "inet::LMac"))
        wake_up_time = toNanoseconds(module->par("slotDuration").doubleValue() * module->par("numSlots").intValue());
}

bool isInfrastructure(const NetworkInterface *networkInterface)
{
    auto management = networkInterface->getSubmodule("mgmt");
    return management && !isA(management, "inet::ieee80211::Ieee80211MgmtAdhoc");
}

std::string getTechnology(const NetworkInterface *networkInterface)
{
    if (networkInterface->hasPar("opMode"))
        return "802.11" + opp_substringbefore(networkInterface->par("opMode").stdstringValue() + "(", "(");
    return networkInterface->isWireless() ? networkInterface->getModuleType()->getName() : "wired";
}

double getRange(const NetworkInterface *networkInterface)
{
    auto owner = networkInterface->findModuleByPath(RANGE_MODULE);
    return owner && owner->hasPar("communicationRange") ? owner->par("communicationRange").doubleValueInUnit("m") : 0;
}

} // namespace dymokit
