// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef DYMOKIT_CHECKER_H
#define DYMOKIT_CHECKER_H

#include "ns3/integer.h"
#include "ns3/uinteger.h"

namespace ns3
{

/// The checker of an IntegerValue that takes a UintegerValue too, as ns-3's AODV has those.
class DymokitWholeChecker : public AttributeChecker
{
  public:
    bool Check(const AttributeValue& value) const override
    {
        return m_signed->Check(value) || dynamic_cast<const UintegerValue*>(&value);
    }

    std::string GetValueTypeName() const override
    {
        return m_signed->GetValueTypeName();
    }

    bool HasUnderlyingTypeInformation() const override
    {
        return true;
    }

    std::string GetUnderlyingTypeInformation() const override
    {
        return m_signed->GetUnderlyingTypeInformation();
    }

    Ptr<AttributeValue> Create() const override
    {
        return m_signed->Create();
    }

    bool Copy(const AttributeValue& source, AttributeValue& destination) const override
    {
        return m_signed->Copy(source, destination);
    }

  private:
    Ptr<const AttributeChecker> m_signed{MakeIntegerChecker<int64_t>()};
};

} // namespace ns3

#endif
