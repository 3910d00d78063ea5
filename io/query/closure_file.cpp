#include "io/query/closure_file.h"

#include "io/gis/layer_table.h"
#include "io/query/closure_table.h"
#include "io/query/polygon_file.h"
#include "io/query/terms.h"
#include "io/query/unknown_ids.h"
#include "io/query/word_table.h"
#include "io/tables/table_reader.h"
#include "io/text/words.h"

namespace byway::io {
namespace {

ClosureFile read_closure_words(LineReader& lines, const Catalog& catalog, const ClosureOptions& options) {
  WordTable table(lines, "a list of closures");
  if (options.by == "road" || options.by == "shape")
    table.fail(fmt::format("--close-by {} needs a header", options.by));
  ClosureFile file;
  UnknownIds unknown(options.skip_unknown);
  unknown.for_each_row(table, [&] {
    for (const std::string_view word : table.words()) {
      ClosureName name = parse_closure(word, catalog);
      if (name.first.text == word && !options.by.empty()) name.kind = closure_kind(options.by);
      unknown.close(catalog, name, file.closed);
    }
  });
  unknown.add_note(file.notes, table.name());
  return file;
}

ClosureFile read_geojson_closures(LineReader& lines, const LayerChoice& choice, const Catalog& catalog,
                                  const ClosureOptions& options) {
  std::string text = read_document(lines);
  const bool by_shape = options.by.empty() || options.by == "shape";
  const std::optional<Areas> areas = by_shape ? read_geojson_areas(text, lines.name(), catalog) : std::nullopt;
  if (!areas) return read_closure_table(*open_geojson_layer(std::move(text), lines.name(), choice), catalog, options);
  ClosureFile file;
  file.notes.push_back(close_areas(*areas, lines.name(), catalog, file.closed));
  return file;
}

ClosureFile read_any_form(const std::filesystem::path& path, const Catalog& catalog, const ClosureOptions& options) {
  LineReader lines(path);
  const FileType type = sniff(lines);
  const LayerChoice choice{options.layer, "--closed-layer", gis::Geometry::kMixed, catalog.units().geographic};
  const bool claims_json = type.kind == FileKind::kText && lower_case(path.extension().string()) == ".json";
  if (type.kind == FileKind::kGeoJson || claims_json) return read_geojson_closures(lines, choice, catalog, options);
  if (type.is_layer()) return read_closure_table(*open_layer(lines, type, choice), catalog, options);
  if (type.kind != FileKind::kText) lines.fail_at(0, type.refusal("a list of closures"));
  if (!options.layer.empty()) throw UsageError("--closed-layer applies only to GIS files");

  const ColumnNames known = closure_column_names();
  const TableLayout layout = detect_layout(lines.sample(), {&known, 1});
  if (layout.header_is_comment || !has_named_header(lines.sample(), known, catalog))
    return read_closure_words(lines, catalog, options);
  TableReader table(lines, {known});
  // Under the title "Closed today", the line "17 18" would lose its second closure.
  const TableHeader& header = table.header();
  const bool has_roads =
      !header.has(names_of(Role::kClosure)) && header.has(trip_names().front()) && header.has(trip_names().back());
  if (layout.delimiter == kBlanks && layout.width > 1 && !has_roads)
    table.fail("this is a title or a header; start a title with #, or separate a table's cells with commas");
  return read_closure_table(table, catalog, options);
}

}  // namespace

ClosureFile read_closure_file(const std::filesystem::path& path, const Catalog& catalog,
                              const ClosureOptions& options) {
  if (!options.by.empty() && options.by != "shape") closure_kind(options.by);
  ClosureFile file = read_any_form(path, catalog, options);
  // An export that failed leaves an empty file.
  const auto counts_roads = [](const std::string& note) { return note.find(" closes 0 roads") != std::string::npos; };
  if (file.closed.vertices.empty() && file.closed.arcs.empty() && std::ranges::none_of(file.notes, counts_roads))
    file.notes.push_back(fmt::format("{} closes nothing", path.string()));
  return file;
}

}  // namespace byway::io
