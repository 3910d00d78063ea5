// Which points the labels of a query hold. The counterpart of `NetArrays::add_part`, and the search's only way to a
// point's parent or children, so that it reads no row outside those labels.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "engine/schemes/nets/net_arrays.h"

namespace byway::nets {

/// A ball is read only once a question about its level gets no answer from the balls before it: the target's, the
/// source's, and then those of all the faults.
class Zones {
 public:
  explicit Zones(const NetArrays& nets) : nets_(nets), zones_(nets.levels().size()) {}

  void reset(Vertex source, Vertex target, std::span<const Vertex> faults);

  /// For a point below the top level. Nothing if no label holds it.
  std::optional<PointIndex> parent_of(std::size_t level, PointIndex point);

  /// For a point above level 0: itself, one level down. Nothing if no label holds its children.
  std::optional<PointIndex> first_child_of(std::size_t level, PointIndex point);

 private:
  static constexpr std::size_t kGroups = 3;

  struct Families {
    PointRange parents;
    PointRange children;
  };

  /// Of one group of centres, on the level of the parents.
  struct Zone {
    bool is_listed = false;
    std::vector<Families> runs;  ///< Disjoint and ascending.
  };

  void list(std::size_t level, std::span<const Vertex> centres, Zone& zone);

  /// The run that has `point` among its parents, or among its children.
  const Families* find(std::size_t level, PointIndex point, PointRange Families::*generation);

  const NetArrays& nets_;
  std::array<std::vector<Vertex>, kGroups> centres_;
  std::vector<std::array<Zone, kGroups>> zones_;
  std::vector<PointRange> parents_;
};

}  // namespace byway::nets
