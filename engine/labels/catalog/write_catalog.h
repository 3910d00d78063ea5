// The catalog is what every label file holds whatever its scheme: the user's ids, and the arcs that closures name.
#pragma once

#include "engine/graph/network_slice.h"
#include "engine/labels/array_sink.h"

namespace byway {

/// Collective: the "ids/" and "rules/" arrays, which are in the order of the ids.
void write_names_and_units(const NetworkSlice& slice, const Team& team, ArraySink& sink);
void write_names_and_units(const Network& network, const Team& team, ArraySink& sink);

/// Collective: the "graph/" arrays, for a scheme that keeps the network's vertex numbers. A map needs no
/// "graph/way".
void write_graph(const NetworkSlice& slice, const Team& team, ArraySink& sink);
void write_graph(const Network& network, const Team& team, ArraySink& sink);

/// The bytes that a stored weight takes.
std::uint32_t weight_width(const Graph& graph);

/// About what the two above write.
std::uint64_t catalog_bytes(const Network& network);

/// Collective: that of the whole.
std::uint64_t catalog_bytes(const NetworkSlice& slice, const Team& team);

}  // namespace byway
