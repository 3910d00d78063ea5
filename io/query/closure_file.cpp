#include "io/query/closure_file.h"

#include "engine/core/error.h"
#include "io/disk_space.h"
#include "io/query/endpoint_tables.h"
#include "io/query/polygon_file.h"
#include "io/query/terms.h"
#include "io/tables/table_reader.h"
#include "io/text/byte_source.h"
#include "io/text/words.h"

namespace byway::io {
namespace {

constexpr std::size_t kMostGeoJsonBytes = 1'000'000'000;

void append_within_limit(std::string& text, std::string_view more, const std::string& name) {
  if (text.size() + more.size() > kMostGeoJsonBytes)
    throw Error("{} exceeds the limit of {} for GeoJSON", name, format_bytes(kMostGeoJsonBytes));
  text += more;
}

/// Not by lines, as a whole document is often one.
std::string read_document(const std::filesystem::path& path) {
  const std::unique_ptr<ByteSource> source = as_utf8(decompressed(open_bytes(path)));
  std::string text;
  std::vector<char> block(kSampleBytes);
  try {
    while (const std::size_t count = *source->read(block, Wait::kYes))
      append_within_limit(text, {block.data(), count}, path.string());
  } catch (const BadInput& error) {
    throw Error("{}: {}", path.string(), error.what());
  }
  return text;
}

bool looks_like_json(std::string_view sample) {
  const auto skip_space = [&] { sample.remove_prefix(std::min(sample.find_first_not_of(" \t\n"), sample.size())); };
  skip_space();
  if (!sample.starts_with('{')) return false;
  sample.remove_prefix(1);
  skip_space();
  return sample.starts_with('"') || sample.starts_with('}');
}

void add_words(std::string_view text, const Catalog& catalog, ClosedSet& closed) {
  std::vector<std::string_view> terms;
  split_terms(text, terms);
  for (const std::string_view term : terms) closed.add(catalog, parse_closure(term, catalog));
}

/// A column that can say what a row closes.
struct ClosureColumn {
  ColumnNames names;
  std::optional<ClosureName::Kind> kind;  ///< None for closures as on a query line.
};

/// The first that a table has counts. A road's other end is in the column of destinations.
std::vector<ClosureColumn> closure_columns() {
  return {{{"closure", "closures", "closed"}, std::nullopt},
          {origin_names(), ClosureName::Kind::kRoad},
          {{"node", "node_id", "vertex", "vertex_id"}, ClosureName::Kind::kVertex},
          {{"edge", "edge_id"}, ClosureName::Kind::kEdge},
          {{"way", "way_id"}, ClosureName::Kind::kWay},
          {{"id"}, std::nullopt}};
}

ClosureFile read_table(LineReader& lines, const ColumnNames& known, char delimiter, const Catalog& catalog) {
  TableReader table(lines, {known});
  const std::vector<ClosureColumn> columns = closure_columns();
  const auto is_present = [&](const ClosureColumn& column) { return table.find_column(column.names).has_value(); };
  const auto chosen = std::ranges::find_if(columns, is_present);
  if (chosen == columns.end()) {
    table.fail(fmt::format("expected closures, or a column named closure, node, edge, way, or from and to; {}",
                           table.describe_columns()));
  }
  const std::size_t first = *table.find_column(chosen->names);
  const bool has_roads = chosen->kind == ClosureName::Kind::kRoad;
  const std::size_t second = has_roads ? table.column(destination_names_beside(table), 1) : first;
  // Under the title "Closed today", the line "17 18" would lose its second closure.
  if (delimiter == kBlanks && table.width() > 1 && !has_roads)
    table.fail("this is a title or a header; start a title with #, or separate a table's cells with commas");
  // Beside "from" and "to", a 1 under "closed" is more likely a flag or a running number than a vertex.
  const bool has_other_ids = std::any_of(
      chosen + 1, columns.end(), [&](const ClosureColumn& column) { return column.kind && is_present(column); });

  ClosureFile file;
  while (table.next()) {
    try {
      if (chosen->kind) {
        file.closed.add(catalog, {*chosen->kind, UserId::of(table.id(first)), UserId::of(table.id(second))});
      } else if (const std::string_view cell = table.id(first); catalog.has_vertex(UserId::of(cell))) {
        if (has_other_ids) {
          throw QueryError(
              "{} in {} may not mean a vertex; write node:{}, or delete that column to close the others' ids",
              cite(cell), cite(table.column_name(first)), cell);
        }
        file.closed.vertices.push_back(catalog.vertex(cell));
      } else {
        add_words(cell, catalog, file.closed);
      }
    } catch (const QueryError& error) {
      table.fail(error.what());
    }
  }
  std::vector<std::string> notes = table.notes();
  if (table.width() > 1) {
    notes.push_back(fmt::format("{}: closing {} {}", lines.name(), has_roads ? "the roads between" : "what is in",
                                cite(table.column_name(first))));
    if (has_roads) notes.back() += " and " + cite(table.column_name(second));
  }
  for (const std::string& note : notes) file.note += (file.note.empty() ? "" : "; ") + note;
  return file;
}

ClosureFile read_any_form(const std::filesystem::path& path, const Catalog& catalog) {
  const std::string extension = lower_case(path.extension().string());
  if (extension == ".geojson" || extension == ".json")
    return close_polygons(read_document(path), path.string(), catalog);

  LineReader lines(path);
  if (looks_like_json(lines.sample())) {
    std::string text;
    for (std::string_view block = lines.next_block(); !block.empty(); block = lines.next_block())
      append_within_limit(text, block, lines.name());
    return close_polygons(std::move(text), lines.name(), catalog);
  }

  ColumnNames known;
  for (const ClosureColumn& column : closure_columns())
    known.insert(known.end(), column.names.begin(), column.names.end());
  const TableLayout layout = detect_layout(lines.sample(), {&known, 1});
  if (!layout.header_is_comment && has_named_header(lines.sample(), known, catalog))
    return read_table(lines, known, layout.delimiter, catalog);

  ClosureFile file;
  while (const std::optional<std::string_view> line = lines.next()) {
    try {
      add_words(*line, catalog, file.closed);
    } catch (const QueryError& error) {
      lines.fail(error.what());
    }
  }
  return file;
}

}  // namespace

ClosureFile read_closure_file(const std::filesystem::path& path, const Catalog& catalog) {
  ClosureFile file = read_any_form(path, catalog);
  // An export that failed leaves an empty file.
  if (file.note.empty() && file.closed.vertices.empty() && file.closed.arcs.empty())
    file.note = fmt::format("{} closes nothing", path.string());
  return file;
}

}  // namespace byway::io
