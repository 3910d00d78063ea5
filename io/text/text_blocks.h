// Cuts text into blocks of whole lines that can be parsed apart.
#pragma once

#include <optional>
#include <string>

#include "io/text/line_reader.h"

namespace byway::io {

class TextBlocks {
 public:
  /// The rest of `lines`.
  explicit TextBlocks(LineReader& lines) : lines_(&lines) {}

  /// Of lines that each end in "\n".
  explicit TextBlocks(std::string_view text) : pending_(text) {}

  /// Replaces `block` by about `bytes` of the text. Returns false if none is left, or no more can be read.
  bool next(std::string& block, std::size_t bytes);

  /// Why the text ended early, if it did. `line` is the number of the first line that was not returned.
  std::optional<Error> failure(const std::string& name, std::uint64_t line) const;

 private:
  bool refill();

  LineReader* lines_ = nullptr;
  std::string_view pending_;
  std::optional<std::string> failure_;
  bool met_long_line_ = false;
};

}  // namespace byway::io
