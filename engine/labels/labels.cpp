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
    merged_.source = query.source;
    merged_.target = query.target;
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

void Decoder::distances_from(Vertex source, std::span<Distance> results) {
  for (std::size_t i = 0; i < targets_.size(); ++i) results[i] = distance({source, targets_[i]});
}

std::unique_ptr<Scenario> Labels::prepare(Closures shared) const {
  return std::make_unique<MergingScenario>(*this, std::move(shared));
}

}  // namespace byway
