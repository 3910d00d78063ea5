#include "engine/labels/roads/query/folded_labels.h"

#include "engine/core/sort.h"
#include "engine/labels/roads/query/road_decoder.h"

namespace byway::roads {
namespace {

/// The arrays as the scheme wrote them. Each keeps its stored name, for messages and exported parts.
class JunctionArrays final : public ArraySet {
 public:
  explicit JunctionArrays(const ArraySet& stored) {
    arrays_ = stored.arrays();
    for (const auto& [own, name] : kJunctionArrays) arrays_.insert_or_assign(std::string(own), stored.stored(name));
    properties_ = stored.properties();
    properties_["vertices"] = stored.text("junction_states");
  }
};

class FoldedScenario final : public Scenario {
 public:
  FoldedScenario(const RoadView& view, const Labels& states, Closures shared)
      : view_(view), closures_(std::move(shared)), changes_(view, nullptr) {
    Closures of_states;
    changes_.set(closures_, of_states);
    states_ = states.prepare(std::move(of_states));
  }

  std::unique_ptr<Decoder> decoder() const override {
    return std::make_unique<RoadDecoder>(view_, changes_, states_->decoder());
  }

 private:
  const RoadView& view_;
  Closures closures_;
  Changes changes_;
  std::unique_ptr<Scenario> states_;
};

class FoldedLabels final : public Labels {
 public:
  FoldedLabels(const Scheme& scheme, const ArraySet& arrays, const Catalog& catalog)
      : view_(arrays, catalog), arrays_(arrays), states_(scheme.open(arrays_)), all_open_(view_, *states_, {}) {}

  std::unique_ptr<Decoder> decoder() const override { return all_open_.decoder(); }

  std::unique_ptr<Scenario> prepare(Closures shared) const override {
    return std::make_unique<FoldedScenario>(view_, *states_, std::move(shared));
  }

  void add_label(Vertex vertex, Pieces& pieces) const override {
    for (const Vertex state : view_.add_label(vertex, pieces)) states_->add_label(state, pieces);
  }

  std::vector<std::pair<std::string, std::string>> facts() const override {
    std::uint64_t junctions = 0;
    std::uint64_t split = 0;
    for (Vertex node = 0; node < view_.catalog().vertex_count(); ++node) {
      junctions += view_.is_junction(node) ? 1 : 0;
      split += view_.step(node) == kSplitJunction ? 1 : 0;
    }
    auto facts = states_->facts();
    facts.insert(facts.begin(), {{"folded roads", std::to_string(view_.road_count())},
                                 {"junctions", std::to_string(junctions)},
                                 {"split junctions", std::to_string(split)},
                                 {"junction states", std::to_string(view_.state_count())}});
    return facts;
  }

  std::vector<Landmarks> landmarks(unsigned levels) const override {
    std::vector<Vertex> node_of(view_.state_count());
    for (Vertex node = 0; node < view_.catalog().vertex_count(); ++node) {
      if (view_.is_junction(node)) view_.for_each_state(node, [&](Vertex state) { node_of[state] = node; });
    }
    std::vector<Landmarks> all = states_->landmarks(levels);
    for (Landmarks& landmarks : all) {
      for (Vertex& vertex : landmarks.vertices) vertex = node_of[view_.checked_state(vertex)];
      sort_distinct(landmarks.vertices);
    }
    return all;
  }

 private:
  RoadView view_;
  JunctionArrays arrays_;
  std::unique_ptr<Labels> states_;
  FoldedScenario all_open_;
};

}  // namespace

std::unique_ptr<Labels> open_folded(const Scheme& scheme, const ArraySet& arrays, const Catalog& catalog) {
  return std::make_unique<FoldedLabels>(scheme, arrays, catalog);
}

}  // namespace byway::roads
