#include "engine/live/vertex_ids.h"

#include "engine/core/error.h"

namespace byway::live {

VertexIds::VertexIds(const LabelSet& labels)
    : catalog_(labels.catalog()), stored_(labels.arrays(), "vertex"), is_removed_(catalog_.vertex_count()) {}

std::string VertexIds::name(Vertex v) const {
  return is_added(v) ? added_[v - catalog_.vertex_count()].name : catalog_.name(v);
}

std::optional<Vertex> VertexIds::find(const UserId& id) const {
  if (const std::optional<std::uint32_t> index = stored_.find(id)) return catalog_.vertex_of_index(IdIndex(*index));
  const auto found = added_by_name_.find(stored_.spelling(id));
  return found == added_by_name_.end() ? std::nullopt : std::optional(found->second);
}

Vertex VertexIds::known(const UserId& id) const {
  const std::optional<Vertex> v = find(id);
  if (!v) throw QueryError("there is no vertex {}", id.text);
  return *v;
}

Vertex VertexIds::present(const UserId& id) const {
  const Vertex v = known(id);
  if (is_removed_[v]) throw QueryError("vertex {0} has been removed; 'add node:{0}' brings it back", id.text);
  return v;
}

Vertex VertexIds::add(const UserId& id) {
  std::optional<Vertex> v = find(id);
  if (v && !is_removed_[*v]) throw QueryError("vertex {} exists already", id.text);
  if (!v) {
    v = free_number();
    added(*v).name = stored_.spelling(id);
    added_by_name_.emplace(added(*v).name, *v);
  } else if (is_added(*v)) {
    removals_.erase(added(*v).removal);
  }
  is_removed_[*v] = false;
  return *v;
}

Vertex VertexIds::free_number() {
  if (forgotten_.empty()) {
    if (count() == kNoVertex - 1) throw QueryError("there are too many vertices");
    added_.emplace_back();
    is_removed_.push_back(true);
    return count() - 1;
  }
  const Vertex v = forgotten_.back();
  forgotten_.pop_back();
  return v;
}

void VertexIds::remove(Vertex v) {
  is_removed_[v] = true;
  if (!is_added(v)) return;
  added(v).removal = removals_.insert(removals_.end(), v);
  if (removals_.size() <= kRememberedRemovals) return;
  added_by_name_.erase(added(removals_.front()).name);
  forgotten_.push_back(removals_.front());
  removals_.pop_front();
}

}  // namespace byway::live
