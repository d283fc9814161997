// Each host of an ns-3 star of 1 Gbit/s, 50 us links streams UDP to the next, at 500 Mbit/s.
//
//   ns3_udp HOSTS FRAMES_PER_HOST
//
// It prints the frames delivered and the time of the last.

#include <ns3/core-module.h>
#include <ns3/internet-module.h>
#include <ns3/network-module.h>
#include <ns3/point-to-point-module.h>
#include <ns3/version-defines.h>

#include <cstdio>
#include <cstdlib>

using namespace ns3;

constexpr uint16_t kPort    = 5000;
constexpr uint32_t kPayload = 1500 - 20 - 8; // less the IP and UDP headers

static long delivered;

static void Send(Ptr<Socket> socket, Time gap, int left)
{
  socket->Send(Create<Packet>(kPayload));
  if (left > 1)
    Simulator::Schedule(gap, &Send, socket, gap, left - 1);
}

static void Receive(Ptr<Socket> socket)
{
  while (socket->Recv())
    delivered++;
}

// Wires each host to a new router, and returns the hosts' addresses.
static std::vector<Ipv4Address> BuildStar(const NodeContainer& hosts)
{
  Ptr<Node> router = CreateObject<Node>();
  InternetStackHelper stack;
  stack.SetIpv6StackInstall(false);
  stack.SetRoutingHelper(Ipv4StaticRoutingHelper());
  stack.Install(NodeContainer(NodeContainer(router), hosts));

  PointToPointHelper wire;
  wire.SetDeviceAttribute("DataRate", StringValue("1Gbps"));
  wire.SetChannelAttribute("Delay", StringValue("50us"));
  wire.SetQueue("ns3::DropTailQueue", "MaxSize", StringValue("1000p"));
  wire.DisableFlowControl(); // which also leaves out the default queue discipline

  Ipv4AddressHelper subnets("10.0.0.0", "255.255.255.252");
  std::vector<Ipv4Address> addresses;
  for (uint32_t i = 0; i < hosts.GetN(); i++) {
    Ipv4InterfaceContainer ends = subnets.Assign(wire.Install(hosts.Get(i), router));
    subnets.NewNetwork();
    addresses.push_back(ends.GetAddress(0));
    Ipv4StaticRoutingHelper().GetStaticRouting(hosts.Get(i)->GetObject<Ipv4>())->SetDefaultRoute(ends.GetAddress(1), 1);
  }
  return addresses;
}

int main(int argc, char** argv)
{
  if (argc == 2 && std::string(argv[1]) == "--version")
    return std::printf("ns-%d.%d\n", NS3_VERSION_MAJOR, NS3_VERSION_MINOR) < 0;
  if (argc != 3) {
    std::fputs("usage: ns3_udp HOSTS FRAMES_PER_HOST\n", stderr);
    return 2;
  }
  const uint32_t count = std::atoi(argv[1]);
  NodeContainer hosts(count);
  std::vector<Ipv4Address> addresses = BuildStar(hosts);
  const Time gap = Seconds(kPayload * 8 / 500e6);
  for (uint32_t i = 0; i < count; i++) {
    Ptr<Socket> socket = Socket::CreateSocket(hosts.Get(i), UdpSocketFactory::GetTypeId());
    socket->Bind(InetSocketAddress(Ipv4Address::GetAny(), kPort));
    socket->Connect(InetSocketAddress(addresses[(i + 1) % count], kPort));
    socket->SetRecvCallback(MakeCallback(&Receive));
    Simulator::ScheduleWithContext(hosts.Get(i)->GetId(), Seconds(0), &Send, socket, gap, std::atoi(argv[2]));
  }
  Simulator::Run();
  std::printf("%ld %.9f\n", delivered, Simulator::Now().GetSeconds());
  std::fflush(stdout);
  std::_Exit(0); // ns-3 is not charged for tearing the network down
}
