// SPDX-License-Identifier: MIT OR Apache-2.0
#include "Study.h"

#include "../run/Protocols.h"
#include "dymokit_lab.hpp"
#include "inet/linklayer/ieee80211/mac/rateselection/RateSelection.h"

namespace dymokit {

Define_Module(VisualizedNetwork);
Define_Module(Study);

namespace {

const std::vector<cValue>& getList(const cValue& value)
{
    return check_and_cast<cValueArray *>(value.objectValue())->getArray();
}

const std::map<std::string, cValue>& getTable(const cValue& value)
{
    return check_and_cast<cValueMap *>(value.objectValue())->getFields();
}

/// A node's entry in a list, which may stop before the last node.
const cValue *findEntry(const cModule *study, const char *list, int node)
{
    const auto& entries = check_and_cast<cValueArray *>(study->par(list).objectValue())->getArray();
    return size_t(node) < entries.size() ? &entries[node] : nullptr;
}

/// As dymokit_inet_radio reads a value.
std::string inBaseUnit(const cValue& value)
{
    if (value.getType() == cValue::STRING)
        return value.stdstringValue();
    if (value.getType() == cValue::BOOL)
        return value.boolValue() ? "1" : "0";
    std::string given = opp_nulltoempty(value.getUnit());
    static const std::map<std::string, const char *> units = {
        {"kbps", "bps"}, {"Mbps", "bps"}, {"km", "m"}, {"mW", "dBm"}, {"W", "dBm"}};
    const char *unit = units.count(given) ? units.at(given) : given.c_str();
    return opp_stringf("%.17g%s", value.doubleValueInUnit(given.empty() ? nullptr : unit), unit);
}

cValue studyTypename(cComponent *component, cValue arguments[], int)
{
    auto study = dynamic_cast<Study *>(getSimulation()->getSystemModule());
    auto module = check_and_cast<cModule *>(component);
    auto value = study ? study->findValue(module, arguments[0].stdstringValue() + ".", "typename") : nullptr;
    return value ? *value : arguments[1];
}

Define_NED_Function(studyTypename, "string studyTypename(string submodule, string otherwise)");

cValue notListed(cComponent *, cValue arguments[], int)
{
    throw cRuntimeError("This line of the ini has no branch for %s = %s. Add one, or change the scenario and export it "
                        "again",
                        arguments[0].stringValue(), arguments[1].str().c_str());
}

Define_NED_Function(notListed, "any notListed(string variable, any value)");

/// INET reads `controlFrameBitrate`, but sends each RTS at its fastest mandatory rate, which may not reach as far as
/// the data. NED offers no way to replace the module.
struct RtsRate : ieee80211::RateSelection {
    static void mendWithin(cModule *parent)
    {
        auto selection = dynamic_cast<RateSelection *>(parent);
        if (auto wanted = selection ? selection->*&RtsRate::controlFrameMode : nullptr)
            selection->*& RtsRate::fastestMandatoryMode = wanted;
        for (SubmoduleIterator each(parent); !each.end(); ++each)
            mendWithin(*each);
    }
};

} // namespace

void Study::initialize(int stage)
{
    if (stage == INITSTAGE_LAST)
        RtsRate::mendWithin(this);
}

void Study::Lines::add(const std::string& key, const cValue& value)
{
    (*this)[opp_substringafterlast("." + key, ".")].emplace_back(
        std::make_unique<cPatternMatcher>(key.c_str(), true, true, true), value);
}

const cValue *Study::findValue(cModule *module, const std::string& path, const std::string& name) const
{
    // The outermost line counts.
    const cValue *value = nullptr;
    for (cModule *start = module; start; start = start->getParentModule()) {
        auto scope = scopes.find(start);
        if (scope == scopes.end() || !scope->second->count(name))
            continue;
        auto fullKey = (module->getFullPath() + "." + path + name).substr(start->getFullPath().size() + 1);
        for (const auto& [key, given] : scope->second->at(name))
            if (key->matches(fullKey.c_str()))
                value = &given;
    }
    return value;
}

void Study::doBuildInside()
{
    scopes[this] = std::make_shared<Lines>();
    for (const auto& [key, value] : getTable(par("lines").getValue()))
        scopes[this]->add(key, value);
    readRadios();
    subscribe(POST_MODEL_CHANGE, this);
    VisualizedNetwork::doBuildInside();
    unsubscribe(POST_MODEL_CHANGE, this);
    scopes.clear();
}

void Study::readRadios()
{
    for (const auto& radio : getList(par("radios").getValue())) {
        auto fields = getTable(radio);
        radioNames.push_back(fields.count("name") ? fields.extract("name").mapped().stdstringValue() : "");
        std::string words, lines;
        for (const auto& [key, value] : fields)
            words += key + "=" + inBaseUnit(value) + " ";
        try {
            lines = text(dymokit_inet_radio, words.c_str(), par("rangeFilter").boolValue());
        }
        catch (const std::exception& error) {
            throw cRuntimeError("In `radios`, the radio \"%s\": %s", radioNames.back().c_str(), error.what());
        }
        auto medium = mediumLines.emplace_back(std::make_shared<Lines>());
        auto networkInterface = interfaceLines.emplace_back(std::make_shared<Lines>());
        networkInterface->add("radio.radioMediumModule", opp_stringf("medium[%zu]", mediumLines.size() - 1));
        for (const auto& line : cStringTokenizer(lines.c_str(), "\n").asVector()) {
            auto key = opp_substringbefore(opp_substringafter(line, "."), "=");
            cDynamicExpression value;
            value.parse(opp_substringafter(line, "=").c_str());
            (opp_stringbeginswith(line.c_str(), "medium.") ? medium : networkInterface)->add(key, value.evaluate());
        }
    }
}

std::vector<int> Study::getMedia(int node) const
{
    std::vector<int> media;
    auto entry = findEntry(this, "nodeRadios", node);
    for (const auto& name : entry ? cStringTokenizer(entry->stringValue()).asVector() : radioNames) {
        media.push_back(std::find(radioNames.begin(), radioNames.end(), name) - radioNames.begin());
        if (size_t(media.back()) == radioNames.size())
            throw cRuntimeError("`nodeRadios` names \"%s\", and `radios` has only %s", name.c_str(),
                                opp_join(radioNames, ", ").c_str());
    }
    return media;
}

void Study::describeNode(cModule *node)
{
    Lines& lines = *(scopes[node] = std::make_shared<Lines>());
    int index = node->getIndex();
    if (auto place = findEntry(this, "places", index); place && !getList(*place).empty()) {
        if (getList(*place).size() != 2)
            throw cRuntimeError("Each of the `places` is like [100, 50], and one is %s", place->str().c_str());
        for (int axis : {0, 1})
            lines.add(axis ? "mobility.initialY" : "mobility.initialX",
                      cValue(getList(*place)[axis].doubleValue(), "m"));
    }
    if (std::string model = par("movement"); !model.empty())
        lines.add("mobility.model", model);
    if (!radioNames.empty()) {
        lines.add("numWlanInterfaces", intval_t(getMedia(index).size()));
        if (double limit = getEnvir()->getConfig()->getAsDouble(cConfigOption::get("sim-time-limit"), 0); limit > 0)
            lines.add("mobility.duration", cValue(limit, "s"));
    }
    std::string protocol = par("protocol");
    if (protocol.empty() || protocol == "oracle")
        return;
    auto routing = getRoutingType(protocol);
    lines.add(routing.slot + std::string(".typename"), routing.type);
    lines.add("routing.protocol", protocol);
    // INET can tell `selfwd` the range of a disk, but not that of a radio with path loss.
    double range = 0;
    for (const auto& medium : mediumLines)
        if (medium->count("range"))
            range = std::max(range, medium->at("range")[0].second.doubleValueInUnit("m"));
    if (range > 0 && protocol.find("selfwd") != std::string::npos)
        lines.add("routing.selfwdRange", cValue(range, "m"));
}

// A module has been made, and has not yet read its parameters.
void Study::receiveSignal(cComponent *, simsignal_t, cObject *object, cObject *)
{
    auto addition = dynamic_cast<cPostModuleAddNotification *>(object);
    if (!addition)
        return;
    cModule *module = addition->module, *parent = module->getParentModule();
    // Not when the node itself is added, as OMNeT++ sets its `display-name` after that.
    if (parent && parent->getParentModule() == this && parent->isName("node") && !parent->getDisplayName())
        if (auto name = findEntry(this, "names", parent->getIndex()))
            parent->setDisplayName(name->stringValue());
    if (parent == this && module->isName("node"))
        describeNode(module);
    else if (parent == this && module->isName("medium") && size_t(module->getIndex()) < mediumLines.size())
        scopes[module] = mediumLines[module->getIndex()];
    else if (module->isName("wlan") && !radioNames.empty())
        scopes[module] = interfaceLines[getMedia(parent->getIndex()).at(module->getIndex())];
    for (int i = 0; i < module->getNumParams(); i++) {
        cPar& parameter = module->par(i);
        auto value = parameter.isSet() ? nullptr : findValue(module, "", parameter.getName());
        if (value &&
            !getEnvir()->getConfigEx()->getParameterValue(module->getFullPath().c_str(), parameter.getName(), true)) {
            parameter.setValue(*value);
            // It is no longer the default that a NED file gave.
            parameter.impl()->clearSourceLocation();
        }
    }
}

} // namespace dymokit
