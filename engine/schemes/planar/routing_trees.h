// For each portal, the tree that the paths of its connections form, set up for interval routing (section 12).
#pragma once

#include <vector>

#include "engine/schemes/planar/covers.h"

namespace byway::planar {

/// A vertex of a portal's tree. Addresses are pre-order numbers.
struct Relay {
  Member member;
  Portal portal;
  Member inward;   ///< Its parent; `kNoMember` at the portal.
  Member outward;  ///< Its first child; `kNoMember` at a leaf.
  Span span;
};

/// A later child of a relay. A relay's forks are in order of address.
struct Fork {
  Member member;
  Portal portal;
  Member child;
  std::uint32_t address;
};

/// Collects the trees of one region.
class RoutingTrees {
 public:
  RoutingTrees(const RegionGraph& region, Portal first_apex_portal);

  /// Adds the trees of these connections' portals, and gives each connection its address.
  void add(SweptConnections& swept);

  const std::vector<Relay>& relays() const { return relays_; }
  const std::vector<Fork>& forks() const { return forks_; }

 private:
  struct Node {
    Member member;
    std::uint32_t parent;  ///< Comes earlier.
    std::uint32_t size = 1;
    std::uint32_t address = 0;
    std::uint32_t next_address = 1;
  };

  void add_tree(const Sweep& sweep, std::span<Connection* const> connections);
  void attach(Member member, const Sweep& sweep, std::size_t lane);
  Member step_inward(Member member, const Sweep& sweep, std::size_t lane) const;
  void number_nodes(Portal portal);

  const RegionGraph& region_;
  Portal first_apex_portal_;
  SweepRows rows_;
  std::vector<Node> nodes_;
  std::vector<std::uint32_t> node_of_;
  std::vector<Member> path_;
  std::vector<std::uint64_t> seen_in_;
  std::uint64_t walk_ = 0;
  std::vector<Relay> relays_;
  std::vector<Fork> forks_;
};

}  // namespace byway::planar
