// A list of places: words, a table or a GIS layer.
#include "io/gis/layer_table.h"
#include "io/query/place_finder.h"
#include "io/query/terms.h"
#include "io/query/word_table.h"
#include "io/tables/table_reader.h"
#include "io/text/words.h"

namespace byway::io {
namespace {

class PlaceCollector {
 public:
  PlaceCollector(const Catalog& catalog, const Endpoints& endpoints, const PlaceOptions& options)
      : catalog_(catalog), options_(options), finder_(catalog, endpoints, options) {}

  void read_words(LineReader& lines) {
    WordTable table(lines, "a list of places");
    finder_.unknown.for_each_row(table, [&] {
      if (table.words().size() == 1) return add(finder_.find(table.words().front()), "");
      if (!catalog_.has_vertex(UserId::of(table.text())))
        throw BadInput("expected one place a line, or a header that names a column node, or columns lat and lon");
      add(finder_.find(table.text()), "");
    });
  }

  void read_table(Table& table, End end) {
    TableHeader& header = table.header();
    const auto offered = find_place(header, names_of(end == End::kSources ? Role::kOrigin : Role::kDestination));
    if (!offered) throw BadInput("expected a column node, id or geometry, or lat and lon; {}", header.describe());
    const PlaceColumns place = finder_.choose(*offered, header);
    const bool by_id = !place.point && !place.shape;
    Column name = find_role(header, Role::kName);
    if (!name && !by_id && header.is(place.id, names_of({Role::kBareId, Role::kOsmId}))) name = place.id;
    header.use(name);

    // The labels have no coordinates, and so the ids are all there is to go by.
    bool counts_rows = by_id && (offered->point || offered->shape) && !options_.use_ids;
    std::optional<std::int64_t> last_id;
    finder_.unknown.for_each_row(table, [&] {
      const PlaceFinder::Place found = finder_.find(place, table);
      const std::optional<std::int64_t> id = parse_id(found.word).number;
      counts_rows = counts_rows && id && (last_id ? *id == *last_id + 1 : *id == 0 || *id == 1);
      last_id = id;
      add(found, name ? table.cell(*name) : "");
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
    if (file_.spots.empty())
      throw Error("{} has no places{}", name, finder_.unknown.skipped() > 0 ? " that the network has" : "");
    finder_.unknown.add_note(file_.notes, name);
    return std::move(file_);
  }

 private:
  void add(const PlaceFinder::Place& place, std::string_view name) {
    if (!place.spot) return;
    if (name.empty()) name = place.word;
    if (!is_utf8(name)) throw BadInput("the name {} is not UTF-8; save the file as UTF-8", cite(name));
    file_.spots.push_back(*place.spot);
    file_.names.push_back(name == place.word && parse_id(name).number ? catalog_.name(place.spot->vertex)
                                                                      : std::string(name));
  }

  const Catalog& catalog_;
  const PlaceOptions& options_;
  PlaceFinder finder_;
  PlaceFile file_;
};

}  // namespace

PlaceFile read_places(const std::filesystem::path& path, const std::string& layer, End end, const Catalog& catalog,
                      const Endpoints& endpoints, const PlaceOptions& options) {
  ColumnNames known =
      names_of({Role::kVertex, Role::kBareId, Role::kOsmId, Role::kOrigin, Role::kDestination, Role::kShape});
  const ColumnNames latitudes = point_names().back();
  known.insert(known.end(), latitudes.begin(), latitudes.end());
  known.emplace_back("point");

  LineReader lines(path);
  const FileType type = sniff(lines);
  const char* flag = end == End::kSources ? "--sources-layer" : "--targets-layer";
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
