#include "engine/separators/coarsening/cluster_store.h"

#include "engine/core/sort.h"

namespace byway::separators {

ClusterStore::ClusterStore(const SpreadGraph& graph, const Clustering& clustering, Team team)
    : team_(std::move(team)), first_seat_{0}, seat_of_(graph.halo.slots()) {
  const Runs even = Runs::even(team_, graph.runs.total());
  std::vector<Vertex> run_starts(team_.size() + 1);
  for (const Vertex size : clustering.coarse.size) {
    owners_.push_back(even.owner(first_seat_.back()));
    first_seat_.push_back(first_seat_.back() + size);
    run_starts[owners_.back() + 1] += size;
  }
  std::inclusive_scan(run_starts.begin(), run_starts.end(), run_starts.begin());
  seat_runs_ = Runs(std::move(run_starts), team_.rank());

  // Each rank tells a cluster's owner how many of its vertices it has, and learns the first one's seat.
  const Buffer<Vertex>& cluster_of = clustering.cluster_of;
  const Chunks chunks = Chunks::one_for_each_thread(graph.held());
  std::vector<std::vector<Vertex>> next(chunks.count(), std::vector<Vertex>(owners_.size()));
  chunks.for_each([&](std::size_t chunk, Share vertices) {
    for (std::size_t v = vertices.begin; v < vertices.end; ++v) ++next[chunk][cluster_of[v]];
  });
  struct Booking {
    Vertex cluster;
    Vertex seats;  ///< How many; in the reply, the first.
  };
  std::vector<std::vector<Booking>> bookings(team_.size());
  for (Vertex cluster = 0; cluster < owners_.size(); ++cluster) {
    Vertex count = 0;
    for (std::vector<Vertex>& counts : next) count += std::exchange(counts[cluster], count);
    if (count > 0) bookings[owners_[cluster]].push_back({cluster, count});
  }
  std::vector<Vertex> free_seat = first_seat_;
  const std::vector<Bytes> requests = team_.exchange(bookings);
  for (int rank = 0; rank < team_.size(); ++rank) {
    bookings[rank] = from_bytes<Booking>(requests[rank]);
    for (auto& [cluster, seats] : bookings[rank]) free_seat[cluster] += std::exchange(seats, free_seat[cluster]);
  }
  for (const Bytes& reply : team_.exchange(bookings)) {
    for (const auto [cluster, seat] : view_as<Booking>(reply)) {
      for (std::vector<Vertex>& seats : next) seats[cluster] += seat;
    }
  }
  chunks.for_each([&](std::size_t chunk, Share vertices) {
    for (std::size_t v = vertices.begin; v < vertices.end; ++v) seat_of_[v] = next[chunk][cluster_of[v]]++;
  });
  graph.halo.pull(seat_of_);

  const auto degree = [&](std::size_t v) { return graph.first_edge[v + 1] - graph.first_edge[v]; };
  own_ = Groups::send(
      team_, owners_, cluster_of, [&](std::size_t v) { return 2 + degree(v); },
      [&](std::size_t v, std::uint32_t* words) {
        *words++ = graph.runs.first() + static_cast<Vertex>(v);
        *words++ = degree(v);
        for (const ArcIndex edge : graph.edges_of(static_cast<Vertex>(v))) *words++ = seat_of_[graph.neighbour[edge]];
      });
  seat_of_.resize(graph.held());
}

void ClusterStore::fetch(std::vector<Vertex> clusters) {
  std::erase_if(clusters, [&](Vertex cluster) { return owners_[cluster] == team_.rank(); });
  sort_distinct(clusters);
  fetched_ = {};
  fetched_ = own_.fetch(team_, owners_, clusters);
}

Buffer<std::uint32_t> ClusterStore::marks_of_vertices(std::span<const MarkedSeats> marked) && {
  own_ = {};
  fetched_ = {};
  std::vector<std::vector<MarkedSeats>> messages(team_.size());
  for (const MarkedSeats& seats : marked) messages[seat_runs_.owner(seats.begin)].push_back(seats);
  Buffer<std::uint32_t> marks(seat_runs_.held());
  for_each_node(seat_runs_.held(), [&](Vertex seat) { marks[seat] = kNoVertex; });
  for (const Bytes& message : team_.exchange(messages)) {
    const std::span<const MarkedSeats> arrived = view_as<MarkedSeats>(message);
    for_each_index(arrived.size(), [&](std::size_t i) {
      std::fill_n(marks.begin() + (arrived[i].begin - seat_runs_.first()), arrived[i].end - arrived[i].begin,
                  arrived[i].mark);
    });
  }
  Halo::look_up(team_, seat_runs_, marks, seat_of_);
  return std::move(seat_of_);
}

}  // namespace byway::separators
