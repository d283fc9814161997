// Pairs of SimGrid actors bounce a message of 1 kB, on a star of 1 Gbit/s, 50 us links.
//
//   simgrid_pingpong HOSTS ROUNDS [--cfg=...]
//
// Each host sends once a round. It prints the messages delivered and the time of the last.

#include <simgrid/s4u.hpp>
#include <simgrid/version.h>

#include <cstdio>
#include <cstdlib>
#include <string>

namespace sg = simgrid::s4u;

int main(int argc, char** argv)
{
  if (argc == 2 && std::string(argv[1]) == "--version")
    return std::printf("SimGrid %d.%d\n", SIMGRID_VERSION_MAJOR, SIMGRID_VERSION_MINOR) < 0;
  xbt_log_control_set("xbt_cfg.thres:warning");
  sg::Engine engine(&argc, argv);
  sg::Engine::set_config("network/model:CM02");
  sg::Engine::set_config("network/crosstraffic:0");
  if (argc != 3) {
    std::fputs("usage: simgrid_pingpong HOSTS ROUNDS [--cfg=...]\n", stderr);
    return 2;
  }
  const int count = std::atoi(argv[1]), rounds = std::atoi(argv[2]);

  sg::NetZone* star = sg::create_star_zone("star");
  std::vector<sg::Host*> hosts;
  for (int i = 0; i < count; i++) {
    std::string name = "h" + std::to_string(i);
    hosts.push_back(star->create_host(name, 1e9)->seal());
    const sg::Link* link = star->create_split_duplex_link(name + "-link", 1e9 / 8)->set_latency(50e-6)->seal();
    star->add_route(hosts[i]->get_netpoint(), nullptr, nullptr, nullptr, {{link, sg::LinkInRoute::Direction::UP}}, true);
  }
  star->seal();

  long delivered = 0;
  for (int i = 0; i < count; i++) {
    sg::Mailbox* mine  = sg::Mailbox::by_name(std::to_string(i));
    sg::Mailbox* other = sg::Mailbox::by_name(std::to_string(i ^ 1));
    sg::Actor::create("player", hosts[i], [=, &delivered] {
      static int ball;
      for (int turn = 0; turn < 2 * rounds; turn++)
        if (turn % 2 == i % 2) {
          other->put(&ball, 1000);
        } else {
          mine->get<int>();
          delivered++;
        }
    });
  }
  engine.run();
  std::printf("%ld %.9f\n", delivered, sg::Engine::get_clock());
  std::fflush(stdout);
  std::_Exit(0); // SimGrid is not charged for tearing the platform down
}
