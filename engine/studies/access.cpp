#include "engine/studies/access.h"

#include <array>
#include <numeric>

#include "engine/core/error.h"
#include "engine/studies/study.h"
#include "engine/studies/threads.h"

namespace byway::studies {

std::string_view name_of(PlaceStatus status) {
  constexpr std::array<std::string_view, 5> kNames{"unchanged", "delayed", "cut_off", "flooded", "unreachable"};
  return kNames.at(static_cast<std::size_t>(status));
}

Access::Access(const LabelSet& labels, AccessQuestion question, int threads) : question_(std::move(question)) {
  require_exact_labels(labels, "access");
  if (question_.facilities.empty()) throw Error("access needs at least one facility");
  std::vector<Facility> facilities;
  facilities.reserve(question_.facilities.size());
  for (const Spot& spot : question_.facilities) facilities.push_back({spot});
  const std::vector<Spot>& places = question_.places;

  for_each_on_threads(question_.closed.empty() ? 1 : 2, threads, [&](std::size_t is_after, int /*thread*/) {
    const std::unique_ptr<Scenario> scenario = is_after != 0 ? labels.prepare(question_.closed) : nullptr;
    const std::unique_ptr<Decoder> decoder = scenario ? scenario->decoder() : labels.labels().decoder();
    std::vector<Nearest>& results = scenario ? after_ : before_;
    results.resize(places.empty() ? labels.catalog().vertex_count() : places.size());
    if (places.empty()) {
      decoder->sweep(facilities, question_.heading, results);
    } else {
      decoder->find_nearest(facilities, question_.heading, places, results);
    }
  });
  if (after_.empty()) return;

  const auto is_flooded = [&](const Spot& spot) { return is_closed(labels.catalog(), spot, question_.closed); };
  for (std::size_t i = 0; i < size(); ++i) {
    if (after_[i].distance < before_[i].distance)
      throw DamagedLabels("the labels are damaged: a closure makes a trip shorter");
    if (after_[i].distance == kUnreachable && is_flooded(place(i))) flooded_.push_back(i);
  }
  for (std::size_t i = 0; i < facilities.size(); ++i) {
    if (is_flooded(facilities[i].spot)) flooded_facilities_.push_back(i);
  }
}

PlaceStatus Access::status(std::size_t i) const {
  if (before(i).distance == kUnreachable) return PlaceStatus::kUnreachable;
  if (after(i).distance == kUnreachable)
    return std::ranges::binary_search(flooded_, i) ? PlaceStatus::kFlooded : PlaceStatus::kCutOff;
  return after(i).distance == before(i).distance ? PlaceStatus::kUnchanged : PlaceStatus::kDelayed;
}

AccessSummary summarize(const Access& access, std::span<const std::uint64_t> population,
                        std::optional<Distance> within) {
  AccessSummary summary;
  summary.all = {access.size(),
                 population.empty() ? access.size() : std::accumulate(population.begin(), population.end(), Total{0})};
  for (std::size_t i = 0; i < access.size(); ++i) {
    const Distance after = access.after(i).distance;
    if (!within && after == access.before(i).distance && after != kUnreachable) continue;
    const std::uint64_t people = population.empty() ? 1 : population[i];
    const auto count_if = [&](bool applies, Headcount& count) {
      if (applies) count = {count.places + 1, count.population + people};
    };
    const PlaceStatus status = access.status(i);
    count_if(status == PlaceStatus::kDelayed, summary.delayed);
    count_if(status == PlaceStatus::kCutOff, summary.cut_off);
    count_if(status == PlaceStatus::kFlooded, summary.flooded);
    count_if(status == PlaceStatus::kUnreachable, summary.unreachable);
    count_if(within && access.before(i).distance <= *within, summary.within_before);
    count_if(within && after <= *within, summary.within_after);
    if (status != PlaceStatus::kDelayed) continue;
    const Distance delay = after - access.before(i).distance;
    summary.largest_delay = std::max(summary.largest_delay, delay);
    if (__builtin_add_overflow(summary.added_cost, Total{delay} * people, &summary.added_cost))
      throw Error("the added cost exceeds 128 bits; scale the population down");
  }
  return summary;
}

}  // namespace byway::studies
