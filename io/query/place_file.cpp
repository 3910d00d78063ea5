// A list of places: words, a table or a GIS layer.
#include "io/gis/layer_table.h"
#include "io/query/place_finder.h"
#include "io/query/terms.h"
#include "io/query/word_table.h"
#include "io/tables/table_reader.h"
#include "io/text/words.h"

namespace byway::io {
namespace {

ColumnNames own_column_names(End end) {
  if (end == End::kFacilities || end == End::kPlaces) return {end == End::kPlaces ? "place" : "facility"};
  return names_of(end == End::kSources ? Role::kOrigin : Role::kDestination);
}

/// A column "place" or "facility" often holds names, so any sure way to the place goes before it.
std::optional<PlaceColumns> find_place_for(End end, const TableHeader& header) {
  if (end == End::kFacilities || end == End::kPlaces) {
    const std::optional<PlaceColumns> plain = find_place(header);
    if (plain && (plain->point || plain->shape || header.is(plain->id, names_of(Role::kVertex)))) return plain;
  }
  return find_place(header, own_column_names(end));
}

class PlaceCollector {
 public:
  PlaceCollector(const Catalog& catalog, const Endpoints& endpoints, const PlaceOptions& options)
      : catalog_(catalog), options_(options), finder_(catalog, endpoints, options) {}

  void read_words(LineReader& lines) {
    WordTable table(lines, "a list of places");
    if (const std::string& column = options_.population_column; !column.empty() && column_key(column) != "none")
      table.fail_at(0, fmt::format("there is no header, and so no column {}", cite(column)));
    finder_.for_each_row(table, [&] {
      if (table.words().size() == 1) return add(finder_.find(table.words().front()), "");
      if (!catalog_.has_vertex(UserId::of(table.text())))
        throw BadInput("expected one place a line, or a header that names a column node, or columns lat and lon");
      add(finder_.find(table.text()), "");
    });
  }

  void read_table(Table& table, End end) {
    TableHeader& header = table.header();
    const auto offered = find_place_for(end, header);
    if (!offered) throw BadInput("expected a column node, id or geometry, or lat and lon; {}", header.describe());
    const PlaceColumns place = finder_.choose(*offered, header);
    const bool by_id = !place.point && !place.shape;
    Column name = find_role(header, Role::kName);
    if (const Column own = header.find_single(own_column_names(end));
        !name && own != place.id && (end == End::kFacilities || end == End::kPlaces))
      name = own;
    if (!name && !by_id && header.is(place.id, names_of({Role::kBareId, Role::kOsmId}))) name = place.id;
    header.use(name);
    const Column population = header.use(find_population(header));

    // The labels have no coordinates, and so the ids are all there is to go by.
    bool counts_rows = by_id && (offered->point || offered->shape) && !options_.use_ids;
    std::optional<std::int64_t> last_id;
    finder_.for_each_row(table, [&] {
      const PlaceFinder::Place found = finder_.find(place, table, name ? table.cell(*name) : "");
      const std::optional<std::int64_t> id = parse_id(found.word).number;
      counts_rows = counts_rows && id && (last_id ? *id == *last_id + 1 : *id == 0 || *id == 1);
      last_id = id;
      const Decimal people = population ? table.number(*population) : Decimal();
      population_.check(people);
      add(found, name ? table.cell(*name) : "");
      if (population && found.location) population_.add(people);
    });
    if (counts_rows && last_id) {
      table.fail_at(0, fmt::format("{} counts the rows, and the labels have no coordinates for the points; build them "
                                   "with --coords, or pass --use-ids if these are vertices",
                                   cite(header.name(*place.id))));
    }
    if (by_id && header.width() > (name ? 2U : 1U))
      file_.notes.push_back(
          fmt::format("{}: the places are the ids in {}", table.name(), cite(header.name(*place.id))));
    for (std::string& note : table.notes()) file_.notes.push_back(std::move(note));
  }

  PlaceFile finish(const std::string& name) && {
    if (file_.spots.empty()) finder_.report_empty(name, "places");
    file_.population = population_.scaled(name, file_.notes);
    file_.population_decimals = population_.decimals();
    finder_.add_notes(file_.notes, name);
    return std::move(file_);
  }

 private:
  Column find_population(const TableHeader& header) const {
    const std::string& chosen = options_.population_column;
    if (!options_.reads_population || header.is_none(chosen)) return std::nullopt;
    if (!chosen.empty()) return header.flagged(chosen, "--population-column");
    return header.find({"population", "pop", "people", "residents", "inhabitants"});
  }

  void add(const PlaceFinder::Place& place, std::string_view name) {
    if (!place.location) return;
    if (name.empty()) name = place.word;
    if (!is_utf8(name)) throw BadInput("the name {} is not UTF-8; save the file as UTF-8", cite(name));
    const Spot& spot = place.location->spot;
    file_.spots.push_back(spot);
    file_.points.push_back(place.location->point);
    file_.snapped.push_back(place.location->snapped);
    file_.names.push_back(name == place.word && parse_id(name).number ? catalog_.name(spot.vertex) : std::string(name));
  }

  const Catalog& catalog_;
  const PlaceOptions& options_;
  PlaceFinder finder_;
  PlaceFile file_;
  Amounts population_{"population"};
};

}  // namespace

std::vector<Position> PlaceFile::positions(const Catalog& catalog) const {
  std::vector<Position> result;
  for (std::size_t i = 0; i < spots.size() && catalog.has_coordinates(); ++i) {
    const std::optional<Position>& point = points[i];
    result.push_back(point ? *point : studies::position_of(catalog, spots[i]));
  }
  return result;
}

PlaceFile read_places(Table& table, End end, const Catalog& catalog, const Endpoints& endpoints,
                      const PlaceOptions& options) {
  PlaceCollector collector(catalog, endpoints, options);
  try {
    collector.read_table(table, end);
  } catch (const BadInput& fault) {
    table.fail_at(0, fault.what());
  }
  return std::move(collector).finish(table.name());
}

PlaceFile read_places(const std::filesystem::path& path, const std::string& layer, End end, const Catalog& catalog,
                      const Endpoints& endpoints, const PlaceOptions& options) {
  ColumnNames known =
      names_of({Role::kVertex, Role::kBareId, Role::kOsmId, Role::kOrigin, Role::kDestination, Role::kShape});
  const ColumnNames latitudes = point_names().back();
  known.insert(known.end(), latitudes.begin(), latitudes.end());
  known.emplace_back("point");
  if (end == End::kFacilities || end == End::kPlaces) known.push_back(own_column_names(end).front());

  LineReader lines(path);
  const FileType type = sniff(lines);
  constexpr std::array kLayerFlags{"--sources-layer", "--targets-layer", "--facilities-layer", "--places-layer"};
  const char* flag = kLayerFlags.at(static_cast<std::size_t>(end));
  if (!layer.empty() && !type.is_layer()) throw UsageError("{} applies only to GIS files", flag);
  PlaceCollector collector(catalog, endpoints, options);
  try {
    if (type.is_layer()) {
      collector.read_table(*open_layer(lines, type, {layer, flag, gis::Geometry::kPoints, catalog.units().geographic}),
                           end);
    } else if (type.kind == FileKind::kText && has_named_header(lines.sample(), known, catalog)) {
      TableReader table(lines, {known});
      collector.read_table(table, end);
    } else {
      collector.read_words(lines);
    }
  } catch (const BadInput& fault) {
    lines.fail(fault.what());
  }
  return std::move(collector).finish(lines.name());
}

}  // namespace byway::io
