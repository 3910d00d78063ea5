#include "engine/graph/network_slice.h"

#include <array>

#include "engine/core/error.h"
#include "engine/core/hash.h"
#include "engine/graph/arc_rows.h"
#include "engine/parallel/delivery.h"
#include "engine/parallel/relayed_hash.h"
#include "engine/parallel/sums.h"

namespace byway {
namespace {

/// Cuts arrays down to this rank's part. `part_of(rank)` is called only where the whole is.
class Cutter {
 public:
  Cutter(const Team& team, bool only_first_has_whole) : team_(team), sends_(only_first_has_whole) {}

  /// An array that the network lacks stays empty.
  template <class T, class PartOf>
  void cut(std::vector<T>& items, const PartOf& part_of) const {
    const auto bytes_for = [&](int rank) {
      const Share part = items.empty() ? Share{0, 0} : part_of(rank);
      return std::as_bytes(std::span(items).subspan(part.begin, part.size()));
    };
    if (!sends_) {
      items = from_bytes<T>(bytes_for(team_.rank()));
      return;
    }
    std::vector<std::span<const std::byte>> outgoing(team_.size());
    for (int rank = 0; rank < team_.size() && team_.rank() == 0; ++rank) outgoing[rank] = bytes_for(rank);
    items = from_bytes<T>(team_.exchange(std::span(std::as_const(outgoing))).front());
  }

  void cut(Names& names) const {
    const auto run_of = [&](int rank) { return team_.share_of(names.count, rank); };
    const auto text_before = [&](std::uint64_t index) { return index == 0 ? 0 : names.text_ends[index - 1]; };
    cut(names.numbers, run_of);
    cut(names.text, [&](int rank) { return Share{text_before(run_of(rank).begin), text_before(run_of(rank).end)}; });
    cut(names.text_ends, run_of);
    const std::uint64_t skipped = names.text_ends.empty() ? 0 : names.text_ends.back() - names.text.size();
    for (std::uint64_t& end : names.text_ends) end -= skipped;
    const Names run = run_of_range(names.first, names.count, team_);
    names.count = run.count;
    if (names.kind == Names::Kind::kRange) names.first = run.first;
  }

  NetworkSlice cut(Network whole) const {
    NetworkSlice slice{.held = std::move(whole)};
    Network& network = slice.held;
    Graph& graph = network.graph;
    slice.vertex_count = graph.vertex_count();
    slice.arc_count = graph.arc_count();
    slice.has_coordinates = !network.coordinates.empty();
    if (sends_) tell_totals(slice);
    slice.edge_count = network.edge_names.count;
    slice.way_count = network.way_names.count;
    if (team_.size() == 1) return slice;

    const auto vertices_of = [&](int rank) { return team_.share_of(slice.vertex_count, rank); };
    const auto arcs_of = [&](int rank) {
      return Share{graph.first_out[vertices_of(rank).begin], graph.first_out[vertices_of(rank).end]};
    };
    cut(graph.weight, arcs_of);
    for (auto* for_each_arc : {&graph.head, &network.arc_edge, &network.arc_way}) cut(*for_each_arc, arcs_of);
    cut(graph.first_out, [&](int rank) { return Share{vertices_of(rank).begin, vertices_of(rank).end + 1}; });
    const ArcIndex skipped = graph.first_out.front();
    for (ArcIndex& offset : graph.first_out) offset -= skipped;
    cut(network.coordinates, vertices_of);
    for (Names* names : {&network.vertex_names, &network.edge_names, &network.way_names}) cut(*names);
    cut(network.details);
    cut(network.rules);
    slice.first = static_cast<Vertex>(vertices_of(team_.rank()).begin);
    return slice;
  }

 private:
  template <class T>
  void cut_evenly(std::vector<T>& items) const {
    cut(items, [this, count = items.size()](int rank) { return team_.share_of(count, rank); });
  }

  void cut(RoadDetails& details) const {
    cut_evenly(details.kinds);
    cut_evenly(details.streets);
    cut(details.street_names);
    const std::vector<std::uint64_t> starts = details.shape_starts();
    cut(details.shape_points, [&](int rank) {
      const Share edges = team_.share_of(details.shape_sizes.size(), rank);
      return Share{starts[edges.begin], starts[edges.end]};
    });
    cut_evenly(details.shape_sizes);
  }

  /// Any rank may hold any rule, so turns that only the first has stay there.
  void cut(DrivingRules& rules) const {
    cut_evenly(rules.barriers);
    cut_evenly(rules.zones);
    cut_evenly(rules.destination_roads);
    const Share mine =
        !sends_ ? team_.share_of(rules.turns.size()) : Share{0, team_.rank() == 0 ? rules.turns.size() : 0};
    rules.turns.resize(mine.end);
    rules.turns.erase(rules.turns.begin(), rules.turns.begin() + static_cast<std::ptrdiff_t>(mine.begin));
  }

  template <class... Values>
  void tell(Values&... values) const {
    (broadcast_value(team_, values), ...);
  }

  void tell_totals(NetworkSlice& slice) const {
    Network& network = slice.held;
    Units& units = network.units;
    tell(slice.vertex_count, slice.arc_count, slice.has_coordinates, units.weight_decimals, units.coordinate_decimals,
         units.geographic, network.is_map, network.details.are_by_way);
    team_.broadcast(units.weight_name);
    for (Names* names :
         {&network.vertex_names, &network.edge_names, &network.way_names, &network.details.street_names}) {
      tell(names->kind, names->count, names->first);
    }
  }

  const Team& team_;
  bool sends_;
};

template <class... Vectors>
void gather_each(const Team& team, Vectors&... vectors) {
  ((vectors = team.all_gather(vectors)), ...);
}

void gather_names(Names& names, std::uint32_t count, const Team& team) {
  names.first = first_id_of_whole(names, count, team);
  names.count = count;
  names.text_ends = text_ends_in_whole(names, team);
  gather_each(team, names.numbers, names.text_ends, names.text);
}

}  // namespace

std::vector<ArcIndex> offsets_in_whole(const Graph& held, const Team& team) {
  const auto before = static_cast<ArcIndex>(sum_before(team, held.arc_count()).before);
  std::vector<ArcIndex> offsets(held.vertex_count() + (team.rank() + 1 == team.size() ? 1 : 0));
  for_each_index(offsets.size(), [&](std::size_t i) { offsets[i] = before + held.first_out[i]; });
  return offsets;
}

Names run_of_range(std::int64_t first, std::uint32_t count, const Team& team) {
  const Share run = team.share_of(count);
  // An empty run after the largest id wraps round.
  return Names::range(static_cast<std::int64_t>(first + run.begin), static_cast<std::uint32_t>(run.size()));
}

std::int64_t first_id_of_whole(const Names& run, std::uint32_t count, const Team& team) {
  return run.kind == Names::Kind::kRange ? static_cast<std::int64_t>(run.first - team.share_of(count).begin) : 0;
}

std::vector<std::uint64_t> text_ends_in_whole(const Names& run, const Team& team) {
  if (run.kind != Names::Kind::kTexts) return {};
  const std::uint64_t before = sum_before(team, run.text.size()).before;
  std::vector<std::uint64_t> ends = run.text_ends;
  for (std::uint64_t& end : ends) end += before;
  return ends;
}

NetworkSlice NetworkSlice::from_arcs(const Team& team, GrowingArray<InputArc> arcs, Names vertex_names,
                                     Names edge_names, Names way_names) {
  const auto totals = sum_each<4>(team, {vertex_names.count, arcs.size(), edge_names.count, way_names.count});
  NetworkSlice slice{.held = {.vertex_names = std::move(vertex_names),
                              .edge_names = std::move(edge_names),
                              .way_names = std::move(way_names)},
                     .first = narrow<Vertex>(team.share_of(totals[0]).begin),
                     .vertex_count = narrow<Vertex>(totals[0]),
                     .arc_count = narrow<ArcIndex>(totals[1]),
                     .edge_count = narrow<std::uint32_t>(totals[2]),
                     .way_count = narrow<std::uint32_t>(totals[3])};
  const Owners owners(slice.vertex_count, team);
  arcs = send_to_owners(team, std::move(arcs), [&](const InputArc& arc) { return owners(arc.tail); });
  fill_rows(slice.held, slice.first, arcs, slice.way_count > 0);
  Distance bound = 0;
  for (const Distance part : gather_values(team, slice.held.graph.path_bound())) bound = add(bound, part);
  require_bounded_paths(bound);
  return slice;
}

NetworkSlice NetworkSlice::of(Network whole, const Team& team) { return Cutter(team, false).cut(std::move(whole)); }

NetworkSlice NetworkSlice::scatter(Network whole, const Team& team) { return Cutter(team, true).cut(std::move(whole)); }

Network NetworkSlice::gather(const Team& team) && {
  if (team.size() == 1) return std::move(held);
  Graph& graph = held.graph;
  graph.first_out = offsets_in_whole(graph, team);
  gather_each(team, graph.first_out, graph.head, graph.weight, held.arc_edge, held.arc_way, held.coordinates);
  gather_names(held.vertex_names, vertex_count, team);
  gather_names(held.edge_names, edge_count, team);
  gather_names(held.way_names, way_count, team);
  RoadDetails& details = held.details;
  gather_each(team, details.kinds, details.streets, details.shape_sizes, details.shape_points);
  gather_names(details.street_names, static_cast<std::uint32_t>(team.sum(details.street_names.count)), team);
  held.rules = gather_rules(held.rules, team);
  return std::move(held);
}

std::uint64_t NetworkSlice::fingerprint(const Team& team) const {
  if (team.size() == 1) return held.fingerprint();
  auto hash = static_cast<std::uint64_t>(held.units.weight_decimals);
  const auto cover = [&](const auto&... arrays) {
    ((hash = relayed_hash(team, std::as_bytes(std::span(arrays)), hash)), ...);
  };
  const auto cover_names = [&](const Names& run, std::uint32_t count) {
    hash = hash_of(std::array<std::int64_t, 2>{first_id_of_whole(run, count, team), count}, hash);
    cover(run.numbers, text_ends_in_whole(run, team), run.text);
  };
  cover(offsets_in_whole(held.graph, team), held.graph.head, held.graph.weight, held.arc_edge, held.arc_way);
  cover_names(held.vertex_names, vertex_count);
  cover_names(held.edge_names, edge_count);
  cover_names(held.way_names, way_count);
  return hash_rules(held.rules, vertex_count, team, hash);
}

}  // namespace byway
