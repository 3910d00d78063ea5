#include "engine/schemes/cells/query/unpack.h"

#include <algorithm>
#include <numeric>
#include <unordered_map>
#include <utility>

namespace byway::cells {
namespace {

Distance entry_between(const CellMatrix& matrix, Hub from, Hub to) {
  const auto row = std::ranges::lower_bound(matrix.boundary, from);
  const auto column = std::ranges::lower_bound(matrix.boundary, to);
  if (row == matrix.boundary.end() || *row != from || column == matrix.boundary.end() || *column != to)
    return kUnreachable;
  return matrix.at(row - matrix.boundary.begin(), column - matrix.boundary.begin());
}

}  // namespace

void Unpacker::append(RootPath& path, Vertex to, std::vector<Vertex>& route) {
  for (const Step& step : steps_across(path, route.back(), to)) {
    if (step.side < 0) {
      route.push_back(step.to);
      continue;
    }
    path.push(repair_.view().child(path.last(), step.side));
    append(path, step.to, route);
    path.pop();
  }
}

std::vector<Unpacker::Step> Unpacker::steps_across(const RootPath& path, Vertex from, Vertex to) {
  repair_.assemble(front_, path);
  const std::size_t start = front_.position_of(path.hub_of(from));
  const std::size_t goal = front_.position_of(path.hub_of(to));
  reached_.assign(front_.size(), kUnreachable);
  before_.resize(front_.size());
  waiting_.resize(front_.size() - front_.boundary_size());
  std::iota(waiting_.begin(), waiting_.end(), front_.boundary_size());
  waiting_.push_back(goal);
  reached_[start] = 0;
  for (std::size_t settled = start; settled != goal;) {
    std::size_t nearest = 0;
    for (std::size_t i = 0; i < waiting_.size(); ++i) {
      const std::size_t position = waiting_[i];
      if (const Distance via = reached_[settled] + front_.at(settled, position); via < reached_[position]) {
        reached_[position] = via;
        before_[position] = settled;
      }
      if (reached_[position] < reached_[waiting_[nearest]]) nearest = i;
    }
    settled = std::exchange(waiting_[nearest], waiting_.back());
    waiting_.pop_back();
    if (reached_[settled] == kUnreachable) throw DamagedLabels("the labels are damaged: a matrix entry has no path");
  }

  const View& view = repair_.view();
  std::vector<Step> steps;
  for (std::size_t position = goal; position != start; position = before_[position]) {
    Step step{path.vertex_of(front_.hub_at(position)), -1};
    for (int side = 0; side < 2 && !view.is_leaf(path.last()); ++side) {
      const CellMatrix child = repair_.matrix(view.child(path.last(), side).index);
      if (entry_between(child, front_.hub_at(before_[position]), front_.hub_at(position)) ==
          front_.at(before_[position], position))
        step.side = side;
    }
    steps.push_back(step);
  }
  std::ranges::reverse(steps);
  return steps;
}

void remove_loops(std::vector<Vertex>& route) {
  std::unordered_map<Vertex, std::size_t> last_visit(route.size());
  for (std::size_t i = 0; i < route.size(); ++i) last_visit[route[i]] = i;
  std::size_t kept = 0;
  for (std::size_t i = 0; i < route.size(); i = last_visit[route[i]] + 1) route[kept++] = route[i];
  route.resize(kept);
}

}  // namespace byway::cells
