#include "engine/schemes/source/preservers.h"

#include <algorithm>
#include <bit>

#include "engine/parallel/interrupt.h"

namespace byway::source {
namespace {

/// A stretch of a detour's sequence σ: the heads of `last` and of its prefixes, `length` in all.
struct Stretch {
  DetourId last;
  std::uint32_t length;

  std::uint32_t second_half() const { return length - length / 2; }
};

/// Finds a detour's last cut in logarithmic time. It is a segment tree over a preorder of the forest in which a
/// detour's parent is its prefix, so a detour and all that continue it are one range.
class LastCuts {
 public:
  explicit LastCuts(const Detours& detours)
      : detours_(detours),
        first_(detours.size()),
        size_(detours.size(), 1),
        arc_counts_(2 * std::size_t{detours.size()}) {
    for (DetourId id = detours.size(); id-- > 0;) {
      if (detours[id].prefix != kNoDetour) size_[detours[id].prefix] += size_[id];
    }
    std::vector<DetourId> next_child(detours.size());
    DetourId next_root = 0;
    for (DetourId id = 0; id < detours.size(); ++id) {
      DetourId& next = detours[id].prefix == kNoDetour ? next_root : next_child[detours[id].prefix];
      first_[id] = std::exchange(next, next + size_[id]);
      next_child[id] = first_[id] + 1;
    }
  }

  void cut(Vertex vertex) {
    for (const DetourId id : detours_.ending_at(vertex)) {
      const auto raise = [&](std::size_t node) {
        arc_counts_[node] = std::max(arc_counts_[node], detours_[id].arc_count);
      };
      for (std::size_t begin = leaf(id), end = begin + size_[id]; begin < end; begin /= 2, end /= 2) {
        if (begin % 2 == 1) raise(begin++);
        if (end % 2 == 1) raise(--end);
      }
    }
  }

  /// How many heads of the detour and its prefixes come after the last cut.
  std::uint32_t uncut_length(DetourId id) const {
    std::uint32_t longest_cut = 0;
    for (std::size_t node = leaf(id); node > 0; node /= 2) longest_cut = std::max(longest_cut, arc_counts_[node]);
    return detours_[id].arc_count - longest_cut;
  }

 private:
  std::size_t leaf(DetourId id) const { return first_.size() + first_[id]; }

  const Detours& detours_;
  std::vector<DetourId> first_;
  std::vector<DetourId> size_;
  std::vector<std::uint32_t> arc_counts_;
};

/// Algorithm 5.1. Chooses the next round's set S, whose vertices cut the detours.
class CutChooser {
 public:
  CutChooser(const Detours& detours, Vertex vertex_count, std::uint64_t most_frequent)
      : detours_(detours), most_frequent_(most_frequent), is_cut_(vertex_count), last_cuts_(detours) {}

  std::vector<bool> choose(std::vector<Stretch> stretches) {
    const auto is_empty = [](const Stretch& stretch) { return stretch.length == 0; };
    for (std::erase_if(stretches, is_empty); !stretches.empty(); std::erase_if(stretches, is_empty)) {
      // A cut among short stretches spares the longer ones that continue them. In the other order, a ring takes n²
      // steps.
      std::ranges::stable_sort(stretches, {}, &Stretch::length);
      cut_frequent_vertices(stretches);
      for (Stretch& stretch : stretches) {
        const std::uint32_t uncut = uncut_length(stretch);
        stretch = uncut == stretch.second_half() ? first_half(stretch) : Stretch{stretch.last, uncut};
      }
    }
    return std::move(is_cut_);
  }

 private:
  /// How much of a stretch's second half comes after its last cut.
  std::uint32_t uncut_length(const Stretch& stretch) const {
    constexpr std::uint32_t kLongestWalk = 8;
    if (stretch.second_half() > kLongestWalk)
      return std::min(stretch.second_half(), last_cuts_.uncut_length(stretch.last));
    std::uint32_t length = 0;
    for (DetourId id = stretch.last; length < stretch.second_half() && !is_cut_[detours_[id].head];
         id = detours_[id].prefix)
      ++length;
    return length;
  }

  Stretch first_half(Stretch stretch) const {
    for (std::uint32_t left = stretch.second_half(); left > 0; --left) stretch.last = detours_[stretch.last].prefix;
    return {stretch.last, stretch.length / 2};
  }

  template <class Visit>
  void visit_second_half(const Stretch& stretch, const Visit& visit) const {
    DetourId id = stretch.last;
    for (std::uint32_t left = stretch.second_half(); left > 0; --left, id = detours_[id].prefix) {
      visit(detours_[id].head);
    }
  }

  /// Admits the second halves one by one. A vertex that gets too frequent becomes a cut and evicts all that pass it,
  /// which pays for it and bounds the memory.
  void cut_frequent_vertices(const std::vector<Stretch>& stretches) {
    std::vector<std::uint32_t> frequency(is_cut_.size());
    std::vector<std::vector<std::uint32_t>> passing(is_cut_.size());
    std::vector<bool> evicted(stretches.size());
    const auto is_evicted = [&](std::uint32_t i) -> bool { return evicted[i]; };
    for (std::uint32_t i = 0; i < stretches.size(); ++i) {
      if (i % 256 == 0) poll_interrupt();
      if (uncut_length(stretches[i]) < stretches[i].second_half()) continue;
      Vertex too_frequent = kNoVertex;
      visit_second_half(stretches[i], [&](Vertex v) {
        if (passing[v].size() >= 2 * most_frequent_) std::erase_if(passing[v], is_evicted);
        passing[v].push_back(i);
        if (++frequency[v] > most_frequent_ && too_frequent == kNoVertex) too_frequent = v;
      });
      if (too_frequent == kNoVertex) continue;
      is_cut_[too_frequent] = true;
      last_cuts_.cut(too_frequent);
      for (const std::uint32_t other : std::exchange(passing[too_frequent], {})) {
        if (evicted[other]) continue;
        evicted[other] = true;
        visit_second_half(stretches[other], [&](Vertex v) { --frequency[v]; });
      }
    }
  }

  const Detours& detours_;
  std::uint64_t most_frequent_;
  std::vector<bool> is_cut_;
  LastCuts last_cuts_;
};

}  // namespace

std::vector<Suffix> preserve(const Detours& detours, std::vector<DetourId> wanted, Vertex vertex_count,
                             const StandIn& stand_in) {
  const auto halvings = static_cast<std::uint64_t>(std::bit_width(vertex_count));  // Of a sequence, until it is empty.
  std::uint64_t load = 2;                                                          // The paper's d.
  std::vector<Suffix> suffixes;
  for (Vertex most_cuts = vertex_count / 2; !wanted.empty(); most_cuts /= 2) {
    std::vector<bool> is_cut(vertex_count);
    if (most_cuts > 0) {
      // Each halving makes fewer than wanted / (load × halvings) cuts. A detour is never cut at its own end.
      load = std::max<std::uint64_t>(load, (wanted.size() + most_cuts - 1) / most_cuts);
      std::vector<Stretch> stretches;
      stretches.reserve(wanted.size());
      for (const DetourId id : wanted) stretches.push_back({detours[id].prefix, detours[id].arc_count - 1});
      is_cut = CutChooser(detours, vertex_count, load * halvings).choose(std::move(stretches));
    }

    const std::size_t next_round = suffixes.size() + wanted.size();
    std::vector<DetourId> next_wanted;
    std::vector<std::uint32_t> suffix_of(detours.size(), kNoDetour);
    for (const DetourId id : wanted) {
      if (suffixes.size() % 256 == 0) poll_interrupt();
      Suffix& suffix = suffixes.emplace_back(Suffix{id, id, kNoDetour});
      DetourId prefix = detours[id].prefix;
      for (; prefix != kNoDetour && !is_cut[detours[prefix].head]; prefix = detours[prefix].prefix) {
        suffix.first = prefix;
      }
      if (prefix == kNoDetour) continue;
      prefix = stand_in(prefix);
      if (suffix_of[prefix] == kNoDetour) {
        suffix_of[prefix] = narrow<std::uint32_t>(next_round + next_wanted.size());
        next_wanted.push_back(prefix);
      }
      suffix.earlier = suffix_of[prefix];
    }
    wanted = std::move(next_wanted);
  }
  return suffixes;
}

}  // namespace byway::source
