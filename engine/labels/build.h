// The steps of a build that are the same for every scheme.
#pragma once

#include "engine/labels/memory_store.h"
#include "engine/labels/scheme.h"

namespace byway {

struct BuildForecast {
  std::uint64_t file_bytes = 0;
  std::uint64_t memory_bytes = 0;  ///< The peak of one rank, beyond that of an idle process.
};

/// A network on its way into a scheme. Everything but the accessors is collective.
class Build {
 public:
  /// Gathers the network if the scheme needs it whole. Throws if it needs an undirected graph, and this is none.
  Build(const Scheme& scheme, NetworkSlice network, Team team);

  const Team& team() const { return team_; }
  std::uint64_t fingerprint() const { return fingerprint_; }

  /// Whether the labels will be those of folded roads, in format 2.
  bool folds(const BuildOptions& options) const { return traits_.folds && (options.fold || needs_roads_); }

  /// For a `WholeGraphScheme`.
  std::optional<Vertex> find_vertex(std::string_view id) const { return whole_.vertex_names.find(id); }

  /// These two are as in the scheme's interface, with the catalog added. Only rank 0 gets the result.
  std::uint64_t ample_file_bytes(const BuildOptions& options) const;
  BuildForecast forecast(const BuildOptions& options, int ranks) const;

  /// Writes the parameters, the catalog and the scheme's labels.
  void run(const BuildOptions& options, Workshop& workshop, ArraySink& sink) &&;

 private:
  SchemeTraits traits_;
  const SlicedScheme* sliced_scheme_;
  const WholeGraphScheme* whole_graph_scheme_;
  Team team_;
  NetworkSlice slice_;  ///< Only its totals, once it is gathered.
  Network whole_;
  std::uint64_t fingerprint_;
  bool needs_roads_;
};

/// Collective, for ranks that all hold the network.
void build_labels(const Scheme& scheme, Network network, const BuildOptions& options, Workshop& workshop,
                  ArraySink& sink);

/// In this process alone, with the checkpoints in memory.
void build_in_memory(const Scheme& scheme, Network network, const BuildOptions& options, ArraySink& sink);

/// The options that `arrays` were built with.
BuildOptions stored_options(const ArraySet& arrays);

}  // namespace byway
