// Edge tables and edge lists as text: OSMnx, pgRouting, GMNS, TNTP, and any other with a row for each arc or road.
#include "io/readers/edge_assembly.h"
#include "io/readers/edge_notes.h"
#include "io/readers/formats.h"
#include "io/readers/split_table.h"

namespace byway::io {
namespace {

LoadedSlice read_split_rows(SplitText& text, SplitTable& split, TableReader& table, const EdgeColumns& columns,
                            const ReadOptions& options) {
  struct alignas(64) SlotTally : EdgeTally {};
  std::vector<SlotTally> tallies(text.slots());
  std::vector<KeptRows> slots(text.slots());
  EdgeAssembly assembly(text.team(), columns, options);
  split.read_rows(
      table,
      [&](std::size_t slot, Table& rows) {
        slots[slot].add(read_edge_row(columns, rows, tallies[slot]), columns.id.has_value());
      },
      [&](std::span<const std::uint64_t> indexes) { assembly.take(slots, indexes); });
  slots.clear();
  assembly.number_rows(text.places());
  EdgeTally tally;
  for (const EdgeTally& part : tallies) tally.merge(part);
  merge_over_ranks(text.team(), tally);
  return std::move(assembly).finish(table, tally);
}

/// For a table whose lines are needed.
LoadedSlice read_on_first_rank(SplitText& text, const ReadOptions& options) {
  LoadedNetwork whole;
  text.on_first_rank([&](LineReader& lines) {
    TableReader table(lines, endpoint_names(options));
    whole = read_edges(table, options);
  });
  return scatter(std::move(whole), text.team());
}

}  // namespace

LoadedSlice read_edge_table(SplitText& text, const ReadOptions& options) {
  SplitTable split(text);
  const std::optional<TntpMetadata> tntp = TntpMetadata::of(split.head().sample());
  if (tntp && !tntp->value("total od flow").empty())
    throw BadFile("this is a TNTP trip table; build from the network's file, and give this one to --pairs");
  TableReader table(split.head(), endpoint_names(options));
  const EdgeColumns columns = require_edge_columns(table, options);
  LoadedSlice loaded =
      columns.shape ? read_on_first_rank(text, options) : read_split_rows(text, split, table, columns, options);
  if (tntp) note_tntp(loaded, *tntp, loaded.slice.edge_count);
  return loaded;
}

}  // namespace byway::io
