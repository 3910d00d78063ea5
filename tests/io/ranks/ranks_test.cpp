// Runs under a launcher. MPI can start only once in a process, so this is one test case.
#include <catch2/catch.hpp>

#include "engine/labels/build.h"
#include "engine/parallel/session.h"
#include "engine/schemes/registry.h"
#include "io/store/checkpoint_folder.h"
#include "io/store/label_writer.h"
#include "io/store/parts.h"
#include "tests/engine/labels/roads/random_maps.h"
#include "tests/engine/separators/stubborn_graphs.h"
#include "tests/support/files.h"
#include "tests/support/graphs.h"
#include "tests/support/reference.h"

namespace byway::test {
namespace {

std::string build_together(const Team& team, const Network& network, const BuildOptions& options,
                           const std::filesystem::path& path) {
  io::CheckpointFolder checkpoint(team, path, {"graph", "options"}, false);
  Progress progress;
  Workshop workshop(team, checkpoint, progress);
  io::LabelWriter writer(team, path, checkpoint.unfinished_file());
  build_labels(*find_scheme("cells"), network, options, workshop, writer);
  std::string digest = writer.commit();
  team.barrier();
  return digest;
}

std::string build_together(const Team& team, const Graph& graph, const BuildOptions& options,
                           const std::filesystem::path& path) {
  return build_together(team, Network::from_graph(graph), options, path);
}

void check_against_dijkstra(const LabelSet& labels, const Graph& graph, Random& random) {
  const std::unique_ptr<Decoder> decoder = labels.labels().decoder();
  for (int closures = 0; closures < 12; ++closures) {
    const Vertex s = random.below(graph.vertex_count());
    const Vertex t = random.below(graph.vertex_count());
    const Failures failures = failures_on_route(graph, s, t, closures % 4, true, random);
    const Query query = renumbered({s, t, failures.closures(graph)},
                                   [&](Vertex v) { return labels.catalog().vertex_of_index(IdIndex(v)); });
    Route route = decoder->route(query);
    for (Vertex& v : route.vertices) v = labels.catalog().id_index(v).value;
    CHECK(decoder->distance(query) == true_distances(graph, s, failures)[t]);
    CHECK(route.distance == true_distances(graph, s, failures)[t]);
    CHECK_THAT(route_fault(graph, s, t, failures, route), Catch::Equals(""));
  }
}

/// Longer than the slices in which messages travel.
void check_long_messages(const Team& team) {
  const auto message_of = [](int rank) { return std::vector<std::uint32_t>(4'300'000 + rank, rank + 1); };
  std::vector<std::uint32_t> broadcast = team.rank() == 0 ? message_of(0) : std::vector<std::uint32_t>();
  team.broadcast(broadcast);
  CHECK((broadcast == message_of(0)));
  const std::vector<Bytes> gathered = team.all_gather_bytes(to_bytes(message_of(team.rank())));
  for (int rank = 0; rank < team.size(); ++rank) CHECK((from_bytes<std::uint32_t>(gathered[rank]) == message_of(rank)));
}

TEST_CASE("ranks build the same exact labels as one process, also when they outnumber the vertices") {
  io::start_hdf5();
  Session session(Launch::detect());
  const Team& team = session.team();
  const ScratchFolder own;
  std::string common = (own / "together").string();
  team.broadcast(common);

  check_long_messages(team);
  for (const Vertex size : {1U, 2U, 3U, 60U, 301U, 700U, 1501U, 3000U}) {
    CAPTURE(size);
    Random random(size);
    const Graph graph = awkward_graph(size, size % 2 == 0, size < 1000 ? 50 : Distance{1} << 29, random);
    const BuildOptions options{.compact = size == 700};
    const std::string name = std::to_string(size) + ".h5";
    CHECK(build_together(team, graph, options, common + name) == build_together(Team(), graph, options, own / name));
    Random questions(size + team.rank());
    check_against_dijkstra(*io::open_labels(common + name), graph, questions);
  }
  for (const auto& [name, graph] : stubborn_graphs(12'000)) {
    CAPTURE(name);
    const std::string file = name + ".h5";
    CHECK(build_together(team, graph, {.compact = true}, common + file) ==
          build_together(Team(), graph, {.compact = true}, own / file));
    Random questions(team.rank());
    check_against_dijkstra(*io::open_labels(common + file), graph, questions);
    const BuildOptions folding{.compact = true, .fold = true};
    CHECK(build_together(team, graph, folding, common + file) == build_together(Team(), graph, folding, own / file));
    check_against_dijkstra(*io::open_labels(common + file), graph, questions);
  }
  for (const Vertex junctions : {1U, 7U, 60U, 400U}) {
    CAPTURE(junctions);
    Random random(junctions);
    const Network map = random_map({.junctions = junctions}, random);
    CHECK(build_together(team, map, {.fold = true}, common + "map.h5") ==
          build_together(Team(), map, {.fold = true}, own / "map.h5"));
  }
  session.close(session.conclude(Ending::kSuccess), 0);
}

}  // namespace
}  // namespace byway::test
