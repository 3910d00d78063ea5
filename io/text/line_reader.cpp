#include "io/text/line_reader.h"

#include <algorithm>
#include <cstring>
#include <utility>
#include <vector>

#include "io/text/byte_source.h"
#include "io/text/words.h"

namespace byway::io {

/// `buffer_` holds, in order: text already returned, whole lines from `begin_`, a part of a line from `lines_end_`, and
/// free room from `end_`.
class LineReader::State {
 public:
  State(std::string input_name, std::unique_ptr<ByteSource> source)
      : name(std::move(input_name)), source_(std::move(source)) {}

  /// Whether there is now a whole line, or the input has ended.
  bool await_line(Wait wait) {
    while (begin_ == lines_end_ && !ended_) {
      if (!fetch(wait)) return false;
    }
    return true;
  }

  void read_ahead(std::size_t bytes) {
    while (end_ - begin_ < bytes && !ended_) fetch(Wait::kYes);
  }

  void read_lines_ahead(std::size_t bytes) {
    while (lines_end_ - begin_ < bytes && !ended_) fetch(Wait::kYes);
  }

  std::string_view whole_lines() {
    await_line(Wait::kYes);
    return {buffer_.data() + begin_, lines_end_ - begin_};
  }

  void consume(std::size_t bytes) { begin_ += bytes; }

  const std::string name;
  std::uint64_t line_number = 0;
  bool counts_lines = true;

 private:
  static constexpr std::size_t kReadBytes = std::size_t{1} << 17;

  bool fetch(Wait wait) {
    make_room();
    std::optional<std::size_t> count;
    try {
      count = source_->read({buffer_.data() + end_, kReadBytes}, wait);
    } catch (const BadInput& fault) {
      throw Error("{}: {}", name, fault.what());
    }
    if (!count) return false;
    if (*count > 0) {
      accept(unify_endings(buffer_.data() + end_, *count));
    } else {
      ended_ = true;
      if (end_ > lines_end_) buffer_[end_++] = '\n';
      lines_end_ = end_;
    }
    return true;
  }

  /// Moves unread text to the other buffer, so that the line last returned stays valid through `ready`.
  void make_room() {
    if (begin_ > 0) {
      spare_.resize(buffer_.size());
      std::memcpy(spare_.data(), buffer_.data() + begin_, end_ - begin_);
      buffer_.swap(spare_);
      lines_end_ -= begin_;
      end_ -= std::exchange(begin_, 0);
    }
    if (buffer_.size() < end_ + kReadBytes) buffer_.resize(2 * end_ + kReadBytes + kReadBytes / 8);
  }

  /// Turns CR and CR LF into LF, and returns the new size. A CR ends its line at once, as an LF may never come.
  std::size_t unify_endings(char* text, std::size_t size) {
    if (!after_return_ && std::memchr(text, '\r', size) == nullptr) return size;
    std::size_t kept = 0;
    for (const char byte : std::span(text, size)) {
      if (byte != '\n' || !after_return_) text[kept++] = byte == '\r' ? '\n' : byte;
      after_return_ = byte == '\r';
    }
    return kept;
  }

  void accept(std::size_t size) {
    const std::string_view fresh(buffer_.data() + end_, size);
    const std::size_t first_ending = fresh.find('\n');
    if (end_ - lines_end_ + std::min(first_ending, size) > kLongestLine) {
      const auto unread_lines = std::count(buffer_.data() + begin_, buffer_.data() + lines_end_, '\n');
      throw LongLine(name, counts_lines ? line_number + unread_lines + 1 : 0);
    }
    if (first_ending != std::string_view::npos) lines_end_ = end_ + fresh.rfind('\n') + 1;
    end_ += size;
  }

  std::unique_ptr<ByteSource> source_;
  std::vector<char> buffer_;
  std::vector<char> spare_;
  std::size_t begin_ = 0;
  std::size_t lines_end_ = 0;
  std::size_t end_ = 0;
  bool after_return_ = false;
  bool ended_ = false;
};

LongLine::LongLine(std::string_view name, std::uint64_t line)
    : Error(error_at(name, line, fmt::format("a line is longer than the limit of {} MiB", kLongestLine >> 20))) {}

std::string name_of_input(const std::filesystem::path& path) { return path == "-" ? "standard input" : path.string(); }

Error error_at(std::string_view name, std::uint64_t line, std::string_view cause) {
  return line == 0 ? Error("{}: {}", name, cause) : Error("{}, line {}: {}", name, line, cause);
}

LineReader::LineReader(const std::filesystem::path& path)
    : LineReader(name_of_input(path), as_utf8(decompressed(open_bytes(path)))) {}

LineReader::LineReader(std::string name, std::unique_ptr<ByteSource> source)
    : state_(std::make_unique<State>(std::move(name), std::move(source))) {}

LineReader::~LineReader() = default;

std::optional<std::string_view> LineReader::next() {
  const std::string_view lines = state_->whole_lines();
  if (lines.empty()) return std::nullopt;
  const std::size_t length = lines.find('\n');
  state_->consume(length + 1);
  ++state_->line_number;
  return lines.substr(0, length);
}

bool LineReader::ready() { return state_->await_line(Wait::kNo); }

std::uint64_t LineReader::line_number() const { return state_->line_number; }

const std::string& LineReader::name() const { return state_->name; }

void LineReader::fail_at(std::uint64_t line, std::string_view cause) const { throw error_at(name(), line, cause); }

std::string_view LineReader::sample() {
  state_->read_ahead(kSampleBytes);
  const std::string_view lines = state_->whole_lines();
  // The same lines, however the bytes happened to arrive.
  const std::size_t last_ending = lines.rfind('\n', kSampleBytes - 1);
  return lines.substr(0, 1 + (last_ending != std::string_view::npos ? last_ending : lines.find('\n')));
}

std::string_view LineReader::peek(std::size_t bytes) {
  state_->read_lines_ahead(bytes);
  const std::string_view lines = state_->whole_lines();
  return lines.size() <= bytes ? lines : lines.substr(0, lines.find('\n', bytes - 1) + 1);
}

std::string_view LineReader::next_block() {
  state_->counts_lines = false;
  const std::string_view lines = state_->whole_lines();
  state_->consume(lines.size());
  return lines;
}

}  // namespace byway::io
