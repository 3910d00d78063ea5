// Cuts a stream of queries into batches of whole lines, and deals them out to the ranks.
#pragma once

#include "engine/labels/catalog/catalog.h"
#include "engine/parallel/team.h"
#include "io/text/line_reader.h"

namespace byway::io {

struct Batch {
  std::string text;
  std::uint64_t first_line = 0;
};

class BatchReader {
 public:
  BatchReader(const std::filesystem::path& path, const Catalog& catalog, std::size_t workers);

  /// What was skipped above the header, if anything.
  const std::string& note() const { return note_; }

  /// Takes what has arrived, and waits only for the first line. Empty at the end.
  void read(Batch& batch);

 private:
  void check_header(std::span<const std::string_view> names) const;
  bool is_header(std::string_view line);

  LineReader lines_;
  const Catalog& catalog_;
  std::size_t workers_;
  std::string note_;
  bool has_begun_ = false;
};

/// Collective: this rank's run of the lines in rank 0's batch.
Batch scatter(const Team& team, const Batch& batch);

}  // namespace byway::io
