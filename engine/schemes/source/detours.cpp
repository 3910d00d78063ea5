// When x fails, everything outside its subtree keeps reduced distance 0, and tree arcs cost nothing. So Dijkstra starts
// from the arcs that enter the subtree, and a vertex that leaves the queue settles all that is open below it in one
// scan. Only those vertices end detours. Along a chain, one search serves all the failures.
#include "engine/schemes/source/detours.h"

#include <numeric>
#include <queue>

#include "engine/parallel/interrupt.h"

namespace byway::source {
namespace {

constexpr double kMostUnits = 256;
constexpr double kLeastUnitCost = 20'000;

/// Collects detours to the vertices of `heads`. Failures come top down, so a detour that is found again is the latest
/// one to its head.
class DetourList {
 public:
  explicit DetourList(Subtree heads) : first_(heads.first), latest_(heads.end - heads.first, kNoDetour) {}

  DetourId add(Detour detour) {
    DetourId& latest = latest_[detour.head - first_];
    if (latest != kNoDetour && detours_[latest].prefix == detour.prefix && detours_[latest].tail == detour.tail) {
      detours_[latest].deepest = detour.deepest;
      return latest;
    }
    detour.arc_count = detour.prefix == kNoDetour ? 1 : detours_[detour.prefix].arc_count + 1;
    detours_.push_back(detour);
    return latest = narrow<DetourId>(detours_.size()) - 1;
  }

  void extend(DetourId id, std::uint32_t deepest) { detours_[id].deepest = std::max(detours_[id].deepest, deepest); }

  const Detour& operator[](DetourId id) const { return detours_[id]; }
  std::vector<Detour> release() { return std::move(detours_); }

 private:
  Vertex first_;
  std::vector<DetourId> latest_;
  std::vector<Detour> detours_;
};

/// The non-tree arcs by head.
struct Inflow {
  explicit Inflow(const SourceTree& tree) : arcs(tree.non_tree.reversed()), tails(tree.size(), {kNoVertex, 0}) {
    for (Vertex v = tree.size(); v-- > 1;) {
      for (const ArcIndex a : arcs.arcs_from(v)) widen(tails[v], {arcs.head[a], arcs.head[a] + 1});
      widen(tails[tree.parent[v]], tails[v]);
    }
  }

  static void widen(Subtree& range, Subtree more) {
    range = {std::min(range.first, more.first), std::max(range.end, more.end)};
  }

  Graph arcs;
  std::vector<Subtree> tails;  ///< Bounds on the tails of all arcs into each subtree.
};

/// Whether the search for `v` would only repeat the one for its parent. That is so if neither branches, the parent has
/// no other way to the vertices below `v`, and only v's child leads back into `v`. Then the parent's search reaches `v`
/// last or never, and no detour passes it.
bool continues_chain(const SourceTree& tree, const Inflow& inflow, Vertex v) {
  const auto has_one_child = [&](Vertex x) { return x + 1 < tree.end[x] && tree.end[x + 1] == tree.end[x]; };
  if (v == 0 || !has_one_child(v) || !has_one_child(tree.parent[v])) return false;
  const auto leads_below = [&](ArcIndex a) { return tree.subtree(v).contains(tree.non_tree.head[a]); };
  const auto comes_from_child = [&](ArcIndex a) { return inflow.arcs.head[a] == v + 1; };
  return std::ranges::none_of(tree.non_tree.arcs_from(tree.parent[v]), leads_below) &&
         std::ranges::all_of(inflow.arcs.arcs_from(v), comes_from_child);
}

/// Searches for one failure after another, all with their subtrees in `window`.
class Search {
 public:
  Search(const SourceTree& tree, const Inflow& inflow, Subtree window)
      : tree_(tree),
        inflow_(inflow),
        first_(window.first),
        offers_(window.end - window.first),
        settled_by_(offers_.size()),
        found_(window) {}

  void run(Vertex failed) {
    extend_current();
    depth_ = tree_.depth[failed];
    // Every vertex that is offered a path gets settled, which clears its offer.
    below_ = {failed + 1, tree_.end[failed]};
    const bool entered = offer_entering_arcs(tree_.subtree(failed));
    if (!entered) below_.end = below_.first;
    std::fill_n(settled_by_.begin() + (below_.first - first_), below_.end - below_.first, kNoDetour);
    while (!queue_.empty()) {
      const Vertex head = queue_.top().second;
      queue_.pop();
      const Offer offer = std::exchange(offers_[head - first_], {});
      if (detour_to(head) != kNoDetour) continue;
      current_.push_back(record(offer, head, failed));
      settle_subtree(head, current_.back(), offer.weight);
    }
  }

  /// In place of `run`, for the child of the last failure if it `continues_chain`.
  void move_down(Vertex failed) {
    if (detour_to(failed) != kNoDetour) {
      found_.extend(current_.back(), depth_);
      current_.pop_back();
    }
    below_ = {failed + 1, std::max(below_.end, failed + 1)};
    ++depth_;
  }

  /// In the last run.
  DetourId detour_to(Vertex vertex) const { return below_.contains(vertex) ? settled_by_[vertex - first_] : kNoDetour; }

  /// The best way into the vertex that failed in the last run.
  DetourId detour_around_tree_arc(Vertex head) {
    Offer best;
    for (const ArcIndex a : inflow_.arcs.arcs_from(head)) {
      const Vertex tail = inflow_.arcs.head[a];
      const DetourId prefix = detour_to(tail);
      if (prefix == kNoDetour && tree_.subtree(head).contains(tail)) continue;
      const Distance weight = inflow_.arcs.weight[a] + (prefix == kNoDetour ? 0 : found_[prefix].weight);
      if (weight < best.weight) best = {weight, tail};
    }
    return best.weight == kUnreachable ? kNoDetour : record(best, head, head);
  }

  std::vector<Detour> release() {
    extend_current();
    return found_.release();
  }

 private:
  struct Offer {
    Distance weight = kUnreachable;
    Vertex tail = kNoVertex;
  };
  using Entry = std::pair<Distance, Vertex>;

  void extend_current() {
    for (const DetourId id : current_) found_.extend(id, depth_);
    current_.clear();
  }

  void offer(Vertex tail, Vertex head, Distance weight) {
    if (weight >= offers_[head - first_].weight) return;
    offers_[head - first_] = {weight, tail};
    queue_.emplace(weight, head);
  }

  bool offer_entering_arcs(Subtree cut_off) {
    for (Vertex head = below_.first; head < below_.end;) {
      if (inflow_.tails[head].first >= cut_off.first && inflow_.tails[head].end <= cut_off.end) {
        head = tree_.end[head];
        continue;
      }
      for (const ArcIndex a : inflow_.arcs.arcs_from(head)) {
        if (!cut_off.contains(inflow_.arcs.head[a])) offer(inflow_.arcs.head[a], head, inflow_.arcs.weight[a]);
      }
      ++head;
    }
    return !queue_.empty();
  }

  DetourId record(const Offer& offer, Vertex head, Vertex failed) {
    return found_.add({.weight = offer.weight,
                       .prefix = detour_to(offer.tail),
                       .tail = offer.tail,
                       .head = head,
                       .highest = tree_.depth[failed],
                       .deepest = tree_.depth[failed]});
  }

  void settle_subtree(Vertex root, DetourId detour, Distance weight) {
    const Subtree subtree = tree_.subtree(root);
    const Graph& arcs = tree_.non_tree;
    for (Vertex tail = root; tail < subtree.end;) {
      if (settled_by_[tail - first_] != kNoDetour) {
        tail = tree_.end[tail];
        continue;
      }
      settled_by_[tail - first_] = detour;
      for (const ArcIndex a : arcs.arcs_from(tail)) {
        const Vertex head = arcs.head[a];
        if (subtree.contains(head) || !below_.contains(head) || settled_by_[head - first_] != kNoDetour) continue;
        offer(tail, head, weight + arcs.weight[a]);
      }
      ++tail;
    }
  }

  const SourceTree& tree_;
  const Inflow& inflow_;
  Vertex first_;
  Subtree below_{};  ///< The failed vertex's proper descendants; empty if no arc enters them.
  std::vector<Offer> offers_;
  std::vector<DetourId> settled_by_;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue_;
  DetourList found_;
  std::vector<DetourId> current_;  ///< The shortest paths for the last failure, in the order of the search.
  std::uint32_t depth_ = 0;        ///< Of that failure. The `deepest` of those paths lags behind it.
};

Parcel search_failures(const SourceTree& tree, const Inflow& inflow, const Graph& watched, Subtree failures) {
  const auto ends = std::span(tree.end).subspan(failures.first, failures.end - failures.first);
  Search search(tree, inflow, {failures.first, std::ranges::max(ends)});
  std::vector<DetourId> around_tree_arc;
  std::vector<DetourId> to_watched;
  for (Vertex failed = failures.first; failed < failures.end; ++failed) {
    poll_interrupt();
    if (failed > failures.first && continues_chain(tree, inflow, failed)) {
      search.move_down(failed);
    } else {
      search.run(failed);
    }
    around_tree_arc.push_back(search.detour_around_tree_arc(failed));
    for (const ArcIndex a : watched.arcs_from(failed)) to_watched.push_back(search.detour_to(watched.head[a]));
  }
  Parcel parcel;
  parcel.put("detours", search.release()).put("around_tree_arc", std::move(around_tree_arc));
  return parcel.put("to_watched", std::move(to_watched));
}

}  // namespace

Detours::Detours(const SourceTree& tree, const Graph& watched, Workshop& workshop) {
  const Inflow inflow(tree);
  const auto cost_of = [&](Vertex failed) {
    return continues_chain(tree, inflow, failed) ? 1.0 : static_cast<double>(tree.end[failed] - failed);
  };
  double total_cost = 0;
  for (Vertex failed = 0; failed < tree.size(); ++failed) total_cost += cost_of(failed);
  std::vector<Subtree> units;
  std::vector<double> costs;
  for (Vertex failed = 0; failed < tree.size(); ++failed) {
    const bool needs_unit = costs.empty() || costs.back() >= std::max(kLeastUnitCost, total_cost / kMostUnits);
    if (needs_unit && !continues_chain(tree, inflow, failed)) {
      units.push_back({failed, failed});
      costs.push_back(0);
    }
    ++units.back().end;
    costs.back() += cost_of(failed);
  }

  const Stage stage = workshop.share(
      "chain_detours", costs, [&](std::size_t unit) { return search_failures(tree, inflow, watched, units[unit]); });

  // Units number their detours apart, and neighbouring units find many of the same ones.
  const std::vector<Detour> found = stage.gather<Detour>("detours");
  const std::vector<std::uint64_t> first_found = stage.offsets<Detour>("detours");
  around_tree_arc_ = stage.gather<DetourId>("around_tree_arc");
  to_watched_ = stage.gather<DetourId>("to_watched");
  DetourList merged({0, tree.size()});
  for (std::size_t unit = 0; unit < units.size(); ++unit) {
    poll_interrupt();
    std::vector<DetourId> merged_ids;
    const auto renumber = [&](DetourId& id) { id = id == kNoDetour ? kNoDetour : merged_ids[id]; };
    for (std::uint64_t i = first_found[unit]; i < first_found[unit + 1]; ++i) {
      Detour detour = found[i];
      renumber(detour.prefix);
      merged_ids.push_back(merged.add(detour));
    }
    for (Vertex failed = units[unit].first; failed < units[unit].end; ++failed) {
      renumber(around_tree_arc_[failed]);
      for (const ArcIndex a : watched.arcs_from(failed)) renumber(to_watched_[a]);
    }
  }
  detours_ = merged.release();
  index_by_head(tree.size());
}

void Detours::index_by_head(Vertex vertex_count) {
  first_by_head_.assign(std::size_t{vertex_count} + 1, 0);
  for (const Detour& detour : detours_) ++first_by_head_[detour.head];
  std::inclusive_scan(first_by_head_.begin(), first_by_head_.end(), first_by_head_.begin());
  by_head_.resize(size());
  for (DetourId id = size(); id-- > 0;) by_head_[--first_by_head_[detours_[id].head]] = id;
}

DetourId Detours::highest_in_class(DetourId id, const WeightClasses& classes, Distance offset) const {
  const Distance wanted = classes.of(offset + detours_[id].weight);
  return *std::ranges::partition_point(ending_at(detours_[id].head), [&](DetourId other) {
    return classes.of(offset + detours_[other].weight) > wanted;
  });
}

}  // namespace byway::source
