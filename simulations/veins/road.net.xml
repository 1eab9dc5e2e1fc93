<!-- A straight road of 4 km, with two lanes. -->
<net version="1.9">
    <location netOffset="0,0" convBoundary="0,0,4000,10" origBoundary="0,0,4000,10" projParameter="!"/>
    <edge id="road" from="west" to="east">
        <lane id="road_0" index="0" speed="33" length="4000" shape="0,2 4000,2"/>
        <lane id="road_1" index="1" speed="33" length="4000" shape="0,5 4000,5"/>
    </edge>
    <junction id="west" type="dead_end" x="0" y="7" incLanes="" intLanes=""/>
    <junction id="east" type="dead_end" x="4000" y="7" incLanes="road_0 road_1" intLanes=""/>
</net>
