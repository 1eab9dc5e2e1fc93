<!-- A high street, crossed by two side streets that a back road joins. -->
<nodes>
    <node id="west" x="0" y="200"/>
    <node id="church" x="300" y="200" type="traffic_light"/>
    <node id="market" x="700" y="200" type="traffic_light"/>
    <node id="east" x="1000" y="200"/>
    <node id="school" x="300" y="450"/>
    <node id="mill" x="700" y="450"/>
    <node id="bridge" x="300" y="0"/>
    <node id="station" x="700" y="0"/>
</nodes>
