#include "engine/parallel/stage.h"

#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include "engine/core/error.h"
#include "engine/core/sort.h"
#include "engine/parallel/interrupt.h"

namespace byway {

std::vector<std::size_t> Stage::my_units() const {
  std::vector<std::size_t> units;
  for (std::size_t unit = 0; unit < size(); ++unit) {
    if (is_mine(unit)) units.push_back(unit);
  }
  return units;
}

Parcel Stage::load(std::size_t unit, std::string_view field) const {
  poll_interrupt();
  std::optional<Parcel> parcel =
      field.empty() ? checkpoint_->find(key(name_, unit)) : checkpoint_->find_fields(key(name_, unit), field);
  if (!parcel) throw Error("the checkpoint has lost unit {}", key(name_, unit));
  return std::move(*parcel);
}

void Stage::for_each_of_mine(std::string_view field, const std::function<void(std::size_t, const Parcel&)>& use) const {
  const std::vector<std::size_t> units = my_units();
  // Many units are tiny, so each thread gets several.
  std::vector<Parcel> parcels(4 * tbb::this_task_arena::max_concurrency() - 3);
  for (std::size_t begin = 0; begin < units.size(); begin += parcels.size()) {
    const std::size_t count = std::min(parcels.size(), units.size() - begin);
    tbb::parallel_for(std::size_t{0}, count, [&](std::size_t i) { parcels[i] = load(units[begin + i], field); });
    for (std::size_t i = 0; i < count; ++i) use(units[begin + i], parcels[i]);
  }
}

Stage::Fetched Stage::fetch(std::string_view field, std::span<const std::size_t> units) const {
  std::vector<std::vector<std::size_t>> wanted(team_.size());
  for (const std::size_t unit : units) {
    if (!is_mine(unit)) wanted[owners_[unit]].push_back(unit);
  }
  for (std::vector<std::size_t>& from_one_rank : wanted) sort_distinct(from_one_rank);
  const std::vector<Bytes> requests = team_.exchange(wanted);
  std::vector<Parcel> replies(team_.size());
  for (int rank = 0; rank < team_.size(); ++rank) {
    for (const std::size_t unit : view_as<std::size_t>(requests[rank]))
      replies[rank].put(std::to_string(unit), load(unit, field).copy<std::byte>(field));
  }
  return [this, field = std::string(field), arrived = exchange_parcels(team_, replies)](std::size_t unit) {
    return is_mine(unit) ? load(unit, field).copy<std::byte>(field)
                         : arrived[owners_[unit]].copy<std::byte>(std::to_string(unit));
  };
}

std::vector<std::uint64_t> Stage::running_totals(const std::vector<std::uint64_t>& of_my_units) const {
  std::vector<std::vector<std::uint64_t>> by_rank;
  for (const Bytes& bytes : team_.all_gather_bytes(to_bytes(of_my_units))) {
    by_rank.push_back(from_bytes<std::uint64_t>(bytes));
  }
  std::vector<std::size_t> taken(team_.size());
  std::vector<std::uint64_t> totals{0};
  for (const int owner : owners_) totals.push_back(totals.back() + by_rank[owner][taken[owner]++]);
  return totals;
}

std::vector<std::uint64_t> Stage::offsets(std::string_view field, std::size_t item_bytes) const {
  std::vector<std::uint64_t> counts;
  for (const std::size_t unit : my_units()) {
    const auto found = sizes_[unit].find(field);
    counts.push_back(found == sizes_[unit].end() ? 0 : found->second / item_bytes);
  }
  return running_totals(counts);
}

Bytes Stage::gather_bytes(std::string_view field) const {
  const std::vector<std::uint64_t> starts = offsets(field, 1);
  Bytes mine;
  for (const std::size_t unit : my_units()) {
    if (starts[unit + 1] == starts[unit]) continue;
    const Parcel parcel = load(unit, field);
    mine.insert(mine.end(), parcel.bytes(field).begin(), parcel.bytes(field).end());
  }
  if (team_.size() == 1) return mine;

  const std::vector<Bytes> by_rank = team_.all_gather_bytes(mine);
  std::vector<std::size_t> taken(team_.size());
  Bytes joined;
  joined.reserve(starts.back());
  for (std::size_t unit = 0; unit < size(); ++unit) {
    const auto part = std::span(by_rank[owners_[unit]]).subspan(taken[owners_[unit]], starts[unit + 1] - starts[unit]);
    joined.insert(joined.end(), part.begin(), part.end());
    taken[owners_[unit]] += part.size();
  }
  return joined;
}

}  // namespace byway
