<!-- In order of time, as INET 4.7 requires. -->
<scenario>
  <create-module t="1" type="inet.node.inet.ManetRouter" submodule="car1" parent="."/>
  <create-module t="2" type="inet.node.inet.ManetRouter" submodule="car2" parent="."/>
  <create-module t="3" type="inet.node.inet.ManetRouter" submodule="car3" parent="."/>
  <create-module t="4" type="inet.node.inet.ManetRouter" submodule="car4" parent="."/>
  <create-module t="5" type="inet.node.inet.ManetRouter" submodule="car5" parent="."/>
  <create-module t="6" type="inet.node.inet.ManetRouter" submodule="car6" parent="."/>
  <create-module t="7" type="inet.node.inet.ManetRouter" submodule="car7" parent="."/>
  <create-module t="8" type="inet.node.inet.ManetRouter" submodule="car8" parent="."/>
  <create-module t="9" type="inet.node.inet.ManetRouter" submodule="car9" parent="."/>
  <create-module t="10" type="inet.node.inet.ManetRouter" submodule="car10" parent="."/>
  <delete-module t="11" module="car1"/>
  <create-module t="11" type="inet.node.inet.ManetRouter" submodule="car11" parent="."/>
  <delete-module t="12" module="car2"/>
  <create-module t="12" type="inet.node.inet.ManetRouter" submodule="car12" parent="."/>
  <delete-module t="13" module="car3"/>
  <create-module t="13" type="inet.node.inet.ManetRouter" submodule="car13" parent="."/>
  <delete-module t="14" module="car4"/>
  <create-module t="14" type="inet.node.inet.ManetRouter" submodule="car14" parent="."/>
  <delete-module t="15" module="car5"/>
  <create-module t="15" type="inet.node.inet.ManetRouter" submodule="car15" parent="."/>
  <delete-module t="16" module="car6"/>
  <delete-module t="17" module="car7"/>
  <delete-module t="18" module="car8"/>
  <delete-module t="19" module="car9"/>
  <delete-module t="20" module="car10"/>
  <delete-module t="21" module="car11"/>
  <delete-module t="22" module="car12"/>
  <delete-module t="23" module="car13"/>
  <delete-module t="24" module="car14"/>
  <delete-module t="25" module="car15"/>
</scenario>
