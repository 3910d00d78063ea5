#include "io/readers/edge_notes.h"

#include "io/readers/arc_list.h"
#include "io/readers/id_index.h"
#include "io/text/words.h"

namespace byway::io {
namespace {

std::string with_plain_spaces(std::string id) {
  using Change = std::pair<std::string_view, std::string_view>;
  for (const auto& [odd, plain] : {Change{"\u00a0", " "}, Change{"\u202f", " "}, Change{"\u2009", " "},
                                   Change{"\u3000", " "}, Change{"\u200b", ""}, Change{"  ", " "}}) {
    for (std::size_t at = 0; (at = id.find(odd, at)) != std::string::npos;) id.replace(at, odd.size(), plain);
  }
  return id;
}

}  // namespace

void note_table(LoadedNetwork& loaded, const EdgeColumns& columns, const Table& table, const EdgeTally& tally) {
  const TableHeader& header = table.header();
  if (columns.forward.weight && header.has_names()) {
    const std::string name = lower_case(header.name(*columns.forward.weight));
    if (is_utf8(name)) loaded.network.units.weight_name = name;
  }
  loaded.notes.push_back(describe(columns, header));
  for (std::string& note : table.notes()) loaded.notes.push_back(std::move(note));
  note_count(loaded, "rows left out by --keep", tally.left_out);
  note_count(loaded, "rows turned round, to go from 'from' to 'to'", tally.turned_rows);
  note_count(loaded, "directions without an arc, for a negative cost", tally.negative_costs);
  note_count(loaded, "directions without an arc, for the cost 1000000 that marks a one-way street", tally.marked_costs);
}

std::string describe_cars(const EdgeColumns& columns, const TableHeader& header, std::uint64_t count,
                          bool are_left_out) {
  const std::string& name = header.name(columns.cars->column);
  if (!are_left_out) return fmt::format("no row is open to cars by {}, so all are kept", cite(name));
  return fmt::format("rows left out as closed to cars by {}: {}; --keep {} keeps another mode, and {} all", cite(name),
                     count, cite(name + "=MODE"), cite(name + "=*"));
}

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

void note_ids(LoadedNetwork& loaded) {
  const Names& names = loaded.network.vertex_names;
  if (names.kind != Names::Kind::kTexts) return;
  std::uint32_t texts = 0;
  std::uint32_t decomposed = 0;
  std::string example;
  std::uint32_t respaced = 0;
  std::string respaced_example;
  IdIndex caseless;
  for (Vertex v = 0; v < names.count; ++v) {
    const std::string id = names.name(v);
    if (!parse_numeric_id(id) && texts++ == 0) example = id;
    // In UTF-8, the combining accents from U+0300 on start with this byte.
    if (id.find('\xcc') != std::string::npos) ++decomposed;
    caseless.insert(lower_case(id));
    if (const std::string plain = with_plain_spaces(id); plain != id && names.find(plain) && respaced++ == 0)
      respaced_example = id;
  }
  if (texts < names.count)
    note_count(loaded, fmt::format("text ids among the numbers, such as {}", cite(example)), texts);
  note_count(loaded, "ids that differ from another only in letter case, and are kept apart",
             names.count - caseless.size());
  note_count(loaded,
             fmt::format("warning: ids that differ from another only by a no-break, invisible or doubled space, and "
                         "are kept apart, such as {}",
                         cite(respaced_example)),
             respaced);
  note_count(loaded, "ids with a separate accent character, which a precomposed letter does not match", decomposed);
}

void note_tntp(LoadedNetwork& loaded, const TntpMetadata& metadata, std::uint64_t rows) {
  const auto links = parse_numeric_id(metadata.value("number of links"));
  if (links && std::cmp_not_equal(*links, rows))
    loaded.notes.push_back(fmt::format("warning: the metadata promise {} links, but there are {}", *links, rows));
  if (const std::int64_t first = parse_numeric_id(metadata.value("first thru node")).value_or(1); first > 1) {
    loaded.notes.push_back(fmt::format(
        "warning: the file allows no trips through the zones below node {}, but routes will pass through them", first));
  }
}

}  // namespace byway::io
