#include "jobs/library/vertex_index.h"

#include <fmt/format.h>

#include <bit>

namespace byway::library {

void VertexIndex::expect(std::size_t lookups) const {
  if (lookups >= catalog_.vertex_count() / 4 && !catalog_.is_part()) std::call_once(once_, [&] { fill(); });
}

void VertexIndex::fill() const {
  const StoredNames stored(labels_.arrays(), "vertex");
  if (!stored.are_numbers()) return;
  const Names names = stored.load();
  if (names.kind == Names::Kind::kRange) {
    first_ = names.first;
  } else {
    entries_.assign(std::bit_ceil(2 * std::size_t{names.count} + 2), {});
    shift_ = std::countl_zero(entries_.size() - 1);
    for (std::uint32_t i = 0; i < names.count; ++i)
      entry_of(names.numbers[i]) = {names.numbers[i], catalog_.vertex_of_index(IdIndex(i))};
  }
  is_filled_ = true;
}

VertexIndex::Entry& VertexIndex::entry_of(std::int64_t id) const {
  std::size_t at = home_of(id);
  while (entries_[at].vertex != kNoVertex && entries_[at].id != id) at = (at + 1) & (entries_.size() - 1);
  return entries_[at];
}

Vertex VertexIndex::find(std::int64_t id) const {
  const fmt::format_int text(id);
  return catalog_.vertex(UserId{{text.data(), text.size()}, id});
}

void VertexIndex::find(std::span<const std::int64_t> ids, std::span<Spot> spots) const {
  constexpr std::size_t kAhead = 16;
  const bool is_filled = is_filled_;
  for (std::size_t i = 0; i < ids.size(); ++i) {
    const std::int64_t coming = ids[std::min(i + kAhead, ids.size() - 1)];
    Vertex vertex = kNoVertex;
    if (is_filled && first_) {
      catalog_.prefetch({{}, coming});
      if (const auto index = find_in_range(*first_, catalog_.vertex_count(), ids[i]))
        vertex = catalog_.vertex_of_index(IdIndex(*index));
    } else if (is_filled) {
      __builtin_prefetch(&entries_[home_of(coming)]);
      vertex = entry_of(ids[i]).vertex;
    }
    spots[i] = vertex != kNoVertex ? vertex : find(ids[i]);
  }
}

}  // namespace byway::library
