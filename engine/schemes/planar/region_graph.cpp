#include "engine/schemes/planar/region_graph.h"

#include "engine/parallel/interrupt.h"

namespace byway::planar {

RegionGraph::RegionGraph(const Graph& whole, const Members& members) : inner_count(members.inner_count()) {
  // An apex may have any degree and lie in any number of regions, so its arcs are found from their other ends.
  std::vector<Arc> arcs;
  for (Member tail = 0; tail < inner_count; ++tail) {
    for (const ArcIndex arc : whole.arcs_from(members.place_of(tail))) {
      const Member head = members.find(whole.head[arc]);
      if (head == members.count()) continue;
      arcs.push_back({tail, head, whole.weight[arc]});
      if (is_apex(head)) arcs.push_back({head, tail, whole.weight[arc]});
    }
  }
  graph = Graph::from_arcs(members.count(), arcs);
  fits_32_bits = graph.path_bound() < kernels::kFiniteLimit<std::uint32_t>;
}

void SweepRows::index(const RegionGraph& region, const Sweep& sweep) {
  for (const Member member : indexed_) row_of_[member] = kNoMember;
  if (row_of_.size() < region.graph.vertex_count()) row_of_.resize(region.graph.vertex_count(), kNoMember);
  indexed_ = sweep.members;
  for (std::uint32_t row = 0; row < indexed_.size(); ++row) row_of_[indexed_[row]] = row;
}

Sweep Sweeper::run(const RegionGraph& region, std::vector<Member> sources, std::vector<Member> members) {
  poll_interrupt();
  Sweep sweep{std::move(sources), std::move(members), {}};
  rows_.index(region, sweep);
  if (region.fits_32_bits) {
    search_inner_part(region, narrow_, sweep);
  } else {
    search_inner_part(region, wide_, sweep);
  }
  step_to_apices(region, sweep);
  return sweep;
}

template <kernels::Lane Lane>
void Sweeper::search_inner_part(const RegionGraph& region, Lanes<Lane>& lanes, Sweep& sweep) {
  const Graph& graph = region.graph;
  first_out_.assign(1, 0);
  head_.clear();
  lanes.weight.clear();
  for (const Member tail : sweep.members) {
    for (const ArcIndex arc : graph.arcs_from(tail)) {
      const Member head = graph.head[arc];
      if (region.is_apex(head) || rows_[head] == kNoMember) continue;
      head_.push_back(rows_[head]);
      lanes.weight.push_back(static_cast<Lane>(graph.weight[arc]));
    }
    first_out_.push_back(static_cast<std::uint32_t>(head_.size()));
  }

  const std::size_t lane_count = sweep.sources.size();
  std::array<std::uint32_t, kernels::kSourcesPerSearch> sources{};
  for (std::size_t lane = 0; lane < lane_count; ++lane) sources[lane] = rows_[sweep.sources[lane]];
  lanes.search.run({first_out_, head_, lanes.weight}, std::span(sources).first(lane_count));

  sweep.distances.resize(sweep.members.size() * lane_count);
  auto out = sweep.distances.begin();
  for (std::uint32_t row = 0; row < sweep.members.size(); ++row) {
    for (const Lane distance : std::span<const Lane>(lanes.search.distances(row)).first(lane_count)) {
      *out++ = distance == kernels::kInfinite<Lane> ? kUnreachable : distance;
    }
  }
}

void Sweeper::step_to_apices(const RegionGraph& region, Sweep& sweep) const {
  const Graph& graph = region.graph;
  for (Member apex = region.inner_count; apex < graph.vertex_count(); ++apex) {
    if (rows_[apex] == kNoMember) continue;
    Distance* const to_apex = &sweep.distances[std::size_t{rows_[apex]} * sweep.sources.size()];
    for (const ArcIndex arc : graph.arcs_from(apex)) {
      if (rows_[graph.head[arc]] == kNoMember) continue;
      const std::span<const Distance> to_neighbour = sweep.row(rows_[graph.head[arc]]);
      for (std::size_t lane = 0; lane < to_neighbour.size(); ++lane) {
        to_apex[lane] = std::min(to_apex[lane], add(to_neighbour[lane], graph.weight[arc]));
      }
    }
  }
}

}  // namespace byway::planar
