#include "engine/live/sketch.h"

#include <cmath>
#include <map>
#include <queue>
#include <set>
#include <unordered_map>

namespace byway::live {
namespace {

using Ends = std::pair<Vertex, Vertex>;

template <class Entry>
using MinHeap = std::priority_queue<Entry, std::vector<Entry>, std::greater<>>;

/// A sketch holds this many arcs more than the square root of the vertex count.
constexpr std::size_t kLeastCapacity = 48;
constexpr std::size_t kArcsForEachUpdateOfLifetime = 16;
constexpr std::size_t kMostRememberedPairs = std::size_t{1} << 18;

/// A deleted arc is only a closure, which costs a query far less than an arc to insert.
constexpr std::size_t kDeletionsForEachInsertion = 4;

/// By what share an answer without closures may grow and still be within the labels' stretch. Errs low. For
/// `BoundedLabels` it is only a wish, which each piece's lower bound has to grant.
double headroom_of(const LabelSet& labels) {
  const double epsilon = std::min(labels.arrays().real("epsilon"), 2.0);
  if (dynamic_cast<const BoundedLabels*>(&labels.labels()) != nullptr) return epsilon / 2;
  if (labels.traits().name != "planar") return 0;
  return (1 - 1e-9) * epsilon / (2 + epsilon);  // Such answers are within 1 + epsilon / 2.
}

Distance grown(Distance length, double share) {
  return length == kUnreachable ? length : add(length, static_cast<Distance>(static_cast<double>(length) * share));
}

class SketchOracle final : public Oracle {
 public:
  SketchOracle(std::shared_ptr<const LabelSet> labels, Graph graph)
      : labels_(std::move(labels)),
        decoder_(labels_->labels().decoder()),
        bounds_(dynamic_cast<const BoundedLabels*>(&labels_->labels())),
        graph_(std::move(graph)),
        headroom_(headroom_of(*labels_)),
        capacity_(kLeastCapacity + static_cast<std::size_t>(std::sqrt(graph_.vertex_count()))) {}

  void apply(std::span<const Change> changes) override {
    for (const Change& change : changes) {
      const Ends ends{change.tail, change.head};
      if (const auto earlier = changed_.extract(ends); earlier && earlier.mapped() == kUnreachable) --deleted_;
      if (change.weight == labelled_weight(change.tail, change.head)) continue;
      changed_[ends] = change.weight;
      if (change.weight == kUnreachable) ++deleted_;
    }
  }

  Distance distance(const Query& query) override {
    if (is_overrun()) return search_graph(query);
    assemble(query);
    return search_sketch();
  }

  std::uint64_t lifetime() const override { return capacity_ / kArcsForEachUpdateOfLifetime; }
  bool is_worn() const override { return load() > capacity_ / 2; }
  bool is_overrun() const override { return load() > capacity_; }

 private:
  /// In `inserted_`, two arcs of no length stand for the query's ends.
  static constexpr std::size_t kSource = 0;
  static constexpr std::size_t kTarget = 1;

  /// Going from the head of one inserted arc to the head of another. Until it is checked, it ignores the closures.
  struct Leg {
    Distance key;
    bool is_unchecked;
    std::size_t from;
    std::size_t to;
    Distance length;  ///< Of the open piece, once it is checked.

    auto operator<=>(const Leg&) const = default;
  };

  struct IntactPiece {
    Distance length;
    Distance charge;  ///< At most 1 + epsilon times the distance.
  };

  std::size_t load() const { return changed_.size() - deleted_ + deleted_ / kDeletionsForEachInsertion; }

  /// The search charges this for a length without closures. A detour that stays below it then leaves the order of the
  /// legs as it was, so that few are checked but those of the answer.
  Distance charge(Distance length) const { return grown(length, headroom_); }

  bool has_label(Vertex v) const { return v < graph_.vertex_count(); }

  Distance labelled_weight(Vertex tail, Vertex head) const {
    return has_label(tail) ? graph_.lightest(tail, head) : kUnreachable;
  }

  Distance open_weight(Vertex tail, Vertex head, const Closures& closures) const {
    if (closures.closes(tail) || closures.closes(head)) return kUnreachable;
    const auto change = changed_.find({tail, head});
    return closures.weight_of(tail, head, change == changed_.end() ? labelled_weight(tail, head) : change->second);
  }

  /// Splits the changes and the query's closures into what the labels can close, and arcs to insert.
  void assemble(const Query& query) {
    std::set<Ends> roads;
    for (const auto& [ends, weight] : changed_) roads.insert(std::minmax(ends.first, ends.second));
    for (const ClosedLink& link : query.closures.links) roads.insert(std::minmax(link.tail, link.head));

    Closures& closed = piece_.closures;
    closed.clear();
    std::ranges::copy_if(query.closures.vertices, std::back_inserter(closed.vertices),
                         [&](Vertex v) { return has_label(v); });
    inserted_ = {{query.source, query.source, 0}, {query.target, query.target, 0}};
    for (const auto& [u, v] : roads) {
      const Distance labelled = labelled_weight(u, v);
      const Arc forth{u, v, open_weight(u, v, query.closures)};
      const Arc back{v, u, open_weight(v, u, query.closures)};
      const bool is_closed = std::max(forth.weight, back.weight) > labelled;
      for (const Arc& arc : {forth, back}) {
        if (is_closed) closed.links.push_back({arc.tail, arc.head, labelled, kUnreachable});
        if (arc.weight < (is_closed ? kUnreachable : labelled)) inserted_.push_back(arc);
      }
    }
    closed.normalize();
  }

  /// The labels' answer without closures. It is cheap, and no change alters it.
  IntactPiece intact_piece(Vertex u, Vertex v) {
    if (u == v) return {0, 0};
    if (u > v) std::swap(u, v);
    if (!has_label(v)) return {kUnreachable, kUnreachable};
    if (intact_pieces_.size() >= kMostRememberedPairs) intact_pieces_.clear();
    const std::uint64_t pair = std::uint64_t{u} << 32 | v;
    if (const auto known = intact_pieces_.find(pair); known != intact_pieces_.end()) return known->second;
    const Distance length = decoder_->distance({u, v});
    const Distance most =
        bounds_ == nullptr ? kUnreachable : grown(bounds_->lower_bound(u, v), 2 * (1 - 1e-9) * headroom_);
    return intact_pieces_[pair] = {length, std::min(charge(length), most)};
  }

  Distance open_piece(Vertex u, Vertex v) {
    if (u == v || piece_.closures.empty()) return intact_piece(u, v).length;
    piece_.source = u;
    piece_.target = v;
    return decoder_->distance(piece_);
  }

  /// The least charge from each inserted arc's head to the target, without closures, but no more than the source's.
  std::vector<Distance> potentials() {
    std::vector<Distance> to_target(inserted_.size(), kUnreachable);
    std::vector<bool> is_settled(inserted_.size());
    to_target[kTarget] = 0;
    for (std::size_t next = kTarget; next != kSource;) {
      is_settled[next] = true;
      const Arc& arc = inserted_[next];
      const Distance onward = add(charge(arc.weight), to_target[next]);
      next = kSource;
      for (std::size_t i = kSource; i < inserted_.size(); ++i) {
        if (is_settled[i]) continue;
        if (onward < to_target[i])
          to_target[i] = std::min(to_target[i], add(intact_piece(inserted_[i].head, arc.tail).charge, onward));
        if (to_target[i] < to_target[next]) next = i;
      }
    }
    const Distance most = to_target[kSource];
    for (Distance& potential : to_target) potential = std::min(potential, most);
    return to_target;
  }

  /// A* by charges, which asks the labels about the closures only for a leg that could be on the cheapest path. A leg's
  /// charge is at least its length, and within the stretch.
  Distance search_sketch() {
    const std::vector<Distance> to_target = potentials();
    std::vector<Distance> charged(inserted_.size(), kUnreachable);
    std::vector<Distance> walked(inserted_.size());
    MinHeap<Leg> legs;
    const auto offer = [&](std::size_t from, std::size_t to, Distance length, bool is_unchecked) {
      const Distance piece = std::max(length, intact_piece(inserted_[from].head, inserted_[to].tail).charge);
      const Distance key = add(add(charged[from], piece), add(charge(inserted_[to].weight), to_target[to]));
      if (key < kUnreachable) legs.push({key, is_unchecked, from, to, length});
    };
    const auto settle = [&](std::size_t arc, Distance total) {
      charged[arc] = total;
      for (std::size_t to = kTarget; to < inserted_.size(); ++to) {
        if (charged[to] == kUnreachable) offer(arc, to, 0, true);
      }
    };
    settle(kSource, 0);
    while (!legs.empty()) {
      const Leg leg = legs.top();
      legs.pop();
      if (charged[leg.to] != kUnreachable) continue;
      if (leg.is_unchecked) {
        offer(leg.from, leg.to, open_piece(inserted_[leg.from].head, inserted_[leg.to].tail), false);
        continue;
      }
      walked[leg.to] = walked[leg.from] + leg.length + inserted_[leg.to].weight;
      if (leg.to == kTarget) return walked[kTarget];
      settle(leg.to, leg.key - to_target[leg.to]);
    }
    return kUnreachable;
  }

  /// A sketch costs the square of its size. When updates outrun the rebuilds, this bounds a query without any waiting.
  Distance search_graph(const Query& query) const {
    std::unordered_map<Vertex, Distance> best{{query.source, 0}};
    MinHeap<std::pair<Distance, Vertex>> heap;
    heap.emplace(0, query.source);
    while (!heap.empty()) {
      const Distance distance = heap.top().first;
      const Vertex tail = heap.top().second;
      heap.pop();
      if (tail == query.target) return distance;
      if (distance > best[tail]) continue;
      const auto relax = [&](Vertex head) {
        const Distance onward = add(distance, open_weight(tail, head, query.closures));
        Distance& known = best.try_emplace(head, kUnreachable).first->second;
        if (onward < known) heap.emplace(known = onward, head);
      };
      if (has_label(tail)) {
        for (const ArcIndex a : graph_.arcs_from(tail)) relax(graph_.head[a]);
      }
      for (auto arc = changed_.lower_bound({tail, 0}); arc != changed_.end() && arc->first.first == tail; ++arc)
        relax(arc->first.second);
    }
    return kUnreachable;
  }

  std::shared_ptr<const LabelSet> labels_;
  std::unique_ptr<Decoder> decoder_;
  const BoundedLabels* bounds_;
  Graph graph_;
  double headroom_;
  std::size_t capacity_;
  std::size_t deleted_ = 0;           ///< Of the arcs in `changed_`.
  std::map<Ends, Distance> changed_;  ///< The present weights that differ from those in `graph_`.
  std::unordered_map<std::uint64_t, IntactPiece> intact_pieces_;
  std::vector<Arc> inserted_;
  Query piece_;
};

}  // namespace

std::unique_ptr<Oracle> make_sketch_oracle(std::shared_ptr<const LabelSet> labels, Graph graph) {
  return std::make_unique<SketchOracle>(std::move(labels), std::move(graph));
}

}  // namespace byway::live
