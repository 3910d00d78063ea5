// DIMACS, PACE and Matrix Market: a header counts the vertices and the records, and each further line is a record.
#include "engine/parallel/index_loops.h"
#include "io/readers/arc_list.h"
#include "io/readers/fields.h"
#include "io/readers/formats.h"

namespace byway::io {
namespace {

struct Header {
  Vertex vertex_count = 0;
  std::uint64_t record_count = 0;
  bool two_way = false;
  bool weighted = false;
  char record_tag = '\0';  ///< The letter that starts a record, if there is one.
  std::uint64_t line = 0;
};

void check_record_count(SplitText& text, const Header& header) {
  const RecordPlaces& places = text.places();
  if (const auto one_too_many = places.index_of(header.record_count)) {
    text.note_fault(*one_too_many, fmt::format("the header on line {} promises {} records, but there are more",
                                               header.line, header.record_count));
  }
  text.raise_first_fault();
  if (places.total() == header.record_count) return;
  throw error_at(
      text.name(), header.line,
      fmt::format("the header promises {} records, but the file has {}", header.record_count, places.total()));
}

/// `starts_record(Words&)` takes a record's tag, or returns false for a line without a record.
template <class StartsRecord>
LoadedSlice read_records(SplitText& text, const ReadOptions& options, const Header& header,
                         const StartsRecord& starts_record) {
  ArcList arcs(options);
  std::vector<ArcList> parts = ArcList::parts(text.slots(), options);
  const auto parse = [&](std::size_t slot, std::string_view block, Tally& tally) {
    parse_each_line(block, tally, [&, &part = parts[slot]](Words& words) {
      if (!starts_record(words)) return false;
      const Vertex from = next_vertex(words, header.vertex_count);
      const Vertex to = next_vertex(words, header.vertex_count);
      const Decimal weight = header.weighted ? next_weight(words) : kUnitWeight;
      words.expect_end();
      part.add({from, to, &weight, header.two_way ? &weight : nullptr, static_cast<std::uint32_t>(tally.records)});
      return true;
    });
  };
  const auto keep = [&](std::span<const std::uint64_t> indexes) {
    arcs.take(std::span(parts).first(indexes.size() - 1), indexes);
  };
  text.parse_body({parse, keep, header.record_count});
  parts.clear();
  check_record_count(text, header);

  const Team& team = text.team();
  if (const std::span<InputArc> found = arcs.arcs(); team.size() > 1) {
    for_each_index(found.size(), [&](std::size_t a) {
      found[a].edge = static_cast<std::uint32_t>(text.places().number_of(found[a].edge));
    });
  }
  return std::move(arcs).finish(team, run_of_range(1, header.vertex_count, team),
                                run_of_range(1, static_cast<std::uint32_t>(header.record_count), team));
}

Header read_dimacs_header(LineReader& lines) {
  const std::string_view line = header_line(lines, is_dimacs_comment, "p sp VERTICES ARCS");
  Words words(line);
  const std::string tag = lower_case(words.next());
  const std::string problem = lower_case(words.next());
  const bool weighted = problem == "sp";
  if (tag != "p" || (!weighted && problem != "tw" && problem != "tdp" && problem != "edge")) {
    throw BadInput("expected 'p sp VERTICES ARCS' or 'p tw VERTICES EDGES', found {}", cite(line));
  }
  const char record_tag = weighted ? 'a' : problem == "edge" ? 'e' : '\0';
  const Header header{.vertex_count = static_cast<Vertex>(parse_count(words.next(), "vertices", kMostVertices)),
                      .record_count = parse_count(words.next(), weighted ? "arcs" : "edges", kMostArcs),
                      .two_way = !weighted,
                      .weighted = weighted,
                      .record_tag = record_tag,
                      .line = lines.line_number()};
  words.expect_end();
  return header;
}

Header read_matrix_market_header(LineReader& lines) {
  constexpr std::string_view kBannerForm = "%%MatrixMarket matrix coordinate real|integer|pattern general|symmetric";
  const auto is_empty = [](std::string_view line) { return trim(line).empty(); };
  const std::string banner = lower_case(header_line(lines, is_empty, kBannerForm));
  Words words(banner);
  const auto take_one_of = [&](std::initializer_list<std::string_view> choices) {
    const std::string_view word = words.next();
    if (std::ranges::count(choices, word) == 0) throw BadInput("expected '{}', found {}", kBannerForm, cite(word));
    return word;
  };
  take_one_of({"%%matrixmarket", "%matrixmarket"});
  take_one_of({"matrix"});
  take_one_of({"coordinate"});
  const bool weighted = take_one_of({"real", "double", "integer", "pattern"}) != "pattern";
  const bool symmetric = take_one_of({"general", "symmetric"}) == "symmetric";

  Words sizes(header_line(lines, holds_no_data, "ROWS COLUMNS ENTRIES"));
  const std::uint64_t rows = parse_count(sizes.next(), "rows", kMostVertices);
  const std::uint64_t columns = parse_count(sizes.next(), "columns", kMostVertices);
  const Header header{.vertex_count = static_cast<Vertex>(rows),
                      .record_count = parse_count(sizes.next(), "entries", kMostArcs),
                      .two_way = symmetric,
                      .weighted = weighted,
                      .line = lines.line_number()};
  sizes.expect_end();
  if (rows != columns) throw BadInput("a graph's matrix is square, but this one is {} by {}", rows, columns);
  return header;
}

}  // namespace

LoadedSlice read_dimacs(SplitText& text, const ReadOptions& options) {
  const Header header = text.read_head(read_dimacs_header);
  const char tag = header.record_tag;
  const std::string_view form = tag == 'a' ? "a FROM TO WEIGHT" : tag == 'e' ? "e FROM TO" : "FROM TO";
  LoadedSlice loaded =
      read_records(text, options, header, [&](Words& words) { return starts_dimacs_record(words, tag, form); });
  loaded.format = tag == '\0' ? "pace" : "dimacs";
  return loaded;
}

LoadedSlice read_matrix_market(SplitText& text, const ReadOptions& options) {
  return read_records(text, options, text.read_head(read_matrix_market_header), [](const Words& words) {
    return (!words.empty() && is_digit(words.rest().front())) || !holds_no_data(words.rest());
  });
}

}  // namespace byway::io
