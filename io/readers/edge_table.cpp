// Edge tables and edge lists as text: OSMnx, pgRouting, GMNS, TNTP, and any other with a row for each arc or road.
#include "io/readers/edge_assembly.h"
#include "io/readers/edge_notes.h"
#include "io/readers/formats.h"
#include "io/tables/table_reader.h"

namespace byway::io {

LoadedNetwork read_edge_table(LineReader& lines, const ReadOptions& options) {
  const std::optional<TntpMetadata> tntp = TntpMetadata::of(lines.sample());
  if (tntp && !tntp->value("total od flow").empty())
    throw BadFile("this is a TNTP trip table; build from the network's file, and give this one to --pairs");
  TableReader table(lines, endpoint_names(options));
  LoadedNetwork loaded = read_edges(table, options);
  if (tntp) note_tntp(loaded, *tntp, loaded.network.edge_names.count);
  return loaded;
}

}  // namespace byway::io
