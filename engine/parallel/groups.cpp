#include "engine/parallel/groups.h"

namespace byway {

std::vector<Buffer<std::uint32_t>> Groups::lay_out(int ranks, std::span<const int> owners,
                                                   std::vector<std::vector<std::uint64_t>>& lengths) {
  std::vector<std::uint64_t> totals(owners.size());
  std::vector<std::uint64_t> ends(ranks);
  for (std::size_t group = 0; group < owners.size(); ++group) {
    const std::uint64_t start = ends[owners[group]] + kHeaderWords;
    for (std::vector<std::uint64_t>& chunk : lengths)
      totals[group] += std::exchange(chunk[group], start + totals[group]);
    if (totals[group] > 0) ends[owners[group]] = start + totals[group];
  }
  std::vector<Buffer<std::uint32_t>> messages(ranks);
  for (int rank = 0; rank < ranks; ++rank) messages[rank].resize(ends[rank]);
  for_each_index(owners.size(), [&](std::size_t group) {
    if (totals[group] == 0) return;
    std::uint32_t* header = messages[owners[group]].data() + lengths.front()[group] - kHeaderWords;
    header[0] = static_cast<std::uint32_t>(group);
    header[1] = narrow<std::uint32_t>(totals[group]);
  });
  return messages;
}

Groups::Groups(const Team& team, std::vector<Buffer<std::uint32_t>> messages)
    : kept_(std::exchange(messages[team.rank()], {})), arrived_(team.exchange(messages)) {
  for (int rank = 0; rank < team.size(); ++rank) {
    for (Words rest = rank == team.rank() ? kept_ : view_as<std::uint32_t>(arrived_[rank]); !rest.empty();) {
      segments_.push_back({rest[0], rest.subspan(kHeaderWords, rest[1])});
      rest = rest.subspan(kHeaderWords + rest[1]);
    }
  }
  std::ranges::stable_sort(segments_, {}, &Segment::group);
}

std::span<const Groups::Segment> Groups::segments(std::uint32_t group) const {
  return std::ranges::equal_range(segments_, group, {}, &Segment::group);
}

Groups Groups::fetch(const Team& team, std::span<const int> owners, Words groups) const {
  std::vector<Buffer<std::uint32_t>> messages(team.size());
  for (const std::uint32_t group : groups) messages[owners[group]].push_back(group);
  const std::vector<Bytes> requests = team.exchange(messages);
  tbb::parallel_for(0, team.size(), [&](int rank) {
    Buffer<std::uint32_t>& reply = messages[rank];
    reply.clear();
    for (const std::uint32_t group : view_as<std::uint32_t>(requests[rank])) {
      const std::size_t start = reply.size() + kHeaderWords;
      reply.insert(reply.end(), {group, 0});
      for (const Segment& segment : segments(group))
        reply.insert(reply.end(), segment.words.begin(), segment.words.end());
      reply[start - 1] = narrow<std::uint32_t>(reply.size() - start);
    }
  });
  return {team, std::move(messages)};
}

}  // namespace byway
