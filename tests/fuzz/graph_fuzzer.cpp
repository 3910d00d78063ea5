// Any bytes give either a sound network or an error that names the file. The first byte chooses the options; what
// follows a form feed is the coordinate file.
#include <tbb/global_control.h>

#include <array>
#include <map>

#include "engine/core/error.h"
#include "io/readers/read_network.h"
#include "tests/fuzz/fuzzing.h"

namespace byway::fuzz {
namespace {

void check_records(const Network& network) {
  const Graph& graph = network.graph;
  std::map<std::uint32_t, std::vector<std::pair<Vertex, Vertex>>> ends_of_record;
  for (Vertex tail = 0; tail < graph.vertex_count(); ++tail) {
    for (const ArcIndex a : graph.arcs_from(tail)) {
      require(graph.head[a] < graph.vertex_count() && graph.weight[a] < kPathLimit, "arcs are in range");
      require(network.arc_edge[a] < network.edge_names.count, "records are in range");
      ends_of_record[network.arc_edge[a]].emplace_back(tail, graph.head[a]);
    }
  }
  for (const auto& [record, ends] : ends_of_record) {
    const bool both_ways =
        ends.size() == 2 && ends[0] != ends[1] && ends[0] == std::pair(ends[1].second, ends[1].first);
    require(ends.size() == 1 || both_ways, "a record has at most one arc each way");
  }
}

void check(const Network& network, const io::ReadOptions& options) {
  const Vertex vertex_count = network.graph.vertex_count();
  require(vertex_count > 0 && network.vertex_names.count == vertex_count, "each vertex has a name");
  const bool may_lack_points = options.coordinates.empty() && network.coordinates.empty();
  require(may_lack_points || network.coordinates.size() == vertex_count, "each vertex has a point");
  require(network.units.weight_decimals >= 0 && network.units.coordinate_decimals >= 0, "scales are not negative");
  require(!options.undirected || network.graph.is_symmetric(), "--undirected gives a symmetric graph");
  check_records(network);
}

void read(std::uint8_t choice, std::string_view content) {
  constexpr std::array kFormats{"", "", "", "", "dimacs", "metis", "matrix-market", "table"};
  const std::size_t split = content.find('\f');
  const MemoryFile graph(content.substr(0, split));
  const MemoryFile coordinates(content.substr(split + 1));
  const io::ReadOptions options{.format = kFormats[choice & 7],
                                .coordinates = split == std::string_view::npos ? "" : coordinates.path(),
                                .unweighted = (choice & 8) != 0,
                                .undirected = (choice & 16) != 0,
                                .decimals = (choice & 32) != 0 ? 2 : -1,
                                .direction_column = (choice & 64) != 0 ? "4" : "",
                                .keep = std::vector<std::string>((choice & 128) != 0 ? 1 : 0, "3=1,a")};
  try {
    check(io::read_network(graph.path(), options).network, options);
  } catch (const UsageError&) {
    require(choice >= 64, "only the options of tables can fail to apply");
  } catch (const Error& error) {
    require(std::string_view(error.what()).starts_with("/proc/self/fd/"), "an error names the file");
  }
}

}  // namespace
}  // namespace byway::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const tbb::global_control one_thread(tbb::global_control::max_allowed_parallelism, 1);
  byway::fuzz::leave_out_gis_plugin();
  if (size > 0) byway::fuzz::read(data[0], {reinterpret_cast<const char*>(data) + 1, size - 1});
  return 0;
}
