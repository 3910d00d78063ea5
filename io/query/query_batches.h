// Cuts a stream of queries into batches of whole lines, and deals them out to the ranks.
#pragma once

#include "engine/labels/catalog/catalog.h"
#include "engine/parallel/team.h"
#include "io/query/query_table.h"
#include "io/tables/file_kind.h"

namespace byway::io {

struct Batch {
  std::string text;
  std::uint64_t first_line = 0;
};

class BatchReader {
 public:
  /// `closure_columns` is the value of --closure-columns.
  BatchReader(const std::filesystem::path& path, const Catalog& catalog, std::size_t workers,
              std::string closure_columns = "");

  /// Takes what has arrived, and waits only for the first line. Empty at the end.
  void read(Batch& batch);

  /// What has been skipped or left unused.
  std::vector<std::string> notes() const;

 private:
  void require_text(const FileType& type) const;
  bool takes_header(std::string_view line);
  void append_row(std::string_view line, std::string& text);
  void append_words(std::string_view line, std::string& text) const;

  LineReader lines_;
  const Catalog& catalog_;
  std::size_t workers_;
  std::string closure_columns_;
  std::size_t title_lines_ = 0;
  std::optional<QueryTable> table_;
  bool has_begun_ = false;  ///< Whether there has been a query, after which no line is a header.
  bool has_tab_cells_ = false;
};

/// Collective: this rank's run of the lines in rank 0's batch.
Batch scatter(const Team& team, const Batch& batch);

}  // namespace byway::io
