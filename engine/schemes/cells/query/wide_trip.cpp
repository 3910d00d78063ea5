#include "engine/schemes/cells/query/wide_trip.h"

#include <algorithm>
#include <tuple>

#include "engine/schemes/cells/query/scratch.h"

namespace byway::cells {

void WideTrip::reset(const WideQuery& query, const Closures& closures, const Closures& shared) {
  closures_ = &closures;
  terminals_.clear();
  chains_.clear();
  legs_.clear();
  fused_size_ = taken_ = 0;
  shortest_ = kUnreachable;
  std::size_t source_chains = 0;
  for (const Direction direction : {kForward, kBackward}) {
    source_chains = chains_.size();
    waiting_.clear();
    for (const Terminal& terminal : direction == kForward ? query.sources : query.targets) {
      if (terminal.offset < kUnreachable && !closures.closes(terminal.vertex) && !shared.closes(terminal.vertex))
        waiting_.push_back(terminal);
    }
    add_chains(direction);
  }
  for (std::size_t from = 0; from < source_chains; ++from) {
    for (std::size_t to = source_chains; to < chains_.size(); ++to) {
      const Distance offset = add(chains_[from].offset, chains_[to].offset);
      Distance distance = 0;
      if (view_.has_rows) {
        const TripEnd source = end_of(from);
        const TripEnd target = end_of(to);
        const std::uint32_t hubs = view_.common_hubs(source.vertex, target.vertex);
        distance = view_.row_kernels.scan(source.prefix(view_.rows[kForward], hubs),
                                          target.prefix(view_.rows[kBackward], hubs), hubs);
      }
      legs_.push_back({add(distance, offset), offset, {from, to}});
    }
  }
  if (legs_.size() > 1) std::ranges::sort(legs_, {}, &Leg::bound);
}

std::optional<Trip> WideTrip::next() {
  if (taken_ == legs_.size() || legs_[taken_].bound >= shortest_) return std::nullopt;
  const Leg& leg = legs_[taken_++];
  return Trip{{end_of(leg.chains[0]), end_of(leg.chains[1])},
              closures_,
              leg.bound - leg.offset,
              shortest_ == kUnreachable ? kUnreachable : shortest_ - leg.offset};
}

void WideTrip::add_chains(Direction direction) {
  std::sort(waiting_.begin(), waiting_.end(), [](const Terminal& a, const Terminal& b) {
    return std::tie(a.vertex, a.offset) < std::tie(b.vertex, b.offset);
  });
  waiting_.erase(std::ranges::unique(waiting_, {}, &Terminal::vertex).begin(), waiting_.end());
  while (!waiting_.empty()) {
    const std::size_t first = terminals_.size();
    take_chain();
    Chain chain{first, terminals_.size() - first};
    if (chain.size > 1 && fuse(direction, chain)) {
      chains_.push_back(chain);
      continue;
    }
    for (std::size_t i = first; i < terminals_.size(); ++i)
      chains_.push_back({i, 1, 0, chain.offset + terminals_[i].offset});
  }
}

// Takes the last waiting terminal, and those that are its hubs.
void WideTrip::take_chain() {
  const Vertex deepest = waiting_.back().vertex;
  if (waiting_.size() == 1) {
    terminals_.push_back({deepest, 0, waiting_.back().offset});
    return waiting_.clear();
  }
  const auto first = static_cast<std::ptrdiff_t>(terminals_.size());
  std::size_t passed = 0;
  std::size_t kept = 0;
  for (Place place = view_.root();; place = view_.child_towards(place, deepest)) {
    for (; passed < waiting_.size() && waiting_[passed].vertex < place.separator_end; ++passed) {
      const Terminal terminal = waiting_[passed];
      if (terminal.vertex < place.first) {
        waiting_[kept++] = terminal;
      } else {
        terminals_.push_back({terminal.vertex, place.hub_of(terminal.vertex), terminal.offset});
      }
    }
    if (passed == waiting_.size()) break;
  }
  waiting_.resize(kept);
  std::reverse(terminals_.begin() + first, terminals_.end());
}

// Fails if the offsets differ by more than the lanes of a row can hold.
bool WideTrip::fuse(Direction direction, Chain& chain) {
  const std::span<HubTerminal> terminals = std::span(terminals_).subspan(chain.first_terminal, chain.size);
  chain.offset = std::ranges::min(terminals, {}, &HubTerminal::offset).offset;
  for (HubTerminal& terminal : terminals) terminal.offset -= chain.offset;
  if (!view_.has_rows) return true;

  const RowArrays& rows = view_.rows[direction];
  const bool is_wide = rows.base.width() == 8;
  constexpr std::uint64_t kTwoNarrowInfinities = kernels::kInfinite<std::uint32_t> * 0x1'0000'0001ULL;
  const std::size_t words = ((terminals.front().hub + 1) * rows.base.width() + kernels::kOverreadBytes + 7) / 8;
  chain.fused_at = fused_size_;
  fused_size_ += words;
  grow_to(fused_, fused_size_ + kFillBlock);
  std::uint64_t* const lanes = fused_.data() + chain.fused_at;
  fill_blocks(lanes, words, is_wide ? kUnreachable : kTwoNarrowInfinities);
  return std::ranges::all_of(terminals, [&](const HubTerminal& terminal) {
    const std::uint32_t hubs = terminal.hub + 1;
    return terminal.offset < (is_wide ? kPathLimit : kernels::kFiniteLimit<std::uint32_t>)&&view_.row_kernels.fuse(
                                 rows.prefix(rows.start_of(terminal.vertex), hubs), hubs, terminal.offset, lanes);
  });
}

TripEnd WideTrip::end_of(std::size_t index) const {
  const Chain& chain = chains_[index];
  if (chain.size == 1) return terminals_[chain.first_terminal].vertex;
  return {std::span(terminals_).subspan(chain.first_terminal, chain.size),
          view_.has_rows ? reinterpret_cast<const std::byte*>(fused_.data() + chain.fused_at) : nullptr};
}

}  // namespace byway::cells
