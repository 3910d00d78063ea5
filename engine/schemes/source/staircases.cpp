#include "engine/schemes/source/staircases.h"

#include <tuple>

#include "engine/schemes/source/layout.h"

namespace byway::source {
namespace {

constexpr Vertex kUnitVertices = 2048;

/// Derives each vertex's steps from its parent's, on a walk down the tree.
class Descent {
 public:
  Descent(const SourceTree& tree, const Detours& detours, const WeightClasses& classes)
      : tree_(tree), detours_(detours), classes_(classes) {}

  struct Label {
    std::vector<Vertex> pivots;  ///< Top down, each the last of its run of failures. Their ranks fall.
    std::vector<Step> steps;
    std::optional<StepRange> stored;
  };

  /// The vertex's parent is the last vertex that was entered at its depth.
  Label& enter(Vertex vertex) {
    const std::uint32_t depth = tree_.depth[vertex];
    if (depth == path_.size()) path_.emplace_back();
    Label& label = path_[depth];
    if (depth > 0) inherit(path_[depth - 1], vertex, label);
    label.pivots.push_back(vertex);
    return label;
  }

 private:
  void inherit(const Label& parent, Vertex vertex, Label& label) {
    label.pivots = parent.pivots;
    std::erase_if(label.pivots, [&](Vertex pivot) { return tree_.rank[pivot] < tree_.rank[vertex]; });
    label.steps.clear();
    auto inherited = parent.steps.begin();
    std::uint32_t highest = 0;
    for (const Vertex pivot : label.pivots) {
      const std::uint32_t deepest = tree_.depth[pivot];
      candidates_.clear();
      while (inherited != parent.steps.end() && inherited->deepest == deepest) candidates_.push_back(*inherited++);
      const std::size_t inherited_count = candidates_.size();
      for (const DetourId id : detours_.ending_at(vertex)) {
        if (detours_[id].highest > deepest) break;
        if (detours_[id].deepest >= highest)
          candidates_.push_back({std::max(detours_[id].highest, highest), deepest, id});
      }
      if (candidates_.size() > inherited_count) thin_candidates();
      label.steps.insert(label.steps.end(), candidates_.begin(), candidates_.end());
      highest = deepest + 1;
    }
    label.stored = label.steps == parent.steps ? parent.stored : std::nullopt;
  }

  /// The classes are fixed, so thinning again and again loses no more than thinning once.
  void thin_candidates() {
    std::ranges::sort(candidates_, {}, [&](const Step& step) {
      return std::tuple(step.highest, detours_[step.detour].weight, step.detour);
    });
    Distance lightest_class = kUnreachable;
    std::size_t kept = 0;
    for (const Step& step : candidates_) {
      if (detours_[step.detour].weight >= lightest_class) continue;
      lightest_class = classes_.of(detours_[step.detour].weight);
      candidates_[kept++] = step;
    }
    candidates_.resize(kept);
  }

  const SourceTree& tree_;
  const Detours& detours_;
  const WeightClasses& classes_;
  std::vector<Label> path_;  ///< By depth.
  std::vector<Step> candidates_;
};

}  // namespace

Stage build_staircases(const SourceTree& tree, const Detours& detours, const WeightClasses& classes,
                       Workshop& workshop) {
  // A unit first walks down to its own vertices, which must not be most of its work.
  const std::uint64_t unit_size = std::max<std::uint64_t>(kUnitVertices, std::ranges::max(tree.depth));
  const std::vector<double> costs((tree.size() + unit_size - 1) / unit_size, 1);
  return workshop.share("staircases", costs, [&](std::size_t unit) {
    const auto first = static_cast<Vertex>(unit * unit_size);
    const auto end = static_cast<Vertex>(std::min<std::uint64_t>(first + unit_size, tree.size()));
    std::vector<Vertex> ancestors;
    for (Vertex v = tree.parent[first]; v != kNoVertex; v = tree.parent[v]) ancestors.push_back(v);
    Descent descent(tree, detours, classes);
    for (const Vertex ancestor : std::views::reverse(ancestors)) descent.enter(ancestor);

    std::vector<StepRange> ranges;
    std::vector<Step> steps;
    for (Vertex vertex = first; vertex < end; ++vertex) {
      Descent::Label& label = descent.enter(vertex);
      if (!label.stored) {
        label.stored = {steps.size(), steps.size() + label.steps.size()};
        steps.insert(steps.end(), label.steps.begin(), label.steps.end());
      }
      ranges.push_back(*label.stored);
    }

    std::vector<DetourId> named(steps.size());
    std::ranges::transform(steps, named.begin(), &Step::detour);
    std::ranges::sort(named);
    Parcel parcel;
    parcel.put("detours", std::vector(named.begin(), std::unique(named.begin(), named.end())));
    return parcel.put("ranges", std::move(ranges)).put("steps", std::move(steps));
  });
}

}  // namespace byway::source
