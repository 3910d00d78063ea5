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
      table, [&](std::size_t slot, Table& rows) { slots[slot].read(columns, rows, tallies[slot]); },
      [&](std::span<const std::uint64_t> indexes) { assembly.take(slots, indexes); });
  slots.clear();
  assembly.number_rows(text.places());
  EdgeTally tally;
  for (const EdgeTally& part : tallies) tally.merge(part);
  merge_over_ranks(text.team(), tally);
  return std::move(assembly).finish(table, tally);
}

void mark_zones(const Team& team, const TntpMetadata& metadata, LoadedSlice& loaded) {
  const std::optional<std::int64_t> first_thru = metadata.first_thru_node();
  if (!first_thru) return;
  Network& held = loaded.slice.held;
  for (Vertex v = 0; v < held.vertex_names.count; ++v) {
    if (parse_numeric_id(held.vertex_names.name(v)).value_or(*first_thru) < *first_thru)
      held.rules.zones.push_back(loaded.slice.first + v);
  }
  note_count(loaded, fmt::format("zones below node {}, where a trip may only start or end", *first_thru),
             team.sum(held.rules.zones.size()));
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
  if (tntp) {
    if (options.as_driven) mark_zones(text.team(), *tntp, loaded);
    note_tntp(loaded, *tntp, loaded.slice.edge_count, options.as_driven);
  }
  return loaded;
}

}  // namespace byway::io
