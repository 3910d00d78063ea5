// Edge tables and edge lists: OSMnx, pgRouting, and any other table with a row for each arc or road.
#include "engine/parallel/interrupt.h"
#include "io/readers/arc_list.h"
#include "io/readers/edge_columns.h"
#include "io/readers/fields.h"
#include "io/readers/formats.h"
#include "io/readers/id_index.h"

namespace byway::io {
namespace {

/// What is known of a record id, to check a second row that has it.
struct TableRecord {
  Vertex from;
  Vertex to;
  std::uint32_t first_arc;
  bool has_forward;
  bool has_backward;
};

/// A list of two-way roads, read as one-way arcs, would give plausible wrong answers.
void note_directions(LoadedNetwork& loaded) {
  const Graph& graph = loaded.network.graph;
  std::uint64_t one_way = 0;
  for (Vertex tail = 0; tail < graph.vertex_count(); ++tail) {
    for (const ArcIndex a : graph.arcs_from(tail)) one_way += graph.lightest(graph.head[a], tail) == kUnreachable;
  }
  note_count(loaded, "one-way arcs", one_way);
  if (10 * one_way > std::uint64_t{9} * graph.arc_count()) {
    loaded.notes.emplace_back("hardly any row has a row that goes back; for two-way roads pass --undirected");
  }
}

/// Ids are compared byte by byte, so a second spelling would split a junction in two.
void note_ids(LoadedNetwork& loaded) {
  const Names& names = loaded.network.vertex_names;
  if (names.kind != Names::Kind::kTexts) return;
  std::uint32_t texts = 0;
  std::uint32_t decomposed = 0;
  std::string example;
  IdIndex caseless;
  for (Vertex v = 0; v < names.count; ++v) {
    const std::string id = names.name(v);
    if (!parse_numeric_id(id) && texts++ == 0) example = id;
    // In UTF-8, the combining accents from U+0300 on start with this byte.
    if (id.find('\xcc') != std::string::npos) ++decomposed;
    caseless.insert(lower_case(id));
  }
  if (texts < names.count)
    note_count(loaded, fmt::format("text ids among the numbers, such as {}", cite(example)), texts);
  note_count(loaded, "ids that differ from another only in letter case, and are kept apart",
             names.count - caseless.size());
  note_count(loaded, "ids with a separate accent character, which a precomposed letter does not match", decomposed);
}

/// A table with a oneway column has a row for each direction, as OSMnx writes it, or one for each road. Only the rows
/// that are not plainly one-way tell which: in the first kind, another row goes back.
class OnewayColumn {
 public:
  void mark(std::uint32_t arc, const TableReader& table, std::size_t column) {
    const Passage passage = parse_oneway(table.cell(column));
    if (passage != Passage::kForward) marks_.push_back({arc, passage});
    if (passage == Passage::kUnclear && unclear_.empty()) {
      unclear_ = fmt::format("line {} has {} in {}", table.line_number(), cite(table.cell(column)),
                             cite(table.column_name(column)));
    }
  }

  /// If the rows are roads, turns and adds arcs as they say. Returns what the user should be told, if anything.
  std::string apply(ArcList& arcs) const {
    const std::size_t lone = count_without_way_back(arcs.arcs());
    if (lone == 0) return "";
    if (2 * lone <= marks_.size())
      return fmt::format("rows kept one-way though not marked so, as most such rows have a row that goes back: {}",
                         lone);
    if (!unclear_.empty()) throw BadFile("{}; write yes for a one-way road, no for a two-way one, or -1", unclear_);
    for (const auto [arc, passage] : marks_) {
      if (passage == Passage::kBoth) arcs.add_way_back(arc);
      if (passage == Passage::kBackward) std::swap(arcs.arcs()[arc].tail, arcs.arcs()[arc].head);
    }
    const auto turned = std::ranges::count(marks_, Passage::kBackward, &Mark::passage);
    return fmt::format("each row is a road; rows marked two-way: {}; rows marked as going backward: {}",
                       std::ssize(marks_) - turned, turned);
  }

 private:
  struct Mark {
    std::uint32_t arc;
    Passage passage;
  };

  std::size_t count_without_way_back(std::span<const InputArc> arcs) const {
    if (marks_.empty()) return 0;
    std::vector<std::pair<Vertex, Vertex>> ends;
    for (const InputArc& arc : arcs) ends.emplace_back(arc.tail, arc.head);
    std::ranges::sort(ends);
    return std::ranges::count_if(marks_, [&](const Mark& mark) {
      return !std::ranges::binary_search(ends, std::pair(arcs[mark.arc].head, arcs[mark.arc].tail));
    });
  }

  std::vector<Mark> marks_;
  std::string unclear_;
};

class EdgeTable {
 public:
  EdgeTable(LineReader& lines, const ReadOptions& options)
      : options_(options), table_(lines, endpoint_names(options)), arcs_(options) {}

  LoadedNetwork read() && {
    if (table_.width() > 0) columns_ = choose_columns(table_, options_);
    while (table_.next()) add_row();
    if (rows_ == 0) throw BadFile("the table has no rows");
    if (options_.format.empty() && starts_with_counts()) {
      throw BadFile(
          "the first row looks like counts of vertices and edges; delete it, or pass --format table if it is an edge");
    }
    records_ = std::vector<TableRecord>();
    const std::string oneway_note = oneway_.apply(arcs_);

    auto [vertex_names, edge_names] = renumber();
    LoadedNetwork loaded = std::move(arcs_).finish(std::move(vertex_names), std::move(edge_names));
    if (columns_.forward.weight && table_.has_header()) {
      const std::string name = lower_case(table_.column_name(*columns_.forward.weight));
      if (is_utf8(name)) loaded.network.units.weight_name = name;
    }
    loaded.notes.push_back(describe(columns_, table_));
    for (std::string& note : table_.notes()) loaded.notes.push_back(std::move(note));
    note_count(loaded, "directions without an arc, for a negative cost", closed_directions_);
    if (!oneway_note.empty()) loaded.notes.push_back(oneway_note);
    if (!columns_.backward && !options_.undirected) note_directions(loaded);
    note_ids(loaded);
    return loaded;
  }

 private:
  std::optional<Decimal> weight_of(const EdgeColumns::Direction& direction) {
    std::optional<Decimal> weight;
    if (direction.gate) weight = table_.number(*direction.gate);
    if (weight && weight->negative) {
      ++closed_directions_;
      return std::nullopt;
    }
    if (!direction.weight) return kUnitWeight;
    if (direction.gate != direction.weight) weight = table_.number(*direction.weight);
    return checked_weight(*weight, table_.cell(*direction.weight));
  }

  void add_row() {
    if (rows_ == kMostVertices) throw BadInput("the table has more rows than the limit of {}", kMostVertices);
    if (rows_ % 4096 == 0) poll_interrupt();
    const Vertex from = vertices_.insert(table_.id(columns_.source));
    const Vertex to = vertices_.insert(table_.id(columns_.target));
    const auto forward = weight_of(columns_.forward);
    const auto backward = columns_.backward ? weight_of(*columns_.backward) : std::nullopt;
    Link link{from, to, forward ? &*forward : nullptr, backward ? &*backward : nullptr, rows_++};
    if (columns_.id) {
      link.edge = record_ids_.insert(table_.id(*columns_.id));
      if (link.edge < records_.size()) return add_repeat(link);
      records_.push_back({from, to, arc_count(), forward.has_value(), backward.has_value()});
    }
    if (columns_.oneway && forward && from != to) oneway_.mark(arc_count(), table_, *columns_.oneway);
    arcs_.add(link);
  }

  /// Two rows may share an id only as the two directions of one road.
  void add_repeat(const Link& link) {
    TableRecord& record = records_[link.edge];
    const bool aligned = link.from == record.from && link.to == record.to;
    const bool opposed = link.from == record.to && link.to == record.from;
    const bool forward = (aligned ? link.forward : link.backward) != nullptr;
    const bool backward = (aligned ? link.backward : link.forward) != nullptr;
    if (aligned == opposed || (forward && record.has_forward) || (backward && record.has_backward)) {
      throw BadInput("the id {} already names the edge from {} to {}; an id may repeat only for the way back",
                     cite(record_ids_.id(link.edge)), cite(vertices_.id(record.from)), cite(vertices_.id(record.to)));
    }
    if (options_.undirected && (record.has_forward || record.has_backward)) {
      arcs_.lower_pair(record.first_arc, link);
    } else {
      record.first_arc = arc_count();
      arcs_.add(link);
    }
    record.has_forward |= forward;
    record.has_backward |= backward;
  }

  /// Many lists start with "N M", which among rows of two cells would pass for an edge.
  bool starts_with_counts() {
    if (table_.has_header() || table_.width() != 2 || arcs_.arcs().empty()) return false;
    const auto number = [&](Vertex v) { return parse_numeric_id(vertices_.id(v)).value_or(INT64_MAX); };
    const InputArc first = arcs_.arcs().front();
    return rows_ > 2 && number(first.head) == rows_ - 1 && std::ranges::all_of(arcs_.arcs(), [&](const InputArc& arc) {
             return arc.edge == 0 || std::max(number(arc.tail), number(arc.head)) <= number(first.tail);
           });
  }

  std::uint32_t arc_count() { return static_cast<std::uint32_t>(arcs_.arcs().size()); }

  std::pair<Names, Names> renumber() {
    IdIndex::Sorted vertices = std::move(vertices_).sort();
    IdIndex::Sorted records = std::move(record_ids_).sort();
    for (InputArc& arc : arcs_.arcs()) {
      arc.tail = vertices.place[arc.tail];
      arc.head = vertices.place[arc.head];
      if (columns_.id) arc.edge = records.place[arc.edge];
    }
    return {std::move(vertices.names), columns_.id ? std::move(records.names) : Names::range(1, rows_)};
  }

  const ReadOptions& options_;
  TableReader table_;
  EdgeColumns columns_{};
  ArcList arcs_;
  OnewayColumn oneway_;
  IdIndex vertices_;
  IdIndex record_ids_;
  std::vector<TableRecord> records_;  ///< One for each of `record_ids_`.
  std::uint32_t rows_ = 0;
  std::uint64_t closed_directions_ = 0;
};

}  // namespace

LoadedNetwork read_edge_table(LineReader& lines, const ReadOptions& options) {
  return EdgeTable(lines, options).read();
}

}  // namespace byway::io
