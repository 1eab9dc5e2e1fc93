// SPDX-License-Identifier: MIT OR Apache-2.0
#include "../DymokitDefs.h"
#include "inet/physicallayer/wireless/common/communicationcache/VectorCommunicationCache.h"
#include "inet/physicallayer/wireless/common/medium/RadioMedium.h"

namespace dymokit {

using namespace physicallayer;

/// While a frame is being sent, it shows the medium only the radios nearby.
class StudyRadioCache : public VectorCommunicationCache
{
  public:
    void mapRadios(std::function<void(const IRadio *)> visit) const override
    {
        if (nearby)
            std::for_each(nearby->begin(), nearby->end(), visit);
        else
            VectorCommunicationCache::mapRadios(visit);
    }

    const std::vector<const IRadio *> *nearby = nullptr;
};

Define_Module(StudyRadioCache);

/// See StudyMedium.ned.
class StudyMedium : public RadioMedium
{
  public:
    IWirelessSignal *transmitPacket(const IRadio *transmitter, Packet *packet) override
    {
        if (!takesShortcuts())
            return RadioMedium::transmitPacket(transmitter, packet);
        auto positionOf = [](const IRadio *radio) { return radio->getAntenna()->getMobility()->getCurrentPosition(); };
        // INET's own filter has the last word, so a margin does no harm.
        double reach = mediumLimitCache->getMaxInterferenceRange().get() + 1;
        auto cache = check_and_cast<StudyRadioCache *>(communicationCache);
        std::vector<const IRadio *> nearby;
        cache->mapRadios([&, here = positionOf(transmitter)](const IRadio *radio) {
            if (radio && !(positionOf(radio).sqrdist(here) > reach * reach))
                nearby.push_back(radio);
        });
        cache->nearby = &nearby;
        auto signal = RadioMedium::transmitPacket(transmitter, packet);
        cache->nearby = nullptr;
        return signal;
    }

  protected:
    void addTransmission(const IRadio *transmitter, const ITransmission *frame) override
    {
        Enter_Method_Silent();
        RadioMedium::addTransmission(transmitter, frame);
        if (!takesShortcuts())
            return;
        auto& cache = *communicationCache;
        simtime_t latest = cache.getCachedInterferenceEndTime(frame);
        // The margin lets the last receiver finish first.
        simtime_t end = latest - mediumLimitCache->getMaxTransmissionDuration() + SimTime(1, SIMTIME_US);
        simtime_t needed = end;
        inTheAir.erase(inTheAir.begin(), inTheAir.upper_bound(simTime()));
        for (auto [otherEnd, other] : inTheAir) {
            cache.setCachedInterferenceEndTime(other, std::max(end, cache.getCachedInterferenceEndTime(other)));
            needed = std::max(needed, otherEnd);
        }
        inTheAir.emplace(end, frame);
        cache.setCachedInterferenceEndTime(frame, needed);
        if (removeNonInterferingTransmissionsTimer->getArrivalTime() == latest)
            rescheduleAt(needed, removeNonInterferingTransmissionsTimer);
    }

  private:
    /// With INET's other filters a radio picks up signals later, and needs their arrivals wherever it is.
    bool takesShortcuts() const
    {
        return rangeFilter == RANGE_FILTER_INTERFERENCE_RANGE && !radioModeFilter && !listeningFilter &&
               !macAddressFilter;
    }

    /// The frames that may still be arriving somewhere, by the time at which they have ended everywhere.
    std::multimap<simtime_t, const ITransmission *> inTheAir;
};

Define_Module(StudyMedium);

} // namespace dymokit
