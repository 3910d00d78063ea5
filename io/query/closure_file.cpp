#include "io/query/closure_file.h"

#include "io/query/closure_table.h"
#include "io/query/shape_closer.h"
#include "io/query/shape_file.h"
#include "io/query/terms.h"
#include "io/query/unknown_ids.h"
#include "io/query/word_table.h"
#include "io/tables/table_reader.h"
#include "io/text/words.h"

namespace byway::io {
namespace {

ClosureFile read_closure_words(LineReader& lines, const ClosureReader& reader) {
  const ClosureOptions& options = reader.options();
  WordTable table(lines, "a list of closures");
  if (options.by == "road" || options.by == "shape")
    table.fail(fmt::format("--close-by {} needs a header", options.by));
  ClosureFile file;
  UnknownIds unknown(options.skip_unknown);
  unknown.for_each_row(table, [&] {
    for (const std::string_view word : table.words()) {
      ClosureName name = parse_closure(word, reader.catalog());
      const bool is_bare_id = name.kind == ClosureName::Kind::kVertex && name.first.text == word;
      if (is_bare_id && !options.by.empty()) name.kind = closure_kind(options.by);
      reader.add(name, file.closed, unknown);
    }
  });
  unknown.add_note(file.notes, table.name());
  return file;
}

ClosureFile read_geojson_closures(LineReader& lines, const ClosureReader& reader) {
  std::string text = read_document(lines);
  const LayerChoice choice = closure_layer(reader);
  const bool by_shape = reader.options().by.empty() || reader.options().by == "shape";
  const auto shapes = by_shape ? read_geojson_shapes(text, lines.name(), choice.to_degrees) : std::nullopt;
  if (!shapes) return reader.read_table(*open_geojson_layer(std::move(text), lines.name(), choice));
  ClosureFile file;
  ShapeTally tally;
  for (std::size_t feature = 0; feature < shapes->size(); ++feature) {
    try {
      reader.shapes().close((*shapes)[feature], {}, file.closed, tally);
    } catch (const BadInput& fault) {
      throw Error("{}, feature {}: {}", lines.name(), feature + 1, fault.what());
    }
  }
  reader.shapes().report(tally, lines.name(), file.notes);
  file.shapes = std::move(tally.shapes);
  return file;
}

ClosureFile read_depths(const LineReader& lines, const ClosureReader& reader) {
  const std::filesystem::path path = lines.name();
  const std::string& layer = reader.options().layer;
  const std::int64_t band = parse_numeric_id(layer).value_or(0);
  try {
    if (!is_regular_file(lines) || path.extension() == ".gz" || path.extension() == ".bz2")
      throw BadInput("it can be neither piped nor compressed; name the plain file");
    if (!layer.empty() && (band < 1 || band > UINT16_MAX))
      throw BadInput("--closed-layer {} is not the number of a band", cite(layer));
    return reader.shapes().close_under_water(path, static_cast<int>(band));
  } catch (const BadInput& fault) {
    const std::string_view cause = fault.what();
    const bool has_cure = cause.find("; ") != std::string_view::npos;
    throw Error("{}: this is a TIFF raster, but {}{}", lines.name(), cause, has_cure ? "" : "; gdalinfo may tell more");
  }
}

}  // namespace

LayerChoice closure_layer(const ClosureReader& reader) {
  return {reader.options().layer, "--closed-layer", gis::Geometry::kMixed, reader.catalog().units().geographic};
}

ClosureFile read_any_closures(const std::filesystem::path& path, const ClosureReader& reader) {
  const Catalog& catalog = reader.catalog();
  LineReader lines(path);
  const FileType type = sniff(lines);
  const bool claims_json = type.kind == FileKind::kText && lower_case(path.extension().string()) == ".json";
  if (type.kind == FileKind::kGeoJson || claims_json) return read_geojson_closures(lines, reader);
  if (type.is_layer()) return reader.read_table(*open_layer(lines, type, closure_layer(reader)));
  if (type.is_tiff) return read_depths(lines, reader);
  if (type.kind != FileKind::kText) lines.fail_at(0, type.refusal("a list of closures"));
  if (!reader.options().layer.empty()) throw UsageError("--closed-layer applies only to GIS files");

  const ColumnNames known = closure_column_names();
  const TableLayout layout = detect_layout(lines.sample(), {&known, 1});
  if (layout.header_is_comment || !has_named_header(lines.sample(), known, catalog))
    return read_closure_words(lines, reader);
  TableReader table(lines, {known});
  // Under the title "Closed today", the line "17 18" would lose its second closure.
  const TableHeader& header = table.header();
  const bool has_roads =
      !header.has(names_of(Role::kClosure)) && header.has(trip_names().front()) && header.has(trip_names().back());
  if (layout.delimiter == kBlanks && layout.width > 1 && !has_roads)
    table.fail("this is a title or a header; start a title with #, or separate a table's cells with commas");
  return reader.read_table(table);
}

}  // namespace byway::io
