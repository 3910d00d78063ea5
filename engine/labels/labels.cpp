#include "engine/labels/labels.h"

#include "engine/core/error.h"

namespace byway {
namespace {

class MergingDecoder final : public Decoder {
 public:
  MergingDecoder(std::unique_ptr<Decoder> inner, const Closures& shared) : inner_(std::move(inner)), shared_(shared) {}

  Distance distance(const Query& query) override { return inner_->distance(merge(query)); }
  Route route(const Query& query) override { return inner_->route(merge(query)); }
  Route discover(const Query& query) override { return inner_->discover(merge(query)); }

 private:
  const Query& merge(const Query& query) {
    merged_.set_ends(query.from(), query.to());
    merged_.closures = shared_;
    if (!query.closures.empty()) merged_.closures.add(query.closures);
    return merged_;
  }

  std::unique_ptr<Decoder> inner_;
  const Closures& shared_;
  Query merged_;
};

class MergingScenario final : public Scenario {
 public:
  MergingScenario(const Labels& labels, Closures shared) : labels_(labels), shared_(std::move(shared)) {}

  std::unique_ptr<Decoder> decoder() const override {
    return shared_.empty() ? labels_.decoder() : std::make_unique<MergingDecoder>(labels_.decoder(), shared_);
  }

 private:
  const Labels& labels_;
  Closures shared_;
};

}  // namespace

void require_two_way(const Closures& closures, std::string_view scheme) {
  if (closures.is_two_way()) return;
  throw QueryError(
      "the {} scheme cannot close a road in one direction only; name it as road:U:V, or use --scheme cells", scheme);
}

void Decoder::distances(std::span<const Query> queries, std::span<Distance> results) {
  for (std::size_t i = 0; i < queries.size(); ++i) results[i] = distance(queries[i]);
}

Route Decoder::route(const Query& /*query*/) { throw QueryError("this scheme gives no routes; use --scheme cells"); }

Route Decoder::discover(const Query& /*query*/) { throw QueryError("--discover needs labels of --scheme planar"); }

void Decoder::distances_between(std::span<const WideQuery> queries, std::span<Distance> results) {
  for (std::size_t i = 0; i < queries.size(); ++i) {
    Query pair{.closures = queries[i].closures};
    results[i] = kUnreachable;
    for (const Terminal& source : queries[i].sources) {
      for (const Terminal& target : queries[i].targets) {
        pair.set_ends(source.vertex, target.vertex);
        results[i] = std::min(results[i], add(distance(pair), source.offset + target.offset));
      }
    }
  }
}

void Decoder::distances_from(const Spot& source, std::span<Distance> results) {
  Query query;
  for (std::size_t i = 0; i < targets_.size(); ++i) {
    query.set_ends(source, targets_[i]);
    results[i] = distance(query);
  }
}

void Decoder::sweep(std::span<const Facility> facilities, Heading heading, std::span<Nearest> results) {
  std::vector<Spot> places(results.size());
  for (Vertex v = 0; v < places.size(); ++v) places[v] = v;
  Decoder::find_nearest(facilities, heading, places, results);
}

void Decoder::find_nearest(std::span<const Facility> facilities, Heading heading, std::span<const Spot> places,
                           std::span<Nearest> results) {
  std::ranges::fill(results, Nearest{});
  Query query;
  for (std::uint32_t f = 0; f < facilities.size(); ++f) {
    for (std::size_t i = 0; i < places.size(); ++i) {
      const bool leaves = heading == Heading::kFromFacility;
      query.set_ends(leaves ? facilities[f].spot : places[i], leaves ? places[i] : facilities[f].spot);
      const Distance length = add(distance(query), facilities[f].offset);
      if (length < results[i].distance) results[i] = {length, f};
    }
  }
}

std::unique_ptr<Scenario> Labels::prepare(Closures shared) const {
  return std::make_unique<MergingScenario>(*this, std::move(shared));
}

}  // namespace byway
