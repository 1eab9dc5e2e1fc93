<edges>
    <edge id="west-church" from="west" to="church" speed="13.9"/>
    <edge id="church-west" from="church" to="west" speed="13.9"/>
    <edge id="church-market" from="church" to="market" speed="13.9"/>
    <edge id="market-church" from="market" to="church" speed="13.9"/>
    <edge id="market-east" from="market" to="east" speed="13.9"/>
    <edge id="east-market" from="east" to="market" speed="13.9"/>
    <edge id="bridge-church" from="bridge" to="church" speed="13.9"/>
    <edge id="church-bridge" from="church" to="bridge" speed="13.9"/>
    <edge id="church-school" from="church" to="school" speed="13.9"/>
    <edge id="school-church" from="school" to="church" speed="13.9"/>
    <edge id="school-mill" from="school" to="mill" speed="13.9"/>
    <edge id="mill-school" from="mill" to="school" speed="13.9"/>
    <edge id="mill-market" from="mill" to="market" speed="13.9"/>
    <edge id="market-mill" from="market" to="mill" speed="13.9"/>
    <edge id="market-station" from="market" to="station" speed="13.9"/>
    <edge id="station-market" from="station" to="market" speed="13.9"/>
</edges>
