// The network as the updates have left it, with every parallel arc and every id. It checks updates, and reduces them
// and a query's closures to the lightest arcs, which are all that an oracle knows.
#pragma once

#include <unordered_map>
#include <vector>

#include "engine/labels/oracle.h"
#include "engine/live/vertex_ids.h"

namespace byway::live {

/// An update that is invalid throws `QueryError` and changes nothing.
class Roads {
 public:
  /// Keeps a reference to `labels`.
  explicit Roads(const LabelSet& labels);

  const VertexIds& ids() const { return ids_; }

  void add_vertex(const UserId& id);

  /// A road or an arc, beside any that join its ends already. It is a new record, with the next free edge id.
  std::vector<Change> add(const ClosureName& link, Distance weight);

  /// A vertex goes with its arcs.
  std::vector<Change> remove(const ClosureName& name);

  /// Every arc that a road, an arc or an edge names.
  std::vector<Change> set(const ClosureName& name, Distance weight);

  Closures closures(std::span<const ClosureName> names) const;

  /// Simplified, in the numbering of `ids`.
  Graph graph() const;

  /// Without the removed vertices.
  Network network() const;

 private:
  /// Below the label file's arc count, the index of an arc in the file. From there on, one for each added record.
  using Origin = std::uint64_t;

  struct OutArc {
    Vertex head;
    Origin origin;
    Distance weight;
  };

  struct ArcKey {
    Vertex tail;
    Vertex head;
    Origin origin;

    auto operator<=>(const ArcKey&) const = default;
  };

  /// Both results are sorted and free of repeats. The first throws rather than be empty.
  std::vector<ArcKey> arcs_named(const ClosureName& name) const;
  std::vector<ArcKey> arcs_at(Vertex v) const;
  void append_arcs(Vertex tail, Vertex head, std::vector<ArcKey>& arcs, std::optional<Origin> only = {}) const;

  /// Gives each of the sorted `arcs` the weight; one that is new is inserted, and `kUnreachable` deletes.
  std::vector<Change> reweigh(std::span<const ArcKey> arcs, Distance weight);
  void reweigh_one(const ArcKey& key, Distance weight);
  void require_bounded_paths(std::span<const ArcKey> arcs, Distance weight) const;

  /// Of the arcs from `tail` to `head` that are not among the sorted `closed`.
  Distance lightest(Vertex tail, Vertex head, std::span<const ArcKey> closed = {}) const;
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
