// The steps of a build that are the same for every scheme.
#pragma once

#include "engine/labels/memory_store.h"
#include "engine/labels/scheme.h"

namespace byway {

/// Throws if the scheme takes only undirected graphs, and this is none.
void require_symmetric(const SchemeTraits& traits, const Network& network);

/// Collective; every rank gives the same network. Writes the parameters, the catalog and the scheme's labels.
/// A caller that knows the network's `fingerprint` saves a pass over it.
void build_labels(const Scheme& scheme, Network network, const BuildOptions& options, Workshop& workshop,
                  ArraySink& sink, std::optional<std::uint64_t> fingerprint = std::nullopt);

/// In this process alone, with the checkpoints in memory.
void build_in_memory(const Scheme& scheme, Network network, const BuildOptions& options, ArraySink& sink);

/// The options that `arrays` were built with.
BuildOptions stored_options(const ArraySet& arrays);

}  // namespace byway
