#include "io/query/closure_table.h"

#include <map>
#include <set>
#include <utility>

#include "io/query/endpoints.h"
#include "io/query/shape_closer.h"
#include "io/query/terms.h"
#include "io/text/words.h"

namespace byway::io {
namespace {

/// A column that can say what a row closes.
struct IdColumn {
  std::size_t first;
  std::size_t second;                     ///< A road's other end.
  std::optional<ClosureName::Kind> kind;  ///< None for closures as on a query line.
  bool is_sure = true;                    ///< Otherwise it may be the id of the row's own shape.
};

std::optional<LinkColumns> find_road(const TableHeader& header) {
  if (const auto link = find_link(header)) return link;
  const auto trip = find_trip(header);
  if (!trip || !trip->origin.id || !trip->destination.id) return std::nullopt;
  return LinkColumns{*trip->origin.id, *trip->destination.id};
}

/// Those that the table has, the preferred one first.
std::vector<IdColumn> id_columns(const TableHeader& header, const Catalog& catalog) {
  std::vector<IdColumn> columns;
  const auto add = [&](Role role, std::optional<ClosureName::Kind> kind, bool is_sure) {
    if (const Column column = find_role(header, role)) columns.push_back({*column, *column, kind, is_sure});
  };
  add(Role::kClosure, std::nullopt, true);
  if (const auto road = find_road(header)) columns.push_back({road->source, road->target, ClosureName::Kind::kRoad});
  add(Role::kVertex, ClosureName::Kind::kVertex, true);
  add(Role::kEdge, ClosureName::Kind::kEdge, true);
  add(Role::kWay, ClosureName::Kind::kWay, true);
  if (header.has(names_of(Role::kOsmId)) && catalog.has_ways()) add(Role::kOsmId, ClosureName::Kind::kWay, false);
  add(Role::kBareId, std::nullopt, false);
  add(Role::kOsmId, std::nullopt, false);
  return columns;
}

std::optional<IdColumn> column_for(ClosureName::Kind kind, std::span<const IdColumn> columns) {
  const auto own = std::ranges::find(columns, kind, &IdColumn::kind);
  const auto found = own != columns.end() || kind == ClosureName::Kind::kRoad
                         ? own
                         : std::ranges::find(columns, false, &IdColumn::is_sure);
  return found == columns.end() ? std::nullopt : std::optional(IdColumn{found->first, found->second, kind});
}

/// The labels do not keep OSMnx's keys, so a row with one is clear only if it leaves no parallel road to choose from.
class KeyedRoads {
 public:
  void add(Vertex from, Vertex to, std::string_view key, std::uint64_t line) {
    Mentions& mentions = roads_[std::minmax(from, to)];
    mentions.keys.emplace(key);
    if (mentions.line == 0) mentions.line = line;
  }

  /// Adds the unclear rows to the table's bad ones, and starts afresh.
  void check(Table& table, const Catalog& catalog) {
    for (const auto& [ends, mentions] : std::exchange(roads_, {})) {
      const auto arcs = [&](Vertex tail, Vertex head) {
        return std::ranges::count(catalog.arcs_from(tail).heads, head);
      };
      const auto parallel = std::max(arcs(ends.first, ends.second), arcs(ends.second, ends.first));
      if (ends.first == ends.second || parallel <= std::ssize(mentions.keys)) continue;
      table.bad_rows.add(
          mentions.line,
          fmt::format("{} roads join {} and {}, and the labels do not know their keys; close one as edge:N, where N is "
                      "its row in the network's table, or pass --close-by road to close them all",
                      parallel, catalog.name(ends.first), catalog.name(ends.second)));
    }
  }

 private:
  struct Mentions {
    std::set<std::string> keys;
    std::uint64_t line = 0;
  };

  std::map<std::pair<Vertex, Vertex>, Mentions> roads_;
};

// A Shapefile cuts names to ten characters.
ColumnNames factor_names() { return {"slow_factor", "slow_facto"}; }
ColumnNames delay_names() { return {"slow_delay"}; }

/// A feed in the Work Zone Data Exchange format also lists lane closures and detours, on which traffic still flows.
class WorkZoneFilter {
 public:
  explicit WorkZoneFilter(TableHeader& header)
      : impact_(header.find_single({"vehicle_impact", "vehicle_im"})),
        event_(header.find_single({"core_details", "event_type"})) {}

  bool leaves_open(Table& table) {
    if (!impact_) return false;
    const std::string_view impact = table.cell(*table.header().use(impact_));
    const bool is_detour = event_ && table.cell(*event_).find("detour") != std::string_view::npos;
    const bool is_open = impact.empty() ? is_detour : column_key(impact) != "alllanesclosed";
    count_ += is_open ? 1 : 0;
    return is_open;
  }

  void add_note(std::vector<std::string>& notes, const std::string& file) const {
    if (count_ > 0)
      notes.push_back(
          fmt::format("{}: features left open, as their vehicle_impact is not all-lanes-closed: {}", file, count_));
  }

 private:
  Column impact_;
  Column event_;
  std::uint64_t count_ = 0;
};

}  // namespace

class ClosureRows::State {
 public:
  State(Table& table, const ClosureReader& reader, Sets sets)
      : table_(table),
        header_(table.header()),
        reader_(reader),
        catalog_(reader.catalog()),
        sets_(sets),
        unknown_(reader.options().skip_unknown),
        factor_(header_.use(header_.find(factor_names()))),
        delay_(header_.use(header_.find(delay_names()))),
        work_zones_(header_) {
    const std::string& by = reader.options().by;
    const std::vector<IdColumn> columns = id_columns(header_, catalog_);
    if (by.empty()) {
      choose(columns);
    } else if (by == "shape") {
      find_position();
    } else {
      ids_ = column_for(closure_kind(by), columns);
    }
    if (!ids_ && !shape_ && !point_) {
      throw BadInput(
          "expected {}; {}",
          !by.empty() ? "a column for --close-by " + by
                      : "closures, or a column named closure, node, edge, way, geometry, from and to, or lat and lon",
          header_.describe());
    }
  }

  void for_each(const std::function<void()>& use) { unknown_.for_each_row(table_, use); }

  void read_row(ClosedSet& closed) {
    closed_ = &closed;
    const auto has = [&](Column column) { return column && !table_.cell(*column).empty(); };
    if (!has(factor_) && !has(delay_)) apply({});
    if (has(factor_)) apply(slow_down_by_factor(table_.number(*factor_)));
    if (has(delay_)) apply(slow_down_by_delay(table_.number(*delay_), catalog_));
    if (key_ && sets_ == Sets::kSeveral) keyed_roads_.check(table_, catalog_);
  }

  void finish(ClosureFile& file) {
    keyed_roads_.check(table_, catalog_);
    table_.require_sound();
    if (has_used_ids_ && (header_.width() > 1 || !ids_->is_sure)) file.notes.push_back(describe_ids());
    reader_.shapes().report(tally_, table_.name(), file.notes);
    work_zones_.add_note(file.notes, table_.name());
    if (const Column column = header_.find_single({"factor", "slow", "delay"}); column && !factor_ && !delay_) {
      file.notes.push_back(
          fmt::format("warning: {} has a column {}, but only slow_factor or slow_delay slows a road "
                      "instead of closing it",
                      table_.name(), cite(header_.name(*column))));
    }
    for (std::string& note : table_.notes()) file.notes.push_back(std::move(note));
    unknown_.add_note(file.notes, table_.name());
    file.shapes.add(std::move(tally_.shapes));
  }

 private:
  void choose(std::span<const IdColumn> columns) {
    if (!columns.empty()) {
      ids_ = columns.front();
      // Beside "from" and "to", a 1 under "closed" is more likely a flag or a running number than a vertex.
      has_other_ids_ = std::ranges::any_of(columns.subspan(1), &IdColumn::is_sure);
      if (ids_->kind == ClosureName::Kind::kRoad) key_ = header_.use(find_role(header_, Role::kKey));
      if (!ids_->is_sure) osm_type_ = header_.use(header_.find_single({"osm_type", "element_type", "element"}));
    }
    if (!ids_ || !ids_->is_sure) return find_position();
    shape_ = find_shape(header_);
  }

  void find_position() {
    shape_ = find_shape(header_);
    if (!shape_) point_ = find_point(header_);
  }

  void apply(const SlowDown& slow_down) {
    slow_down_ = slow_down;
    const bool has_id = ids_ && !table_.cell(ids_->first).empty();
    // Sure ids beat a shape that is written as text.
    if (shape_ && (!has_id || !ids_->is_sure || header_.given.shape)) {
      const Shape& shape = table_.shape(*shape_);
      const bool names_ways = has_id && (ids_->kind == ClosureName::Kind::kWay || osm_type_);
      if (has_id && shape.polygons.empty() && (ids_->is_sure || (!shape.lines.empty() && names_ways)))
        return close_ids();
      header_.use(shape_);
      return close_shape(shape);
    }
    const auto is_blank_cell = [&](std::size_t column) { return table_.cell(column).empty(); };
    const auto may_be_blank = [&](std::size_t first, std::size_t second) {
      return sets_ == Sets::kSeveral && is_blank_cell(first) && is_blank_cell(second);
    };
    if (point_) {
      PlaceColumns{.point = point_}.mark_used(header_);
      if (may_be_blank(point_->x, point_->y)) return;
      return close_shape({.points = {{table_.degrees(point_->x).to_double(), table_.degrees(point_->y).to_double()}}});
    }
    if (has_id || !may_be_blank(ids_->first, ids_->second)) close_ids();
  }

  void close_shape(const Shape& shape) {
    const bool is_point = shape.points.size() == 1 && shape.lines.empty() && shape.polygons.empty();
    // In a row of the node table, the id and the point say the same.
    if (is_point && ids_ && !table_.cell(ids_->first).empty() && !slow_down_.is_set()) {
      if (const UserId id = UserId::of(table_.id(ids_->first)); lies_at(id, shape.points.front(), catalog_)) {
        use_ids();
        has_closed_nodes_ = true;
        return closed_->vertices.push_back(catalog_.vertex(id));
      }
    }
    if (point_ && point_->in_degrees && catalog_.has_coordinates() && !catalog_.units().geographic)
      throw BadInput("the point is in degrees, but these labels have the coordinates of a plane");
    if (shape.empty() && !catalog_.has_coordinates() && sets_ == Sets::kSeveral) return;
    if (shape.polygons.empty() && !slow_down_.is_set() && work_zones_.leaves_open(table_)) return;
    reader_.shapes().close(shape, slow_down_, *closed_, tally_);
  }

  void use_ids() {
    if (std::exchange(has_used_ids_, true)) return;
    header_.use(ids_->first);
    header_.use(ids_->second);
  }

  void close(ClosureName name) {
    if (slow_down_.is_set()) {
      if (name.slow_down.is_set()) throw BadInput("both the closure and a column give a slow-down; keep one");
      name.slow_down = slow_down_;
    }
    reader_.add(name, *closed_, unknown_);
  }

  /// "17 180" is two vertices, unless it could be one with a thousands separator.
  bool is_list(std::string_view cell) const {
    if (cell.find(' ') == std::string_view::npos || cell.find_first_not_of("0123456789 ") != std::string_view::npos)
      return false;
    std::string joined(cell);
    std::erase(joined, ' ');
    return !catalog_.has_vertex(UserId::of(joined));
  }

  void close_ids() {
    use_ids();
    if (!ids_->kind && ids_->is_sure && is_list(table_.cell(ids_->first))) return close_terms(table_.cell(ids_->first));
    const std::string_view cell = table_.id(ids_->first);
    std::optional<ClosureName::Kind> kind = ids_->kind;
    if (osm_type_ && table_.cell(*osm_type_) != "node" && table_.cell(*osm_type_) != "way")
      throw BadInput("expected a node or a way, found {}", cite(table_.cell(*osm_type_)));
    if (osm_type_) kind = closure_kind(table_.cell(*osm_type_));
    if (!kind) return close_terms(cell);

    const ClosureName name{*kind, UserId::of(cell),
                           kind == ClosureName::Kind::kRoad ? UserId::of(table_.id(ids_->second)) : UserId()};
    const std::size_t arcs = closed_->arcs.size() + closed_->slowed.size();
    close(name);
    if (key_ && closed_->arcs.size() + closed_->slowed.size() > arcs && !table_.cell(*key_).empty())
      keyed_roads_.add(catalog_.vertex(name.first), catalog_.vertex(name.second), table_.id(*key_),
                       table_.line_number());
  }

  void close_terms(std::string_view cell) {
    if (const UserId id = UserId::of(cell); catalog_.has_vertex(id)) {
      require_no_flag(cell);
      return close({ClosureName::Kind::kVertex, id});
    }
    split_terms(cell, terms_);
    for (const std::string_view term : terms_) {
      const ClosureName name = parse_closure(term, catalog_);
      if (name.kind == ClosureName::Kind::kVertex && name.first.text == term) require_no_flag(term);
      close(name);
    }
  }

  void require_no_flag(std::string_view id) const {
    if (!has_other_ids_) return;
    throw BadInput("{} in {} may not mean a vertex; write node:{}, or choose the others' ids with --close-by", cite(id),
                   cite(header_.name(ids_->first)), id);
  }

  std::string describe_ids() const {
    const std::string first = cite(header_.name(ids_->first));
    if (ids_->kind == ClosureName::Kind::kRoad)
      return fmt::format("{}: closing the roads between {} and {}", table_.name(), first,
                         cite(header_.name(ids_->second)));
    const bool are_ways = ids_->kind == ClosureName::Kind::kWay && !osm_type_ && !has_closed_nodes_;
    return fmt::format("{}: closing {} in {}", table_.name(), are_ways ? "the ways" : "what is", first);
  }

  Table& table_;
  TableHeader& header_;
  const ClosureReader& reader_;
  const Catalog& catalog_;
  Sets sets_;
  UnknownIds unknown_;
  Column factor_;
  Column delay_;
  WorkZoneFilter work_zones_;
  std::optional<IdColumn> ids_;
  bool has_other_ids_ = false;
  Column key_;
  Column osm_type_;
  Column shape_;
  std::optional<PointColumns> point_;

  // Of the current row.
  ClosedSet* closed_ = nullptr;
  SlowDown slow_down_;
  std::vector<std::string_view> terms_;

  bool has_used_ids_ = false;
  bool has_closed_nodes_ = false;
  KeyedRoads keyed_roads_;
  ShapeTally tally_;
};

ClosureRows::ClosureRows(Table& table, const ClosureReader& reader, Sets sets) {
  try {
    state_ = std::make_unique<State>(table, reader, sets);
  } catch (const BadInput& fault) {
    table.fail(fault.what());
  }
}

ClosureRows::~ClosureRows() = default;

void ClosureRows::for_each(const std::function<void()>& use) { state_->for_each(use); }
void ClosureRows::read_row(ClosedSet& closed) { state_->read_row(closed); }
void ClosureRows::finish(ClosureFile& file) && { state_->finish(file); }

ColumnNames slow_down_column_names() {
  ColumnNames names = factor_names();
  std::ranges::move(delay_names(), std::back_inserter(names));
  return names;
}

ColumnNames closure_column_names() {
  ColumnNames names =
      names_of({Role::kClosure, Role::kVertex, Role::kEdge, Role::kWay, Role::kOsmId, Role::kBareId, Role::kShape});
  for (const ColumnNames& more : {trip_names().front(), point_names().back()})
    names.insert(names.end(), more.begin(), more.end());
  return names;
}

ClosureName::Kind closure_kind(std::string_view word) {
  if (word == "node") return ClosureName::Kind::kVertex;
  if (word == "road") return ClosureName::Kind::kRoad;
  if (word == "edge") return ClosureName::Kind::kEdge;
  if (word == "way") return ClosureName::Kind::kWay;
  throw UsageError("--close-by takes node, road, edge, way or shape, not {}", cite(word));
}

}  // namespace byway::io
