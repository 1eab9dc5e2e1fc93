// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef DYMOKIT_STUDY_H
#define DYMOKIT_STUDY_H

#include "VisualizedNetwork.h"

namespace dymokit {

/// See Study.ned. While it is built, it gives its parts the parameters that follow from its own.
class Study : public VisualizedNetwork, public cListener
{
  public:
    /// The value that follows for a parameter or a `typename`, or null. `path` starts at `module`.
    const cValue *findValue(cModule *module, const std::string& path, const std::string& name) const;

  protected:
    void doBuildInside() override;
    int numInitStages() const override { return NUM_INIT_STAGES; }
    void initialize(int stage) override;
    void receiveSignal(cComponent *, simsignal_t, cObject *object, cObject *) override;

  private:
    /// Lines like an ini's, by the last names of their keys. The keys start at some module.
    struct Lines : std::unordered_map<std::string, std::vector<std::pair<std::unique_ptr<cPatternMatcher>, cValue>>> {
        void add(const std::string& key, const cValue& value);
    };

    void readRadios();
    std::vector<int> getMedia(int node) const;
    void describeNode(cModule *node);

    /// The lines that start at each module.
    std::unordered_map<cModule *, std::shared_ptr<Lines>> scopes;
    std::vector<std::shared_ptr<Lines>> mediumLines, interfaceLines;
    std::vector<std::string> radioNames;
};

} // namespace dymokit

#endif
