// A labelling scheme: a builder that fills a sink, and a view that reads the result. It knows nothing of files.
#pragma once

#include <memory>
#include <string_view>

#include "engine/graph/network_slice.h"
#include "engine/labels/array_set.h"
#include "engine/labels/array_sink.h"
#include "engine/labels/labels.h"
#include "engine/parallel/workshop.h"

namespace byway {

struct BuildOptions {
  static constexpr std::uint32_t kDefaultMaxSeparator = 1000;

  double epsilon = 0.5;       ///< For approximate schemes; above 0.
  Vertex source = kNoVertex;  ///< For single-source schemes.
  bool compact = false;       ///< Trade query speed for size.
  bool routing = true;        ///< Store routing tables, in schemes that have them.
  std::uint32_t max_separator = kDefaultMaxSeparator;
  bool fold = false;  ///< Fold a network into roads though it is no map.
};

struct SchemeTraits {
  std::string_view name;
  bool approximate = false;        ///< Answers are within 1 + epsilon of the truth, not exact.
  bool single_source = false;      ///< All queries start at `BuildOptions::source`, and have at most one failure.
  bool two_way_only = false;       ///< Takes only symmetric graphs, and only closures for which `is_two_way` holds.
  bool connectivity_only = false;  ///< Any finite answer means only "connected".
  bool has_compact_form = false;
  bool has_routing_tables = false;
  bool folds = false;          ///< Can label the junctions of folded roads, and so obey `DrivingRules`.
  bool renumbers = false;      ///< Numbers the vertices its own way, and so writes the "graph/" arrays itself.
  bool closes_wholly = false;  ///< A link is open or closed, and takes no other weight.
};

struct BuildEstimate {
  std::uint64_t label_bytes = 0;   ///< The "labels/" arrays.
  std::uint64_t memory_bytes = 0;  ///< The peak of one rank, beyond the network itself.
};

/// Every scheme is of one of the two kinds below, by what its build needs of the network.
class Scheme {
 public:
  virtual ~Scheme() = default;

  virtual SchemeTraits traits() const = 0;

  /// The properties "epsilon", "source", "compact", "routing" and "vertices" are set for every scheme.
  virtual std::unique_ptr<Labels> open(const ArraySet& arrays) const = 0;
};

/// Every rank is given the whole network.
class WholeGraphScheme : public Scheme {
 public:
  /// A quick forecast for a build on `ranks` ranks, of a graph that is symmetric if the scheme needs that.
  /// It refuses one outside the scheme's class.
  virtual BuildEstimate estimate(const Network& network, const BuildOptions& options, int ranks) const = 0;

  /// More than a road network of this size should need, at next to no cost. With that much disk free, a build skips
  /// `estimate`. A scheme whose size depends on more than that also calls `ArraySink::expect` as soon as it knows.
  virtual std::uint64_t ample_label_bytes(const Network& network, const BuildOptions& options) const = 0;

  /// Called on every rank with the same network, which it may release. What reaches the sink must not depend on the
  /// number of ranks or threads. Throws `Error` for a graph outside the scheme's class.
  virtual void build(Network network, const BuildOptions& options, Workshop& workshop, ArraySink& sink) const = 0;
};

/// The same, but each rank is given only its slice. `estimate` is then collective too.
class SlicedScheme : public Scheme {
 public:
  virtual BuildEstimate estimate(const NetworkSlice& network, const BuildOptions& options, const Team& team,
                                 int ranks) const = 0;
  virtual std::uint64_t ample_label_bytes(const NetworkSlice& network, const BuildOptions& options) const = 0;
  virtual void build(NetworkSlice network, const BuildOptions& options, Workshop& workshop, ArraySink& sink) const = 0;
};

}  // namespace byway
