// The label file as a container, and the catalog that every one holds.
#include <catch2/catch.hpp>

#include "engine/core/error.h"
#include "engine/core/hash.h"
#include "engine/labels/build.h"
#include "engine/schemes/registry.h"
#include "io/disk_space.h"
#include "io/store/file_format.h"
#include "io/store/label_file.h"
#include "io/store/label_writer.h"
#include "io/store/parts.h"
#include "tests/fuzz_labels/specimens.h"
#include "tests/support/files.h"
#include "tests/support/graphs.h"

namespace byway::test {
namespace {

using Catch::Contains;

/// Twelve bytes, so that rows straddle blocks and pages.
struct Triple {
  using Element = std::int32_t;
  std::int32_t a, b, c;
};

std::vector<Triple> triples(std::int32_t count) {
  std::vector<Triple> rows(count);
  for (std::int32_t i = 0; i < count; ++i) rows[i] = {i, -i, 7};
  return rows;
}

/// Writes `rows` in runs of `run`, the last run first.
std::string write_triples(const std::filesystem::path& path, const std::vector<Triple>& rows, std::size_t run) {
  io::LabelWriter writer(path);
  writer.declare("labels/rows", ArrayShape::of<Triple>(rows.size()));
  for (std::size_t end = rows.size(); end > 0; end -= std::min(run, end)) {
    const std::size_t begin = end - std::min(run, end);
    writer.write("labels/rows", begin, std::span(rows).subspan(begin, end - begin));
  }
  return writer.commit();
}

TEST_CASE("arrays come back as written, whether empty, read, mapped or in several chunks") {
  const ScratchFolder folder;
  const std::vector<Triple> rows = triples(GENERATE(0, 1, 5461, 5462, 3'000'000));
  const std::string digest = write_triples(folder / "a.h5", rows, 100'000);
  for (const bool preload : {false, true}) {
    const io::LabelFile file(folder / "a.h5", preload);
    const Array<Triple> stored = file.get<Triple>("labels/rows");
    CHECK(hash_of(stored.all()) == hash_of(rows));
    CHECK(file.text("digest") == digest);
    CHECK_THROWS_AS(stored[rows.size()], DamagedLabels);
    CHECK_THROWS_AS(file.get<std::uint32_t>("labels/rows"), DamagedLabels);
    CHECK_THROWS_AS(file.stored("labels/absent"), DamagedLabels);
  }
}

TEST_CASE("the digest is the documented one, whatever the order of the writes") {
  const ScratchFolder folder;
  const std::vector<Triple> rows = triples(2000);
  const auto bytes = std::as_bytes(std::span(rows));
  const std::vector checksums{hash_bytes(bytes.first(16384)), hash_bytes(bytes.subspan(16384))};
  const std::string listing = "format=byway-labels\nformat_version=1\nlabels/rows 2000 3 i4\n";
  for (const std::size_t run : {7, 1500, 2000})
    CHECK(write_triples(folder / "a.h5", rows, run) == to_hex(hash_of(checksums, hash_of(listing))));
}

TEST_CASE("properties keep their spelling") {
  const ScratchFolder folder;
  const std::string value = GENERATE("", "0", "-1", "007", "0.5", "1234567890123456", "9223372036854775808", "Länge");
  io::LabelWriter writer(folder / "a.h5");
  writer.set_text("note", value);
  writer.commit();
  CHECK(io::LabelFile(folder / "a.h5", false).text("note") == value);
}

TEST_CASE("a file gets its name only when it is complete") {
  const ScratchFolder folder;
  const std::filesystem::path path = folder.write("a.h5", "earlier");
  {
    io::LabelWriter writer(path);
    writer.declare("labels/rows", ArrayShape::of<Triple>(2));
    writer.write("labels/rows", 0, triples(1));
    CHECK_THROWS_WITH(writer.commit(), Contains("exactly once"));
  }
  CHECK(read_file(path) == "earlier");
  CHECK(std::distance(std::filesystem::directory_iterator(path.parent_path()), {}) == 1);
}

TEST_CASE("a resumed build needs no room for the checkpoint that it already has") {
  const ScratchFolder folder;
  const std::uint64_t bytes = io::free_disk_bytes(folder / "a.h5") / 10 * 7;
  CHECK_THROWS_WITH(io::LabelWriter(folder / "a.h5").expect(bytes), Contains("not enough disk space"));
  io::LabelWriter resumed(Team(), folder / "a.h5", folder / "a.unfinished", bytes);
  CHECK_NOTHROW(resumed.expect(bytes));
  CHECK_THROWS_WITH(resumed.expect(2 * bytes), Contains("not enough disk space"));
}

TEST_CASE("a damaged block of a mapped array fails the reads that touch it, and only those") {
  const ScratchFolder folder;
  const std::vector<Triple> rows = triples(20'000);
  write_triples(folder / "a.h5", rows, rows.size());
  std::string content = read_file(folder / "a.h5");
  content.at(content.find(reinterpret_cast<const char*>(&rows[10'000]), 0, sizeof(Triple))) ^= 1;
  const std::filesystem::path path = folder.write("b.h5", content);

  const io::LabelFile file(path, false);
  const Array<Triple> stored = file.get<Triple>("labels/rows");
  const auto straddling = static_cast<std::int32_t>(7 * io::kBlockBytes / sizeof(Triple));
  CHECK(stored[straddling - 1].a == straddling - 1);
  CHECK_THROWS_AS(stored[straddling], DamagedLabels);
  CHECK_THROWS_WITH(stored[10'000], Contains("b.h5 is damaged: labels/rows fails its checksum"));
  CHECK(stored[19'999].a == 19'999);
  CHECK_THROWS_AS(io::LabelFile(path, true), DamagedLabels);
}

TEST_CASE("the catalog finds every id and gives the network back, for each kind of id") {
  constexpr Vertex kVertices = 60;
  Random random(1);
  Network network = Network::from_graph(awkward_graph(kVertices, false, GENERATE(9ULL, 1ULL << 40), random));
  std::vector<std::int64_t> numbers;
  std::vector<std::string> texts;
  for (std::int32_t i = 0; i < std::int32_t{kVertices}; ++i) {
    numbers.push_back((i - 30) * (std::int64_t{1} << 57));
    texts.push_back('0' + std::to_string(i));
    network.coordinates.push_back({i, -i});
  }
  network.vertex_names = GENERATE_COPY(Names::range(-5, kVertices), Names::of_numbers(numbers), Names::of_texts(texts));
  const auto store = std::make_shared<MemoryStore>();
  build_in_memory(*find_scheme("cells"), network, {}, *store);

  const Catalog catalog(*store);
  CHECK(catalog.network().fingerprint() == network.fingerprint());
  for (Vertex index = 0; index < kVertices; ++index) {
    const std::string name = network.vertex_names.name(index);
    const Vertex v = catalog.vertex(name);
    CHECK(catalog.name(v) == name);
    CHECK(catalog.position(v).x == network.coordinates[index].x);
    for (const ArcIndex a : network.graph.arcs_from(index)) {
      const auto arcs = catalog.arcs_of_edge(UserId::of(network.edge_names.name(network.arc_edge[a])));
      REQUIRE(arcs.size() == 1);
      CHECK(std::pair(arcs[0].tail, catalog.id_index(catalog.head(arcs[0].index)).value) ==
            std::pair(v, network.graph.head[a]));
    }
  }
  for (const char* unknown : {"55", "-6", "", "0x", "4294967296", "9223372036854775807"})
    CHECK_THROWS_AS(catalog.vertex(unknown), QueryError);
}

TEST_CASE("labels of every scheme answer from a file as they do from memory") {
  const ScratchFolder folder;
  for (const fuzz::Specimen& specimen : fuzz::specimens()) {
    INFO(specimen.name);
    fuzz::write_file(*specimen.arrays, folder / "a.h5");
    CHECK(fuzz::exercise(*io::open_labels(folder / "a.h5")) == fuzz::exercise(LabelSet(specimen.arrays)));
  }
}

}  // namespace
}  // namespace byway::test
