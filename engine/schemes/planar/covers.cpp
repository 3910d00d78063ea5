#include "engine/schemes/planar/covers.h"

#include "engine/schemes/planar/by_member.h"
#include "engine/schemes/planar/tail_distance.h"

namespace byway::planar {
namespace {

/// Fewer than the kernel's lanes: each point more makes every later interval cheaper, but may be finer than needed.
constexpr std::uint32_t kPortalsPerSweep = 8;
static_assert(kPortalsPerSweep <= kernels::kSourcesPerSearch);

std::vector<Member> all_members(const RegionGraph& region) {
  std::vector<Member> members(region.graph.vertex_count());
  std::iota(members.begin(), members.end(), Member{0});
  return members;
}

/// A stretch of a tail, and the members that its two ends may not cover.
struct Interval {
  Portal top;
  Portal bottom;
  std::vector<Member> members;
  std::vector<std::array<Distance, 2>> to_ends;
};

class TailSweeps {
 public:
  TailSweeps(const RegionGraph& region, std::span<const Position> positions, Ratio slack, Sweeper& sweeper)
      : region_(region), positions_(positions), slack_(slack), sweeper_(sweeper) {}

  /// Connections that cover the tail within 1 + slack, many more than needed.
  SweptConnections run(Portal begin, Portal end) && {
    Interval whole{begin, end - 1, all_members(region_), {}};
    whole.to_ends.assign(whole.members.size(), {kUnreachable, kUnreachable});
    const std::uint32_t count = std::min(kPortalsPerSweep, end - begin);
    std::vector<Portal> portals{begin};
    for (std::uint64_t step = 1; step < count; ++step) {
      portals.push_back(begin + static_cast<Portal>(step * (end - begin - 1) / (count - 1)));
    }
    sweep(std::move(whole), std::move(portals));
    return std::move(found_);
  }

 private:
  void refine(Interval interval) {
    const std::uint32_t span = interval.bottom - interval.top;
    const std::uint32_t count = std::min(kPortalsPerSweep, span - 1);
    std::vector<Portal> portals;
    for (std::uint64_t step = 1; step <= count; ++step) {
      portals.push_back(interval.top + static_cast<Portal>(step * span / (count + 1)));
    }
    sweep(std::move(interval), std::move(portals));
  }

  void sweep(Interval interval, std::vector<Portal> portals) {
    std::vector<Interval> parts;
    for (std::size_t part = 0; part <= portals.size(); ++part) {
      parts.push_back(
          {part == 0 ? interval.top : portals[part - 1], part == portals.size() ? interval.bottom : portals[part]});
    }
    found_.sweeps.push_back(sweeper_.run(region_, std::move(portals), std::move(interval.members)));

    const Sweep& swept = found_.sweeps.back();
    std::array<Distance, kPortalsPerSweep + 2> to_ends{};
    for (std::size_t row = 0; row < swept.members.size(); ++row) {
      to_ends[0] = interval.to_ends[row][0];
      std::ranges::copy(swept.row(row), to_ends.begin() + 1);
      to_ends[parts.size()] = interval.to_ends[row][1];
      take_connections(swept.members[row], parts, to_ends);
      for (std::size_t part = 0; part < parts.size(); ++part) {
        if (!needs_refining(parts[part], swept.members[row], to_ends[part], to_ends[part + 1])) continue;
        parts[part].members.push_back(swept.members[row]);
        parts[part].to_ends.push_back({to_ends[part], to_ends[part + 1]});
      }
    }

    interval = {};
    for (Interval& part : parts) {
      if (!part.members.empty()) refine(std::move(part));
    }
  }

  Distance length_of(const Interval& interval) const {
    return positions_[interval.bottom].depth - positions_[interval.top].depth;
  }

  /// Leaves out those that run through a neighbouring portal. Of two that tie at the same depth, the upper one stays.
  void take_connections(Member member, const std::vector<Interval>& parts, std::span<const Distance> to_ends) {
    for (std::size_t below = 1; below < parts.size(); ++below) {
      const Distance length = to_ends[below];
      if (length == kUnreachable || to_ends[below - 1] + length_of(parts[below - 1]) <= length) continue;
      if (to_ends[below + 1] + std::max<Distance>(length_of(parts[below]), 1) <= length) continue;
      found_.connections.push_back(
          {member, parts[below].top, length, static_cast<std::uint32_t>(found_.sweeps.size() - 1)});
    }
  }

  /// By the triangle inequality, the member is at least (to_top + to_bottom − length) / 2 from every point of the
  /// interval, and the way through the better end is too long by at most length − |to_top − to_bottom|. A member whose
  /// shortest path runs through one that is dropped is covered by the same end.
  bool needs_refining(const Interval& interval, Member member, Distance to_top, Distance to_bottom) const {
    if (interval.bottom - interval.top < 2) return false;
    if (interval.top < member && member < interval.bottom) return true;
    const auto [nearer, farther] = std::minmax(to_top, to_bottom);
    const Distance length = length_of(interval);
    if (farther == kUnreachable || farther - nearer >= length) return false;
    return 2 * (length - (farther - nearer)) > slack_.of(nearer + farther - length);
  }

  const RegionGraph& region_;
  std::span<const Position> positions_;
  Ratio slack_;
  Sweeper& sweeper_;
  SweptConnections found_;
};

struct Candidate {
  Distance depth;
  Distance length;
  const Connection* connection;
};

/// The candidates that can stand in for one are a run around it. Takes one from each stretch that successive runs
/// share: that of the earliest sweep, so that neighbours choose alike and their paths merge.
void thin(const std::vector<Candidate>& candidates, Ratio slack, std::vector<Connection>& kept) {
  const auto stands_in = [&](std::size_t substitute, std::size_t original) {
    return length_through(candidates[substitute], candidates[original].depth) <=
           slack.stretch(candidates[original].length);
  };
  for (std::size_t next = 0; next < candidates.size();) {
    std::size_t first = 0;
    std::size_t last = candidates.size() - 1;
    for (; next < candidates.size() && (next <= last || stands_in(last, next)); ++next) {
      while (first < next && !stands_in(first, next)) ++first;
      while (last > next && !stands_in(last, next)) --last;
    }
    const auto shared = std::span(candidates).subspan(first, last - first + 1);
    kept.push_back(
        *std::ranges::min(shared, {}, [](const Candidate& each) { return each.connection->sweep; }).connection);
  }
}

}  // namespace

SweptConnections cover_tail(const RegionGraph& region, std::span<const Position> positions, Portal begin, Portal end,
                            const Tolerances& tolerances, Sweeper& sweeper) {
  if (begin == end) return {};
  SweptConnections cover = TailSweeps(region, positions, tolerances.sweep, sweeper).run(begin, end);
  const ByMember<Connection> found(cover.connections, region.graph.vertex_count());
  cover.connections.clear();
  std::vector<Candidate> candidates;
  for (Member member = 0; member < region.graph.vertex_count(); ++member) {
    candidates.clear();
    for (const Connection& connection : found[member]) {
      candidates.push_back({positions[connection.portal].depth, connection.length, &connection});
    }
    drop_dominated(candidates);
    thin(candidates, tolerances.thinning, cover.connections);
  }
  return cover;
}

SweptConnections bridge_apices(const RegionGraph& region, Portal first_apex_portal, Sweeper& sweeper) {
  SweptConnections bridges;
  const Member end = region.graph.vertex_count();
  for (Member next = region.inner_count; next + 1 < end;) {
    std::vector<Member> sources;
    while (next + 1 < end && sources.size() < kernels::kSourcesPerSearch) sources.push_back(next++);
    const auto index = static_cast<std::uint32_t>(bridges.sweeps.size());
    const Sweep& sweep = bridges.sweeps.emplace_back(sweeper.run(region, std::move(sources), all_members(region)));
    for (std::size_t lane = 0; lane < sweep.sources.size(); ++lane) {
      const Portal portal = first_apex_portal + sweep.sources[lane] - region.inner_count;
      for (Member apex = sweep.sources[lane] + 1; apex < end; ++apex) {
        if (sweep.row(apex)[lane] != kUnreachable)
          bridges.connections.push_back({apex, portal, sweep.row(apex)[lane], index});
      }
    }
  }
  return bridges;
}

}  // namespace byway::planar
