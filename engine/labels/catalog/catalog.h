// Reads what every label file holds whatever its scheme: the user's ids, and the arcs that closures name.
#pragma once

#include <mutex>
#include <unordered_map>
#include <vector>

#include "engine/core/numbering.h"
#include "engine/graph/network.h"
#include "engine/labels/catalog/stored_map.h"

namespace byway {

/// In a store of exported labels: the vertices whose labels it holds, ascending.
inline constexpr const char* kHeldVertices = "part/vertices";

/// A vertex's place among the sorted ids, which is its number in a `Network`.
using IdIndex = Numbered<struct IdIndexTag>;

struct StoredArc {
  Vertex tail;
  ArcIndex index;

  auto operator<=>(const StoredArc&) const = default;
};

/// A vertex's arcs, sorted by head and then by weight.
struct StoredArcs {
  ArcIndex first;
  std::span<const Vertex> heads;
  VariableWidthArray::Slice weights;
};

struct RoadKind {
  bool is_bridge = false;
  bool is_tunnel = false;
  bool is_ferry = false;
};

/// Vertices are the scheme's numbers. Thread-safe. A look-up that finds nothing throws `QueryError`.
class Catalog {
 public:
  explicit Catalog(const ArraySet& arrays);

  Vertex vertex_count() const { return vertex_names_.count(); }
  const Units& units() const { return units_; }
  const ArraySet& arrays() const { return arrays_; }

  /// Whether it holds only some exported labels.
  bool is_part() const { return is_part_; }

  /// Whether the labels are of folded roads. Only then may a trip start or end between two vertices.
  bool is_folded() const { return is_folded_; }

  Vertex vertex(const UserId& id) const {
    const std::optional<std::uint32_t> index = is_part_ ? std::nullopt : vertex_names_.find(id);
    return index ? vertex_of_index(IdIndex(*index)) : held_vertex(id);
  }
  Vertex vertex(std::string_view id) const { return vertex(UserId::of(id)); }
  bool has_vertex(const UserId& id) const;
  std::string name(Vertex v) const { return vertex_names_.name(id_index(v).value); }

  /// Starts to fetch what `vertex` will read.
  void prefetch(const UserId& id) const {
    if (const std::uint32_t index = vertex_names_.guess(id); index < vertex_of_index_.size())
      vertex_of_index_.prefetch(index);
  }

  IdIndex id_index(Vertex v) const { return IdIndex(renumbered_ ? checked(id_index_[v]) : v); }
  Vertex vertex_of_index(IdIndex index) const {
    return renumbered_ ? checked(vertex_of_index_[index.value]) : index.value;
  }

  StoredArcs arcs_from(Vertex tail) const;
  Vertex head(ArcIndex arc) const { return checked(head_[arc]); }
  Distance weight(ArcIndex arc) const { return weight_[arc]; }

  /// The ids of an arc's input record and of its way. The second is empty without ways.
  std::string edge_id(ArcIndex arc) const;
  std::string way_id(ArcIndex arc) const;

  /// The index of an arc's input record among the sorted ids.
  std::uint32_t edge_of(ArcIndex arc) const { return edges_.group_of_arc[arc]; }

  /// Likewise for its way, if it `has_ways`.
  std::uint32_t way_of(ArcIndex arc) const;

  // Only a folded map knows these three; other labels give nothing.
  RoadKind kind_of(ArcIndex arc) const;
  std::string_view street_name(ArcIndex arc) const;

  /// Appends the points that the road passes between the arc's ends, from its tail on.
  void append_shape(StoredArc arc, std::vector<Point>& points) const;

  /// These two index their kind on first use, in time linear in the arcs.
  std::span<const StoredArc> arcs_of_edge(const UserId& id) const;
  std::span<const StoredArc> arcs_of_way(const UserId& id) const;

  bool has_ways() const { return ways_.group_of_arc.size() > 0 || map_.has_way_runs(); }
  bool has_coordinates() const { return coordinates_.size() > 0; }
  Point position(Vertex v) const { return coordinates_[id_index(v).value]; }

  /// The network that the labels were built from.
  Network network() const;

  /// The rows that the look-ups above read for `v` and its arcs.
  void add_label(Vertex v, Pieces& pieces) const;

 private:
  /// The arcs of each edge, or of each way.
  struct Grouping {
    StoredNames names;
    Array<std::uint32_t> group_of_arc;  ///< Empty for the ways of a map.
    std::once_flag indexed;
    std::vector<ArcIndex> first;
    std::vector<StoredArc> arcs;
    std::unordered_map<std::string, std::vector<StoredArc>> held;  ///< Instead of the two above, in a part.
  };

  Vertex checked(Vertex v) const {
    if (v >= vertex_count()) [[unlikely]]
      report_bad_vertex();
    return v;
  }
  [[noreturn]] static void report_bad_vertex();
  Vertex held_vertex(const UserId& id) const;
  std::uint32_t group_of(const Grouping& grouping, ArcIndex arc) const;
  std::uint32_t row_of_details(ArcIndex arc) const { return map_.is_by_way() ? way_of(arc) : edge_of(arc); }
  void index(Grouping& grouping) const;
  std::span<const StoredArc> arcs_of(Grouping& grouping, std::string_view kind, const UserId& id) const;

  const ArraySet& arrays_;
  StoredNames vertex_names_;
  Units units_;
  bool renumbered_;
  bool is_part_;
  bool is_folded_;
  Array<Vertex> vertex_of_index_;
  Array<std::uint32_t> id_index_;
  Array<ArcIndex> first_out_;
  Array<Vertex> head_;
  VariableWidthArray weight_;
  Array<Point> coordinates_;
  Array<std::uint32_t> way_arc_count_;
  std::unordered_map<std::string, Vertex> held_;
  std::span<const Vertex> held_vertices_;  ///< Ascending.
  StoredMap map_;
  mutable Grouping edges_;
  mutable Grouping ways_;
};

}  // namespace byway
