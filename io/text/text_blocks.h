// Cuts text into blocks of whole rows that can be parsed apart.
#pragma once

#include <functional>
#include <optional>
#include <string>

#include "io/text/line_reader.h"

namespace byway::io {

/// The size of the whole rows at the start of some lines. Empty if each line stands alone.
using WholeRows = std::function<std::size_t(std::string_view lines)>;

class TextBlocks {
 public:
  /// The rest of `lines`.
  TextBlocks(LineReader& lines, WholeRows whole_rows) : lines_(&lines), whole_rows_(std::move(whole_rows)) {}

  /// Of lines that each end in "\n".
  TextBlocks(std::string_view text, WholeRows whole_rows) : pending_(text), whole_rows_(std::move(whole_rows)) {}

  /// Replaces `block` by about `bytes` of the text. Returns false if none is left, or no more can be read.
  bool next(std::string& block, std::size_t bytes);

  /// Whether the text ended inside a row.
  bool ended_in_row() const { return ended_in_row_; }

  /// Why the text ended early, if it did. `line` is the number of the first line that was not returned.
  std::optional<Error> failure(const std::string& name, std::uint64_t line) const;

 private:
  bool refill();
  void extend(std::string& block, std::size_t bytes);

  LineReader* lines_ = nullptr;
  std::string_view pending_;
  WholeRows whole_rows_;
  std::string begun_row_;
  bool ended_in_row_ = false;
  std::optional<std::string> failure_;
  bool met_long_line_ = false;
};

}  // namespace byway::io
