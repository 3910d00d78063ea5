// The user's ids for the vertices of a changing graph. The label file's vertices keep its numbers; new ones follow.
#pragma once

#include <list>
#include <string>
#include <unordered_map>
#include <vector>

#include "engine/schemes/label_set.h"

namespace byway::live {

/// A removed vertex keeps its id, like a closed one. So that memory stays bounded, of the removed vertices that the
/// file did not have only the latest `kRememberedRemovals` do; the others' numbers are used again.
class VertexIds {
 public:
  static constexpr std::size_t kRememberedRemovals = 1 << 16;

  explicit VertexIds(const LabelSet& labels);

  /// Above every vertex number.
  Vertex count() const { return static_cast<Vertex>(is_removed_.size()); }
  bool is_removed(Vertex v) const { return is_removed_[v]; }
  std::string name(Vertex v) const;
  std::optional<Vertex> find(const UserId& id) const;

  /// These throw `QueryError`: for an unknown id, for a removed vertex too, and for a vertex that exists.
  Vertex known(const UserId& id) const;
  Vertex present(const UserId& id) const;
  Vertex add(const UserId& id);

  void remove(Vertex v);

 private:
  struct Added {
    std::string name;
    std::list<Vertex>::iterator removal;  ///< While it is removed and remembered.
  };

  bool is_added(Vertex v) const { return v >= catalog_.vertex_count(); }
  Added& added(Vertex v) { return added_[v - catalog_.vertex_count()]; }
  Vertex free_number();

  const Catalog& catalog_;
  StoredNames stored_;
  std::vector<bool> is_removed_;
  std::vector<Added> added_;
  std::unordered_map<std::string, Vertex> added_by_name_;
  std::list<Vertex> removals_;  ///< Of added vertices, oldest first.
  std::vector<Vertex> forgotten_;
};

}  // namespace byway::live
