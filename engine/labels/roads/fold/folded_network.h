// A network folded into roads, of which no rank holds more than its slice.
#pragma once

#include <functional>

#include "engine/graph/network_slice.h"
#include "engine/labels/array_sink.h"

namespace byway::roads {

/// About the peak memory of `fold_network` for each node of a road network.
inline constexpr std::uint64_t kBytesToFoldNode = 180;

/// Collective: writes the "roads/" arrays, and returns the graph of the junctions' states. `release` is called once
/// the network is no longer needed.
NetworkSlice fold_network(const NetworkSlice& network, const std::function<void()>& release, const Team& team,
                          ArraySink& sink);

/// Keeps a scheme's graph of the junctions apart from the catalog's.
class JunctionSink final : public ArraySink {
 public:
  explicit JunctionSink(ArraySink& sink) : sink_(sink) {}

  void declare(const std::string& name, ArrayShape shape) override;
  void write_bytes(const std::string& name, std::uint64_t first_row, std::span<const std::byte> rows) override;
  void set_text(const std::string& property, std::string value) override { sink_.set_text(property, std::move(value)); }
  void expect(std::uint64_t bytes) override { sink_.expect(bytes); }

 private:
  static std::string renamed(const std::string& name);

  ArraySink& sink_;
};

}  // namespace byway::roads
