# Joins this network namespace to a second one by a cable, starts a DHCP server and a switch's LLDP agent at the far end, and runs
# the arguments. To be run under `unshare`, whose end takes everything with it.
set -euo pipefail
mount -t sysfs sysfs /sys
mount -t tmpfs tmpfs /run
mkdir -p /run/lldpd
ip link set lo up
ip netns add switch
ip link add name desk type veth peer name port netns switch
ip address add 192.0.2.2/24 dev desk
ip link set desk up
ip -n switch address add 192.0.2.1/24 dev port
ip -n switch link set port up

# 30 Church, floor 7; and the example of RFC 6225, appendix C, with a smaller uncertainty.
ip netns exec switch dnsmasq --conf-file=/dev/null --port=0 --interface=port --dhcp-range=192.0.2.100,192.0.2.200 --leasefile-ro \
  --dhcp-option=99,02:55:53:13:02:33:30:22:06:43:68:75:72:63:68:1b:01:37 \
  --dhcp-option=144,5b:bc:49:36:0d:59:2e:6e:2e:c3:13:c0:00:21:b3:41

cat >/run/switch.conf <<END
configure med location address country US city Rochester street Main number 5 floor 3
configure med location coordinate latitude 43.1566N longitude 77.6088W altitude 150 m datum WGS84
END
ip netns exec switch lldpd -M 4 -I port -u /run/switch.socket -O /run/switch.conf
until lldpcli -u /run/switch.socket show interfaces details 2>/dev/null | grep -q Latitude; do sleep 0.1; done
"$@"
