<config>
  <local node="host[0]"><interface name="wlan0" AdvSendAdvertisements="off"><inetAddr tentative="off">fd00::1</inetAddr></interface></local>
  <local node="host[1]"><interface name="wlan0" AdvSendAdvertisements="off"><inetAddr tentative="off">fd00::2</inetAddr></interface></local>
  <local node="host[2]"><interface name="wlan0" AdvSendAdvertisements="off"><inetAddr tentative="off">fd00::3</inetAddr></interface></local>
  <local node="host[3]"><interface name="wlan0" AdvSendAdvertisements="off"><inetAddr tentative="off">fd00::4</inetAddr></interface></local>
</config>
