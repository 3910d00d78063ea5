// Answers queries about nodes and spots with a decoder of the junctions' states. A trip either passes a junction, and
// is then the scheme's to find between its ends' terminals, or stays within one road.
#pragma once

#include "engine/labels/roads/query/trip_end.h"

namespace byway::roads {

class RoadDecoder final : public Decoder {
 public:
  RoadDecoder(const RoadView& view, const Changes& shared, std::unique_ptr<Decoder> states)
      : view_(view),
        shared_(shared),
        states_(std::move(states)),
        own_(view, &shared),
        ends_(view),
        near_targets_(view) {}

  Distance distance(const Query& query) override;
  void distances(std::span<const Query> queries, std::span<Distance> results) override;
  Route route(const Query& query) override;

  void set_targets(std::span<const Spot> targets) override;
  void distances_from(const Spot& source, std::span<Distance> results) override;

  void sweep(std::span<const Facility> facilities, Heading heading, std::span<Nearest> results) override;
  void find_nearest(std::span<const Facility> facilities, Heading heading, std::span<const Spot> places,
                    std::span<Nearest> results) override;

 private:
  /// The terminals of many spots, whose states are replaced by places in `states`.
  struct Columns {
    std::vector<Spot> states;
    std::vector<Terminal> terminals;
    std::vector<std::size_t> starts;
  };

  /// Facilities as the scheme takes them.
  struct Seeds {
    std::vector<Facility> of_states;
    std::vector<std::uint32_t> facility;
    NearbyEnds nearby;
  };

  LocalTrip widen(const Query& query, WideQuery& wide);
  void append_passage(Vertex from_state, Vertex to_state, std::vector<Vertex>& route);
  Route route_by_junctions(const Query& query, Distance distance);

  Columns columns_of(std::span<const Spot> spots, Role role);
  Seeds seeds_of(std::span<const Facility> facilities, Heading heading);
  Nearest nearest_of(const Anchors& place, std::span<const Terminal> terminals, std::span<const Nearest> of_states,
                     const Seeds& seeds, std::span<const Facility> facilities, Heading heading);

  const RoadView& view_;
  const Changes& shared_;
  std::unique_ptr<Decoder> states_;
  Changes own_;
  TripEnds ends_;
  std::array<WideQuery, kQueriesTogether> wide_;
  std::vector<Vertex> named_;

  Columns columns_;
  NearbyEnds near_targets_;
  std::vector<Terminal> terminals_;
  std::vector<Distance> row_;
  std::vector<Distance> least_;
};

}  // namespace byway::roads
