// Turns a coarse cut into a separator: the least set of vertices, among those of the clusters along it, that parts the
// rest of its two sides.
#pragma once

#include <optional>

#include "engine/separators/coarsening/cluster_store.h"
#include "engine/separators/top/coarse_cut.h"

namespace byway::separators {

struct PieceCut {
  double score = 0;
  std::vector<Vertex> separator;  ///< Ids, ascending.
  std::array<Piece, 2> sides;
};

/// The nodes of a piece whose vertices take part.
class Corridor {
 public:
  /// Along `cut`.
  Corridor(const Piece& piece, CoarseCut cut);

  /// All of the piece, to be cut like a region.
  explicit Corridor(const Piece& piece);

  /// What `refine` reads from the store.
  std::vector<Vertex> clusters() const;

  /// Nothing if the separator would exceed `max_separator`; but a whole piece then throws the refusal.
  std::optional<PieceCut> refine(const ClusterStore& store, std::uint32_t max_separator) const;

 private:
  enum class Role : std::uint8_t {
    kOutside,
    kFree,
    kPinned,  ///< Its vertices stay on its side, or are cut. This keeps a side from vanishing into the corridor.
  };
  class Vertices;

  void widen(Vertex vertices);
  std::array<Piece, 2> split(const Vertices& vertices, std::span<const Side> sides) const;

  const Piece& piece_;
  CoarseCut cut_;
  bool is_whole_ = false;
  std::vector<Role> roles_;
  std::vector<Vertex> nodes_;        ///< Those that are not outside, ascending.
  std::array<Vertex, 2> outside_{};  ///< The vertices of the main component on each side of it.
};

}  // namespace byway::separators
