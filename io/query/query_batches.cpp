#include "io/query/query_batches.h"

#include "engine/core/error.h"
#include "engine/parallel/parcel.h"
#include "io/query/endpoint_tables.h"
#include "io/query/terms.h"
#include "io/text/words.h"

namespace byway::io {

BatchReader::BatchReader(const std::filesystem::path& path, const Catalog& catalog, std::size_t workers)
    : lines_(path), catalog_(catalog), workers_(workers) {
  // Looking ahead on a pipe would keep the first answer waiting.
  if (path == "-" || !std::filesystem::is_regular_file(path)) return;
  const std::vector<ColumnNames> ends{origin_names(), destination_names()};
  const TableLayout layout = detect_layout(lines_.sample(), ends);
  if (layout.title_lines == 0 || !has_named_header(lines_.sample(), ends.front(), catalog_)) return;
  while (lines_.line_number() + 1 < layout.header_line) lines_.next();
  note_ = fmt::format("lines skipped above the header in {}: {}", lines_.name(), layout.title_lines);
}

void BatchReader::read(Batch& batch) {
  // For each thread of each rank. Small enough that a batch stays in the cache between its parsing and its answers.
  constexpr std::size_t kBatchLines = 2048;
  constexpr std::size_t kBatchBytes = std::size_t{1} << 16;
  batch.text.clear();
  batch.first_line = lines_.line_number() + 1;
  for (std::size_t count = 0; count < kBatchLines * workers_ && batch.text.size() < kBatchBytes * workers_; ++count) {
    if (count > 0 && !lines_.ready()) return;
    const std::optional<std::string_view> line = lines_.next();
    if (!line) return;
    if (has_begun_ || !is_header(*line)) batch.text += *line;
    batch.text += '\n';
  }
}

/// The columns of a query are told by their order, so a header must not promise anything else.
void BatchReader::check_header(std::span<const std::string_view> names) const {
  const auto is_among = [](std::string_view name, const ColumnNames& known) {
    return std::ranges::count(known, column_key(name), column_key) > 0;
  };
  if (names.size() > 1 && is_among(names[1], origin_names()))
    lines_.fail(fmt::format("the column {} would be read as the target; a query is S T [CLOSURE ...]", cite(names[1])));
  for (const std::string_view name : names.subspan(1)) {
    if (is_among(name, demand_names()) ||
        is_among(name, {"distance", "cost", "id", "edge", "edge_id", "way", "way_id"})) {
      lines_.fail(
          fmt::format("the column {} would be read as closures of vertices; a query is S T [CLOSURE ...]", cite(name)));
    }
  }
}

bool BatchReader::is_header(std::string_view line) {
  std::vector<std::string_view> terms;
  try {
    split_terms(line, terms);
  } catch (const QueryError&) {
    return false;  // Reported when the line is answered.
  }
  has_begun_ = !terms.empty();
  if (!io::is_header(terms, catalog_)) return false;
  check_header(terms);
  return true;
}

Batch scatter(const Team& team, const Batch& batch) {
  std::vector<Bytes> messages(team.size());
  std::string_view rest = batch.text;
  std::uint64_t line = batch.first_line;
  for (int rank = 0; rank < team.size() && team.rank() == 0; ++rank) {
    const std::string_view part =
        rest.substr(0, rest.empty() ? 0 : rest.find('\n', (rest.size() - 1) / (team.size() - rank)) + 1);
    messages[rank] =
        Parcel().put("text", std::vector(part.begin(), part.end())).put("line", std::vector{line}).serialize();
    line += std::ranges::count(part, '\n');
    rest.remove_prefix(part.size());
  }
  const Parcel mine = Parcel::parse(std::move(team.exchange(messages).front()));
  return {{mine.get<char>("text").begin(), mine.get<char>("text").end()}, mine.get<std::uint64_t>("line")[0]};
}

}  // namespace byway::io
