// Hop-by-hop routing along preservers (section 7). Between two non-tree arcs a packet runs down the tree.
#pragma once

#include "engine/labels/routing/ports.h"
#include "engine/schemes/source/layout.h"
#include "engine/schemes/source/preservers.h"

namespace byway::source {

/// A non-tree arc, the last of the detour numbered `detour`. These numbers are a preorder of the forest in which a
/// detour's parent is its prefix, so one row serves every detour that continues this one.
struct Turn {
  using Element = Vertex;
  std::uint32_t detour;
  Vertex tail;  ///< A preorder number.
  Vertex head;  ///< A vertex.
};

/// A suffix of a detour, as labels and headers hold it. The leg of a stored detour has that detour's row.
struct Leg {
  using Element = Vertex;
  std::uint32_t detour;  ///< Numbered as in a `Turn`.
  Vertex first_tail;     ///< Of the first non-tree arc, likewise.
  Vertex first_head;
  Vertex start;  ///< A preorder number, like `end`; `kNoVertex` if the suffix is the whole detour.
  Vertex end;
  std::uint32_t earlier;  ///< The leg that ends at `start`, which has a later row.
};

void write_routing(const SourceTree& tree, const Detours& detours, const std::vector<Suffix>& suffixes,
                   const Team& team, ArraySink& sink);

/// What the labels of the target and the failure tell the source.
struct Plan {
  Distance distance = kUnreachable;
  std::uint32_t detour = kNoDetour;  ///< A stored detour, or none for the tree path.
  Subtree cut_off{};                 ///< The subtree of the failed vertex, or below the failed arc.
};

class Router {
 public:
  Router(const ArraySet& arrays, const Ports& ports);

  Route send(const Query& query, const Plan& plan) const;

  /// The rows of a vertex's table; and those from which the source writes a stored detour into a header.
  void add_table(Vertex vertex, Pieces& pieces) const;
  void add_legs(std::uint32_t detour, Pieces& pieces) const;

 private:
  const Leg& leg_at(std::uint32_t row) const;

  Ports ports_;
  Array<Position> positions_;
  Array<Leg> legs_;
  VariableWidthArray leg_weights_;
  VariableWidthArray first_turn_;
  Array<Turn> turns_;
  VariableWidthArray turn_weights_;
};

}  // namespace byway::source
