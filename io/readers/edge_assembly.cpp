#include "io/readers/edge_assembly.h"

#include "engine/parallel/counting_sort.h"
#include "engine/parallel/delivery.h"
#include "engine/parallel/interrupt.h"
#include "io/readers/edge_notes.h"
#include "io/readers/fields.h"
#include "io/readers/formats.h"
#include "io/readers/line_table.h"
#include "io/readers/repeated_ids.h"

namespace byway::io {

void EdgeAssembly::add(const EdgeRow& row) {
  if (row_count_ == kMostVertices) throw BadFile("the table has more rows than the limit of {}", kMostVertices);
  if (row_count_++ % 4096 == 0) poll_interrupt();
  kept_.add(row, columns_.id.has_value());
  lines_.push_back(row.line);
}

void EdgeAssembly::take(std::span<KeptRows> slots, std::span<const std::uint64_t> indexes) {
  slots = slots.first(indexes.size() - 1);
  tbb::parallel_for(std::size_t{0}, slots.size(), [&](std::size_t slot) {
    for (KeptRow& row : slots[slot].rows) row.number += static_cast<std::uint32_t>(indexes[slot]);
    slots[slot].count = 0;
  });
  take_parts(rows_, slots, &KeptRows::rows);
  kept_.ends.take(slots, &KeptRows::ends);
  kept_.ids.take(slots, &KeptRows::ids);
  if (!columns_.details) return;
  take_parts(kept_.details.rows, slots, [](KeptRows& slot) -> auto& { return slot.details.rows; });
  take_parts(kept_.details.points, slots, [](KeptRows& slot) -> auto& { return slot.details.points; });
  take_parts(kept_.details.names, slots, [](KeptRows& slot) -> auto& { return slot.details.names; });
}

void EdgeAssembly::number_rows(const RecordPlaces& places) {
  places_ = &places;
  row_count_ = static_cast<std::uint32_t>(places.total());
  for_each_index(rows_.size(), [&](std::size_t i) {
    rows_[i].number = static_cast<std::uint32_t>(places.number_of(rows_[i].number));
  });
}

std::uint64_t EdgeAssembly::line_of(std::uint64_t row_number) const {
  if (places_ == nullptr) return lines_[row_number];
  const auto index = places_->index_of(row_number);
  return team_.max(index ? places_->line_of(*index) : 0);
}

template <class Holds>
std::uint64_t EdgeAssembly::count_rows(const Holds& holds) const {
  return team_.sum(sum_over_indexes(rows_.size(), [&](std::size_t i) { return holds(rows_[i]); }));
}

/// Many lists start with "N M", which among rows of two cells would pass for an edge.
bool EdgeAssembly::starts_with_counts() const {
  const auto number = [&](std::size_t end) { return kept_.ends.number_at(end).value_or(INT64_MAX); };
  const bool has_first = !rows_.empty() && rows_[0].number == 0;
  const auto counts = team_.all_gather(has_first ? std::vector{number(0), number(1)} : std::vector<std::int64_t>());
  if (row_count_ <= 2 || counts.empty() || counts[1] != row_count_ - 1) return false;
  return team_.sum(sum_over_indexes(kept_.ends.size(), [&](std::size_t end) {
    return rows_[end / 2].number > 0 && number(end) > counts[0];
  })) == 0;
}

/// Drops the rows that are not for cars, unless none is. Returns what the user should be told, if anything.
std::string EdgeAssembly::choose_mode(const Table& table) {
  const std::uint64_t others = count_rows([](const KeptRow& row) { return !row.is_for_cars; });
  if (others == 0) return "";
  const bool are_left_out = others < team_.sum(rows_.size());
  if (are_left_out) {
    kept_.ends.keep_if([&](std::size_t end) { return rows_[end / 2].is_for_cars; });
    kept_.ids.keep_if([&](std::size_t i) { return rows_[i].is_for_cars; });
    rows_.shrink(std::remove_if(rows_.begin(), rows_.end(), [](const KeptRow& row) { return !row.is_for_cars; }) -
                 rows_.begin());
  }
  return describe_cars(columns_, table.header(), others, are_left_out);
}

void EdgeAssembly::number_ids() {
  for (const std::string& id : more_vertices_) kept_.ends.add(id);
  vertex_names_ = kept_.ends.distinct(team_);
  GrowingArray<std::int64_t> found = std::move(kept_.ends).find_in(team_, vertex_names_);
  for_each_index(rows_.size(), [&](std::size_t i) {
    rows_[i].from = static_cast<Vertex>(found[2 * i]);
    rows_[i].to = static_cast<Vertex>(found[2 * i + 1]);
  });
  if (!columns_.id) return;
  found.shrink(0);
  id_names_ = kept_.ids.distinct(team_);
  found = std::move(kept_.ids).find_in(team_, id_names_);
  for_each_index(rows_.size(), [&](std::size_t i) { rows_[i].id = static_cast<std::uint32_t>(found[i]); });
}

/// While the rows that are kept are still here, and in their order.
void EdgeAssembly::number_details() {
  const KeptRow* kept = rows_.begin();
  for (RowDetails::Row& row : kept_.details.rows) {
    if (kept == rows_.end() || kept->number != row.number) continue;
    row.edge = kept->id;
    row.from = kept->from;
    row.to = kept->to;
    ++kept;
  }
}

/// Each row that goes forward is sent to the rank of its lower end, where it meets those that go back.
std::uint64_t EdgeAssembly::count_without_way_back() const {
  struct Leg {
    Vertex low;
    Vertex high;
    bool rises;
    bool is_marked;
  };
  GrowingArray<Leg> legs;
  for (const KeptRow& row : rows_) {
    if (!row.has_forward || row.from == row.to) continue;
    legs.push_back(
        {std::min(row.from, row.to), std::max(row.from, row.to), row.from < row.to, row.passage != Passage::kForward});
  }
  const PrefixSum place = sum_before(team_, vertex_names_.count);
  const Owners owners(place.total, team_);
  legs = send_to_owners(team_, std::move(legs), [&](const Leg& leg) { return owners(leg.low); });
  GrowingArray<std::uint32_t> order(legs.size());
  const std::vector<std::uint32_t> starts = counting_sort(
      legs.size(), vertex_names_.count, [&](std::size_t i) { return legs[i].low - place.before; },
      [&](std::size_t i, std::uint32_t at) { order[at] = static_cast<std::uint32_t>(i); });
  const auto key = [&](std::uint32_t i) { return std::pair(legs[i].high, legs[i].rises); };
  return team_.sum(sum_over_indexes(vertex_names_.count, [&](std::size_t low) {
    const std::span group(order.data() + starts[low], order.data() + starts[low + 1]);
    std::ranges::sort(group, {}, key);
    return std::ranges::count_if(group, [&](std::uint32_t i) {
      return legs[i].is_marked && !std::ranges::binary_search(group, std::pair(legs[i].high, !legs[i].rises), {}, key);
    });
  }));
}

/// A table with a oneway column has a row for each direction, as OSMnx writes it, or one for each road. Only the rows
/// that are not plainly one-way tell which: in the first kind, another row goes back.
bool EdgeAssembly::follows_passages(const Table& table, const EdgeTally& tally) {
  if (options_.undirected) return false;
  const std::string column = cite(table.header().name(*columns_.passage));
  const PassageTally& seen = tally.directions;
  const std::uint64_t marked = count_rows(
      [](const KeptRow& row) { return row.passage != Passage::kForward && row.has_forward && row.from != row.to; });
  if (columns_.trust == EdgeColumns::Trust::kRoads) return true;
  if (columns_.trust == EdgeColumns::Trust::kIfClear && seen.known <= seen.unknown) return false;
  if (marked == 0 || tally.turned_rows > 0) return true;
  const bool has_sides = (seen.families & PassageTally::kSides) != 0;
  if (columns_.trust == EdgeColumns::Trust::kIfLone && has_sides) return true;

  const std::uint64_t lone = count_without_way_back();
  if (2 * lone <= marked) {
    if (lone == 0) return false;
    // Two rows with one id are one road, and as one they may not outvote the others.
    const std::uint64_t repeats =
        columns_.id && !columns_.id_may_be_way ? team_.sum(rows_.size()) - team_.sum(id_names_.count) : 0;
    if (2 * lone + repeats > marked) {
      throw BadFile(
          "some two-way roads have a row for each direction, and {0} have only one; pass --direction-column {1} "
          "--id-column none if those go both ways, and --direction-column none if each row is one direction",
          lone, column);
    }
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
  const auto count = [&](Passage passage) {
    return count_rows([&](const KeptRow& row) { return row.from != row.to && row.passage == passage; });
  };
  const std::uint64_t forward = count(Passage::kForward);
  const std::uint64_t backward = count(Passage::kBackward);
  const std::uint64_t both = count(Passage::kBoth);
  const std::uint64_t closed = count(Passage::kClosed);
  const std::uint64_t redrawn = team_.sum(sum_over_indexes(rows_.size(), [&](std::size_t i) {
    KeptRow& row = rows_[i];
    const bool turns = columns_.ends_are_unordered && row.is_drawn_backward && row.passage != Passage::kBoth;
    if (turns) std::swap(row.from, row.to);
    if (!columns_.backward) row.mirror_forward();
    if (row.passage == Passage::kBackward || row.passage == Passage::kClosed) row.has_forward = false;
    if (row.passage == Passage::kForward || row.passage == Passage::kClosed) row.has_backward = false;
    return turns;
  }));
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

/// Returns whether the ids are those of ways.
bool EdgeAssembly::settle_repeated_ids(Table& table) {
  if (!columns_.id || team_.sum(id_names_.count) == team_.sum(rows_.size())) return false;
  RepeatedIds repeats(team_, rows_, id_names_);
  const std::uint64_t misfits = repeats.count_misfits();
  if (misfits > 0 && columns_.id_may_be_way) {
    notes_.emplace_back("the ids repeat, so they are those of ways: close one with way:ID, and a row with edge:NUMBER");
    return true;
  }
  if (misfits > 0) {
    BadRows bad{repeats.describe_misfits(vertex_names_), misfits};
    for (Witness& row : bad.first) row.line = line_of(row.line);
    table.bad_rows.merge(bad);
    table.require_sound();
  }
  if (options_.undirected) repeats.keep_lightest();
  return false;
}

/// The ends of a loop cannot tell which of its arcs follows its line, so that is always the lighter one.
void EdgeAssembly::turn_loops() {
  std::vector<std::uint32_t> numbers;
  for (const KeptRow& row : rows_) {
    if (row.from != row.to || !row.has_backward) continue;
    if (!row.has_forward || row.backward().to_double() < row.forward().to_double()) numbers.push_back(row.number);
  }
  numbers = team_.all_gather(numbers);
  std::ranges::sort(numbers);
  for (RowDetails::Row& row : kept_.details.rows) row.is_turned = std::ranges::binary_search(numbers, row.number);
}

LoadedSlice EdgeAssembly::build(bool ids_are_ways) {
  const bool ids_are_records = columns_.id && !ids_are_ways;
  if (!ids_are_records) {
    for (RowDetails::Row& row : kept_.details.rows) row.edge = row.number;
  }
  if (columns_.details) turn_loops();
  const auto add_row = [&](std::size_t i, ArcList& arcs) {
    const KeptRow& row = rows_[i];
    const Decimal forward = row.forward();
    const Decimal backward = row.backward();
    arcs.add({row.from, row.to, row.has_forward ? &forward : nullptr, row.has_backward ? &backward : nullptr,
              ids_are_records ? row.id : row.number, ids_are_ways ? row.id : 0, columns_.details.has_value()});
  };
  ArcList arcs = ArcList::of_items(options_, rows_.size(), add_row, [&](std::size_t left) { rows_.shrink(left); });
  if (ids_are_records) return std::move(arcs).finish(team_, std::move(vertex_names_), std::move(id_names_));
  return std::move(arcs).finish(team_, std::move(vertex_names_), run_of_range(1, row_count_, team_),
                                std::move(id_names_));
}

LoadedSlice EdgeAssembly::finish(Table& table, const EdgeTally& tally) && {
  if (row_count_ == 0) throw BadFile("the table has no rows");
  if (team_.sum(rows_.size()) == 0) throw BadFile("none of the {} rows has a value that --keep asks for", row_count_);
  if (options_.format.empty() && !table.header().has_names() && table.header().width() == 2 && starts_with_counts()) {
    throw BadFile(
        "the first row looks like counts of vertices and edges; delete it, or pass --format table if it is an edge");
  }
  RowDetails& details = kept_.details;
  for_each_index(details.rows.size(), [&](std::size_t i) { details.rows[i].number = rows_[i].number; });
  const std::string mode_note = choose_mode(table);
  number_ids();
  number_details();
  for_each_index(rows_.size(), [&](std::size_t i) { rows_[i].passage = tally.directions.meaning(rows_[i].passage); });
  const bool follows = columns_.passage && follows_passages(table, tally);
  if (follows) {
    table.header().use(columns_.passage);
    follow_passages(table, tally);
  }
  // Lines that nothing else speaks for are drawn once for both directions.
  const bool is_drawing = !columns_.ends && !columns_.backward && !follows &&
                          (!columns_.passage || columns_.trust == EdgeColumns::Trust::kIfClear);
  if (is_drawing) {
    for_each_index(rows_.size(), [&](std::size_t i) { rows_[i].mirror_forward(); });
    notes_.emplace_back("no column gives the directions, so each line is a two-way road");
  }

  const bool ids_are_ways = settle_repeated_ids(table);
  if (!mode_note.empty()) notes_.push_back(mode_note);

  LoadedSlice loaded = build(ids_are_ways);
  note_table(loaded, columns_, table, tally);
  std::ranges::move(notes_, std::back_inserter(loaded.notes));
  if (!columns_.backward && !options_.undirected) note_directions(team_, loaded);
  note_ids(team_, loaded);
  if (columns_.details) {
    details.frame = table.frame();
    loaded.row_details = std::make_shared<RowDetails>(std::move(details));
  } else if (find_shape(table.header())) {
    loaded.notes.push_back(fmt::format("each road is taken as straight; for its shape and name, use {}", kHowToDrive));
  }
  return loaded;
}

EdgeColumns require_edge_columns(Table& table, const ReadOptions& options) {
  if (table.header().width() == 0) throw BadFile("the table has no rows");
  try {
    return choose_columns(table, options);
  } catch (const BadInput& fault) {
    table.fail(fault.what());
  }
}

LoadedNetwork read_edges(Table& table, const ReadOptions& options, std::span<const std::string> more_vertices) {
  const EdgeColumns columns = require_edge_columns(table, options);
  if (columns.shape) return read_line_table(table, columns, options, more_vertices);
  EdgeTally tally;
  EdgeAssembly assembly(Team(), columns, options);
  table.for_each_row([&] {
    const EdgeRow row = read_edge_row(columns, table, tally);
    assembly.add(row);
    add_details(row, columns, table, assembly.details());
  });
  for (const std::string& id : more_vertices) assembly.add_vertex(id);
  return as_whole(std::move(assembly).finish(table, tally));
}

}  // namespace byway::io
