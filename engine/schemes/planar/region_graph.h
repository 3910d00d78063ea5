// One region as a graph of its own, and the searches in it.
#pragma once

#include <span>
#include <vector>

#include "engine/schemes/planar/decomposition.h"
#include "kernels/multi_source/multi_source.h"

namespace byway::planar {

/// A vertex of a region's graph: an index into its `Members`. The tails come first, so there it equals the `Portal`.
using Member = std::uint32_t;
inline constexpr Member kNoMember = std::numeric_limits<Member>::max();

struct RegionGraph {
  Graph graph;  ///< Symmetric. It has the edges between members that have an end in the inner part.
  Member inner_count;
  bool fits_32_bits;

  /// The vertices of `whole` are places.
  RegionGraph(const Graph& whole, const Members& members);

  bool is_apex(Member member) const { return member >= inner_count; }
};

/// The distances from a few sources within a part of a region. No path passes through an apex.
struct Sweep {
  std::vector<Member> sources;
  std::vector<Member> members;
  std::vector<Distance> distances;  ///< A row for each member, with a lane for each source.

  std::span<const Distance> row(std::size_t index) const {
    return std::span(distances).subspan(index * sources.size(), sources.size());
  }
};

/// Finds a member's row in one sweep at a time.
class SweepRows {
 public:
  void index(const RegionGraph& region, const Sweep& sweep);

  /// `kNoMember` for a member outside the sweep.
  std::uint32_t operator[](Member member) const { return row_of_[member]; }

 private:
  std::vector<std::uint32_t> row_of_;
  std::vector<Member> indexed_;
};

/// One thread's workspace.
class Sweeper {
 public:
  /// The sources are among the members, and are all inner or all apices. An apex is reached only through an inner
  /// vertex.
  Sweep run(const RegionGraph& region, std::vector<Member> sources, std::vector<Member> members);

 private:
  template <kernels::Lane Lane>
  struct Lanes {
    std::vector<Lane> weight;
    kernels::MultiSourceSearch<Lane> search;
  };

  template <kernels::Lane Lane>
  void search_inner_part(const RegionGraph& region, Lanes<Lane>& lanes, Sweep& sweep);
  void step_to_apices(const RegionGraph& region, Sweep& sweep) const;

  SweepRows rows_;
  std::vector<std::uint32_t> first_out_;
  std::vector<std::uint32_t> head_;
  Lanes<std::uint32_t> narrow_;
  Lanes<std::uint64_t> wide_;
};

}  // namespace byway::planar
