<routes>
    <flow id="eastbound" from="west-church" to="market-east" begin="0" end="150" period="8"/>
    <flow id="westbound" from="east-market" to="church-west" begin="0" end="150" period="8"/>
    <flow id="school_run" from="bridge-church" to="school-mill" begin="0" end="150" period="15"/>
    <flow id="commuter" from="station-market" to="mill-school" begin="0" end="150" period="15"/>
</routes>
