// The network as the updates have left it, with every parallel arc and every id. It checks updates, and reduces them
// and a query's closures to the lightest arcs, which are all that an oracle knows.
#pragma once

#include <map>
#include <unordered_map>
#include <vector>

#include "engine/labels/oracle.h"
#include "engine/live/vertex_ids.h"

namespace byway::live {

/// Below the label file's arc count, the index of an arc in the file. From there on, one for each added record.
using Origin = std::uint64_t;

/// All arcs from one vertex to another.
struct Link {
  Vertex tail;
  Vertex head;

  auto operator<=>(const Link&) const = default;
};

/// The weights of a link's arcs: first the file's, in its order, then the added ones. A removed arc of the file keeps
/// its lane, with `kUnreachable`, until an added one takes it over.
using Lanes = std::vector<Distance>;

struct ArcKey {
  Vertex tail;
  Vertex head;
  Origin origin;

  auto operator<=>(const ArcKey&) const = default;
};

struct Update {
  std::vector<Link> links;      ///< All that it touched.
  std::vector<Change> changes;  ///< Of their lightest arcs.
};

/// A segment of the label file that a query closes or slows, whichever arc has its lane now.
struct ClosedSegment {
  StoredArc arc;
  SlowDown slow_down;
};

/// A query's closures.
struct Closed {
  std::vector<Vertex> vertices;
  std::map<ArcKey, Distance> weights;  ///< Of the slowed arcs, and `kUnreachable` for the closed ones.

  std::vector<Link> links() const;
};

/// An update that is invalid throws `QueryError` and changes nothing.
class Roads {
 public:
  /// Keeps a reference to `labels`.
  explicit Roads(const LabelSet& labels);

  const VertexIds& ids() const { return ids_; }

  void add_vertex(const UserId& id);

  /// A road or an arc, beside any that join its ends already. It is a new record, with the next free edge id.
  Update add(const ClosureName& link, Distance weight);

  /// A vertex goes with its arcs.
  Update remove(const ClosureName& name);

  /// Every arc that a road, an arc or an edge names.
  Update set(const ClosureName& name, Distance weight);

  /// A slow-down applies to the present weight.
  Closed resolve(std::span<const ClosureName> names, std::span<const ClosedSegment> segments) const;
  Closures closures(const Closed& closed) const;

  Lanes lanes(Link link, const Closed& closed = {}) const;
  std::uint32_t lane_of(Link link, ArcIndex stored) const { return stored - stored_arcs(link).front(); }

  /// Simplified, in the numbering of `ids`.
  Graph graph() const;

  /// Without the removed vertices.
  Network network() const;

 private:
  struct OutArc {
    Vertex head;
    Origin origin;
    Distance weight;
  };

  std::ranges::iota_view<ArcIndex, ArcIndex> stored_arcs(Link link) const;

  /// Null for a vacant lane.
  std::vector<const OutArc*> arcs_by_lane(Link link) const;

  /// Both results are sorted and free of repeats. The first throws rather than be empty.
  std::vector<ArcKey> arcs_named(const ClosureName& name) const;
  std::vector<ArcKey> arcs_at(Vertex v) const;
  void append_arcs(Vertex tail, Vertex head, std::vector<ArcKey>& arcs, std::optional<Origin> only = {}) const;

  /// Gives each of the sorted `arcs` the weight; one that is new is inserted, and `kUnreachable` deletes.
  Update reweigh(std::span<const ArcKey> arcs, Distance weight);
  void reweigh_one(const ArcKey& key, Distance weight);
  void require_bounded_paths(std::span<const ArcKey> arcs, Distance weight) const;

  static Distance weight_under(const Closed& closed, Vertex tail, const OutArc& arc);
  Distance lightest(Vertex tail, Vertex head, const Closed& closed = {}) const;
  Distance heaviest_from(Vertex tail) const;
  std::uint64_t edge_id(Origin added) const { return first_added_id_ + (added - stored_arc_count_); }

  const LabelSet& labels_;
  VertexIds ids_;
  std::vector<std::vector<OutArc>> out_;
  std::vector<std::vector<Vertex>> tails_;  ///< One entry for each arc that enters the vertex.
  Distance path_bound_ = 0;                 ///< The sum of `heaviest_from`.

  Origin stored_arc_count_;
  Origin next_origin_;
  StoredNames edge_names_;
  std::uint64_t first_added_id_;
  std::unordered_map<Origin, std::pair<Vertex, Vertex>> added_records_;  ///< Those that still have an arc.
};

}  // namespace byway::live
