#include "io/text/text_blocks.h"

namespace byway::io {

bool TextBlocks::refill() {
  if (!pending_.empty() || lines_ == nullptr) return !pending_.empty();
  try {
    pending_ = lines_->next_block();
  } catch (const LongLine&) {
    met_long_line_ = true;
  } catch (const Error& fault) {
    failure_ = fault.what();
  }
  if (pending_.empty()) lines_ = nullptr;
  return !pending_.empty();
}

void TextBlocks::extend(std::string& block, std::size_t bytes) {
  while (block.size() < bytes && refill()) {
    const std::size_t taken = pending_.find('\n', std::min(bytes - block.size(), pending_.size()) - 1) + 1;
    block.append(pending_.substr(0, taken));
    pending_.remove_prefix(taken);
  }
}

bool TextBlocks::next(std::string& block, std::size_t bytes) {
  block = begun_row_;
  begun_row_.clear();
  for (std::size_t whole = 0; whole == 0;) {
    extend(block, std::max(bytes, 2 * block.size()));
    if (block.empty()) return false;
    whole = whole_rows_ ? whole_rows_(block) : block.size();
    if (whole == block.size()) break;
    ended_in_row_ = !refill();
    if (ended_in_row_) break;
    if (whole > 0) begun_row_.assign(block, whole);
    block.resize(block.size() - begun_row_.size());
  }
  return true;
}

std::optional<Error> TextBlocks::failure(const std::string& name, std::uint64_t line) const {
  if (met_long_line_) return LongLine(name, line);
  return failure_ ? std::optional(Error("{}", *failure_)) : std::nullopt;
}

}  // namespace byway::io
