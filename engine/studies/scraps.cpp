#include "engine/studies/scraps.h"

#include <unordered_set>

namespace byway::studies {

/// Borrows a decoder for one thread.
class Scraps::Asker {
 public:
  explicit Asker(const Scraps& scraps) : scraps_(scraps) {
    const std::scoped_lock hold(scraps.lock_);
    if (scraps.idle_decoders_.empty()) scraps.idle_decoders_.push_back(scraps.labels_.labels().decoder());
    decoder_ = std::move(scraps.idle_decoders_.back());
    scraps.idle_decoders_.pop_back();
  }
  Asker(const Asker&) = delete;
  Asker& operator=(const Asker&) = delete;
  ~Asker() {
    const std::scoped_lock hold(scraps_.lock_);
    scraps_.idle_decoders_.push_back(std::move(decoder_));
  }

  bool has_round_trip(const Spot& one, const Spot& other) { return has_route(one, other) && has_route(other, one); }

  /// The vertices that have a round trip with `spot`. The search stops once it has `enough`.
  std::vector<Vertex> component_of(const Spot& spot, std::size_t enough) {
    std::vector<Vertex> members;
    std::unordered_set<Vertex> seen;
    const auto visit = [&](Vertex v) {
      if (seen.insert(v).second && has_round_trip(v, spot)) members.push_back(v);
    };
    visit(spot.vertex);
    if (spot.beyond.is_set()) visit(spot.beyond.next);
    const Catalog& catalog = scraps_.labels_.catalog();
    for (std::size_t next = 0; next < members.size() && members.size() < enough; ++next) {
      const StoredArcs out = catalog.arcs_from(members[next]);
      for (ArcIndex i = 0; i < out.heads.size(); ++i) visit(catalog.head(out.first + i));
    }
    return members;
  }

 private:
  bool has_route(const Spot& from, const Spot& to) {
    query_.set_ends(from, to);
    return decoder_->distance(query_) != kUnreachable;
  }

  const Scraps& scraps_;
  std::unique_ptr<Decoder> decoder_;
  Query query_;
};

Scraps::Scraps(const Catalog& catalog) : labels_({std::shared_ptr<void>(), &catalog.arrays()}) {
  constexpr std::uint64_t kSamples = 32;
  constexpr std::uint32_t kSurelyLarge = 2 * kScrapLimit;
  struct Group {
    Vertex anchor;
    std::uint64_t samples = 0;
    std::uint32_t size = 0;
  };

  Asker asker(*this);
  std::vector<Group> groups;
  const std::uint64_t count = catalog.vertex_count();
  const std::uint64_t samples = std::min(kSamples, count);
  if (samples == 0) return;
  for (std::uint64_t i = 0; i < samples; ++i) {
    const Vertex v = catalog.vertex_of_index(IdIndex(static_cast<std::uint32_t>((2 * i + 1) * count / (2 * samples))));
    auto group = std::ranges::find_if(groups, [&](const Group& met) { return asker.has_round_trip(v, met.anchor); });
    if (group == groups.end()) group = groups.insert(group, {v});
    ++group->samples;
  }
  std::ranges::stable_sort(groups, std::greater(), &Group::samples);
  for (Group& group : groups) {
    const bool is_surely_large = 4 * group.samples >= samples && group.samples * count / samples >= 4UL * kSurelyLarge;
    group.size = is_surely_large ? kSurelyLarge
                                 : static_cast<std::uint32_t>(asker.component_of(group.anchor, kSurelyLarge).size());
    limit_ = std::max(limit_, scrap_limit_beside(group.size));
  }
  for (const Group& group : groups) {
    if (group.size >= limit_) anchors_.push_back(group.anchor);
  }
}

bool Scraps::contain(const Spot& spot) const {
  if (limit_ <= 1) return false;
  Asker asker(*this);
  if (std::ranges::any_of(anchors_, [&](Vertex anchor) { return asker.has_round_trip(spot, anchor); })) return false;

  std::unique_lock hold(lock_);
  const auto found = measured_.find(spot.vertex);
  const std::optional<Component> known = found == measured_.end() ? std::nullopt : std::optional(found->second);
  hold.unlock();
  if (known && asker.has_round_trip(spot, known->member)) return known->is_scrap;

  const std::vector<Vertex> members = asker.component_of(spot, limit_);
  const Component component{spot, members.size() < limit_};
  hold.lock();
  for (const Vertex member : members) measured_.try_emplace(member, component);
  return component.is_scrap;
}

}  // namespace byway::studies
