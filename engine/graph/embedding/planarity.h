// LEMON's linear-time planarity test (Boyer and Myrvold), behind plain types. This header is also compiled as C++17.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

namespace byway {

/// Edge e has two darts: 2e leaves its first vertex, and 2e + 1 leaves its second.
struct Planarity {
  bool planar = true;
  std::vector<std::uint32_t> next_dart;      ///< If planar: the dart that follows each dart around its vertex.
  std::vector<std::uint32_t> witness_edges;  ///< If not: a subdivision of K5 or K3,3.
};

/// The edges hold no loop and no repeat. Vertices and darts number less than 2^30.
Planarity test_planarity(std::uint32_t vertex_count, const std::vector<std::pair<std::uint32_t, std::uint32_t>>& edges);

}  // namespace byway
