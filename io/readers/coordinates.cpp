// Coordinates from a DIMACS .co file, an .xyz file or a node table.
#include "engine/parallel/index_loops.h"
#include "io/readers/edge_assembly.h"
#include "io/readers/fields.h"
#include "io/readers/formats.h"
#include "io/readers/ids/id_list.h"
#include "io/readers/node_table.h"
#include "io/readers/positions.h"
#include "io/readers/split_table.h"
#include "io/readers/write_dimacs.h"

namespace byway::io {
namespace {

constexpr double kMillion = 1e6;

/// What one rank, or one thread, has read.
struct alignas(64) PointRows {
  GrowingArray<PointRow> rows;
  IdList ids;  ///< One for each row, if they have ids.

  void take(std::span<PointRows> parts) {
    take_parts(rows, parts, &PointRows::rows);
    ids.take(parts, &PointRows::ids);
  }

  void add(const NodeColumns& columns, Table& table) {
    const NodeRow row = columns.read(table);
    rows.push_back(PointRow::of(row.x, row.y));
    rows[rows.size() - 1].line = table.line_number();
    if (columns.id) ids.add(row.id);
  }

  /// Collective.
  void find_vertices(const Team& team, const NetworkSlice& slice) {
    const GrowingArray<std::int64_t> found = std::move(ids).find_in(team, slice.held.vertex_names);
    for_each_index(rows.size(), [&](std::size_t i) { rows[i].vertex = static_cast<Vertex>(found[i]); });
  }
};

struct CoHeader {
  bool says_degrees;
  bool says_plane;
};

CoHeader read_co_header(LineReader& lines, Vertex vertex_count) {
  const CoHeader found{lines.sample().find(kDegreesComment) != std::string_view::npos,
                       lines.sample().find(kPlaneComment) != std::string_view::npos};
  constexpr std::string_view kForm = "p aux sp co VERTICES";
  const std::string header = lower_case(header_line(lines, is_dimacs_comment, kForm));
  Words words(header);
  for (const std::string_view word : {"p", "aux", "sp", "co"}) {
    if (words.next() != word) throw BadInput("expected '{}', found {}", kForm, cite(header));
  }
  const auto count = static_cast<Vertex>(parse_count(words.next(), "vertices", kMostVertices));
  if (count != vertex_count) {
    throw BadInput("the header promises {} points, but the graph has {} vertices", count, vertex_count);
  }
  return found;
}

void read_co(SplitText& text, LoadedSlice& loaded) {
  const Vertex count = loaded.slice.vertex_count;
  const CoHeader header = text.read_head([&](LineReader& lines) { return read_co_header(lines, count); });
  PointRows points;
  std::vector<PointRows> slots(text.slots());
  const auto parse = [&](std::size_t slot, std::string_view block, Tally& tally) {
    parse_each_line(block, tally, [&, &part = slots[slot]](Words& words) {
      if (!starts_dimacs_record(words, 'v', "v VERTEX X Y")) return false;
      const Vertex index = next_vertex(words, count);
      const Decimal x = parse_number(words.next(), "a coordinate");
      const PointRow row = PointRow::of(x, parse_number(words.next(), "a coordinate"));
      words.expect_end();
      part.rows.push_back(row);
      part.ids.add_number(std::int64_t{index} + 1);
      return true;
    });
  };
  text.parse_body(
      {parse, [&](auto indexes) { points.take(std::span(slots).first(indexes.size() - 1)); }, kMostVertices});
  for_each_index(points.rows.size(), [&](std::size_t i) { points.rows[i].line = text.places().line_of(i); });
  points.find_vertices(text.team(), loaded.slice);
  Positions positions(text.team(), loaded, std::move(points.rows));
  const BadRows conflicts = positions.conflicts();
  for (const Witness& conflict : conflicts.first) text.note_fault_at(conflict.line, conflict.text);
  text.raise_first_fault();
  if (text.places().total() > kMostVertices) throw BadFile("it has more points than the limit of {}", kMostVertices);

  // The Challenge's files are in millionths of a degree. Numbers that all lie within one degree of (0, 0) are not.
  const PointRow& extent = positions.extent();
  const bool microdegrees = extent.places == 0 && extent.within(180 * kMillion, 90 * kMillion) &&
                            (header.says_degrees || !extent.within(kMillion, kMillion));
  positions.store(header.says_plane ? PointUnit::kPlane
                  : microdegrees    ? PointUnit::kMicrodegrees
                                    : PointUnit::kUnknown);
}

/// Collective, once a node table's rows are read. Only the first rank need have `nodes` and `columns`. `number_of`
/// gives a row's number among those of all ranks.
void store_table(const Team& team, Table* nodes, NodeColumns columns, PointRows& points,
                 const std::function<std::uint64_t(std::size_t)>& number_of, LoadedSlice& loaded) {
  const Vertex vertex_count = loaded.slice.vertex_count;
  broadcast_value(team, columns);
  const std::uint64_t rows = team.sum(points.rows.size());
  std::uint64_t line_too_many = 0;
  if (columns.id) {
    points.find_vertices(team, loaded.slice);
  } else {
    line_too_many = team.sum(sum_over_indexes(points.rows.size(), [&](std::size_t i) {
      const std::uint64_t number = number_of(i);
      if (number < vertex_count) points.rows[i].vertex = static_cast<Vertex>(number);
      return number == vertex_count ? points.rows[i].line : 0;
    }));
  }
  Positions positions(team, loaded, std::move(points.rows));
  const BadRows conflicts = positions.conflicts();
  fail_together(team, [&] {
    if (team.rank() > 0) return;
    Table& table = *nodes;
    if (line_too_many > 0)
      table.fail_at(line_too_many, fmt::format("there are more points than the {} vertices", vertex_count));
    table.bad_rows.merge(conflicts);
    table.require_sound();
    if (!columns.id)
      loaded.notes.emplace_back("the points have no ids, and are taken in the order of the vertices' ids");
    for (std::string& note : table.notes()) loaded.notes.push_back(std::move(note));
  });
  broadcast_notes(loaded.notes, team);
  if (columns.count && std::cmp_not_equal(*columns.count, rows))
    throw BadFile("the first line promises {} points, but there are {}", *columns.count, rows);
  const bool is_plane = team.max(team.rank() == 0 && nodes->frame() == Frame::kPlane ? 1 : 0) > 0;
  positions.store(columns.in_degrees ? PointUnit::kDegrees : is_plane ? PointUnit::kPlane : PointUnit::kUnknown);
}

void read_text_table(SplitText& text, LoadedSlice& loaded) {
  SplitTable split(text);
  std::optional<NodeTable> nodes;
  try {
    nodes.emplace(split.head(), FileType());
  } catch (const BadInput& fault) {
    split.head().fail(fault.what());
  }
  PointRows points;
  std::vector<PointRows> slots(text.slots());
  split.read_rows(
      dynamic_cast<TableReader&>(*nodes->table),
      [&](std::size_t slot, Table& rows) { slots[slot].add(nodes->columns, rows); },
      [&](auto indexes) { points.take(std::span(slots).first(indexes.size() - 1)); });
  store_table(
      text.team(), nodes->table.get(), nodes->columns, points,
      [&](std::size_t i) { return text.places().number_of(i); }, loaded);
}

/// The first rank reads a GIS layer.
void read_other_table(SplitText& text, LoadedSlice& loaded) {
  std::optional<NodeTable> nodes;
  PointRows points;
  text.on_first_rank([&](LineReader& lines) {
    Table& table = *nodes.emplace(lines, sniff(lines)).table;
    table.for_each_row([&] { points.add(nodes->columns, table); });
  });
  store_table(text.team(), nodes ? nodes->table.get() : nullptr, nodes ? nodes->columns : NodeColumns(), points,
              std::identity(), loaded);
}

}  // namespace

LoadedSlice read_edges_and_nodes(Table& edges, Table& nodes, const ReadOptions& options) {
  NodeColumns columns;
  name_faults(nodes.name(), [&] { columns = NodeColumns::of(nodes); });
  const bool has_points = (columns.point || columns.shape) && options.coordinates.empty();
  std::vector<std::string> ids;
  PointRows points;
  nodes.for_each_row([&] {
    if (options.keep.empty()) ids.emplace_back(nodes.id(*columns.id));
    if (has_points) points.add(columns, nodes);
  });
  ReadOptions edge_options = options;
  // So that the lines do not place the vertices.
  if (has_points) edge_options.coordinates = "nodes";
  const Team alone;
  LoadedSlice loaded = scatter(read_edges(edges, edge_options, ids), alone);
  if (has_points)
    name_faults(nodes.name(), [&] { store_table(alone, &nodes, columns, points, std::identity(), loaded); });
  return loaded;
}

void read_coordinates(const InputPath& input, LoadedSlice& loaded) {
  SplitText text(input.team, input.path, input.block_bytes);
  const bool is_text = text.read_head([](LineReader& lines) { return sniff(lines).kind == FileKind::kText; });
  const bool is_co = is_text && text.read_head([](LineReader& lines) {
    return has_dimacs_line(lines.sample(), "p", "aux") || has_dimacs_line(lines.sample(), "v", "1");
  });
  name_faults(text.name(), [&] { (is_co ? read_co : is_text ? read_text_table : read_other_table)(text, loaded); });
}

}  // namespace byway::io
