// The one place where text enters: it undoes gzip, byte-order marks, UTF-16 and every kind of line ending.
#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "engine/core/error.h"

namespace byway::io {

class ByteSource;

/// A longer line is an error, so that a file without line endings cannot fill the memory.
inline constexpr std::size_t kLongestLine = std::size_t{1} << 24;

/// Thrown at such a line. Whoever took the text in blocks, and so counted the lines, can name it.
class LongLine : public Error {
 public:
  LongLine(std::string_view name, std::uint64_t line);
};

/// The path as given, or "standard input".
std::string name_of_input(const std::filesystem::path& path);

/// "NAME, line N: CAUSE", or without the line if it is 0.
Error error_at(std::string_view name, std::uint64_t line, std::string_view cause);

inline constexpr std::size_t kSampleBytes = std::size_t{1} << 16;

class LineReader {
 public:
  /// "-" is standard input. On a pipe, nothing waits for more bytes than the next line needs.
  explicit LineReader(const std::filesystem::path& path);

  /// Over bytes that are plain UTF-8 already.
  LineReader(std::string name, std::unique_ptr<ByteSource> source);
  ~LineReader();

  /// The next line as UTF-8, without its ending; valid until the next call. Nothing at the end of the input.
  std::optional<std::string_view> next();

  /// Whether `next` would return without waiting for whoever writes the input.
  bool ready();

  /// Of the line that `next` last returned, from 1.
  std::uint64_t line_number() const;

  /// The path as given, or "standard input".
  const std::string& name() const;

  /// Throws `Error` with the name, the number of the last line, and `cause`.
  [[noreturn]] void fail(std::string_view cause) const { fail_at(line_number(), cause); }
  [[noreturn]] void fail_at(std::uint64_t line, std::string_view cause) const;

  /// The coming lines, each ending in "\n", without taking them: those that fit in `kSampleBytes`, and at least one.
  /// It waits for that many bytes or for the end of the input.
  std::string_view sample();

  /// Likewise the lines that start within `bytes`.
  std::string_view peek(std::size_t bytes);

  /// Many whole lines at once, each ending in "\n"; empty at the end of the input. They are not counted.
  std::string_view next_block();

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace byway::io
