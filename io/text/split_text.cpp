#include "io/text/split_text.h"

#include <tbb/parallel_for.h>
#include <tbb/parallel_invoke.h>
#include <tbb/task_arena.h>

#include "engine/parallel/interrupt.h"
#include "io/text/line_ranges.h"

namespace byway::io {
namespace {

/// What the first rank deals out at a time, to all ranks together.
constexpr std::size_t kBlocksInRound = 16;

/// Several for each thread, so that few wait at the end of a wave. Reading is serial, and could not feed many more.
std::size_t count_slots() {
  const int threads = tbb::this_task_arena::max_concurrency();
  return threads == 1 ? 1 : std::min(4 * threads, 64);
}

std::uint64_t count_lines(std::string_view text) {
  std::uint64_t lines = 0;
  for (; !text.empty(); ++lines) take_line(text);
  return lines;
}

struct Wave {
  std::vector<std::string> blocks;
  std::size_t size = 0;

  void read(TextBlocks& source, std::size_t block_bytes) {
    for (size = 0; size < blocks.size() && source.next(blocks[size], block_bytes); ++size) {
      blocks[size].append(kBlockSlack, '\n');
    }
  }

  std::string_view text(std::size_t slot) const { return {blocks[slot].data(), blocks[slot].size() - kBlockSlack}; }

  void parse(const BlockParser& parser, std::uint64_t first_index, Tally& piece) const {
    std::vector<std::uint64_t> lines_before(size, piece.lines_before + piece.lines);
    if (parser.whole_rows) {
      tbb::parallel_for(std::size_t{1}, size,
                        [&](std::size_t slot) { lines_before[slot] = count_lines(text(slot - 1)); });
      std::partial_sum(lines_before.begin(), lines_before.end(), lines_before.begin());
    }
    std::vector<Tally> tallies(size);
    tbb::parallel_for(std::size_t{0}, size, [&](std::size_t slot) {
      // Apart from the others, with which it would share a cache line.
      Tally tally{.lines_before = lines_before[slot]};
      parser.parse(slot, text(slot), tally);
      tallies[slot] = std::move(tally);
    });
    std::vector<std::uint64_t> indexes{first_index + piece.records};
    for (std::size_t slot = 0; slot < size && !piece.fault; ++slot) {
      piece.append(tallies[slot]);
      indexes.push_back(first_index + piece.records);
    }
    parser.keep(indexes);
  }
};

}  // namespace

SplitText::SplitText(const Team& team, const std::filesystem::path& path, std::size_t block_bytes)
    : team_(team), path_(path), name_(name_of_input(path)), block_bytes_(block_bytes), slots_(count_slots()) {
  team.broadcast(name_);
  fail_together(team, [&] {
    if (team.rank() == 0) lines_.emplace(path);
  });
}

void SplitText::on_first_rank(const std::function<void(LineReader&)>& read) {
  fail_together(team_, [&] {
    try {
      if (lines_) read(*lines_);
    } catch (const BadInput& fault) {
      lines_->fail(fault.what());
    } catch (const BadFile& fault) {
      lines_->fail_at(0, fault.what());
    }
  });
}

std::string SplitText::copy_head() {
  std::string head;
  on_first_rank([&](LineReader& lines) { head = lines.peek(3 * kSampleBytes); });
  team_.broadcast(head);
  return head;
}

/// One task reads, and inflates, the next wave while the others parse.
Tally SplitText::parse_piece(TextBlocks& blocks, const BlockParser& parser, std::uint64_t lines_before) const {
  Tally piece{.lines_before = places_.total_lines() + lines_before};
  Wave current{std::vector<std::string>(slots_)};
  Wave next = current;
  current.read(blocks, block_bytes_);
  while (current.size > 0 && !piece.fault && places_.held() + piece.records <= parser.most_records &&
         !parser.gives_up()) {
    poll_interrupt();
    tbb::parallel_invoke([&] { current.parse(parser, places_.held(), piece); },
                         [&] { next.read(blocks, block_bytes_); });
    std::swap(current, next);
  }
  return piece;
}

void SplitText::place_piece(const Tally& piece, const TextBlocks& blocks) {
  const std::uint64_t last_line = places_.add_pieces(team_, piece);
  if (piece.fault) note_fault_at(last_line, *piece.fault);
  if (const auto failure = blocks.failure(name_, last_line + 1)) fault_.note(last_line + 1, *failure);
}

bool SplitText::parse_own_range(const BlockParser& parser) {
  constexpr std::size_t kTellingBytes = 8;
  const std::optional<SharedFile> file = SharedFile::open(team_, path_);
  if (!file || !read_head([&](LineReader&) { return is_plain_text(file->read(0, kTellingBytes)); })) return false;
  const Share range = range_of_lines(team_, *file, name_, places_.total_lines());
  std::uint64_t lines_before = 0;
  if (parser.whole_rows) {
    LineReader lines(name_, file->stream(range));
    TextBlocks blocks(lines, parser.whole_rows);
    std::uint64_t count = 0;
    // Large blocks, as only the end of each is checked.
    for (std::string block; blocks.next(block, kBlocksInRound * block_bytes_); poll_interrupt())
      count += count_lines(block);
    const bool splits_a_row = blocks.ended_in_row() && range.end < file->size();
    if (team_.max(splits_a_row || blocks.failure(name_, 0) ? 1 : 0) > 0) return false;
    lines_before = sum_before(team_, count).before;
  }
  LineReader lines(name_, file->stream(range));
  TextBlocks blocks(lines, parser.whole_rows);
  place_piece(parse_piece(blocks, parser, lines_before), blocks);
  return true;
}

void SplitText::parse_dealt_pieces(const BlockParser& parser) {
  TextBlocks source = lines_ ? TextBlocks(*lines_, parser.whole_rows) : TextBlocks("", nullptr);
  std::vector<std::string> pieces(team_.size());
  std::vector<std::span<const std::byte>> outgoing(team_.size());
  for (bool is_over = false; !is_over;) {
    bool has_more = true;
    for (int rank = 0; rank < team_.size(); ++rank) {
      has_more = source.next(pieces[rank], kBlocksInRound * block_bytes_ / team_.size() + 1);
      outgoing[rank] = std::as_bytes(std::span(pieces[rank]));
    }
    const Bytes mine = std::move(team_.exchange(std::span(std::as_const(outgoing))).front());
    const std::string_view text(reinterpret_cast<const char*>(mine.data()), mine.size());
    TextBlocks blocks(text, parser.whole_rows);
    const Tally piece =
        parse_piece(blocks, parser, parser.whole_rows ? sum_before(team_, count_lines(text)).before : 0);
    place_piece(piece, blocks);
    is_over = team_.max(piece.fault || parser.gives_up() || (lines_ && !has_more) ? 1 : 0) > 0 ||
              places_.total() > parser.most_records;
  }
  const std::uint64_t unread_line = places_.total_lines() + 1;
  if (const auto failure = source.failure(name_, unread_line)) fault_.note(unread_line, *failure);
}

void SplitText::parse_body(const BlockParser& parser) {
  places_ = RecordPlaces(team_.max(lines_ ? lines_->line_number() : 0));
  if (team_.size() == 1) {
    TextBlocks blocks(*lines_, parser.whole_rows);
    place_piece(parse_piece(blocks, parser, 0), blocks);
  } else if (!parse_own_range(parser)) {
    parse_dealt_pieces(parser);
  }
  lines_.reset();
}

}  // namespace byway::io
