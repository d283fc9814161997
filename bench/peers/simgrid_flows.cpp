// The finish times of a list of flows under plain max-min sharing, by SimGrid.
//
//   simgrid_flows FLOWS.csv HOSTS HOSTS_PER_RACK HOST_BPS UPLINK_BPS [--cfg=...]
//
// It reads id,start_s,src,dst,bytes in order of start, and prints id,finish_s. Links are full
// duplex and have no delay. With 0 hosts per rack, all hosts are on one switch.
// A timer starts each flow and a signal reports its end, so SimGrid pays for no actors.

#include <simgrid/kernel/Timer.hpp>
#include <simgrid/s4u.hpp>
#include <simgrid/version.h>

#include <cstdio>
#include <cstdlib>
#include <string>
#include <vector>

namespace sg = simgrid::s4u;
using simgrid::kernel::routing::NetPoint;
using simgrid::kernel::timer::Timer;

struct Flow {
  long id, bytes;
  int src, dst;
  double start, finish = -1;
  sg::CommPtr comm; // held while the flow is in flight
};

[[noreturn]] static void die(const char* why)
{
  std::fprintf(stderr, "simgrid_flows: %s\n", why);
  std::exit(2);
}

static std::vector<Flow> read_flows(const char* path, int hosts)
{
  FILE* in = std::fopen(path, "r");
  char line[256];
  if (!in || !std::fgets(line, sizeof line, in)) // the header
    die("cannot read the flows");
  std::vector<Flow> flows;
  for (Flow f; std::fgets(line, sizeof line, in); flows.push_back(f))
    if (std::sscanf(line, "%ld,%lf,%d,%d,%ld", &f.id, &f.start, &f.src, &f.dst, &f.bytes) != 5 ||
        std::min(f.src, f.dst) < 0 || std::max(f.src, f.dst) >= hosts || (!flows.empty() && f.start < flows.back().start))
      die("a flow is malformed or out of order");
  std::fclose(in);
  return flows;
}

// Joins a host, or a rack by its gateway, to the centre of a star.
static void attach(sg::NetZone* star, NetPoint* point, NetPoint* gateway, const std::string& name, double bps)
{
  const sg::Link* link = star->create_split_duplex_link(name + "-link", bps / 8)->seal();
  star->add_route(point, nullptr, gateway, nullptr, {{link, sg::LinkInRoute::Direction::UP}}, true);
}

static std::vector<sg::Host*> build_network(int count, int per_rack, double host_bps, double uplink_bps)
{
  std::vector<sg::Host*> hosts;
  auto add_hosts = [&](sg::NetZone* star, int n) {
    for (; n > 0; n--) {
      std::string name = "h" + std::to_string(hosts.size());
      hosts.push_back(star->create_host(name, 1e9)->seal());
      attach(star, hosts.back()->get_netpoint(), nullptr, name, host_bps);
    }
  };
  sg::NetZone* core = sg::create_star_zone("core");
  if (per_rack == 0)
    add_hosts(core, count);
  else
    for (int first = 0; first < count; first += per_rack) {
      std::string name  = "rack" + std::to_string(first / per_rack);
      sg::NetZone* rack = sg::create_star_zone(name)->set_parent(core);
      add_hosts(rack, std::min(per_rack, count - first));
      NetPoint* gateway = rack->create_router(name + "-switch");
      rack->seal();
      attach(core, rack->get_netpoint(), gateway, name, uplink_bps);
    }
  core->seal();
  return hosts;
}

int main(int argc, char** argv)
{
  if (argc == 2 && std::string(argv[1]) == "--version")
    return std::printf("SimGrid %d.%d\n", SIMGRID_VERSION_MAJOR, SIMGRID_VERSION_MINOR) < 0;
  xbt_log_control_set("xbt_cfg.thres:warning");
  sg::Engine engine(&argc, argv); // takes its own options out
  for (auto setting : {"network/model:CM02", "network/crosstraffic:0", "network/latency-factor:1",
                       "network/bandwidth-factor:1", "network/weight-S:0", "maxmin/precision:1e-9", "surf/precision:1e-12"})
    sg::Engine::set_config(setting);
  if (argc != 6)
    die("usage: FLOWS.csv HOSTS HOSTS_PER_RACK HOST_BPS UPLINK_BPS [--cfg=...]");
  std::vector<Flow> flows = read_flows(argv[1], std::atoi(argv[2]));
  auto hosts = build_network(std::atoi(argv[2]), std::atoi(argv[3]), std::atof(argv[4]), std::atof(argv[5]));

  std::vector<Flow*> ended; // their Comms cannot be freed from inside the signal
  sg::Activity::on_completion_cb([&](const sg::Activity& a) {
    Flow* f   = static_cast<const sg::Comm&>(a).get_data<Flow>();
    f->finish = sg::Engine::get_clock();
    ended.push_back(f);
  });

  auto next = flows.begin();
  std::function<void()> start_due = [&] {
    for (Flow* f : ended)
      f->comm = nullptr;
    ended.clear();
    for (; next != flows.end() && next->start <= sg::Engine::get_clock(); ++next) {
      next->comm = sg::Comm::sendto_async(hosts[next->src], hosts[next->dst], next->bytes);
      next->comm->set_data(&*next);
    }
    if (next != flows.end())
      Timer::set(next->start, [&] { start_due(); });
  };
  Timer::set(0.0, [&] { start_due(); });
  engine.run();

  std::puts("id,finish_s");
  for (const Flow& f : flows)
    std::printf("%ld,%.9f\n", f.id, f.finish);
  std::fflush(stdout);
  std::_Exit(0); // SimGrid is not charged for tearing the platform down
}
