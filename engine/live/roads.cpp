#include "engine/live/roads.h"

#include <algorithm>

#include "engine/core/error.h"
#include "engine/core/sort.h"

namespace byway::live {
namespace {

using Kind = ClosureName::Kind;

/// Above every id that is a whole number, and above 0.
std::uint64_t next_id(const Names& names) {
  std::int64_t largest = 0;
  const bool is_by_value = names.kind != Names::Kind::kTexts && names.count > 0;
  for (std::uint32_t index = is_by_value ? names.count - 1 : 0; index < names.count; ++index)
    largest = std::max(largest, parse_numeric_id(names.name(index)).value_or(0));
  return static_cast<std::uint64_t>(largest) + 1;
}

void refuse_slow_down(const ClosureName& name) {
  if (name.slow_down.is_set())
    throw QueryError("slow: and delay: hold for one query; to change a weight for good, write set road:U:V WEIGHT");
}

}  // namespace

std::vector<Link> Closed::links() const {
  std::vector<Link> result;
  result.reserve(weights.size());
  for (const auto& [arc, weight] : weights) result.push_back({arc.tail, arc.head});
  sort_distinct(result);
  return result;
}

Roads::Roads(const LabelSet& labels)
    : labels_(labels),
      ids_(labels),
      out_(ids_.count()),
      tails_(ids_.count()),
      stored_arc_count_(labels.arrays().stored("graph/head").shape.rows),
      next_origin_(stored_arc_count_),
      edge_names_(labels.arrays(), "edge"),
      first_added_id_(next_id(edge_names_.load())) {
  for (Vertex tail = 0; tail < ids_.count(); ++tail) {
    const StoredArcs stored = labels.catalog().arcs_from(tail);
    if (!std::ranges::is_sorted(stored.heads))
      throw DamagedLabels("the labels are damaged: their arcs are out of order");
    out_[tail].reserve(stored.heads.size());
    for (ArcIndex i = 0; i < stored.heads.size(); ++i) {
      const Vertex head = labels.catalog().head(stored.first + i);
      out_[tail].push_back({head, stored.first + i, stored.weights[i]});
      tails_[head].push_back(tail);
    }
    path_bound_ += heaviest_from(tail);
  }
  // Room to grow, which costs nothing until it is used, so that an update seldom moves all the lists.
  out_.reserve(2 * out_.size());
  tails_.reserve(2 * tails_.size());
}

void Roads::add_vertex(const UserId& id) {
  ids_.add(id);
  out_.resize(ids_.count());
  tails_.resize(ids_.count());
}

Update Roads::add(const ClosureName& link, Distance weight) {
  refuse_slow_down(link);
  if (link.kind != Kind::kRoad && link.kind != Kind::kArc)
    throw QueryError("only node:V, road:U:V and arc:U:V can be added");
  const Vertex tail = ids_.present(link.first);
  const Vertex head = ids_.present(link.second);
  std::vector<ArcKey> arcs{{tail, head, next_origin_}};
  if (link.kind == Kind::kRoad) arcs.push_back({head, tail, next_origin_});
  sort_distinct(arcs);
  Update update = reweigh(arcs, weight);
  added_records_[next_origin_++] = {tail, head};
  return update;
}

Update Roads::remove(const ClosureName& name) {
  refuse_slow_down(name);
  if (name.kind != Kind::kVertex) return reweigh(arcs_named(name), kUnreachable);
  const Vertex v = ids_.present(name.first);
  ids_.remove(v);
  return reweigh(arcs_at(v), kUnreachable);
}

Update Roads::set(const ClosureName& name, Distance weight) {
  refuse_slow_down(name);
  if (name.kind == Kind::kVertex || name.kind == Kind::kWay)
    throw QueryError("only road:U:V, arc:U:V and edge:ID have a weight to set");
  return reweigh(arcs_named(name), weight);
}

Closed Roads::resolve(std::span<const ClosureName> names, std::span<const ClosedSegment> segments) const {
  Closed closed;
  Distance delays = 0;
  const auto close = [&](Vertex tail, const OutArc& arc, const SlowDown& slow_down) {
    const Distance weight = slow_down.is_set() ? slow_down.applied_to(arc.weight) : kUnreachable;
    Distance& worst = closed.weights[{tail, arc.head, arc.origin}];
    worst = std::max(worst, weight);
    delays += weight == kUnreachable ? 0 : weight - arc.weight;
    if (delays >= kSlowDownLimit) throw QueryError("the slow-downs are too large: together they add 2^59 or more");
  };
  for (const ClosureName& name : names) {
    if (name.kind == Kind::kVertex) {
      closed.vertices.push_back(ids_.known(name.first));
      continue;
    }
    for (const ArcKey& key : arcs_named(name))
      close(key.tail, *std::ranges::find(out_[key.tail], key.origin, &OutArc::origin), name.slow_down);
  }
  for (const auto& [stored, slow_down] : segments) {
    const Link link{stored.tail, labels_.catalog().head(stored.index)};
    if (const OutArc* arc = arcs_by_lane(link)[lane_of(link, stored.index)]) close(link.tail, *arc, slow_down);
  }
  return closed;
}

Closures Roads::closures(const Closed& closed) const {
  Closures closures{closed.vertices};
  for (const auto [tail, head] : closed.links()) {
    const ClosedLink link{tail, head, lightest(tail, head), lightest(tail, head, closed)};
    if (tail != head && link.remaining > link.weight) closures.links.push_back(link);
  }
  closures.normalize();
  return closures;
}

std::vector<const Roads::OutArc*> Roads::arcs_by_lane(Link link) const {
  const auto stored = stored_arcs(link);
  std::vector<const OutArc*> arcs(stored.size());
  for (const OutArc& arc : out_[link.tail]) {
    if (arc.head != link.head) continue;
    if (arc.origin < stored_arc_count_) {
      arcs[arc.origin - stored.front()] = &arc;
    } else if (const auto vacant = std::ranges::find(arcs, nullptr); vacant != arcs.end()) {
      *vacant = &arc;  // The file's arcs come first in `out_`.
    } else {
      arcs.push_back(&arc);
    }
  }
  return arcs;
}

Lanes Roads::lanes(Link link, const Closed& closed) const {
  Lanes lanes;
  for (const OutArc* arc : arcs_by_lane(link))
    lanes.push_back(arc == nullptr ? kUnreachable : weight_under(closed, link.tail, *arc));
  return lanes;
}

std::ranges::iota_view<ArcIndex, ArcIndex> Roads::stored_arcs(Link link) const {
  if (link.tail >= labels_.catalog().vertex_count()) return {};
  const StoredArcs out = labels_.catalog().arcs_from(link.tail);
  const auto [begin, end] = std::equal_range(out.heads.begin(), out.heads.end(), link.head);
  return {out.first + static_cast<ArcIndex>(begin - out.heads.begin()),
          out.first + static_cast<ArcIndex>(end - out.heads.begin())};
}

Graph Roads::graph() const {
  std::vector<Arc> arcs;
  for (Vertex tail = 0; tail < ids_.count(); ++tail) {
    for (const OutArc& arc : out_[tail]) arcs.push_back({tail, arc.head, arc.weight});
  }
  return Graph::from_arcs(ids_.count(), arcs).simplified();
}

void Roads::append_arcs(Vertex tail, Vertex head, std::vector<ArcKey>& arcs, std::optional<Origin> only) const {
  for (const OutArc& arc : out_[tail]) {
    if (arc.head == head && arc.origin == only.value_or(arc.origin)) arcs.push_back({tail, head, arc.origin});
  }
}

std::vector<ArcKey> Roads::arcs_named(const ClosureName& name) const {
  if (name.kind == Kind::kPoint)
    throw QueryError("{} is a point; an update names its road, as road:U:V or edge:ID does", name.first.text);
  std::vector<ArcKey> arcs;
  // Among ids that are text, "007" is one of the file's own, and not the added edge 7.
  const std::int64_t number = parse_numeric_id(edge_names_.spelling(name.first)).value_or(0);
  if (name.kind == Kind::kRoad || name.kind == Kind::kArc) {
    const Vertex from = ids_.known(name.first);
    const Vertex to = ids_.known(name.second);
    append_arcs(from, to, arcs);
    if (name.kind == Kind::kRoad) append_arcs(to, from, arcs);
    if (arcs.empty() && name.kind == Kind::kArc)
      throw QueryError("there is no arc from {} to {}", name.first.text, name.second.text);
    if (arcs.empty()) throw QueryError("there is no road between {} and {}", name.first.text, name.second.text);
  } else if (name.kind == Kind::kEdge && std::cmp_greater_equal(number, first_added_id_)) {
    const auto record = added_records_.find(stored_arc_count_ + (number - first_added_id_));
    if (record == added_records_.end()) throw QueryError("there is no edge {}", name.first.text);
    const auto [u, v] = record->second;
    append_arcs(u, v, arcs, record->first);
    append_arcs(v, u, arcs, record->first);
  } else {
    const Catalog& catalog = labels_.catalog();
    const bool is_edge = name.kind == Kind::kEdge;
    for (const StoredArc& arc : is_edge ? catalog.arcs_of_edge(name.first) : catalog.arcs_of_way(name.first))
      append_arcs(arc.tail, catalog.head(arc.index), arcs, arc.index);
    if (arcs.empty()) throw QueryError("{} {} has been removed", is_edge ? "edge" : "way", name.first.text);
  }
  sort_distinct(arcs);
  return arcs;
}

std::vector<ArcKey> Roads::arcs_at(Vertex v) const {
  std::vector<ArcKey> arcs;
  for (const OutArc& arc : out_[v]) arcs.push_back({v, arc.head, arc.origin});
  for (const Vertex tail : tails_[v]) append_arcs(tail, v, arcs);
  sort_distinct(arcs);
  return arcs;
}

Update Roads::reweigh(std::span<const ArcKey> arcs, Distance weight) {
  if (weight != kUnreachable) require_bounded_paths(arcs, weight);
  Update update;
  for (const ArcKey& arc : arcs) {
    const Distance before = lightest(arc.tail, arc.head);
    path_bound_ -= heaviest_from(arc.tail);
    reweigh_one(arc, weight);
    path_bound_ += heaviest_from(arc.tail);
    const Distance after = lightest(arc.tail, arc.head);
    if (arc.tail != arc.head && after != before) update.changes.push_back({arc.tail, arc.head, after});
    update.links.push_back({arc.tail, arc.head});
  }
  return update;
}

void Roads::reweigh_one(const ArcKey& key, Distance weight) {
  std::vector<OutArc>& out = out_[key.tail];
  const auto arc = std::ranges::find(out, key.origin, &OutArc::origin);
  if (arc == out.end()) {
    out.push_back({key.head, key.origin, weight});
    tails_[key.head].push_back(key.tail);
  } else if (weight != kUnreachable) {
    arc->weight = weight;
  } else {
    out.erase(arc);
    tails_[key.head].erase(std::ranges::find(tails_[key.head], key.tail));
    if (std::ranges::count(out_[key.head], key.origin, &OutArc::origin) == 0) added_records_.erase(key.origin);
  }
}

void Roads::require_bounded_paths(std::span<const ArcKey> arcs, Distance weight) const {
  Distance bound = path_bound_;
  for (std::size_t i = 0; i < arcs.size() && bound < kPathLimit; ++i) {
    const bool is_new_tail = i == 0 || arcs[i].tail != arcs[i - 1].tail;
    if (is_new_tail) bound += weight - std::min(weight, heaviest_from(arcs[i].tail));
  }
  if (bound >= kPathLimit) throw QueryError("the weight is too large: a path could be 2^60 or longer");
}

Distance Roads::weight_under(const Closed& closed, Vertex tail, const OutArc& arc) {
  const auto found = closed.weights.find({tail, arc.head, arc.origin});
  return found == closed.weights.end() ? arc.weight : found->second;
}

Distance Roads::lightest(Vertex tail, Vertex head, const Closed& closed) const {
  Distance least = kUnreachable;
  for (const OutArc& arc : out_[tail]) {
    if (arc.head == head) least = std::min(least, weight_under(closed, tail, arc));
  }
  return least;
}

Distance Roads::heaviest_from(Vertex tail) const {
  return out_[tail].empty() ? 0 : std::ranges::max(out_[tail], {}, &OutArc::weight).weight;
}

}  // namespace byway::live
