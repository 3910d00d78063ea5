// Runs under a launcher: edge tables and coordinates, whose ids the ranks number together.
#include <set>

#include "io/text/words.h"
#include "tests/io/slices/together.h"

namespace byway::test {
namespace {

using Catch::Contains;
using Catch::StartsWith;
using Lines = std::vector<std::string>;

/// A ring of two-way roads with ids of some kind, in random order.
struct Ring {
  Lines vertices;
  Lines rows;
  std::set<std::string> arcs;

  Ring(int size, int kind, Random& random) {
    const auto id = [&](std::int64_t i) {
      if (kind == 0) return std::to_string(i - 3);
      return kind == 1 || (kind == 2 && i != 1) ? std::to_string((i * i * i - 9) * 99'999'999'977)
                                                : fmt::format("n{}", i);
    };
    for (int v = 0; v < size; ++v) vertices.push_back(id(v));
    random.shuffle(vertices);
    for (int road = 0; road < size; ++road) {
      for (const int back : {0, 1}) {
        const std::string& from = vertices[(road + back) % size];
        const std::string& to = vertices[(road + 1 - back) % size];
        const char* remark = random.chance(0.2) ? "\"a,\n\"\"b\n1,2,3,4,5\"" : "5\" wide";
        rows.push_back(fmt::format("{},{},{},{}.5,{}", id(road), from, to, road + back, remark));
        arcs.insert(fmt::format("{}>{}:{}.5#{}", from, to, road + back, id(road)));
      }
    }
    random.shuffle(rows);
    rows.insert(rows.begin(), {"# 1", "id,source,target,length,remark"});
  }
};

std::set<std::string> arcs_in(const std::string& outcome) {
  std::set<std::string> arcs;
  for (io::Words words(std::string_view(outcome).substr(4, outcome.find('\n') - 4)); !words.empty();)
    arcs.emplace(words.next());
  return arcs;
}

TEST_CASE("ids of every kind are numbered alike, also when rows span lines") {
  Random random(7);
  for (int trial = 0; trial < 12; ++trial) {
    const Ring ring(3 + trial * trial / 3, trial % 4, random);
    Lines points{"node,lon,lat"};
    for (const std::string& vertex : ring.vertices)
      points.push_back(fmt::format("{},{}.25,1", vertex, random.below(90)));
    points.insert(points.end(), {points[1], "stranger,1,1"});
    const std::string outcome = read_every_way({{"in", saved(ring.rows, random)}, {"points", saved(points, random)}});
    CHECK(arcs_in(outcome) == ring.arcs);
    CHECK_THAT(outcome, Contains("as no arc has their id: 1\nrepeated points skipped: 1") && !Contains("one-way arcs"));
  }
}

/// A path over the vertices 1 to 21, with `changes` to its lines.
std::string read_path(const std::string& header, const std::string& more_cells,
                      const std::map<std::size_t, std::string>& changes, const io::ReadOptions& options = {}) {
  static Random random(8);
  Lines lines{header};
  for (int v = 1; v <= 20; ++v)
    lines.push_back(fmt::format("{},{},{}", v, v + 1, fmt::format(fmt::runtime(more_cells), v)));
  for (const auto& [line, text] : changes) lines.at(line - 1) = text;
  return read_every_way({{"in", saved(lines, random)}}, options);
}

TEST_CASE("bad rows are counted over all ranks, and the first few are named") {
  std::map<std::size_t, std::string> bad;
  for (const std::size_t line : {4, 8, 9, 13, 17, 21}) bad[line] = "1,2,x";
  CHECK_THAT(read_path("u,v,length", "1", bad), StartsWith("in, line 4: ") && Contains("\n  line 17: ") &&
                                                    !Contains("line 21") && Catch::EndsWith("bad rows: 6"));
  CHECK_THAT(read_path("u,v,length", "1", {{12, "1,2,\"3"}}), StartsWith("in, line 12: a quote is never closed"));
  CHECK_THAT(read_path("u,v,length", "1", {{20, "1,2,3,"}}), StartsWith("in, line 20: expected 3 cells"));
  CHECK_THAT(read_path("u,v,length", "1", {{19, "NULL,2,3"}}), StartsWith("in, line 19: "));
  CHECK_THAT(read_path("u,v,length", "1", {{3, "1,2,\"1,5\""}, {20, "1,2,1.5"}}), StartsWith("in, line 20: "));
  CHECK_THAT(read_path("u,v,length,id", "1,{}", {{7, ""}, {15, "3,2,1,2"}, {18, "9,9,1,4"}, {21, "3,2,1,2"}}),
             StartsWith("in, line 18: the id '4' already names the edge from '4' to '5'") &&
                 Contains("line 21: the id '2'") && Catch::EndsWith("bad rows: 2"));
  CHECK_THAT(read_every_way({{"in", "4 3\n1 2\n2 3\n3 4\n"}}), Contains("looks like counts"));
  CHECK_THAT(read_every_way({{"in", "4 3\n1 2\n2 3\n3 5\n"}}), StartsWith("arcs"));
}

TEST_CASE("what a row means may depend on the rows of other ranks") {
  CHECK_THAT(read_path("u,v,length,oneway", "1,no", {{5, "4,5,1,-1"}, {6, "5,6,1,yes"}}),
             Contains(" 4>3:1#3 5>4:1#4 5>6:1#5 6>7") && Contains("two-way: 18; rows marked as going backward: 1") &&
                 Contains("one-way arcs: 2\n"));
  CHECK_THAT(read_path("u,v,length,oneway", "1,yes", {{2, "1,2,1,no"}, {21, "2,1,7,no"}}),
             StartsWith("arcs 1>2:1#1 2>1:7#20 2>3") && Contains("one-way arcs: 18\n"));
  CHECK_THAT(read_path("u,v,length,id", "5,{}", {{21, "2,1,0.5,1"}}, {.undirected = true}),
             StartsWith("arcs 1>2:0.5#1 2>1:0.5#1 2>3:5#2"));
  CHECK_THAT(
      read_path("from_node_id,to_node_id,length,allowed_uses", "1,walk", {{3, "x,y,1,walk"}, {20, "8,10,1,auto"}}),
      StartsWith("arcs 8>10:1#19\nkind 1: 8 10\n"));
  CHECK_THAT(read_path("u,v,length", "1",
                       {{2, "A,ab,1"}, {9, "# 1"}, {10, "u,v,length"}, {11, "aB,a b,1"}, {21, "a  b,Ab,1"}}),
             Contains("such as 'A': 6") && Contains("letter case, and are kept apart: 2") &&
                 Contains("such as 'a  b': 1") && Contains("among the rows in in: 1") &&
                 Contains("header skipped in in: 1"));
}

TEST_CASE("points reach their vertices, and the first that does not fit is named") {
  Random random(9);
  const std::string graph = "p sp 12 1\na 1 2 3\n";
  Lines co{"p aux sp co 12"};
  Lines xyz;
  std::string points = "plane";
  for (int v = 1; v <= 12; ++v) {
    co.insert(co.begin() + 1 + random.below(v), fmt::format("v {} {} -{}", v, v, v));
    xyz.push_back(fmt::format("{} -{}", v, v));
    points += fmt::format(" {},-{}", v, v);
  }
  const auto read = [&](const Lines& lines) {
    return read_every_way({{"in", graph}, {"points", saved(lines, random)}});
  };
  CHECK_THAT(read(co), Contains(points + "\n"));
  co.insert(co.end(), {"v 3 3 -3", "v 12 0 0", "v 1 0 0", "x"});
  CHECK(read(co) == "points, line 15: vertex '12' already has another point");
  CHECK(read({co[0], "v 1 1 1", "v 12 1 1"}) == "points: 10 of 12 vertices have no point; the first is '2'");

  CHECK_THAT(read(xyz), Contains(points + "\n"));
  xyz.insert(xyz.end(), {"", "1 1", "2 2"});
  CHECK(read(xyz) == "points, line 14: there are more points than the 12 vertices");
}

}  // namespace
}  // namespace byway::test
