#include "io/readers/edge_assembly.h"

#include "engine/parallel/interrupt.h"
#include "io/readers/edge_notes.h"
#include "io/readers/fields.h"
#include "io/readers/line_table.h"

namespace byway::io {

void EdgeAssembly::add(const EdgeRow& row) {
  if (row_count_ == kMostVertices) throw BadFile("the table has more rows than the limit of {}", kMostVertices);
  if (row_count_ % 4096 == 0) poll_interrupt();
  const std::uint32_t number = row_count_++;
  if (row.use == EdgeRow::Use::kLeftOut) return;
  if (row.use == EdgeRow::Use::kNotForCars) {
    ++not_for_cars_;
    if (has_row_for_cars_) return;
  } else if (!std::exchange(has_row_for_cars_, true)) {
    rows_.clear();
    vertices_ = ids_ = IdIndex();
  }
  const Vertex from = vertices_.insert(row.from);
  rows_.push_back({row.forward.value_or(Decimal{}), row.backward.value_or(Decimal{}), row.line, from,
                   vertices_.insert(row.to), number, columns_.id ? ids_.insert(row.id) : 0, row.passage,
                   row.forward.has_value(), row.backward.has_value(), row.is_drawn_backward});
}

bool EdgeAssembly::starts_with_counts() const {
  if (rows_.size() <= 2) return false;
  const auto number = [&](Vertex v) { return parse_numeric_id(vertices_.id(v)).value_or(INT64_MAX); };
  const Row& first = rows_.front();
  return number(first.to) == row_count_ - 1 && std::all_of(rows_.begin() + 1, rows_.end(), [&](const Row& row) {
           return std::max(number(row.from), number(row.to)) <= number(first.from);
         });
}

std::size_t EdgeAssembly::count_without_way_back() const {
  std::vector<std::pair<Vertex, Vertex>> ends;
  for (const Row& row : rows_) {
    if (row.has_forward) ends.emplace_back(row.from, row.to);
  }
  std::ranges::sort(ends);
  return std::ranges::count_if(rows_, [&](const Row& row) {
    return row.passage != Passage::kForward && row.has_forward &&
           !std::ranges::binary_search(ends, std::pair(row.to, row.from));
  });
}

/// A table with a oneway column has a row for each direction, as OSMnx writes it, or one for each road. Only the rows
/// that are not plainly one-way tell which: in the first kind, another row goes back.
bool EdgeAssembly::follows_passages(const Table& table, const EdgeTally& tally) {
  if (options_.undirected) return false;
  const std::string column = cite(table.header().name(*columns_.passage));
  const PassageTally& seen = tally.directions;
  const auto marked = static_cast<std::size_t>(std::ranges::count_if(
      rows_, [](const Row& row) { return row.passage != Passage::kForward && row.has_forward && row.from != row.to; }));
  if (columns_.trust == EdgeColumns::Trust::kRoads) return true;
  if (columns_.trust == EdgeColumns::Trust::kIfClear && seen.known <= seen.unknown) return false;
  if (marked == 0 || tally.turned_rows > 0) return true;
  const bool has_sides = (seen.families & PassageTally::kSides) != 0;
  if (columns_.trust == EdgeColumns::Trust::kIfLone && has_sides) return true;

  const std::size_t lone = count_without_way_back();
  if (2 * lone <= marked) {
    if (lone == 0) return false;
    notes_.push_back(
        fmt::format("rows kept one-way though not marked so, as most such rows have a row that goes back: {}; if each "
                    "row is a road, pass --direction-column {}",
                    lone, column));
    return false;
  }
  if (columns_.trust == EdgeColumns::Trust::kIfClear && !has_sides && (seen.families & PassageTally::kMinusOne) == 0) {
    throw BadFile(
        "{0} may or may not say which roads are one-way; pass --direction-column {0} if it does, and "
        "--direction-column none if not",
        column);
  }
  return true;
}

void EdgeAssembly::follow_passages(const Table& table, const EdgeTally& tally) {
  if (const Witness unclear = tally.directions.unclear()) {
    throw BadFile(
        "{} has {} in {}; give the words for forward, backward and both with --direction-values, such as F,T,B or "
        "T,,F, or pass --direction-column none",
        table.place(unclear.line), cite(unclear.text), cite(table.header().name(*columns_.passage)));
  }
  std::array<std::uint64_t, 4> counts{};
  std::uint64_t redrawn = 0;
  for (Row& row : rows_) {
    if (row.from != row.to) ++counts.at(static_cast<std::size_t>(row.passage));
    if (columns_.ends_are_unordered && row.is_drawn_backward && row.passage != Passage::kBoth) {
      std::swap(row.from, row.to);
      ++redrawn;
    }
    if (!columns_.backward) {
      row.backward = row.forward;
      row.has_backward = row.has_forward;
    }
    if (row.passage == Passage::kBackward || row.passage == Passage::kClosed) row.has_forward = false;
    if (row.passage == Passage::kForward || row.passage == Passage::kClosed) row.has_backward = false;
  }
  const auto [forward, backward, both, closed] = counts;
  if (columns_.ends_are_unordered && tally.lines == 0 && forward > 0 && both > 0) {
    throw BadFile(
        "this looks like an undirected export of OSMnx or NetworkX, which has lost the direction of its one-way rows; "
        "export the directed graph or keep 'from' and 'to', or pass --source-column {} if each goes from there",
        cite(table.header().name(columns_.ends->source)));
  }
  if (backward + both + closed > 0) {
    notes_.push_back(
        fmt::format("each row is a road; rows marked two-way: {}; rows marked as going backward: {}", both, backward));
  }
  if (closed > 0) notes_.push_back(fmt::format("rows marked as closed: {}", closed));
  if (redrawn > 0) notes_.push_back(fmt::format("one-way rows turned round, to go as their lines do: {}", redrawn));
}

/// Two rows may share an id only as the two directions of one road.
BadRows EdgeAssembly::check_ids() const {
  struct Record {
    Vertex from;
    Vertex to;
    bool has_forward;
    bool has_backward;
  };
  BadRows bad;
  if (!columns_.id || ids_.size() == rows_.size()) return bad;
  std::vector<Record> records;
  for (const Row& row : rows_) {
    if (row.id == records.size()) {
      records.push_back({row.from, row.to, row.has_forward, row.has_backward});
      continue;
    }
    Record& record = records[row.id];
    const bool aligned = row.from == record.from && row.to == record.to;
    const bool opposed = row.from == record.to && row.to == record.from;
    const bool forward = aligned ? row.has_forward : row.has_backward;
    const bool backward = aligned ? row.has_backward : row.has_forward;
    if (aligned == opposed || (forward && record.has_forward) || (backward && record.has_backward)) {
      bad.add(row.line,
              fmt::format("the id {} already names the edge from {} to {}; an id may repeat only for the way "
                          "back, and --id-column none numbers the rows instead",
                          cite(ids_.id(row.id)), cite(vertices_.id(record.from)), cite(vertices_.id(record.to))));
      if (columns_.id_may_be_way) break;
    }
    record.has_forward |= forward;
    record.has_backward |= backward;
  }
  return bad;
}

LoadedNetwork EdgeAssembly::build(bool ids_are_ways) {
  constexpr std::size_t kNoArc = SIZE_MAX;
  const bool ids_are_records = columns_.id && !ids_are_ways;
  std::vector<std::size_t> first_arcs(ids_are_records && options_.undirected ? ids_.size() : 0, kNoArc);
  IdIndex::Sorted vertices = std::move(vertices_).sort();
  IdIndex::Sorted ids = std::move(ids_).sort();
  ArcList arcs(options_);
  for (; !rows_.empty(); rows_.pop_front()) {
    const Row& row = rows_.front();
    if (!row.has_forward && !row.has_backward) continue;
    const Link link{vertices.place[row.from],
                    vertices.place[row.to],
                    row.has_forward ? &row.forward : nullptr,
                    row.has_backward ? &row.backward : nullptr,
                    ids_are_records ? ids.place[row.id] : row.number,
                    ids_are_ways ? ids.place[row.id] : 0};
    if (!first_arcs.empty() && first_arcs[row.id] != kNoArc) {
      arcs.lower_pair(first_arcs[row.id], link);
      continue;
    }
    if (!first_arcs.empty()) first_arcs[row.id] = arcs.arcs().size();
    arcs.add(link);
  }
  if (ids_are_records) return std::move(arcs).finish(std::move(vertices.names), std::move(ids.names));
  return std::move(arcs).finish(std::move(vertices.names), Names::range(1, row_count_),
                                ids_are_ways ? std::move(ids.names) : Names());
}

LoadedNetwork EdgeAssembly::finish(Table& table, const EdgeTally& tally) && {
  if (row_count_ == 0) throw BadFile("the table has no rows");
  if (rows_.empty()) throw BadFile("none of the {} rows has a value that --keep asks for", row_count_);
  for (Row& row : rows_) row.passage = tally.directions.meaning(row.passage);
  const bool follows = columns_.passage && follows_passages(table, tally);
  if (follows) {
    table.header().use(columns_.passage);
    follow_passages(table, tally);
  }
  // Lines that nothing else speaks for are drawn once for both directions.
  const bool is_drawing = !columns_.ends && !columns_.backward && !follows &&
                          (!columns_.passage || columns_.trust == EdgeColumns::Trust::kIfClear);
  if (is_drawing) {
    for (Row& row : rows_) std::tie(row.backward, row.has_backward) = std::tie(row.forward, row.has_forward);
    notes_.emplace_back("no column gives the directions, so each line is a two-way road");
  }

  const BadRows repeats = check_ids();
  const bool ids_are_ways = repeats.count > 0 && columns_.id_may_be_way;
  if (ids_are_ways) {
    notes_.emplace_back("the ids repeat, so they are those of ways: close one with way:ID, and a row with edge:NUMBER");
  } else {
    table.bad_rows.merge(repeats);
    table.require_sound();
  }
  if (not_for_cars_ > 0) notes_.push_back(describe_cars(columns_, table.header(), not_for_cars_, has_row_for_cars_));

  LoadedNetwork loaded = build(ids_are_ways);
  note_table(loaded, columns_, table, tally);
  std::ranges::move(notes_, std::back_inserter(loaded.notes));
  if (!columns_.backward && !options_.undirected) note_directions(loaded);
  note_ids(loaded);
  return loaded;
}

LoadedNetwork read_edges(Table& table, const ReadOptions& options, std::span<const std::string> more_vertices) {
  if (table.header().width() == 0) throw BadFile("the table has no rows");
  EdgeColumns columns;
  try {
    columns = choose_columns(table, options);
  } catch (const BadInput& fault) {
    table.fail(fault.what());
  }
  if (columns.shape) return read_line_table(table, columns, options, more_vertices);

  EdgeTally tally;
  EdgeAssembly assembly(columns, options);
  table.for_each_row([&] { assembly.add(read_edge_row(columns, table, tally)); });
  // Many lists start with "N M", which among rows of two cells would pass for an edge.
  const TableHeader& header = table.header();
  if (options.format.empty() && !header.has_names() && header.width() == 2 && assembly.starts_with_counts()) {
    throw BadFile(
        "the first row looks like counts of vertices and edges; delete it, or pass --format table if it is an edge");
  }
  for (const std::string& id : more_vertices) assembly.add_vertex(id);
  return std::move(assembly).finish(table, tally);
}

}  // namespace byway::io
