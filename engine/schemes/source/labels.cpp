#include "engine/schemes/source/labels.h"

#include "engine/labels/row_range.h"
#include "engine/labels/stateless_decoder.h"
#include "engine/schemes/source/routing.h"

namespace byway::source {
namespace {

bool is_one_failure(const Closures& closures) {
  const std::vector<ClosedLink>& links = closures.links;
  const bool is_road = links.size() == 2 && links[0].tail == links[1].head && links[0].head == links[1].tail;
  return closures.vertices.size() + (is_road ? 1 : links.size()) <= 1;
}

class SourceLabels final : public Labels {
 public:
  explicit SourceLabels(const ArraySet& arrays)
      : source_(static_cast<Vertex>(arrays.integer("source"))),
        positions_(arrays.get<Position>(kPosition)),
        source_distances_(arrays.stored(kSourceDistance)),
        arc_detours_(arrays.get<std::uint32_t>(kArcDetour)),
        first_pivot_(arrays.stored(kFirstPivot)),
        pivots_(arrays.get<Pivot>(kPivot)),
        step_ranges_(arrays.get<StepRange>(kStepRange)),
        steps_(arrays.get<Step>(kStep)),
        detour_weights_(arrays.stored(kDetourWeight)),
        routing_bytes_(routing_bytes(arrays)) {
    if (const std::optional<Ports> ports = Ports::open(arrays)) router_.emplace(arrays, *ports);
  }

  std::unique_ptr<Decoder> decoder() const override { return std::make_unique<StatelessDecoder<SourceLabels>>(*this); }

  void add_label(Vertex vertex, Pieces& pieces) const override {
    pieces.add(positions_, vertex, 1);
    const Vertex number = positions_[vertex].subtree.first;
    if (number == kNoVertex) return;
    pieces.add(source_distances_, vertex, 1);
    pieces.add(arc_detours_, number, 1);
    if (arc_detours_[number] != kNoDetour) add_detour(arc_detours_[number], pieces);
    pieces.add(first_pivot_, number, 2);
    pieces.add(pivots_, first_pivot_[number], pivots_of(number).size());
    for (const Pivot& pivot : pivots_of(number)) add_detour(pivot.detour, pieces);
    pieces.add(step_ranges_, number, 1);
    pieces.add(steps_, step_ranges_[number].begin, steps_of(number).size());
    for (const Step& step : steps_of(number)) add_detour(step.detour, pieces);
    if (router_) router_->add_table(vertex, pieces);
  }

  std::vector<std::pair<std::string, std::string>> facts() const override {
    return {{"reached_vertices", std::to_string(step_ranges_.size())},
            {"detours", std::to_string(detour_weights_.size())},
            {"routing_bytes", std::to_string(routing_bytes_)}};
  }

  Plan plan(const Query& query) const {
    if (query.source != source_) {
      throw QueryError("these labels answer only from the --source they were built for; use --scheme cells for others");
    }
    if (!is_one_failure(query.closures)) {
      throw QueryError("these labels allow one closed vertex, arc or road; use --scheme cells for more");
    }
    const Vertex target = positions_[query.target].subtree.first;
    if (target == kNoVertex) return {};
    const Plan tree_path{source_distances_[query.target]};

    for (const Vertex closed : query.closures.vertices) {
      const Position& failed = positions_[closed];
      if (failed.subtree.contains(target)) return around_vertex(failed, target, tree_path.distance);
    }
    // At most one link of a road is a tree arc. The other leads back to a vertex whose tree path is intact.
    for (const ClosedLink& link : query.closures.links) {
      const Position& below = positions_[link.head];
      if (below.parent != link.tail || !below.subtree.contains(target)) continue;
      Plan best = around_vertex(below, target, tree_path.distance);
      consider(arc_detours_[below.subtree.first], tree_path.distance, best);
      const Distance by_parallel_arc = tree_path.distance + link.remaining - link.weight;
      return link.remaining != kUnreachable && by_parallel_arc <= best.distance ? Plan{by_parallel_arc} : best;
    }
    return tree_path;
  }

  Distance distance(const Query& query) const { return plan(query).distance; }

  Route route(const Query& query) const {
    if (!router_) report_no_routing_tables();
    const Plan found = plan(query);
    return found.distance == kUnreachable ? Route{} : router_->send(query, found);
  }

 private:
  void add_detour(std::uint32_t detour, Pieces& pieces) const {
    pieces.add(detour_weights_, detour, 1);
    if (router_) router_->add_legs(detour, pieces);
  }

  std::span<const Pivot> pivots_of(Vertex number) const {
    const RowRange rows = rows_of(first_pivot_, number);
    return pivots_.slice(rows.begin, rows.count);
  }

  std::span<const Step> steps_of(Vertex number) const {
    const StepRange& range = step_ranges_[number];
    return steps_.slice(range.begin, range.end - range.begin);
  }

  void consider(std::uint32_t detour, Distance tree_distance, Plan& best) const {
    if (detour == kNoDetour || tree_distance + detour_weights_[detour] >= best.distance) return;
    best.distance = tree_distance + detour_weights_[detour];
    best.detour = detour;
  }

  /// `failed` is `target` or one of its ancestors.
  Plan around_vertex(const Position& failed, Vertex target, Distance tree_distance) const {
    Plan best{.cut_off = failed.subtree};
    for (const Pivot& pivot : pivots_of(failed.subtree.first)) {
      if (pivot.subtree.contains(target)) consider(pivot.detour, tree_distance, best);
    }
    const std::span<const Step> steps = steps_of(target);
    const auto after = std::ranges::upper_bound(steps, failed.depth, {}, &Step::highest);
    if (after != steps.begin() && after[-1].deepest >= failed.depth) consider(after[-1].detour, tree_distance, best);
    return best;
  }

  Vertex source_;
  Array<Position> positions_;
  VariableWidthArray source_distances_;
  Array<std::uint32_t> arc_detours_;
  VariableWidthArray first_pivot_;
  Array<Pivot> pivots_;
  Array<StepRange> step_ranges_;
  Array<Step> steps_;
  VariableWidthArray detour_weights_;
  std::optional<Router> router_;
  std::uint64_t routing_bytes_;
};

}  // namespace

std::unique_ptr<Labels> open_labels(const ArraySet& arrays) { return std::make_unique<SourceLabels>(arrays); }

}  // namespace byway::source
