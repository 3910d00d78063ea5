// Tells the formats apart. The content decides where it can, as ".gr", ".txt" and ".graph" are used for anything.
#include <vector>

#include "io/readers/arc_list.h"
#include "io/readers/fields.h"
#include "io/readers/formats.h"
#include "io/tables/file_kind.h"

namespace byway::io {
namespace {

/// METIS has no signature, but its lists of neighbours must agree with each other, as an edge list's rows will not.
bool looks_like_metis(std::string_view sample, bool is_whole_file) {
  std::vector<std::vector<std::int64_t>> rows;
  while (!sample.empty()) {
    const std::string_view line = take_line(sample);
    if (is_comment(line) || (rows.empty() && holds_no_data(line))) continue;
    std::vector<std::int64_t>& row = rows.emplace_back();
    for (Words words(line); !words.empty();) {
      const auto number = parse_decimal(words.next());
      if (!number) return false;
      row.push_back(number->whole().value_or(0));
    }
  }
  if (rows.empty() || rows[0].size() < 2 || rows[0].size() > 4) return false;
  const std::vector<std::int64_t>& header = rows[0];
  const std::int64_t flags = header.size() > 2 ? header[2] : 0;
  const std::int64_t vertex_weights = header.size() > 3 ? header[3] : flags / 10 % 10;
  if (flags < 0 || flags > 111 || flags % 10 > 1 || flags / 10 % 10 > 1 || vertex_weights < 0) return false;
  if (is_whole_file && std::ssize(rows) <= header[0]) return false;

  std::size_t agreeing = 0;
  for (std::int64_t vertex = 1; vertex < std::ssize(rows); ++vertex) {
    const std::vector<std::int64_t>& row = rows[vertex];
    for (std::size_t i = flags / 100 + std::size_t(vertex_weights); i < row.size(); i += 1 + flags % 10) {
      if (vertex > header[0] || row[i] < 1 || row[i] > header[0] || row[i] == vertex) return false;
      if (row[i] >= std::ssize(rows)) continue;
      if (std::ranges::find(rows[row[i]], vertex) == rows[row[i]].end()) return false;
      ++agreeing;
    }
  }
  return agreeing > 0;
}

}  // namespace

bool has_dimacs_line(std::string_view sample, std::string_view first, std::string_view second) {
  while (!sample.empty()) {
    const std::string_view line = trim(take_line(sample));
    Words words(line);
    const bool starts = lower_case(words.next()) == first && lower_case(words.next()) == second;
    if (starts && !words.next().empty() && !words.empty() && is_digit(line.back())) return true;
  }
  return false;
}

std::string plain_extension(const std::filesystem::path& path) {
  const std::string extension = lower_case(path.extension().string());
  return extension == ".gz" || extension == ".bz2" ? lower_case(path.stem().extension().string()) : extension;
}

std::string_view detect_format(LineReader& lines) {
  const FileType type = sniff(lines);
  const std::string extension = plain_extension(lines.name());
  if (type.is_layer()) return "gis";
  if (type.kind == FileKind::kGraphMl) return "graphml";
  if (type.kind == FileKind::kOpenStreetMap) return "osm";
  if (type.kind != FileKind::kText) {
    const bool is_unknown = type.kind == FileKind::kUnknownBinary;
    if (is_unknown && extension == ".pbf") return "osm";
    throw BadFile("{}{}", type.refusal("a network"), is_unknown ? "; for RoutingKit vectors, name their folder" : "");
  }

  const std::string_view sample = lines.sample();
  std::string_view first_line;
  for (std::string_view rest = sample; first_line.empty() && !rest.empty();) first_line = trim(take_line(rest));
  if (first_line.empty() && sample.size() < kSampleBytes) throw BadFile("the file is empty");
  if (lower_case(first_line).find("%matrixmarket") <= 1) return "matrix-market";
  for (const std::string_view problem : {"sp", "tw", "tdp", "edge"}) {
    if (has_dimacs_line(sample, "p", problem)) return "dimacs";
  }
  if (has_dimacs_line(sample, "p", "aux") || extension == ".xyz") {
    throw BadFile("this is a coordinate file; pass it with --coords");
  }
  if (extension == ".pbf" || extension == ".osm") return "osm";
  if (extension == ".gr") return "dimacs";
  if (extension == ".mtx") return "matrix-market";
  if (extension == ".graph" || extension == ".metis") return "metis";
  return looks_like_metis(sample, sample.size() < kSampleBytes / 2) ? "metis" : "table";
}

}  // namespace byway::io
