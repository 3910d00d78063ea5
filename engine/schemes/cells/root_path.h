// The cells from the root down to one cell, which is what it takes to turn hubs into vertices and back.
#pragma once

#include <vector>

#include "engine/core/error.h"
#include "engine/schemes/cells/format.h"

namespace byway::cells {

/// A cell's place in the tree.
struct Place {
  CellIndex index;
  Vertex first = 0;
  Vertex separator_end = 0;
  Vertex end = 0;
  std::uint32_t hub_begin = 0;  ///< The hub of `first`.

  Vertex separator_size() const { return separator_end - first; }
  std::uint32_t hub_end() const { return hub_begin + separator_size(); }
  bool contains(Vertex v) const { return v - first < end - first; }
  bool separates(Vertex v) const { return v - first < separator_size(); }
  std::uint32_t hub_of(Vertex v) const { return hub_begin + (v - first); }

  /// How many of the hubs down to this cell's last are hubs of `v`, which the cell contains.
  std::uint32_t hubs_shared_with(Vertex v) const { return hub_begin + std::min(v - first + 1, separator_size()); }
};

class RootPath {
 public:
  const Place& last() const { return places_.back(); }
  bool empty() const { return places_.empty(); }
  void push(const Place& place) { places_.push_back(place); }
  void pop() { places_.pop_back(); }
  void clear() { places_.clear(); }

  /// `v` is in the separator of a cell on the path.
  std::uint32_t hub_of(Vertex v) const {
    auto place = places_.end() - 1;
    while (v < place->first) --place;
    if (!place->separates(v)) throw DamagedLabels("the labels are damaged: an arc crosses a separator");
    return place->hub_of(v);
  }

  /// `hub` is below the last cell's `hub_end`.
  Vertex vertex_of(std::uint32_t hub) const {
    auto place = places_.end() - 1;
    while (hub < place->hub_begin) --place;
    return place->first + (hub - place->hub_begin);
  }

 private:
  std::vector<Place> places_;
};

}  // namespace byway::cells
