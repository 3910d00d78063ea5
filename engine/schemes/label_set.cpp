#include "engine/schemes/label_set.h"

#include <numeric>

#include "engine/core/error.h"
#include "engine/core/random.h"
#include "engine/labels/roads/query/folded_labels.h"
#include "engine/schemes/registry.h"

namespace byway {
namespace {

const Scheme& scheme_of(const ArraySet& arrays) {
  const Scheme* scheme = find_scheme(arrays.text("scheme"));
  if (scheme == nullptr)
    throw Error("these labels use the scheme '{}', which needs a newer Byway", arrays.text("scheme"));
  return *scheme;
}

}  // namespace

LabelSet::LabelSet(std::shared_ptr<const ArraySet> arrays)
    : arrays_(std::move(arrays)),
      scheme_(scheme_of(*arrays_)),
      traits_(scheme_.traits()),
      catalog_(*arrays_),
      labels_(catalog_.is_folded() ? roads::open_folded(scheme_, *arrays_, catalog_) : scheme_.open(*arrays_)) {}

void LabelSet::resolve(ClosedSet& closed, const ClosedSet& shared, Closures& closures) const {
  closed.normalize();
  closed.to_closures(catalog_, shared, closures);
  const auto is_slowed = [](const ClosedLink& link) { return link.remaining != kUnreachable; };
  if (traits_.closes_wholly && !closed.slowed.empty() && std::ranges::any_of(closures.links, is_slowed))
    throw QueryError("the {} scheme cannot slow a road, only close it; use --scheme cells", traits_.name);
  if (traits_.two_way_only) require_two_way(closures, traits_.name);
}

std::unique_ptr<Scenario> LabelSet::prepare(ClosedSet& shared) const {
  Closures closures;
  resolve(shared, {}, closures);
  return labels_->prepare(std::move(closures));
}

LabelSizes LabelSet::label_sizes(Vertex& sampled) const {
  constexpr std::uint64_t kMostPieces = 8'000'000;
  // A label of many pieces, as of `planar`, is made of overlapping parts, which list each piece again and again.
  constexpr std::uint64_t kManyPieces = 2000;
  constexpr std::uint64_t kRepeats = 20;
  constexpr std::uint64_t kLeastLabels = 32;
  sampled = 0;
  std::vector<Vertex> vertices;
  if (catalog_.is_part()) {
    const std::span<const Vertex> held = arrays_->get<Vertex>(kHeldVertices).all();
    vertices.assign(held.begin(), held.end());
  } else if (const std::optional<LabelSizes> known = labels_->label_sizes()) {
    return *known;
  } else {
    vertices.resize(catalog_.vertex_count());
    std::iota(vertices.begin(), vertices.end(), Vertex{0});
    Random(1).shuffle(vertices);
  }

  LabelSizes sizes;
  Pieces pieces;
  Vertex measured = 0;
  for (std::uint64_t listed = 0; measured < vertices.size() && listed < kMostPieces; ++measured) {
    pieces.clear();
    labels_->add_label(vertices[measured], pieces);
    const std::uint64_t count = pieces.merged().size();
    listed += count < kManyPieces ? count : std::min(kRepeats * count, kMostPieces / kLeastLabels);
    const std::uint64_t bytes = pieces.bytes();
    sizes = {sizes.mean_bytes + static_cast<double>(bytes), std::max(sizes.largest_bytes, bytes)};
  }
  sizes.mean_bytes /= std::max(measured, Vertex{1});
  if (measured < vertices.size()) sampled = measured;
  return sizes;
}

}  // namespace byway
