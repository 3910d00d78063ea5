// An arc is reached from its *anchor*: its head on the way to a facility, and its tail on the way from one. What is
// left of the limit at the anchor reaches a share of the arc. A facility between two vertices also reaches its own
// segment.
#include "engine/studies/isochrones.h"

#include <array>
#include <tuple>

#include "engine/parallel/interrupt.h"
#include "engine/studies/study.h"
#include "engine/studies/threads.h"

namespace byway::studies {
namespace {

/// Shares that are closer than this differ only by rounding.
constexpr double kLeastShare = 1e-9;

struct ReachedPart {
  StoredArc arc;
  double start;
  double end;
  Nearest nearest;
  bool is_after = false;
};

/// The parts of arcs that are within the limit under one set of closures.
class ReachFinder {
 public:
  ReachFinder(const LabelSet& labels, const AccessQuestion& question, ClosedSet closed, Distance limit)
      : catalog_(labels.catalog()),
        closed_(std::move(closed)),
        heading_(question.heading),
        limit_(limit),
        scenario_(labels.prepare(closed_)),
        decoder_(scenario_->decoder()) {
    for (const Spot& spot : question.facilities) facilities_.push_back({spot});
  }

  std::vector<ReachedPart> find() && {
    std::vector<Nearest> at_vertex(catalog_.vertex_count());
    decoder_->sweep(facilities_, heading_, at_vertex);
    std::vector<StoredArc> arcs;
    std::vector<Nearest> at_anchor;
    for (Vertex tail = 0; tail < catalog_.vertex_count(); ++tail) {
      const StoredArcs out = catalog_.arcs_from(tail);
      for (ArcIndex i = 0; i < out.heads.size(); ++i) {
        const StoredArc arc{tail, out.first + i};
        const Nearest& nearest = at_vertex[leaves() ? tail : catalog_.head(arc.index)];
        if (nearest.distance > limit_ || weight_of(arc) == kUnreachable) continue;
        arcs.push_back(arc);
        at_anchor.push_back(nearest);
      }
    }
    poll_interrupt();
    if (catalog_.is_folded()) obey_turns(arcs, at_anchor);
    for (std::size_t i = 0; i < arcs.size(); ++i) reach(arcs[i], leaves() ? 0 : 1, at_anchor[i]);

    for (std::uint32_t f = 0; f < facilities_.size(); ++f) {
      const auto& [vertex, beyond] = facilities_[f].spot;
      const double share = std::ldexp(beyond.share, -Beyond::kShareBits);
      if (beyond.onward != kNoArc) reach({vertex, beyond.onward}, share, {0, f});
      if (beyond.back != kNoArc) reach({beyond.next, beyond.back}, 1 - share, {0, f});
    }
    return std::move(parts_);
  }

 private:
  bool leaves() const { return heading_ == Heading::kFromFacility; }
  Distance weight_of(StoredArc arc) const { return closed_.weight_of(arc, catalog_.weight(arc.index)); }

  /// A car on the arc may not take every turn that one at its anchor may, so this measures from just inside the arc.
  void obey_turns(std::span<const StoredArc> arcs, std::span<Nearest> at_anchor) const {
    const std::uint32_t share = leaves() ? 1 : std::numeric_limits<std::uint32_t>::max();
    std::vector<Spot> spots;
    for (const StoredArc& arc : arcs)
      spots.emplace_back(arc.tail, Beyond{.next = catalog_.head(arc.index), .onward = arc.index, .share = share});
    if (!spots.empty()) decoder_->find_nearest(facilities_, heading_, spots, at_anchor);
  }

  /// From the share `from` of the arc, away from the facility.
  void reach(StoredArc arc, double from, Nearest nearest) {
    const Distance weight = weight_of(arc);
    if (nearest.distance > limit_ || weight == kUnreachable) return;
    const double share = weight == 0 ? 1 : static_cast<double>(limit_ - nearest.distance) / static_cast<double>(weight);
    const double start = leaves() ? from : std::max(from - share, 0.0);
    const double end = leaves() ? std::min(from + share, 1.0) : from;
    if (end - start > kLeastShare) parts_.push_back({arc, start, end, nearest});
  }

  const Catalog& catalog_;
  ClosedSet closed_;
  Heading heading_;
  Distance limit_;
  std::unique_ptr<Scenario> scenario_;
  std::unique_ptr<Decoder> decoder_;
  std::vector<Facility> facilities_;
  std::vector<ReachedPart> parts_;
};

/// A two-way segment goes by the arc that leaves its first id.
void move_to_first_arc(const Catalog& catalog, ReachedPart& part) {
  const auto order_of = [&](StoredArc arc) { return std::pair(catalog.id_index(arc.tail), arc.index); };
  const std::optional<StoredArc> twin = twin_of(catalog, part.arc);
  if (twin && order_of(*twin) < order_of(part.arc)) part = {*twin, 1 - part.end, 1 - part.start, part.nearest};
}

/// Cuts one segment at the ends of its parts, and joins neighbouring pieces that fare alike.
void append_segment(std::span<const ReachedPart> parts, std::vector<ReachedRoad>& roads) {
  ReachedRoad road{.arc = parts.front().arc};
  std::vector<double> cuts;
  for (const ReachedPart& part : parts) {
    Nearest& nearest = part.is_after ? road.after : road.before;
    nearest = std::min(nearest, part.nearest);
    cuts.insert(cuts.end(), {part.start, part.end});
  }
  std::ranges::sort(cuts);
  const std::size_t first = roads.size();
  for (std::size_t i = 1; i < cuts.size(); ++i) {
    if (cuts[i] - cuts[i - 1] <= kLeastShare) continue;
    const auto is_reached = [&, middle = (cuts[i - 1] + cuts[i]) / 2](bool is_after) {
      return std::ranges::any_of(parts, [&](const ReachedPart& part) {
        return part.is_after == is_after && part.start < middle && middle < part.end;
      });
    };
    if (!is_reached(false)) continue;
    road.start = cuts[i - 1];
    road.end = cuts[i];
    road.is_kept = is_reached(true);
    if (roads.size() > first && roads.back().is_kept == road.is_kept && road.start - roads.back().end <= kLeastShare) {
      roads.back().end = road.end;
    } else {
      roads.push_back(road);
    }
  }
}

}  // namespace

std::vector<ReachedRoad> roads_within(const LabelSet& labels, const AccessQuestion& question, Distance limit,
                                      int threads) {
  require_exact_labels(labels, "access");
  const Catalog& catalog = labels.catalog();
  std::array<std::vector<ReachedPart>, 2> found;
  for_each_on_threads(question.closed.empty() ? 1 : 2, threads, [&](std::size_t is_after, int /*thread*/) {
    found.at(is_after) =
        ReachFinder(labels, question, is_after != 0 ? question.closed : ClosedSet(), std::min(limit, kPathLimit))
            .find();
    for (ReachedPart& part : found.at(is_after)) move_to_first_arc(catalog, part);
  });
  auto& [parts, after] = found;
  if (question.closed.empty()) after = parts;
  for (ReachedPart& part : after) part.is_after = true;
  parts.insert(parts.end(), after.begin(), after.end());
  std::ranges::sort(parts, {}, [&](const ReachedPart& part) {
    return std::tuple(catalog.id_index(part.arc.tail), catalog.id_index(catalog.head(part.arc.index)), part.arc.index);
  });

  std::vector<ReachedRoad> roads;
  for (auto first = parts.begin(); first != parts.end();) {
    const auto next = std::find_if(first, parts.end(), [&](const ReachedPart& part) { return part.arc != first->arc; });
    append_segment({first, next}, roads);
    first = next;
  }
  return roads;
}

}  // namespace byway::studies
