#include "io/query/closure_table.h"

#include <map>
#include <set>

#include "io/query/endpoints.h"
#include "io/query/polygon_file.h"
#include "io/query/terms.h"
#include "io/query/unknown_ids.h"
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

  void check(Table& table, const Catalog& catalog) const {
    for (const auto& [ends, mentions] : roads_) {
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
    table.require_sound();
  }

 private:
  struct Mentions {
    std::set<std::string> keys;
    std::uint64_t line = 0;
  };

  std::map<std::pair<Vertex, Vertex>, Mentions> roads_;
};

class ClosureTable {
 public:
  ClosureTable(Table& table, const Catalog& catalog, const ClosureOptions& options)
      : table_(table), header_(table.header()), catalog_(catalog), unknown_(options.skip_unknown) {
    const std::vector<IdColumn> columns = id_columns(header_, catalog);
    if (options.by.empty()) {
      choose(columns);
    } else if (options.by == "shape") {
      shape_ = find_shape(header_);
    } else {
      ids_ = column_for(closure_kind(options.by), columns);
    }
    if (!ids_ && !shape_) {
      throw BadInput("expected {}; {}",
                     !options.by.empty() ? "a column for --close-by " + options.by
                     : point_            ? "ids or polygons, found points; buffer them into polygons"
                              : "closures, or a column named closure, node, edge, way, geometry, or from and to",
                     header_.describe());
    }
  }

  ClosureFile read() && {
    unknown_.for_each_row(table_, [&] { read_row(); });
    keyed_roads_.check(table_, catalog_);
    if (has_used_ids_ && (header_.width() > 1 || !ids_->is_sure)) file_.notes.push_back(describe_ids());
    if (!areas_.polygons.empty() || areas_.empty_shapes > 0)
      file_.notes.push_back(close_areas(areas_, table_.name(), catalog_, file_.closed));
    for (std::string& note : table_.notes()) file_.notes.push_back(std::move(note));
    unknown_.add_note(file_.notes, table_.name());
    return std::move(file_);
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
    if (!header_.given.shape && ids_ && ids_->is_sure) return;
    shape_ = find_shape(header_);
    if (!shape_) point_ = find_point(header_);
  }

  void read_row() {
    if (shape_) {
      const Shape& shape = table_.shape(*shape_);
      if (shape.points.empty() && shape.lines.empty() && !(shape.empty() && ids_ && ids_->is_sure))
        return close_shape(shape);
      if (!ids_ || !shape.polygons.empty() || (!ids_->is_sure && !shape.lines.empty() && !names_ways()))
        refuse(shape.lines.empty() ? "a point" : "a line");
      if (!ids_->is_sure && !shape.points.empty()) return close_point(shape.points.front());
    }
    if (!point_) return close_ids();
    close_point({table_.degrees(point_->x).to_double(), table_.degrees(point_->y).to_double()});
    PlaceColumns{.point = point_}.mark_used(header_);
  }

  bool names_ways() const { return ids_->kind == ClosureName::Kind::kWay || osm_type_; }

  [[noreturn]] void refuse(std::string_view found) const {
    if (!ids_) throw BadInput("expected a polygon, found {}; buffer points and lines into polygons", found);
    throw BadInput(
        "this is {}, and {} may be only its number; buffer points and lines into polygons, or say what the ids are "
        "with "
        "--close-by node, edge or way",
        found, cite(header_.name(ids_->first)));
  }

  void close_shape(const Shape& shape) {
    header_.use(shape_);
    if (shape.empty()) ++areas_.empty_shapes;
    for (const studies::Polygon& polygon : shape.polygons) areas_.add(polygon);
  }

  /// A row of the node table, in which the id and the point say the same.
  void close_point(Position point) {
    const UserId id = UserId::of(table_.id(ids_->first));
    if (!lies_at(id, point, catalog_)) refuse("a point");
    file_.closed.vertices.push_back(catalog_.vertex(id));
    header_.use(shape_);
    use_ids();
  }

  void use_ids() {
    has_used_ids_ = true;
    header_.use(ids_->first);
    header_.use(ids_->second);
  }

  void close_ids() {
    use_ids();
    const std::string_view cell = table_.id(ids_->first);
    std::optional<ClosureName::Kind> kind = ids_->kind;
    if (osm_type_ && table_.cell(*osm_type_) != "node" && table_.cell(*osm_type_) != "way")
      throw BadInput("expected a node or a way, found {}", cite(table_.cell(*osm_type_)));
    if (osm_type_) kind = closure_kind(table_.cell(*osm_type_));
    if (!kind) return close_terms(cell);

    const ClosureName name{*kind, UserId::of(cell),
                           kind == ClosureName::Kind::kRoad ? UserId::of(table_.id(ids_->second)) : UserId()};
    const std::size_t arcs = file_.closed.arcs.size();
    unknown_.close(catalog_, name, file_.closed);
    if (key_ && file_.closed.arcs.size() > arcs && !table_.cell(*key_).empty())
      keyed_roads_.add(catalog_.vertex(name.first), catalog_.vertex(name.second), table_.id(*key_),
                       table_.line_number());
  }

  void close_terms(std::string_view cell) {
    if (!catalog_.has_vertex(UserId::of(cell))) {
      std::vector<std::string_view> terms;
      split_terms(cell, terms);
      for (const std::string_view term : terms) {
        const ClosureName name = parse_closure(term, catalog_);
        if (name.first.text == term) require_no_flag(term);
        unknown_.close(catalog_, name, file_.closed);
      }
    } else {
      require_no_flag(cell);
      file_.closed.vertices.push_back(catalog_.vertex(cell));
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
    const bool are_ways = ids_->kind == ClosureName::Kind::kWay && !osm_type_ && file_.closed.vertices.empty();
    return fmt::format("{}: closing {} in {}", table_.name(), are_ways ? "the ways" : "what is", first);
  }

  Table& table_;
  TableHeader& header_;
  const Catalog& catalog_;
  UnknownIds unknown_;
  std::optional<IdColumn> ids_;
  bool has_other_ids_ = false;
  Column key_;
  Column osm_type_;
  Column shape_;
  std::optional<PointColumns> point_;

  bool has_used_ids_ = false;
  KeyedRoads keyed_roads_;
  Areas areas_;
  ClosureFile file_;
};

}  // namespace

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

ClosureFile read_closure_table(Table& table, const Catalog& catalog, const ClosureOptions& options) {
  try {
    return ClosureTable(table, catalog, options).read();
  } catch (const BadInput& fault) {
    table.fail(fault.what());
  }
}

}  // namespace byway::io
