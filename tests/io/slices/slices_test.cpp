// Runs under a launcher: networks in slices, and the exchanges that make them.
#include <numeric>

#include "engine/labels/catalog/catalog.h"
#include "engine/labels/catalog/write_catalog.h"
#include "engine/labels/memory_store.h"
#include "engine/parallel/delivery.h"
#include "io/text/line_reader.h"
#include "tests/io/slices/together.h"

namespace byway::test {
namespace {

using Catch::StartsWith;

TEST_CASE("items reach their owners, and questions get their answers, over many rounds") {
  const Team& team = world();
  for (const std::uint64_t count : {0, 1, 2, 5, 3001}) {
    const Owners owners(count, team);
    GrowingArray<std::uint64_t> items;
    // The last rank brings nothing, unless it is alone.
    const int bringers = std::max(team.size() - 1, 1);
    for (std::uint64_t i = team.rank(); i < count && team.rank() < bringers; i += bringers) items.push_back(i);

    std::vector<std::uint64_t> answers(items.size());
    const Share mine = team.share_of(count);
    ask_owners(
        team, items.size(), [&](std::size_t i) { return items[i]; }, owners,
        [&](std::uint64_t item) { return item - mine.begin < mine.size() ? 3 * item : 1; },
        [&](std::size_t i, std::uint64_t answer) { answers[i] = answer; }, 1000);
    CHECK(std::ranges::equal(answers, items, {}, {}, [](std::uint64_t item) { return 3 * item; }));

    items = send_to_owners(team, std::move(items), owners, 1000);
    std::ranges::sort(items);
    CHECK(std::ranges::equal(items, std::views::iota(mine.begin, mine.end)));
  }
}

TEST_CASE("a growing array keeps its items as it moves from the heap to a mapping, and shrinks") {
  GrowingArray<std::uint32_t> items;
  for (const std::uint32_t size : {10, 1'500'000, 40'000, 100'000, 0, 7}) {
    if (size < items.size()) items.shrink(size);
    while (items.size() < size) items.push_back(static_cast<std::uint32_t>(items.size()));
    CHECK(std::ranges::equal(items, std::views::iota(0U, size)));
  }
}

Names random_names(std::uint32_t count, Random& random) {
  std::vector<std::string> ids;
  const int kind = random.below(3);
  for (std::uint32_t i = 0; i < count; ++i) {
    ids.push_back(kind == 0 ? std::to_string(i - 2LL) : fmt::format("{}{}", i * i * 7, kind == 1 ? "" : "x"));
  }
  return Names::of_texts(ids);
}

void add_rules_and_details(Network& network, Random& random) {
  const auto any_vertex = [&] { return random.below(network.graph.vertex_count()); };
  for (Vertex left = any_vertex(); left > 0; --left) {
    TurnRule turn{std::vector<Vertex>(3 + random.below(3)), random.chance(0.5)};
    std::ranges::generate(turn.path, any_vertex);
    network.rules.turns.push_back(turn);
    (random.chance(0.5) ? network.rules.barriers : network.rules.zones).push_back(any_vertex());
    const Vertex high = any_vertex();
    network.rules.destination_roads.push_back({random.below(high + 1), high});
  }
  sort_rules(network.rules, network.graph.vertex_count(), Team());
  random.shuffle(network.rules.turns);
  network.is_map = true;
  RoadDetails& details = network.details;
  details.are_by_way = network.way_names.count > 0;
  const std::uint32_t roads = details.are_by_way ? network.way_names.count : network.edge_names.count;
  if (roads > 0) details.street_names = Names::of_texts({"", "High Street", "Quay"});
  for (std::uint32_t road = 0; road < roads; ++road) {
    details.kinds.push_back(static_cast<std::uint8_t>(random.below(8)));
    details.streets.push_back(random.below(3U));
  }
  for (std::uint32_t edge = 0; edge < network.edge_names.count; ++edge) {
    details.shape_sizes.push_back(random.below(3U));
    for (std::uint32_t i = 0; i < details.shape_sizes.back(); ++i)
      details.shape_points.push_back({random.below(99), 7});
  }
}

Network random_network(Vertex vertex_count, Random& random) {
  const std::uint32_t ways = random.below(2) * (1 + vertex_count / 3);
  std::vector<InputArc> arcs(random.below(3 * vertex_count));
  for (std::uint32_t edge = 0; edge < arcs.size(); ++edge) {
    arcs[edge] = {random.below(vertex_count), random.below(vertex_count), random.below(70'000U), edge,
                  random.below(std::max(ways, 1U))};
  }
  Names vertex_names = random_names(vertex_count, random);
  Names edge_names = random_names(static_cast<std::uint32_t>(arcs.size()), random);
  Network network = Network::from_arcs(vertex_names, arcs, edge_names, random_names(ways, random));
  network.units = {random.below(3), "length", 2, true};
  network.coordinates.resize(random.below(2) * vertex_count);
  for (Point& point : network.coordinates) point = {random.below(99), random.below(99)};
  if (vertex_count % 2 == 1) add_rules_and_details(network, random);
  return network;
}

/// Each row is written by one rank and is 0 on the others.
std::map<std::string, std::string> catalog_of(const NetworkSlice& slice, const Team& team) {
  MemoryStore store;
  write_names_and_units(slice, team, store);
  write_graph(slice, team, store);
  std::map<std::string, std::string> content(store.properties().begin(), store.properties().end());
  for (const auto& [name, array] : store.arrays()) {
    std::string& joined = content[name];
    for (const Bytes& bytes : team.all_gather_bytes(array.read(0, array.shape.rows))) {
      joined.resize(bytes.size());
      for (std::size_t i = 0; i < bytes.size(); ++i)
        joined[i] = static_cast<char>(joined[i] | static_cast<char>(bytes[i]));
    }
  }
  return content;
}

TEST_CASE("slices have the fingerprint and the catalog of the whole, and join to it") {
  const Team& team = world();
  Random random(1);
  for (const Vertex size : {1, 1, 2, 2, 3, 3, 5, 9, 17, 60, 61, 62, 700, 701}) {
    const Network whole = random_network(size, random);
    for (NetworkSlice slice :
         {NetworkSlice::of(whole, team), NetworkSlice::scatter(team.rank() == 0 ? whole : Network(), team)}) {
      CHECK(slice.fingerprint(team) == whole.fingerprint());
      CHECK(catalog_bytes(slice, team) == catalog_bytes(whole));
      CHECK(catalog_of(slice, team) == catalog_of(NetworkSlice::of(whole, Team()), Team()));
      const Share run = team.share_of(size);
      for (Vertex v = 0; v < run.size(); ++v) {
        CHECK(slice.held.vertex_names.name(v) == whole.vertex_names.name(slice.first + v));
      }
      const Network gathered = std::move(slice).gather(team);
      CHECK(everything_in(gathered) == everything_in(whole));
    }
  }
}

void store_catalog(const Network& network, MemoryStore& store) {
  store.set("vertices", network.graph.vertex_count());
  write_names_and_units(network, Team(), store);
  write_graph(network, Team(), store);
}

/// What the catalog says of the arcs that leave `tail`.
std::string arcs_in(const Catalog& catalog, Vertex tail) {
  std::string text;
  const StoredArcs out = catalog.arcs_from(tail);
  for (ArcIndex a = out.first; a < out.first + out.heads.size(); ++a) {
    const RoadKind kind = catalog.kind_of(a);
    std::vector<Point> shape;
    catalog.append_shape({tail, a}, shape);
    text += fmt::format("\n{} {} {} {}", catalog.edge_id(a), catalog.way_id(a), catalog.street_name(a),
                        kind.is_bridge + 2 * kind.is_tunnel + 4 * kind.is_ferry);
    for (const Point point : shape) text += fmt::format(" {}", point.x);
  }
  return text;
}

/// Likewise, from the network.
std::string arcs_in(const Network& network, Vertex tail) {
  std::string text;
  const RoadDetails& details = network.details;
  for (const ArcIndex a : network.graph.arcs_from(tail)) {
    const std::uint32_t edge = network.arc_edge[a];
    const std::uint32_t road = details.are_by_way ? network.arc_way[a] : edge;
    text += fmt::format("\n{} {} {} {}", network.edge_names.name(edge),
                        details.are_by_way ? network.way_names.name(road) : "",
                        details.street_names.name(details.streets[road]), details.kinds[road]);
    const std::uint64_t start = details.shape_starts()[edge];
    for (std::uint32_t i = 0, size = details.shape_sizes[edge]; i < size; ++i)
      text += fmt::format(" {}", details.shape_points[start + (tail <= network.graph.head[a] ? i : size - 1 - i)].x);
  }
  return text;
}

TEST_CASE("a map's catalog gives back its ways, details and rules, and a label holds those of its arcs") {
  Random random(2);
  for (const Vertex size : {9, 17, 31, 41, 61, 63}) {
    const Network whole = random_network(size, random);
    MemoryStore store;
    store_catalog(whole, store);
    CHECK_FALSE(store.has("graph/way"));
    const Catalog catalog(store);
    CHECK(catalog.network().fingerprint() == whole.fingerprint());
    CHECK(rules_of(catalog.network()) == rules_of(whole));
    for (Vertex v = 0; v < size; ++v) {
      CHECK(arcs_in(catalog, v) == arcs_in(whole, v));
      CHECK(arcs_in(catalog.network(), v) == arcs_in(whole, v));

      Pieces pieces;
      catalog.add_label(v, pieces);
      MemoryStore label;
      for (const auto& [name, value] : store.properties()) label.set_text(name, value);
      for (const auto& [name, array] : store.arrays()) label.declare(name, array.shape);
      for (const Piece& piece : pieces.merged())
        label.write_bytes(piece.array->name, piece.begin, piece.array->read(piece.begin, piece.end - piece.begin));
      CHECK(arcs_in(Catalog(label), v) == arcs_in(whole, v));
    }
    for (const std::uint32_t way : whole.arc_way) {
      const std::span<const StoredArc> arcs = catalog.arcs_of_way(UserId::of(whole.way_names.name(way)));
      CHECK(std::ssize(arcs) == std::ranges::count(whole.arc_way, way));
      for (const StoredArc& arc : arcs) CHECK(whole.arc_way[arc.index] == way);
    }
  }
}

/// A file of one of the formats that number their vertices, and the arcs that it means.
struct NumberedFile {
  std::vector<std::string> lines;
  std::size_t header_line;
  std::vector<std::size_t> record_lines;  ///< From 1.
  std::string tag;
  std::string arcs;

  NumberedFile(int format, Vertex vertices, std::uint32_t records, Random& random) : tag(format == 0 ? "a " : "") {
    const std::string comment = format == 2 ? "% 1" : "c 1";
    if (format == 2) lines.emplace_back("%%MatrixMarket matrix coordinate real symmetric");
    lines.resize(lines.size() + random.below(3), comment);
    const std::array<std::string, 3> starts{"p sp", "p tw", std::to_string(vertices)};
    lines.push_back(fmt::format("{} {} {}", starts.at(format), vertices, records));
    header_line = lines.size();
    std::vector<InputArc> meant;
    for (std::uint32_t edge = 0; edge < records; ++edge) {
      while (random.chance(0.15))
        lines.push_back(random.chance(0.5) ? "" : comment + std::string(random.below(90), '.'));
      const InputArc arc{random.below(vertices), random.below(vertices), format == 1 ? 10 : random.below(30U), edge};
      const std::string weight = format == 1 ? "" : io::format_scaled(static_cast<std::int64_t>(arc.weight), 1);
      lines.push_back(fmt::format("{}{} {} {}", tag, arc.tail + 1, arc.head + 1, weight));
      record_lines.push_back(lines.size());
      meant.push_back(arc);
      if (format > 0 && arc.tail != arc.head) meant.push_back({arc.head, arc.tail, arc.weight, edge});
    }
    std::ranges::sort(meant, {},
                      [](const InputArc& arc) { return std::tuple(arc.tail, arc.head, arc.weight, arc.edge); });
    for (const InputArc& arc : meant) {
      arcs += fmt::format(" {}>{}:{}#{}", arc.tail + 1, arc.head + 1,
                          io::format_scaled(static_cast<std::int64_t>(arc.weight), 1), arc.edge + 1);
    }
  }
};

TEST_CASE("DIMACS, PACE and Matrix Market are read alike however they are split") {
  Random random(2);
  for (int trial = 0; trial < 24; ++trial) {
    const NumberedFile file(trial % 3, 1 + random.below(trial + 1), 1 + random.below(1 + trial * trial / 6), random);
    CHECK_THAT(read_every_way({{"in", saved(file.lines, random)}}), StartsWith("arcs" + file.arcs + "\n"));
  }
  CHECK_THAT(read_every_way({{"in", "p sp 2 0"}}, {.format = "dimacs"}), StartsWith("arcs \nkind 0: 1 2\n"));
}

TEST_CASE("the first bad line is named, wherever the borders fall") {
  Random random(3);
  const NumberedFile good(0, 5, 16, random);
  for (std::size_t record = 0; record < good.record_lines.size(); ++record) {
    const std::size_t line = good.record_lines[record];
    std::vector<std::string> lines = good.lines;
    lines.back() = "x";
    lines[line - 1] = "a 1 6 1";
    CHECK(read_every_way({{"in", saved(lines, random)}}) ==
          fmt::format("in, line {}: expected a vertex from 1 to 5, found '6'", line));

    lines = good.lines;
    lines[good.header_line - 1] = fmt::format("p sp 5 {}", record);
    lines.emplace_back("x");
    CHECK(read_every_way({{"in", saved(lines, random)}}) ==
          fmt::format("in, line {}: the header on line {} promises {} records, but there are more", line,
                      good.header_line, record));
  }
}

TEST_CASE("faults of a whole file are the same on all ranks") {
  CHECK(read_every_way({{"in", "c\np sp 2 3\na 1 2 5\na 1 2 5\n"}}) ==
        "in, line 2: the header promises 3 records, but the file has 2");
  CHECK_THAT(read_every_way({{"in", "p sp 4 2\na 1 2 1e18\na 4 3 1e18\n"}}),
             StartsWith("in: the weights are too large"));
  CHECK_THAT(read_every_way({{"in", "p sp 2 3\na 1 2 0.001\na 2 1 9e17\na 1 2 8e17\n"}}),
             StartsWith("in: the weight 9e+17 is too large to keep 3"));
  CHECK(read_every_way({{"in", "p sp 2 x 1\n"}}) == "in, line 1: expected the number of arcs, found 'x'");
  CHECK(read_every_way({{"in", ""}}) == "in: the file is empty");

  std::string text = "p sp 2 20000\n";
  for (int record = 0; record < 20000; ++record) text += "a 1 2 3\n";
  const std::string packed = gzip(text);
  const Team& team = world();
  const ScratchFolder folder;
  std::string path = folder.write("cut", packed.substr(0, packed.size() - 9)).string();
  CHECK_THROWS_WITH(io::read_slice(team, path, {}), Catch::EndsWith("the file is truncated"));
  CHECK_THROWS_AS(io::read_slice(team, path, {.format = "gr", .weight = "time"}), UsageError);
  CHECK_THROWS_WITH(io::read_slice(team, folder / "absent", {}), Catch::Contains("No such file"));

  if (team.rank() == 0) folder.write("cut", text + std::string(io::kLongestLine + 1, 'c') + "\nx\n");
  team.broadcast(path);
  CHECK_THROWS_WITH(io::read_slice(team, path, {}), Catch::Contains("line 20002: a line is longer than the limit"));
  team.barrier();
}

TEST_CASE("the decimal places follow the median weight of all ranks") {
  const auto decimals_for = [](int small, int large) {
    std::string text = fmt::format("p sp 2 {}\n", small + large);
    for (int i = 0; i < small + large; ++i) text += i < small ? "a 1 2 0.000123456789012\n" : "a 2 1 1.23456789012\n";
    return read_every_way({{"in", text}});
  };
  CHECK_THAT(decimals_for(5, 5), Catch::Contains("rounded to 6 decimal places: 10"));
  CHECK_THAT(decimals_for(5, 4), Catch::Contains("rounded to 9 decimal places: 9"));
}

template <class T>
std::string vector_file(const std::vector<T>& values) {
  return {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(T)};
}

TEST_CASE("RoutingKit vectors are read in parts, or dealt out") {
  Random random(5);
  for (const Vertex size : {1, 3, 50}) {
    std::vector<std::uint32_t> first_out{0}, heads, weights;
    std::string arcs = "arcs";
    for (Vertex tail = 0; tail < size; ++tail) {
      for (Vertex head = tail * tail % 3; head < size; head += 1 + random.below(size)) {
        heads.push_back(head);
        weights.push_back(head % 7 == 1 ? 2147483647 : random.below(99));
        if (head % 7 != 1) arcs += fmt::format(" {}>{}:{}#{}", tail, head, weights.back(), heads.size());
      }
      first_out.push_back(static_cast<std::uint32_t>(heads.size()));
    }
    std::vector<float> degrees(size);
    std::iota(degrees.begin(), degrees.end(), 0.5F);
    Files files{{"first_out", vector_file(first_out)},
                {"head", vector_file(heads)},
                {"weight.gz", gzip(vector_file(weights))},
                {"longitude", vector_file(degrees)},
                {"latitude", vector_file(degrees)}};
    CHECK_THAT(read_every_way(files),
               StartsWith(arcs + "\n") && Catch::Contains(fmt::format(" {0}.5,{0}.5\n", size - 1)));
    if (size < 50) continue;

    degrees[30] = degrees[49] = 91;
    files["latitude"] = vector_file(degrees);
    CHECK(read_every_way(files) == "latitude: value 30 is 91, which is no latitude");
    heads[40] = heads.back() = size;
    files["head"] = vector_file(heads);
    CHECK(read_every_way(files) == "head: value 40 is 50, but there are 50 vertices");
    files["head"] += 'x';
    CHECK_THAT(read_every_way(files), Catch::EndsWith("not a whole number of 32-bit values"));
    first_out[25] = 0;
    files["first_out"] = vector_file(first_out);
    CHECK_THAT(read_every_way(files), Catch::EndsWith("never fall"));
  }
}

TEST_CASE("METIS is read alike however it is split, and the two mentions of an edge must agree") {
  Random random(6);
  constexpr int kRing = 14;
  std::vector<std::string> lines{fmt::format("{} {} 1", kRing + 1, kRing)};
  std::string arcs = "arcs 1>2:1#1 1>14:14#2";
  for (int v = 1; v <= kRing; ++v) {
    const int before = v == 1 ? kRing : v - 1;
    lines.push_back(fmt::format("{} {} {} {}", v % kRing + 1, v, before, before));
    if (v > 1 && v < kRing) arcs += fmt::format(" {0}>{1}:{1}#{2} {0}>{3}:{0}#{3}", v, before, v == 2 ? 1 : v, v + 1);
  }
  lines.insert(lines.end(), {"% 1", "", ""});
  const auto read = [&](std::size_t line, const std::string& text) {
    std::vector<std::string> changed = lines;
    changed[line - 1] = text;
    return read_every_way({{"in", saved(changed, random)}}, {.format = "metis"});
  };
  CHECK_THAT(read(16, "%"), StartsWith(arcs + " 14>1:14#2 14>13:13#14\n"));
  for (int v = 2; v < kRing; ++v) {
    CHECK_THAT(read(v + 1, fmt::format("{} {} {} 99", v + 1, v, v - 1)),
               StartsWith(fmt::format("in, line {}: vertex {} lists {}, but", v + 1, v, v - 1)));
  }
  CHECK_THAT(read(9, "9 8 8 1"), StartsWith("in, line 9: vertex 8 lists itself"));
  CHECK_THAT(read(9, "9 8 7 x"), StartsWith("in, line 9: expected a weight"));
  CHECK_THAT(read(9, "9 8"), StartsWith("in, line 18: vertex 7 lists 8, but"));
  CHECK_THAT(read(18, "1 1"), StartsWith("in, line 18: the METIS header promises 15 vertices, but there are more"));
  CHECK_THAT(read(1, "15 9 1"), StartsWith("in, line 10: the METIS header promises 9 edges, but there are more"));
}

}  // namespace
}  // namespace byway::test
