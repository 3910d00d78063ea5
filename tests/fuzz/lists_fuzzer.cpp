// Any bytes, as closures, places, pairs or queries, give things of the network or an error. The first byte chooses
// which.
#include <tbb/global_control.h>

#include "engine/labels/build.h"
#include "engine/labels/memory_store.h"
#include "engine/schemes/registry.h"
#include "io/query/closure_reader.h"
#include "io/query/endpoint_tables.h"
#include "io/query/query_batches.h"
#include "io/readers/read_network.h"
#include "tests/fuzz/fuzzing.h"

namespace byway::fuzz {
namespace {

/// Four vertices with points, two ways and a parallel road.
const Catalog& town() {
  static MemoryStore store;
  static const Catalog catalog = [] {
    const MemoryFile edges("id,u,v,length,highway\n10,1,2,5,a\n10,2,3,5,a\n11,1,4,7,a\n11,4,3,7,a\n11,1,2,9,a\n");
    const MemoryFile nodes("id,lon,lat\n1,8,50\n2,8.001,50\n3,8.002,50\n4,8.001,50.001\n");
    const io::ReadOptions options{.coordinates = nodes.path(), .undirected = true};
    build_in_memory(*find_scheme("cells"), io::read_network(edges.path(), options).network, {}, store);
    return Catalog(store);
  }();
  return catalog;
}

void require_vertices(std::span<const Vertex> vertices) {
  for (const Vertex v : vertices) require(v < town().vertex_count(), "vertices are in range");
}

void check_queries(const MemoryFile& file, bool names_closures) {
  io::BatchReader reader(file.path(), town(), 1, names_closures ? "3" : "");
  std::uint64_t next_line = 0;
  for (io::Batch batch; reader.read(batch), !batch.text.empty();) {
    require(next_line == 0 || batch.first_line == next_line, "queries keep the numbers of their lines");
    next_line = batch.first_line + std::ranges::count(batch.text, '\n');
  }
  io::LineReader lines(file.path());
  while (lines.next()) {
  }
  require(next_line == 0 || next_line == lines.line_number() + 1, "each line gives one line");
}

void read(std::uint8_t choice, const MemoryFile& file) {
  const bool skips = (choice & 4) != 0;
  const bool varies = (choice & 8) != 0;
  if (choice % 4 == 0) {
    require_vertices(
        io::ClosureReader(town(), {varies ? "way" : "", "", skips}).read_file(file.path()).closed.vertices);
  } else if (choice % 4 == 1) {
    const io::Endpoints endpoints(town());
    const io::PlaceFile places =
        io::read_places(file.path(), "", io::End::kSources, town(), endpoints, {skips, varies});
    require(!places.names.empty() && places.names.size() == places.spots.size(), "each place has a name");
    for (const Spot& spot : places.spots) require_vertices({&spot.vertex, 1});
  } else if (choice % 4 == 2) {
    for (const studies::Trip& trip : io::read_trips(file.path(), town(), {skips, varies}).trips)
      require_vertices(std::array{trip.origin.vertex, trip.destination.vertex});
  } else {
    check_queries(file, varies);
  }
}

}  // namespace
}  // namespace byway::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const tbb::global_control one_thread(tbb::global_control::max_allowed_parallelism, 1);
  if (size == 0) return 0;
  byway::fuzz::leave_out_gis_plugin();
  const byway::fuzz::MemoryFile file({reinterpret_cast<const char*>(data) + 1, size - 1});
  try {
    byway::fuzz::read(data[0], file);
  } catch (const byway::Error& error) {
    byway::fuzz::require(std::string_view(error.what()).starts_with("/proc/self/fd/"), "an error names the file");
  }
  return 0;
}
