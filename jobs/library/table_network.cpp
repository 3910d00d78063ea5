#include "jobs/library/table_network.h"

#include "io/readers/edge_columns.h"
#include "io/text/words.h"
#include "jobs/library/memory_table.h"
#include "jobs/library/opened.h"

namespace byway::library {
namespace {

constexpr const char* kEdgeTable = "the edges";

/// "U:V:KEY" for each row.
std::vector<std::string> keyed_ids(io::Table& table, io::LinkColumns ends, std::size_t key, bool undirected) {
  std::vector<std::string> ids;
  table.for_each_row([&] {
    std::string_view from = table.id(ends.source);
    std::string_view to = table.id(ends.target);
    if (undirected && to < from) std::swap(from, to);
    ids.push_back(fmt::format("{}:{}:{}", from, to, table.cell(key)));
  });
  return ids;
}

}  // namespace

io::LoadedNetwork read_tables(const DataTable& edges, const std::optional<DataTable>& nodes, io::ReadOptions options,
                              Properties& properties) {
  std::optional<DataColumn> ids;
  MemoryTable probe(kEdgeTable, edges);
  if (probe.header().width() == 0) probe.fail("the table has no columns");
  try {
    const io::EdgeColumns columns = io::choose_columns(probe, options);
    if (columns.ends && probe.holds_text(columns.ends->source)) properties[kHasTextIds] = "1";
    const io::Column key = io::find_role(probe.header(), io::Role::kKey);
    if (columns.ends && key && !columns.id && options.id_column.empty()) {
      options.id_column = "u:v:key";
      ids = {options.id_column, keyed_ids(probe, *columns.ends, *key, options.undirected)};
      properties[kHasKeys] = "1";
    }
  } catch (const io::BadInput& fault) {
    probe.fail(fault.what());
  }
  MemoryTable edge_table(kEdgeTable, edges, ids ? &*ids : nullptr);
  if (ids) edge_table.header().use(io::find_role(edge_table.header(), io::Role::kKey));
  std::optional<MemoryTable> node_table;
  if (nodes) node_table.emplace("the nodes", *nodes);
  return io::read_network(edge_table, node_table ? &*node_table : nullptr, options);
}

}  // namespace byway::library
