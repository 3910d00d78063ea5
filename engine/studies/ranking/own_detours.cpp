// The ranking without trips: each link's detour between its own two ends.
#include "engine/studies/ranking/route_closer.h"
#include "engine/studies/ranking/stretches.h"
#include "engine/studies/threads.h"

namespace byway::studies {
namespace {

/// Links with neighbouring numbers are near each other, so a thread that takes a run of them finds their labels cached.
constexpr std::size_t kLinksInRun = 256;

struct OwnDetour {
  std::size_t row;
  Distance before;
  Distance after;
};

/// Whether a car may take the link from `tail` to `head`.
bool leads(const Setting& setting, Link link, Vertex tail, Vertex head) {
  return std::ranges::any_of(setting.links.arcs(link), [&](StoredArc arc) {
    return arc.tail == tail && setting.catalog.head(arc.index) == head && setting.weight_now(arc) != kUnreachable;
  });
}

std::vector<RoadImpact> list_open_links(const Setting& setting, LinkKind by) {
  const Catalog& catalog = setting.catalog;
  const auto is_open = [&](StoredArc arc) { return setting.weight_now(arc) != kUnreachable; };
  std::vector<RoadImpact> rows;
  for (Link link = 0; link < setting.links.count(); ++link) {
    if (std::ranges::none_of(setting.links.arcs(link), is_open)) continue;
    const Leg leg = setting.links.leg_of(link);
    const Road road = leg.ends(catalog);
    if (road.u != road.v || by == LinkKind::kEdge) rows.push_back({road, {leg}});
  }
  sort_by_ids(catalog, rows);
  if (by != LinkKind::kStretch) return rows;

  const auto goes = [&](Vertex tail, Vertex head) {
    return lightest_open_arc(catalog, tail, head, setting.shared).has_value();
  };
  return join_between_junctions(catalog, rows, [&](Road in, Road out) {
    return goes(in.u, in.v) == goes(out.u, out.v) && goes(in.v, in.u) == goes(out.v, out.u);
  });
}

void measure_own_detours(const Setting& setting, const std::vector<bool>& is_cut, RouteCloser& closer,
                         const RoadImpact& row, std::size_t index, std::vector<OwnDetour>& found) {
  std::vector<Link> links;
  links.reserve(row.legs.size());
  for (const Leg& leg : row.legs) links.push_back(setting.links.of(leg.arc.index));
  const auto measure = [&](Vertex from, Vertex to) {
    const Distance before = closer.distance_without(from, to, {});
    const bool has_no_other_way = before == kUnreachable || is_cut[links.front()];
    found.push_back({index, before, has_no_other_way ? kUnreachable : closer.distance_without(from, to, links)});
  };
  // All legs have the same directions.
  const Road first = row.legs.front().ends(setting.catalog);
  if (leads(setting, links.front(), first.u, first.v)) measure(row.road.u, row.road.v);
  if (leads(setting, links.front(), first.v, first.u)) measure(row.road.v, row.road.u);
}

void add_own_detour(const OwnDetour& detour, RoadImpact& row) {
  const auto loss = [](Distance before, Distance after) { return after == kUnreachable ? after : after - before; };
  row.effect.add(detour.before, detour.after, 1);
  if (row.before != kUnreachable && loss(row.before, row.after) >= loss(detour.before, detour.after)) return;
  row.before = detour.before;
  row.after = detour.after;
}

}  // namespace

Criticality assess_own_detours(const LabelSet& labels, ClosedSet shared, const Team& team, int threads, LinkKind by,
                               Progress* progress) {
  require_exact_distances(labels);
  const Setting setting(labels, std::move(shared), by);
  const std::vector<bool> is_cut = setting.links.find_cut_links();
  Criticality result{.by = by, .has_trips = false, .roads = list_open_links(setting, by)};

  std::vector<std::pair<ArcIndex, std::size_t>> order;
  order.reserve(result.roads.size());
  for (const RoadImpact& row : result.roads) order.emplace_back(row.legs.front().arc.index, order.size());
  std::ranges::sort(order);
  const std::size_t runs = (order.size() + kLinksInRun - 1) / kLinksInRun;
  const std::size_t turns = (runs + team.size() - 1 - team.rank()) / team.size();
  if (progress != nullptr) progress->expect(static_cast<double>(turns));
  std::vector<std::unique_ptr<RouteCloser>> closers(threads);
  std::vector<std::vector<OwnDetour>> found(turns);
  for_each_on_threads(turns, threads, [&](std::size_t turn, int thread) {
    if (!closers[thread]) closers[thread] = std::make_unique<RouteCloser>(setting);
    const std::size_t first = (turn * team.size() + team.rank()) * kLinksInRun;
    for (const auto& [arc, row] : std::span(order).subspan(first, std::min(kLinksInRun, order.size() - first)))
      measure_own_detours(setting, is_cut, *closers[thread], result.roads[row], row, found[turn]);
    if (progress != nullptr) progress->advance(1);
  });

  std::vector<OwnDetour> mine;
  for (const std::vector<OwnDetour>& run : found) mine.insert(mine.end(), run.begin(), run.end());
  for (const OwnDetour& detour : team.all_gather(mine)) {
    if (detour.before == kUnreachable) {
      ++result.unreachable_pairs;
    } else {
      add_own_detour(detour, result.roads[detour.row]);
    }
  }
  return result;
}

}  // namespace byway::studies
