#include "io/readers/split_table.h"

#include <deque>

#include "io/readers/fields.h"
#include "io/readers/ids/text_ids.h"
#include "io/text/byte_source.h"

namespace byway::io {
namespace {

/// Calls `visit` on each number and string of a tally. A binding stops compiling when its struct gains a field.
template <class Visit>
struct EachField {
  Visit visit;

  template <class... Fields>
  void all(Fields&... fields) {
    ((*this)(fields), ...);
  }

  template <class Plain>
  void operator()(Plain& plain) {
    visit(plain);
  }
  void operator()(Witness& witness) { all(witness.text, witness.line); }
  void operator()(BadRows& rows) {
    std::size_t shown = rows.first.size();
    all(rows.count, shown);
    rows.first.resize(shown);
    for (Witness& row : rows.first) all(row);
  }
  void operator()(CellRules& rules) {
    auto& [a, b, c, d, e, f, g] = rules;
    all(a, b, c, d, e, f, g);
  }
  void operator()(PassageTally& tally) {
    auto& [a, b, c, d, e, f] = tally;
    all(a, b, c, d, e, f);
  }
  void operator()(EdgeTally& tally) {
    auto& [a, b, c, d, e, f] = tally;
    all(a, b, c, d, e, f);
  }
  void operator()(TableReader::Skipped& skipped) {
    auto& [a, b, c] = skipped;
    all(a, b, c);
  }
};

struct FieldWriter {
  std::vector<std::string>& texts;

  void operator()(const std::string& text) const { texts.push_back(text); }
  void operator()(std::uint64_t number) const { texts.push_back(std::to_string(number)); }
};

struct FieldReader {
  std::span<const std::string> texts;

  void operator()(std::string& text) {
    text = texts.front();
    texts = texts.subspan(1);
  }
  template <class Number>
  void operator()(Number& number) {
    std::string text;
    (*this)(text);
    number = static_cast<Number>(std::stoull(text));
  }
};

template <class Mergeable>
void merge_fields_over_ranks(const Team& team, Mergeable& mine) {
  if (team.size() == 1) return;
  std::vector<std::string> texts;
  EachField<FieldWriter>{{texts}}(mine);
  texts = gather_texts(team, std::vector<std::string_view>(texts.begin(), texts.end()));
  mine = {};
  for (EachField<FieldReader> read{{texts}}; !read.visit.texts.empty();) {
    Mergeable theirs;
    read(theirs);
    mine.merge(theirs);
  }
}

}  // namespace

void merge_over_ranks(const Team& team, BadRows& bad_rows) { merge_fields_over_ranks(team, bad_rows); }

void merge_over_ranks(const Team& team, EdgeTally& tally) { merge_fields_over_ranks(team, tally); }

SplitTable::SplitTable(SplitText& text)
    : text_(text), head_text_(text.copy_head()), head_(text.name(), open_text(head_text_)) {}

void SplitTable::read_rows(TableReader& table, const std::function<void(std::size_t, Table&)>& use,
                           const std::function<void(std::span<const std::uint64_t>)>& keep) {
  const std::uint64_t head_lines = head_.line_number();
  text_.on_first_rank([&](LineReader& lines) {
    while (lines.line_number() < head_lines) lines.next();
  });
  table.learn_first_row();
  std::deque<TableReader> readers;
  while (readers.size() < text_.slots()) readers.emplace_back(table, TableReader::ForBlocks());

  const auto parse = [&](std::size_t slot, std::string_view block, Tally& tally) {
    TableReader& reader = readers[slot];
    reader.start_block(block, tally.lines_before);
    reader.read_rows([&] {
      use(slot, reader);
      tally.add_record(reader.line_number() - tally.lines_before - 1);
    });
    tally.lines = reader.lines_read() - tally.lines_before;
  };
  const auto is_hopeless = [&] {
    std::uint64_t bad = 0;
    for (const TableReader& reader : readers) bad += reader.bad_rows.count;
    return bad >= BadRows::kMostCounted;
  };
  text_.parse_body(
      {parse, keep, kMostVertices, [&](std::string_view text) { return table.whole_rows(text); }, is_hopeless});

  for (const TableReader& reader : readers) {
    table.rules.merge(reader.rules);
    table.bad_rows.merge(reader.bad_rows);
    table.skipped.merge(reader.skipped);
  }
  const Team& team = text_.team();
  merge_fields_over_ranks(team, table.rules);
  merge_fields_over_ranks(team, table.bad_rows);
  merge_fields_over_ranks(team, table.skipped);
  // How far a hopeless text was read depends on the ranks, and so whether they met its damage.
  if (table.bad_rows.count < BadRows::kMostCounted) text_.raise_first_fault();
  table.require_sound();
  if (text_.places().total() > kMostVertices)
    throw BadFile("the table has more rows than the limit of {}", kMostVertices);
}

}  // namespace byway::io
