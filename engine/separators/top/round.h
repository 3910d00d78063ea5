// Cuts every piece of one level of the top tree, on all ranks together.
#pragma once

#include <map>
#include <optional>
#include <string>

#include "engine/parallel/workshop.h"
#include "engine/separators/coarsening/cluster_store.h"

namespace byway::separators {

/// What every rank knows of a piece.
struct PieceTicket {
  std::string path;  ///< A digit for each turn from the root, so that paths sort in preorder.
  Vertex vertices = 0;
  Vertex nodes = 0;
  int holder = 0;             ///< The rank that has the piece itself.
  bool is_cut_whole = false;  ///< No corridor had a cut small enough, so one rank takes all its vertices.
};

/// This rank's pieces in their serial form, by path.
using HeldPieces = std::map<std::string, Bytes>;

struct TicketedCut {
  std::vector<Vertex> separator;
  std::array<PieceTicket, 2> sides;
};

/// Collective, with the same result on every rank: for each ticket its cut, or nothing if it is worth trying the piece
/// whole. Replaces the pieces that are cut by their sides. Throws the refusal of a graph without small separators.
std::vector<std::optional<TicketedCut>> cut_round(std::span<const PieceTicket> tickets, HeldPieces& held,
                                                  ClusterStore& store, std::uint32_t max_separator, Workshop& workshop);

}  // namespace byway::separators
