// Finds where to cut a piece, roughly: a minimum edge cut among its clusters.
#pragma once

#include "engine/separators/survey.h"
#include "engine/separators/top/piece.h"

namespace byway::separators {

/// One in this many vertices, at each end of a direction, is a source or a sink.
inline constexpr Vertex kTerminalShare = 5;

struct CoarseCut {
  double score = 0;
  std::vector<Side> sides;    ///< For each node: left or right.
  std::vector<Vertex> order;  ///< The main component's nodes, from left to right. Empty if there is none.
};

class CoarseCutter {
 public:
  /// A flow that needs over `most_paths` augmentations is given up for a straight cut through the middle.
  CoarseCutter(const Piece& piece, std::uint64_t most_paths)
      : piece_(piece), survey_(piece.shape, piece.size), opposite_(piece.opposite_edges()), most_paths_(most_paths) {}

  /// Between the two ends of a direction of the survey. Thread-safe.
  CoarseCut cut(int direction) const;

 private:
  const Piece& piece_;
  Survey survey_;
  std::vector<ArcIndex> opposite_;
  std::uint64_t most_paths_;
};

}  // namespace byway::separators
