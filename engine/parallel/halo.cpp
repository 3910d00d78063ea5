#include "engine/parallel/halo.h"

#include <numeric>
#include <utility>

#include "engine/core/error.h"

namespace byway {

Runs Runs::of_counts(const Team& team, std::uint32_t count) {
  std::vector<std::uint32_t> starts = team.all_gather(std::vector{count});
  starts.push_back(0);
  std::exclusive_scan(starts.begin(), starts.end(), starts.begin(), 0U);
  return {std::move(starts), team.rank()};
}

Runs Runs::even(const Team& team, std::uint32_t total) {
  std::vector<std::uint32_t> starts{0};
  for (int rank = 0; rank < team.size(); ++rank)
    starts.push_back(narrow<std::uint32_t>(team.share_of(total, rank).end));
  return {std::move(starts), team.rank()};
}

Halo::Halo(Team team, const Runs& runs, std::span<std::uint32_t> indexes)
    : team_(std::move(team)), first_(runs.first()), held_(runs.held()) {
  if (team_.size() == 1) return;
  const Chunks chunks = Chunks::one_for_each_thread(indexes.size());
  std::vector<std::vector<std::uint32_t>> next(chunks.count(), std::vector<std::uint32_t>(team_.size()));
  chunks.for_each([&](std::size_t chunk, Share items) {
    for (const std::uint32_t index : indexes.subspan(items.begin, items.size())) {
      if (index - first_ >= held_) ++next[chunk][runs.owner(index)];
    }
  });
  std::uint64_t slot = held_;
  for (int owner = 0; owner < team_.size(); ++owner) {
    ghost_starts_.push_back(static_cast<std::uint32_t>(slot - held_));
    for (std::vector<std::uint32_t>& counts : next) slot += std::exchange(counts[owner], narrow<std::uint32_t>(slot));
  }
  ghost_starts_.push_back(narrow<std::uint32_t>(slot) - held_);
  ghosts_.resize(ghost_starts_.back());
  chunks.for_each([&](std::size_t chunk, Share items) {
    for (std::uint32_t& index : indexes.subspan(items.begin, items.size())) {
      if (index - first_ < held_) {
        index -= first_;
        continue;
      }
      const std::uint32_t ghost = next[chunk][runs.owner(index)]++;
      ghosts_[ghost - held_] = std::exchange(index, ghost);
    }
  });
  wanted_ = send_by_owner(ghosts_);
}

std::vector<Bytes> Halo::send_by_owner(std::span<const std::uint32_t> of_ghosts) const {
  std::vector<std::span<const std::byte>> messages;
  messages.reserve(team_.size());
  for (int owner = 0; owner < team_.size(); ++owner) {
    messages.push_back(
        std::as_bytes(of_ghosts.subspan(ghost_starts_[owner], ghost_starts_[owner + 1] - ghost_starts_[owner])));
  }
  return team_.exchange(std::span(messages));
}

void Halo::fetch(std::span<const std::uint32_t> held, std::span<std::uint32_t> ghosts) const {
  if (team_.size() == 1) return;
  std::vector<Buffer<std::uint32_t>> replies(team_.size());
  tbb::parallel_for(0, team_.size(), [&](int rank) {
    const auto wanted = view_as<std::uint32_t>(wanted_[rank]);
    replies[rank].resize(wanted.size());
    for_each_index(wanted.size(), [&](std::size_t i) { replies[rank][i] = held[wanted[i] - first_]; });
  });
  const std::vector<Bytes> arrived = team_.exchange(replies);
  tbb::parallel_for(0, team_.size(), [&](int owner) {
    std::ranges::copy(view_as<std::uint32_t>(arrived[owner]), ghosts.begin() + ghost_starts_[owner]);
  });
}

void Halo::push(std::span<std::uint32_t> values) const {
  if (team_.size() == 1) return;
  const std::vector<Bytes> arrived = send_by_owner(values.subspan(held_));
  for (int rank = 0; rank < team_.size(); ++rank) {
    const auto indexes = view_as<std::uint32_t>(wanted_[rank]);
    const auto theirs = view_as<std::uint32_t>(arrived[rank]);
    for (std::size_t i = 0; i < theirs.size(); ++i) {
      if (theirs[i] != kNothing) values[indexes[i] - first_] = theirs[i];
    }
  }
}

void Halo::look_up(const Team& team, const Runs& runs, std::span<const std::uint32_t> values,
                   std::span<std::uint32_t> indexes) {
  const Halo halo(team, runs, indexes);
  Buffer<std::uint32_t> ghosts(halo.ghosts_.size());
  halo.fetch(values, ghosts);
  for_each_index(indexes.size(), [&](std::size_t i) {
    indexes[i] = indexes[i] < halo.held_ ? values[indexes[i]] : ghosts[indexes[i] - halo.held_];
  });
}

}  // namespace byway
