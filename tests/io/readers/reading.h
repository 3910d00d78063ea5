// Reads networks from literal text, and prints them back in the input's own ids and units.
#pragma once

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <zlib.h>

#include <catch2/catch.hpp>

#include "engine/core/error.h"
#include "io/readers/read_network.h"
#include "io/text/decimal.h"
#include "tests/support/files.h"

namespace byway::test {

inline std::string gzip(std::string_view text) {
  const ScratchFolder folder;
  gzFile file = gzopen((folder / "out").c_str(), "wb1");
  gzwrite(file, text.data(), static_cast<unsigned>(text.size()));
  gzclose(file);
  return read_file(folder / "out");
}

inline io::LoadedNetwork load(std::string_view text, const io::ReadOptions& options = {},
                              std::string_view name = "in") {
  const ScratchFolder folder;
  return io::read_network(folder.write(name, text), options);
}

/// "FROM>TO:WEIGHT#RECORD" for each arc, in the graph's order.
inline std::string arcs_of(const Network& network) {
  std::vector<std::string> arcs;
  const Graph& graph = network.graph;
  for (Vertex tail = 0; tail < graph.vertex_count(); ++tail) {
    for (const ArcIndex a : graph.arcs_from(tail)) {
      const auto weight = io::format_scaled(static_cast<std::int64_t>(graph.weight[a]), network.units.weight_decimals);
      arcs.push_back(fmt::format("{}>{}:{}#{}", network.vertex_names.name(tail),
                                 network.vertex_names.name(graph.head[a]), weight,
                                 network.edge_names.name(network.arc_edge[a])));
    }
  }
  return fmt::to_string(fmt::join(arcs, " "));
}

inline std::string points_of(const Network& network) {
  std::string text = network.units.geographic ? "degrees" : "plane";
  for (const Point point : network.coordinates) {
    const int decimals = network.units.coordinate_decimals;
    text += fmt::format(" {},{}", io::format_scaled(point.x, decimals), io::format_scaled(point.y, decimals));
  }
  return text;
}

inline std::string notes_of(const io::LoadedNetwork& loaded) {
  return fmt::format("{}\n", fmt::join(loaded.notes, "\n"));
}

/// The arcs, or the message that refuses the file.
inline std::string outcome(std::string_view text, const io::ReadOptions& options = {}, std::string_view name = "in") {
  try {
    return arcs_of(load(text, options, name).network);
  } catch (const Error& error) {
    return error.what();
  }
}

struct Refusal {
  std::string text;
  std::string message;
};

inline void check_refusals(const std::vector<Refusal>& refusals, const io::ReadOptions& options = {},
                           std::string_view name = "in") {
  for (const auto& [text, message] : refusals) {
    CAPTURE(text);
    CHECK_THROWS_WITH(load(text, options, name), Catch::Contains(message));
  }
}

}  // namespace byway::test
