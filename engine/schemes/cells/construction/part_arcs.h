// Once the top tree is known, each vertex's arcs go to the owner of its part. That is all a rank keeps of the network.
#pragma once

#include <vector>

#include "engine/parallel/groups.h"
#include "engine/schemes/cells/construction/number_table.h"
#include "engine/schemes/cells/construction/plan.h"

namespace byway::cells {

/// Each arc's `tail` is an index into `ids`, and its `head` is the other end. A region knows that end by a label
/// number, which inside the region is provisional: its first plus the index into `ids`. A top cell knows it by the
/// network's number, because other ranks have yet to number it.
struct PartArcs {
  std::vector<Vertex> ids;  ///< The network's numbers, ascending.
  std::vector<InputArc> leaving;
  std::vector<Arc> entering;  ///< Empty for a symmetric graph. For a region, only those from above.
};

struct GraphLayout {
  std::uint32_t weight_width;
  bool has_ways;
};

/// The arcs of this rank's parts, packed.
class OwnedArcs {
 public:
  /// Collective. It refers to the plan.
  OwnedArcs(const NetworkSlice& network, const PlannedNetwork& planned, const Team& team);

  GraphLayout layout() const { return layout_; }

  /// Thread-safe.
  PartArcs of_part(std::size_t part) const;

 private:
  bool has_wide_weights() const { return layout_.weight_width > sizeof(std::uint32_t); }
  std::size_t words_in_arc() const { return 3 + (has_wide_weights() ? 1 : 0) + (layout_.has_ways ? 1 : 0); }

  void send_leaving(const NetworkSlice& network, Words part_of, const Team& team);
  void send_entering(const NetworkSlice& network, Words part_of, const Team& team);

  const Plan& plan_;
  GraphLayout layout_;
  NumberTable top_numbers_;  ///< Of the vertices of all top cells.
  Groups leaving_;           ///< A vertex is its id and degree, then each arc's head, edge, weight and way.
  Groups entering_;          ///< An arc is its head, its tail and the two halves of its weight.
};

}  // namespace byway::cells
