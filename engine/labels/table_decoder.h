// A decoder that fills several rows of a wide table in little more than the time of one.
#pragma once

#include "engine/labels/labels.h"

namespace byway {

/// How many rows a `TableDecoder` takes at once.
inline constexpr std::size_t kRowsTogether = 16;

class TableDecoder : public Decoder {
 public:
  /// `distances_from` for up to `kRowsTogether` sources. Each one's results start `stride` after the last one's.
  virtual void distances_from_each(std::span<const Spot> sources, std::span<Distance> results, std::size_t stride) = 0;
};

}  // namespace byway
