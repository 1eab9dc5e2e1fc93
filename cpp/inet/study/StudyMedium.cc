// SPDX-License-Identifier: MIT OR Apache-2.0
#include "../DymokitDefs.h"
#include "inet/physicallayer/wireless/common/base/packetlevel/FlatReceiverBase.h"
#include "inet/physicallayer/wireless/common/communicationcache/VectorCommunicationCache.h"
#include "inet/physicallayer/wireless/common/medium/RadioMedium.h"
#include "inet/physicallayer/wireless/common/radio/packetlevel/BandListening.h"
#include "inet/physicallayer/wireless/common/radio/packetlevel/ListeningDecision.h"

#include <unordered_set>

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

    const IListeningDecision *computeListeningDecision(const IRadio *radio, const IListening *listening) const override
    {
        auto receiver = dynamic_cast<const FlatReceiverBase *>(radio->getReceiver());
        if (!takesShortcuts() || !receiver)
            return RadioMedium::computeListeningDecision(radio, listening);
        std::unique_ptr<const std::vector<const IReception *>> frames(computeInterferingReceptions(listening));
        if (frames->empty() && idleWithoutFrames.count(radio->getId()))
            return new ListeningDecision(listening, false);
        for (auto frame : *frames) {
            if (isSensedAlone(frame, listening, receiver->getEnergyDetection()))
                return new ListeningDecision(listening, true);
        }
        auto decision = RadioMedium::computeListeningDecision(radio, listening);
        if (frames->empty() && !decision->isListeningPossible())
            idleWithoutFrames.insert(radio->getId());
        return decision;
    }

  private:
    /// Whether this frame makes the channel busy, whatever the noise and other frames add to it.
    static bool isSensedAlone(const IReception *frame, const IListening *listening, W threshold)
    {
        auto signal = dynamic_cast<const NarrowbandSignal *>(frame->getAnalogModel());
        auto band = dynamic_cast<const BandListening *>(listening);
        simtime_t start = listening->getStartTime(), end = listening->getEndTime();
        return signal && band && frame->getStartTime() <= start && frame->getEndTime() >= end &&
               signal->getCenterFrequency() == band->getCenterFrequency() &&
               signal->getBandwidth() <= band->getBandwidth() && signal->computeMinPower(start, end) > threshold;
    }

    /// With INET's other filters a radio picks up signals later, and needs their arrivals wherever it is.
    bool takesShortcuts() const
    {
        return rangeFilter == RANGE_FILTER_INTERFERENCE_RANGE && !radioModeFilter && !listeningFilter &&
               !macAddressFilter;
    }

    /// The frames that may still be arriving somewhere, by the time at which they have ended everywhere.
    std::multimap<simtime_t, const ITransmission *> inTheAir;
    /// The radios that INET has found not to sense the background noise, which is constant.
    mutable std::unordered_set<int> idleWithoutFrames;
};

Define_Module(StudyMedium);

} // namespace dymokit
