<!-- Car 2 joins the two halves of the convoy at first, and pulls away. Car 3 comes from behind to take its place. -->
<routes>
    <vType id="steady" maxSpeed="20" speedDev="0"/>
    <vType id="fast" maxSpeed="28" speedDev="0"/>
    <vType id="brisk" maxSpeed="26" speedDev="0"/>
    <route id="along" edges="road"/>
    <vehicle id="0" type="steady" route="along" depart="0" departSpeed="max" departPos="1000"/>
    <vehicle id="1" type="steady" route="along" depart="0" departSpeed="max" departPos="750"/>
    <vehicle id="2" type="fast" route="along" depart="0" departSpeed="max" departPos="450" departLane="1"/>
    <vehicle id="3" type="brisk" route="along" depart="0" departSpeed="max" departPos="200" departLane="1"/>
    <vehicle id="4" type="steady" route="along" depart="0" departSpeed="max" departPos="300"/>
    <vehicle id="5" type="steady" route="along" depart="0" departSpeed="max" departPos="50"/>
</routes>
