#include "io/readers/edge_notes.h"

#include "io/readers/arc_list.h"
#include "io/readers/formats.h"
#include "io/readers/ids/numeric_ids.h"
#include "io/readers/ids/text_ids.h"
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

/// Some of the ids, which each rank adds in their order.
struct OddIds {
  std::uint64_t count = 0;
  std::string example;

  void add(std::string_view id) {
    if (count++ == 0) example = id;
  }

  void merge_over(const Team& team) {
    const std::vector<std::string> examples =
        gather_texts(team, std::vector<std::string_view>(count > 0 ? 1 : 0, example));
    if (!examples.empty()) example = examples.front();
    count = team.sum(count);
  }
};

/// The ids that some respelling changes.
struct Respellings {
  std::vector<std::string_view> originals;
  std::vector<std::string> changed;

  void add(std::string_view id, std::string respelled) {
    if (respelled == id) return;
    originals.push_back(id);
    changed.push_back(std::move(respelled));
  }

  /// Collective: for each changed id, its index among the vertices.
  std::vector<std::uint32_t> find_in(const Team& team, const Names& run) const {
    return find_texts(team, run, std::vector<std::string_view>(changed.begin(), changed.end()));
  }
};

}  // namespace

void note_table(LoadedSlice& loaded, const EdgeColumns& columns, const Table& table, const EdgeTally& tally) {
  const TableHeader& header = table.header();
  if (columns.forward.weight && header.has_names()) {
    const std::string name = lower_case(header.name(*columns.forward.weight));
    if (is_utf8(name)) loaded.slice.held.units.weight_name = name;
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

void note_directions(const Team& team, LoadedSlice& loaded) {
  const NetworkSlice& slice = loaded.slice;
  const Graph& graph = slice.held.graph;
  const auto is_held = [&](Vertex v) { return v - slice.first < graph.vertex_count(); };
  const auto lacks_arc = [&](Vertex from, Vertex to) { return graph.lightest(from - slice.first, to) == kUnreachable; };
  std::uint64_t one_way = sum_over_indexes(graph.vertex_count(), [&](std::size_t index) {
    const auto v = static_cast<Vertex>(index);
    return std::ranges::count_if(graph.arcs_from(v), [&](ArcIndex a) {
      return is_held(graph.head[a]) && lacks_arc(graph.head[a], slice.first + v);
    });
  });
  using Ends = std::array<Vertex, 2>;
  GrowingArray<Ends> ways_back;
  for (Vertex v = 0; team.size() > 1 && v < graph.vertex_count(); ++v) {
    for (const ArcIndex a : graph.arcs_from(v)) {
      if (!is_held(graph.head[a])) ways_back.push_back({graph.head[a], slice.first + v});
    }
  }
  const Owners owners(slice.vertex_count, team);
  ways_back = send_to_owners(team, std::move(ways_back), [&](const Ends& ends) { return owners(ends[0]); });
  one_way +=
      sum_over_indexes(ways_back.size(), [&](std::size_t i) { return lacks_arc(ways_back[i][0], ways_back[i][1]); });
  one_way = team.sum(one_way);
  note_count(loaded, "one-way arcs", one_way);
  if (10 * one_way > std::uint64_t{9} * slice.arc_count) {
    loaded.notes.emplace_back("hardly any row has a row that goes back; for two-way roads pass --undirected");
  }
}

void note_ids(const Team& team, LoadedSlice& loaded) {
  const Names& names = loaded.slice.held.vertex_names;
  if (names.kind != Names::Kind::kTexts) return;
  OddIds texts;
  std::uint64_t decomposed = 0;
  Respellings lowered;
  Respellings spaced;
  for (const std::string_view id : texts_of(names)) {
    if (!parse_numeric_id(id)) texts.add(id);
    // In UTF-8, the combining accents from U+0300 on start with this byte.
    if (id.find('\xcc') != std::string_view::npos) ++decomposed;
    lowered.add(id, lower_case(id));
    spaced.add(id, with_plain_spaces(std::string(id)));
  }
  texts.merge_over(team);
  if (texts.count < loaded.slice.vertex_count)
    note_count(loaded, fmt::format("text ids among the numbers, such as {}", cite(texts.example)), texts.count);

  // Of the ids with capitals, all count but one for each lower-case form that is no id itself.
  std::vector<std::string_view> new_forms;
  const std::vector<std::uint32_t> lowered_to = lowered.find_in(team, names);
  for (std::size_t i = 0; i < lowered_to.size(); ++i) {
    if (lowered_to[i] == kNoSuchId) new_forms.emplace_back(lowered.changed[i]);
  }
  const auto [capitals, forms] = sum_each<2>(team, {lowered_to.size(), distinct_texts(team, new_forms).count});
  note_count(loaded, "ids that differ from another only in letter case, and are kept apart", capitals - forms);

  OddIds respaced;
  const std::vector<std::uint32_t> spaced_to = spaced.find_in(team, names);
  for (std::size_t i = 0; i < spaced_to.size(); ++i) {
    if (spaced_to[i] != kNoSuchId) respaced.add(spaced.originals[i]);
  }
  respaced.merge_over(team);
  note_count(loaded,
             fmt::format("warning: ids that differ from another only by a no-break, invisible or doubled space, and "
                         "are kept apart, such as {}",
                         cite(respaced.example)),
             respaced.count);
  note_count(loaded, "ids with a separate accent character, which a precomposed letter does not match",
             team.sum(decomposed));
}

void note_tntp(LoadedSlice& loaded, const TntpMetadata& metadata, std::uint64_t rows, bool as_driven) {
  const auto links = parse_numeric_id(metadata.value("number of links"));
  if (links && std::cmp_not_equal(*links, rows))
    loaded.notes.push_back(fmt::format("warning: the metadata promise {} links, but there are {}", *links, rows));
  if (const std::optional<std::int64_t> first = metadata.first_thru_node(); first && !as_driven) {
    loaded.notes.push_back(
        fmt::format("warning: the file allows no trips through the zones below node {}, but routes will pass through "
                    "them; {} keeps them out",
                    *first, kHowToDrive));
  }
}

}  // namespace byway::io
