// A text that ranks and threads parse together. The first rank reads its head. The body is split by ranges of bytes if
// it is a plain file that all ranks see. Otherwise the first rank reads on, and deals it out in rounds.
#pragma once

#include <functional>

#include "engine/parallel/first_fault.h"
#include "engine/parallel/growing_array.h"
#include "engine/parallel/sums.h"
#include "io/text/line_reader.h"
#include "io/text/record_places.h"
#include "io/text/text_blocks.h"
#include "io/text/words.h"

namespace byway::io {

/// A fault of the whole file. Whoever knows the file's name catches it and adds that.
class BadFile : public Error {
 public:
  using Error::Error;
};

/// Runs `work`, and adds `name` to its `BadFile` or `BadInput`.
template <class Work>
void name_faults(const std::string& name, const Work& work) {
  try {
    work();
  } catch (const BadInput& fault) {
    throw error_at(name, 0, fault.what());
  } catch (const BadFile& fault) {
    throw error_at(name, 0, fault.what());
  }
}

/// The bytes after a block that may be read, for `Words`.
inline constexpr std::size_t kBlockSlack = 8;

/// Blocks are parsed in waves. Each block of a wave has a slot, numbered from 0 in the text's order, in which the
/// parser leaves its records.
struct BlockParser {
  /// Called for several slots at once. The block is whole lines, each ending in "\n". It stops at the first bad one.
  std::function<void(std::size_t slot, std::string_view block, Tally& tally)> parse;

  /// Moves the records out of the first `indexes.size() - 1` slots. Those of slot s get the indexes from `indexes[s]`
  /// up to `indexes[s + 1]`.
  std::function<void(std::span<const std::uint64_t> indexes)> keep;

  /// Parsing may stop once there are more records than this.
  std::uint64_t most_records = UINT64_MAX;

  /// For a format whose rows may span lines. Blocks are then whole rows, and their lines are counted beforehand.
  WholeRows whole_rows;

  /// Optional: whether this rank has met so many faults that all may stop.
  std::function<bool()> is_hopeless;

  bool gives_up() const { return is_hopeless && is_hopeless(); }
};

/// Errors are thrown on all ranks alike, and name the first bad line whatever the ranks and threads.
class SplitText {
 public:
  /// Collective. A thread parses about `block_bytes` at a time.
  SplitText(const Team& team, const std::filesystem::path& path, std::size_t block_bytes);

  const Team& team() const { return team_; }
  const std::string& name() const { return name_; }
  std::size_t slots() const { return slots_; }

  /// Collective: the first rank calls `read(LineReader&)`, and all get its result, which must be a plain value. It may
  /// throw `BadFile`, or `BadInput` about the line last read.
  template <class Read>
  auto read_head(const Read& read) {
    std::invoke_result_t<const Read&, LineReader&> result{};
    on_first_rank([&](LineReader& lines) { result = read(lines); });
    broadcast_value(team_, result);
    return result;
  }

  /// Likewise, without a result.
  void on_first_rank(const std::function<void(LineReader&)>& read);

  /// Collective: the coming lines, without taking them. They hold a header, and a sample after it.
  std::string copy_head();

  /// Collective: parses the rest of the text. A bad line is only noted, as the records before it may yet show an
  /// earlier fault. So call `raise_first_fault` next.
  void parse_body(const BlockParser& parser);

  const RecordPlaces& places() const { return places_; }

  /// Of the record with this index.
  void note_fault(std::uint64_t index, std::string_view cause) { note_fault_at(places_.line_of(index), cause); }
  void note_fault_at(std::uint64_t line, std::string_view cause) { fault_.note(line, error_at(name_, line, cause)); }

  /// Collective.
  void raise_first_fault() const { fault_.raise(team_); }

 private:
  bool parse_own_range(const BlockParser& parser);
  void parse_dealt_pieces(const BlockParser& parser);
  Tally parse_piece(TextBlocks& blocks, const BlockParser& parser, std::uint64_t lines_before) const;
  void place_piece(const Tally& piece, const TextBlocks& blocks);

  const Team& team_;
  std::filesystem::path path_;
  std::string name_;
  std::size_t block_bytes_;
  std::size_t slots_;
  std::optional<LineReader> lines_;  ///< On the first rank.
  RecordPlaces places_;
  FirstFault fault_;
};

/// For a `BlockParser` of a format with at most one record a line. `parse(Words&)` returns whether the line held one,
/// and may throw `BadInput`.
template <class Parse>
void parse_each_line(std::string_view block, Tally& tally, const Parse& parse) {
  try {
    while (!block.empty()) {
      Words words(take_line(block), kBlockSlack);
      ++tally.lines;
      if (parse(words)) tally.add_record(tally.lines - 1);
    }
  } catch (const BadInput& fault) {
    tally.fault = fault.what();
  }
}

}  // namespace byway::io
