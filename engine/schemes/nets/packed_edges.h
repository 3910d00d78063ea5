// The stored form of one point's edges: for each, the step from the previous head (or from the point itself), and the
// length. A step's sign is its lowest bit. Each number takes 7 bits a byte, lowest first; a set top bit means "more".
#pragma once

#include <span>
#include <vector>

#include "engine/core/error.h"
#include "engine/schemes/nets/layout.h"

namespace byway::nets {

inline constexpr unsigned kBitsInPackedByte = 7;
inline constexpr unsigned kMorePackedBytes = 1U << kBitsInPackedByte;

inline void pack_edges(PointIndex tail, std::span<const LevelEdge> edges, std::vector<std::uint8_t>& bytes) {
  const auto put = [&](std::uint32_t number) {
    for (; number >= kMorePackedBytes; number >>= kBitsInPackedByte) {
      bytes.push_back(static_cast<std::uint8_t>(number | kMorePackedBytes));
    }
    bytes.push_back(static_cast<std::uint8_t>(number));
  };
  PointIndex previous = tail;
  for (const LevelEdge& edge : edges) {
    const std::uint32_t step = edge.head - previous;
    put(static_cast<std::int32_t>(step) < 0 ? ~(step << 1) : step << 1);
    put(edge.length);
    previous = edge.head;
  }
}

inline void unpack_edges(PointIndex tail, std::span<const std::uint8_t> bytes, std::vector<LevelEdge>& edges) {
  auto next = bytes.begin();
  const auto take = [&] {
    std::uint32_t number = 0;
    for (unsigned shift = 0; next != bytes.end() && shift < 32; shift += kBitsInPackedByte) {
      const std::uint32_t byte = *next++;
      number |= byte % kMorePackedBytes << shift;
      if (byte < kMorePackedBytes) return number;
    }
    throw DamagedLabels("the labels are damaged: a packed edge has no end");
  };
  edges.clear();
  for (PointIndex head = tail; next != bytes.end();) {
    const std::uint32_t step = take();
    head += step % 2 == 1 ? ~(step >> 1) : step >> 1;
    edges.push_back({head, take()});
  }
}

}  // namespace byway::nets
