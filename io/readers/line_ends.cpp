#include "io/readers/line_ends.h"

#include <tbb/parallel_sort.h>

#include <cmath>

#include "engine/parallel/delivery.h"

namespace byway::io {
namespace {

struct LineEnd {
  Vertex vertex;
  Vertex neighbour;
  std::uint32_t row;
  bool is_last;
  Position own;  ///< If the line is drawn as its row goes.
  Position far;
};

struct Meeting {
  Position at;
  bool is_sure = false;  ///< It is not at a dead end, whose one line has two ends.
};

double gap_between(Position one, Position other) { return std::hypot(one.x - other.x, one.y - other.y); }

/// The end of the first line that lies nearer to the other lines.
Meeting meeting_of(std::span<const LineEnd> ends) {
  const auto misfit = [&](Position at) {
    double sum = 0;
    for (const LineEnd& end : ends) sum += std::min(gap_between(at, end.own), gap_between(at, end.far));
    return sum;
  };
  const LineEnd& first = ends.front();
  const bool has_one_neighbour = std::ranges::count(ends, first.neighbour, &LineEnd::neighbour) == std::ssize(ends);
  if (has_one_neighbour) return {first.own, false};
  return {misfit(first.far) < misfit(first.own) ? first.far : first.own, true};
}

}  // namespace

std::vector<std::optional<Position>> find_line_ends(const Team& team, const RowDetails& rows,
                                                    const NetworkSlice& slice) {
  GrowingArray<LineEnd> ends;
  rows.for_each([&](const RowDetails::Row& row, std::span<const Position> line, std::string_view /*name*/) {
    if (line.empty()) return;
    ends.push_back({row.from, row.to, row.number, false, line.front(), line.back()});
    ends.push_back({row.to, row.from, row.number, true, line.back(), line.front()});
  });
  const Owners owners(slice.vertex_count, team);
  ends = send_to_owners(team, std::move(ends), [&](const LineEnd& end) { return owners(end.vertex); });
  tbb::parallel_sort(ends.begin(), ends.end(), [](const LineEnd& a, const LineEnd& b) {
    return std::tie(a.vertex, a.row, a.is_last) < std::tie(b.vertex, b.row, b.is_last);
  });

  std::vector<Meeting> meetings(slice.held.vertex_names.count);
  std::vector<std::optional<Position>> positions(meetings.size());
  std::vector<const LineEnd*> unsure;
  for (const LineEnd* begin = ends.begin(); begin != ends.end();) {
    const LineEnd* end = begin + 1;
    while (end != ends.end() && end->vertex == begin->vertex) ++end;
    const Meeting& meeting = meetings[begin->vertex - slice.first] = meeting_of({begin, end});
    positions[begin->vertex - slice.first] = meeting.at;
    if (!meeting.is_sure) unsure.push_back(begin);
    begin = end;
  }
  ask_owners(
      team, unsure.size(), [&](std::size_t i) { return unsure[i]->neighbour; }, owners,
      [&](Vertex v) { return meetings[v - slice.first]; },
      [&](std::size_t i, const Meeting& neighbour) {
        const LineEnd& end = *unsure[i];
        if (neighbour.is_sure && gap_between(end.own, neighbour.at) < gap_between(end.far, neighbour.at))
          positions[end.vertex - slice.first] = end.far;
      });
  return positions;
}

}  // namespace byway::io
