#include "io/readers/arc_list.h"

#include <tbb/task_arena.h>

#include <algorithm>
#include <array>

#include "engine/parallel/index_loops.h"
#include "engine/parallel/interrupt.h"

namespace byway::io {
namespace {

constexpr int kMostExactDecimals = 9;
constexpr int kRoundedDecimals = 6;
constexpr int kRoundedSignificantDigits = 6;

/// A header's vertex count is believed only this far beyond what the arcs can touch, so memory follows the file's size.
constexpr std::uint64_t kMostUntouchedVertices = 1'000'000;

/// What came of bringing some weights to one scale.
struct Scaling {
  std::uint64_t rounded = 0;
  std::uint64_t vanished = 0;
  // Of the weights that became too large, that of the first record.
  std::uint32_t misfit_edge = UINT32_MAX;
  double misfit_weight = 0;

  Scaling operator+(const Scaling& other) const {
    const auto first =
        std::min(std::pair(misfit_edge, misfit_weight), std::pair(other.misfit_edge, other.misfit_weight));
    return {rounded + other.rounded, vanished + other.vanished, first.first, first.second};
  }
};

}  // namespace

std::vector<ArcList> ArcList::parts(std::size_t count, const ReadOptions& options) {
  std::vector<ArcList> lists;
  lists.reserve(count);
  while (lists.size() < count) lists.emplace_back(options);
  return lists;
}

ArcList ArcList::of_items(const ReadOptions& options, std::size_t count,
                          const std::function<void(std::size_t, ArcList&)>& add_item,
                          const std::function<void(std::size_t)>& release) {
  constexpr std::size_t kItemsInPart = 512;
  ArcList all(options);
  std::vector<ArcList> lists = parts(std::size_t{4} * tbb::this_task_arena::max_concurrency(), options);
  const std::vector<std::uint64_t> no_shifts(lists.size());
  while (count > 0) {
    poll_interrupt();
    const std::size_t left = count - std::min(count, lists.size() * kItemsInPart);
    tbb::parallel_for(std::size_t{0}, lists.size(), [&](std::size_t p) {
      const std::size_t begin = left + p * kItemsInPart;
      for (std::size_t i = begin; i < std::min(count, begin + kItemsInPart); ++i) add_item(i, lists[p]);
    });
    all.take(lists, no_shifts);
    release(count = left);
  }
  return all;
}

void ArcList::take(std::span<ArcList> parts, std::span<const std::uint64_t> first_edges) {
  std::vector<std::size_t> starts{arcs_.size()};
  for (const ArcList& part : parts) starts.push_back(starts.back() + part.arcs_.size());
  arcs_.resize(starts.back());
  if (std::ranges::any_of(parts, [](const ArcList& part) { return !part.exponents_.empty(); })) {
    exponents_.resize(arcs_.size());
  }
  tbb::parallel_for(std::size_t{0}, parts.size(), [&](std::size_t p) {
    ArcList& part = parts[p];
    const auto first_edge = static_cast<std::uint32_t>(first_edges[p]);
    std::ranges::transform(part.arcs_, arcs_.data() + starts[p], [&](InputArc arc) {
      arc.edge += first_edge;
      return arc;
    });
    if (!part.exponents_.empty()) std::ranges::copy(part.exponents_, exponents_.data() + starts[p]);
    part.arcs_.resize(0);
    part.exponents_.clear();
  });
}

void ArcList::set_weight(std::size_t arc, const Decimal& weight) {
  if (options_.unweighted) return;
  exponents_.resize(arcs_.size());
  exponents_[arc] = weight.exponent;
  arcs_[arc].weight = weight.digits;
}

Decimal ArcList::weight_of(std::size_t arc) const {
  return {.digits = arcs_[arc].weight, .exponent = arc < exponents_.size() ? exponents_[arc] : std::int16_t{0}};
}

const Decimal* ArcList::lighter(const Decimal* one, const Decimal* other) {
  if (one == nullptr || other == nullptr || one == other) return one != nullptr ? one : other;
  if (one->exponent == other->exponent) return other->digits < one->digits ? other : one;
  return other->to_double() < one->to_double() ? other : one;
}

/// Every place, unless the weights look like printed binary fractions; then enough for the median weight.
int ArcList::choose_decimals(const Team& team) const {
  const auto places = static_cast<int>(team.max(join_over_indexes(
      arcs_.size(), 0, [&](std::size_t arc) { return weight_of(arc).places(); },
      [](int a, int b) { return std::max(a, b); })));
  if (places <= kMostExactDecimals) return places;

  // For each number of places, the weights that ask for it.
  using Votes = std::array<std::uint64_t, kMostDecimals + 1>;
  const auto count_votes = [&](const IndexRun& run, Votes votes) {
    for (std::size_t arc = run.begin(); arc != run.end(); ++arc) {
      const int wanted = kRoundedSignificantDigits - weight_of(arc).magnitude();
      if (arcs_[arc].weight > 0) ++votes[std::clamp(wanted, kRoundedDecimals, kMostDecimals)];
    }
    return votes;
  };
  const auto join_votes = [](Votes votes, const Votes& more) {
    std::ranges::transform(votes, more, votes.begin(), std::plus());
    return votes;
  };
  const Votes votes =
      sum_each(team, tbb::parallel_reduce(indexes_below(arcs_.size()), Votes{}, count_votes, join_votes));
  const std::uint64_t half = std::accumulate(votes.begin(), votes.end(), std::uint64_t{0}) / 2;
  int median = kMostDecimals;
  for (std::uint64_t lighter_ones = votes[median]; lighter_ones <= half && median > kRoundedDecimals;) {
    lighter_ones += votes[--median];
  }
  return std::min(median, places);
}

int ArcList::scale_weights(const Team& team, LoadedSlice& loaded) {
  const auto [arc_count, exponent_count] = sum_each<2>(team, {arcs_.size(), exponents_.size()});
  if (arc_count == 0 || options_.unweighted || (exponent_count == 0 && options_.decimals <= 0)) return 0;
  const int decimals = options_.decimals >= 0 ? options_.decimals : choose_decimals(team);

  const auto scale = [&](std::size_t arc) -> Scaling {
    const Decimal weight = weight_of(arc);
    const auto scaled = weight.scaled(decimals);
    if (!scaled || static_cast<Distance>(*scaled) >= kPathLimit) return {0, 0, arcs_[arc].edge, weight.to_double()};
    arcs_[arc].weight = *scaled;
    return {weight.places() > decimals, weight.digits > 0 && *scaled == 0};
  };
  const auto of_ranks = gather_values(team, join_over_indexes(arcs_.size(), Scaling(), scale, std::plus()));
  const Scaling all = std::accumulate(of_ranks.begin(), of_ranks.end(), Scaling());
  if (all.misfit_weight > 0) {
    throw BadFile("the weight {} is too large to keep {} decimal places; lower --decimals", all.misfit_weight,
                  decimals);
  }
  exponents_ = std::vector<std::int16_t>();
  note_count(loaded, fmt::format("arc weights rounded to {} decimal places", decimals), all.rounded);
  note_count(loaded, "arc weights that became 0 by rounding", all.vanished);
  return decimals;
}

LoadedSlice ArcList::finish(const Team& team, Names vertex_names, Names edge_names, Names way_names) && {
  const auto [vertices, arcs, edges] = sum_each<3>(team, {vertex_names.count, arcs_.size(), edge_names.count});
  if (vertices == 0) throw BadFile("the graph has no vertices");
  if (vertices > 2 * std::max(arcs, edges) + kMostUntouchedVertices) {
    throw BadFile("{} vertices are too many for {} arcs; the limit is two for each arc, and {} more", vertices, arcs,
                  kMostUntouchedVertices);
  }
  LoadedSlice loaded;
  const int decimals = scale_weights(team, loaded);
  try {
    loaded.slice = NetworkSlice::from_arcs(team, std::move(arcs_), std::move(vertex_names), std::move(edge_names),
                                           std::move(way_names));
  } catch (const Error& fault) {
    throw BadFile("{}", fault.what());
  }
  loaded.slice.held.units.weight_decimals = decimals;
  return loaded;
}

}  // namespace byway::io
