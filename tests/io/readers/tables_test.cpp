// Edge tables, node tables, and the table reader below them.
#include "io/tables/table_reader.h"
#include "tests/io/readers/reading.h"

namespace byway::test {
namespace {

using Catch::Contains;

TEST_CASE("an edge table gives the same network however it was saved") {
  const std::string clean = "u,v,length\n1,2,1.5\n2,13607709574,1200\n";
  REQUIRE(outcome(clean) == "1>2:1.5#1 2>13607709574:1200#2");
  for (const char* saved : {
           "U;V;Length (m)\r\n1;2;1,5\r\n2;13607709574;1200\r\n;;\r\n",
           "\"u\",\"v\",\"length\"\n\"1\",\"2\",\"1,5\"\n\"2\",\"13607709574\",\"1200\"",
           "Roads from A to B\n\nu, v, length\n1, 2, 1.50\n\n  \n2, 13607709574, 1.2E+3\n",
           "Osaka road network\nu v length\n1 2 1.5\n2 13607709574 1200\n",
           "sep=;\nlength;name;v;u;\n1.5;\"a;\"\"b\"\"\nc\";2;1;\n1200;Caf\xe9;13607709574;2;\n",
           ",u,v,key,length\n0,1.0,2.0,0,1.5\n1,2.0,13607709574.0,0,1200.0\n",
           "u\tv\tnote\tlength\n1\t2\t\t1.5\nu\tv\tnote\tlength\n2\t13607709574\ta b\t\u00a01200\n",
           "# a comment: u, v, Distance(u,v)\n1 2 1.5\n2\t13607709574   1200 # far\n",
           "# v,u,length\n2,1,1.5\n13607709574,2,1200\n",
           "# from to cost\nv u length\n2 1 1.5\n13607709574 2 1200\n",
           "1 2 1,5\n2 13607709574 1200\n",
           "1, 2, 1.5\n2, 13607709574, 1200\n",
           "1.0e+00|2.0e+00|1.5\n2.0e+00|1.3607709574000e+10|1200\n",
       }) {
    CAPTURE(saved);
    CHECK(load(saved).network.fingerprint() == load(clean).network.fingerprint());
  }
}

TEST_CASE("whatever a table skips or repairs is counted") {
  const auto loaded = load("Export\nu;v;length\n1.0;2;1,5\n# 2;3;1\nu;v;length\n2;x;2\nX;1;3\nX;e\u0301;3\n");
  for (const char* note :
       {"above the header in", "comment lines skipped", "repeats of the header", "ids such as 12.0", "decimal comma",
        "such as 'X': 3", "letter case, and are kept apart: 1", "accent character", "pass --undirected"}) {
    CHECK_THAT(notes_of(loaded), Contains(note));
  }
}

TEST_CASE("an unclear table is refused with the line and the cause") {
  check_refusals({
      {"u,v,length\n1,2,-3\n", "in, line 2: the weight '-3' is negative"},
      {"u,v,length\n1,2,3\n#N/A,2,3\n", "line 3: the row starts with a spreadsheet error"},
      {"u,v,length\n1,2,NaN\n", "line 2: expected a number in 'length', found 'NaN'"},
      {"u,v,length\n1,2,3\n2,3,1,5\n", "line 3: expected 3 cells as in the header, found 4; a comma"},
      {"u,v,length,name\n1,2,3,\n2,3,1,5,\n", "line 3: expected 4 cells"},
      {"u,v,length,name\n1,2,3,a\n2,3,1", "line 3: expected 4 cells"},
      {"4 3\n1 2\n2 3\n3 4\n", "in: the first row looks like counts of vertices and edges"},
      {"3 2\n1 2 5\n2 3 7\n", "line 2: expected 2 cells as in the first row, found 3"},
      {"u,v,length\n1,2,\"1,250\"\n2,3,7\n", "line 2: '1,250' is ambiguous"},
      {"u;v;length\n1;2;1.250\n2;3;7\n", "line 2: '1.250' is ambiguous"},
      {"u;v;length\n1;2;1.250\n2;3;7,5\n", "line 3: '7,5' here and '1.250' on line 2 mix"},
      {"u;v;length\n1;2;1.250,5\n", "thousands separators"},
      {"u;v;length\n4.000;2;1\n", "line 2: expected an id, found '4.000'"},
      {"u;v;length\n241.792.851;241.792.852;1\n", "save ids without thousands separators"},
      {"u,v,length\n1,1.36077E+10,1\n", "lost digits"},
      {"u,v,length\nNULL,2,1\n", "found 'NULL'"},
      {"u,v,length\n1,2,1\nTotal,2,1\n", "line 3: expected an id, found 'Total'"},
      {"u,v,length\n,2,1\n", "expected an id in 'u', found nothing"},
      {"u,v,length\nZ\xfcrich,Bern,1\n", "save the file as UTF-8"},
      {"u,v,length,name\n1,2,1,\"Main\n2,3,1,Ring\n", "line 2: a quote is never closed"},
      {"u,v,length,name\n1,2,1,\"Main\n2,3,1,\"Ring\"\n", "line 2: text follows a closing quote"},
      {"a,b\n1,2\n", "the columns are 'a', 'b'; give their names"},
      {"7 1 2 5\n8 2 3 5\n", "--source-column"},
      {"u,v,metres\n1,2,3\n", "name it with --weight"},
      {"u,v,length,Length \n1,2,3,4\n", "more than one column is named 'length'"},
      {"u,v,length\n", "in: the table has no rows"},
      {"\n \n", "in: the file is empty"},
  });
}

TEST_CASE("text ids stay as they are written, even those that are also column names") {
  CHECK(outcome("from,to\n007,7\n1e5,\"a \"\"b\"\"\"\n") == "007>7:1#1 1e5>a \"b\":1#2");
  CHECK(outcome("a b 1\nu v 2\nv a 3\n") == "a>b:1#1 u>v:2#2 v>a:3#3");
  CHECK(outcome("a b\nu v\n") == "a>b:1#1 u>v:1#2");
  CHECK(outcome("1 2\n2 3\n3 1\n") == "1>2:1#1 2>3:1#2 3>1:1#3");
  CHECK(outcome("u v 2\nv a 3\n") == "u>v:2#1 v>a:3#2");
  CHECK(outcome("from,to\n-5,1e+05\n") == "-5>100000:1#1");
}

TEST_CASE("flags name or number the columns") {
  const io::ReadOptions named{
      .weight = "T", .source_column = "a", .target_column = "b", .id_column = "k", .reverse_weight_column = "r"};
  CHECK(outcome("k,b,a,t,r,cost\nx,1,2,3,4,5\n", named) == "1>2:4#x 2>1:3#x");
  CHECK(outcome("7 1 2 5\n", {.weight = "4", .source_column = "2", .target_column = "3", .id_column = "1"}) ==
        "1>2:5#7");
  CHECK_THAT(outcome("u,v,length\n1,2,3\n", {.weight = "time"}), Contains("no column 'time' for --weight"));
}

TEST_CASE("in a pgRouting table a negative cost means no arc, whichever column is the weight") {
  const std::string table = "id,source,target,cost,reverse_cost,length\n9,1,2,1,-1,10\n5,2,3,-1,2,20\n7,3,4,3,4,30\n";
  CHECK(outcome(table) == "1>2:1#9 3>2:2#5 3>4:3#7 4>3:4#7");
  CHECK(outcome(table, {.weight = "length"}) == "1>2:10#9 3>2:20#5 3>4:30#7 4>3:30#7");
  CHECK(outcome(table, {.unweighted = true}) == "1>2:1#9 3>2:1#5 3>4:1#7 4>3:1#7");
  CHECK(outcome(table, {.undirected = true}) == "1>2:1#9 2>1:1#9 2>3:2#5 3>2:2#5 3>4:3#7 4>3:3#7");
  CHECK_THAT(notes_of(load(table)), Contains("negative cost: 2"));
  CHECK(outcome("id,source,target,cost\n1,1,2,-1\n2,2,3,4\n") == "2>3:4#2");
}

TEST_CASE("without weights, a column for the way back still gives the directions") {
  CHECK(outcome("u,v,length,reverse_length\n1,2,-1,3\n2,3,4,5\n", {.unweighted = true}) == "2>1:1#1 2>3:1#2 3>2:1#2");
}

TEST_CASE("a oneway column gives the directions if the rows are roads, and not if they are directions") {
  const std::string roads = "u,v,length,oneway\n1,2,1.5,no\n2,3,2,yes\n3,4,3,-1\n4,5,4,\n5,5,5,no\n";
  CHECK(outcome(roads) == "1>2:1.5#1 2>1:1.5#1 2>3:2#2 4>3:3#3 4>5:4#4 5>4:4#4 5>5:5#5");
  CHECK_THAT(notes_of(load(roads)), Contains("two-way: 2") && Contains("backward: 1"));
  CHECK_THAT(outcome(roads, {.undirected = true}), Contains("3>2:2#2"));
  CHECK(outcome("link_id,from_node_id,to_node_id,directed,length\n9,1,2,0,7\n8,2,3,1,6\n") ==
        "1>2:7#9 2>1:7#9 2>3:6#8");

  const std::string directions = "u,v,oneway,length\n1,2,False,1\n2,1,f,2\n2,3,True,3\n3,4,False,4\n";
  CHECK(outcome(directions) == "1>2:1#1 2>1:2#2 2>3:3#3 3>4:4#4");
  CHECK_THAT(notes_of(load(directions)), Contains("a row that goes back: 1"));
  check_refusals({{"u,v,length,oneway\n1,2,1,yes\n2,3,1,T\n", "line 3 has 'T' in 'oneway'"}});
}

TEST_CASE("a record id may repeat only for the way back") {
  const std::string table = "id,u,v,length\na,1,2,5\na,2,1,4.5\n";
  CHECK(outcome(table) == "1>2:5#a 2>1:4.5#a");
  CHECK(outcome(table, {.undirected = true}) == "1>2:4.5#a 2>1:4.5#a");
  check_refusals({{"id,u,v\n1,1,2\n1,2,3\n", "line 3: the id '1' already names the edge from '1' to '2'"},
                  {"id,u,v\n1,1,2\n1,1,2\n", "line 3: the id '1' already"},
                  {"id,u,v\n1,1,1\n1,1,1\n", "line 3: the id '1' already"},
                  {table + "a,2,1,3\n", "line 4: the id 'a' already"}});
}

TEST_CASE("weights keep up to nine decimal places, and longer ones are rounded with a count") {
  CHECK(outcome("1 2 0.123456789\n2 3 4\n") == "1>2:0.123456789#1 2>3:4#2");
  CHECK(outcome("1 2 8.308539363829281\n") == "1>2:8.308539#1");
  CHECK(outcome("1 2 0.000123456789012\n") == "1>2:0.000123457#1");
  const auto coarse = load("1 2 0.04\n2 3 1.25\n3 1 2\n", {.decimals = 1});
  CHECK(arcs_of(coarse.network) == "1>2:0#1 2>3:1.3#2 3>1:2#3");
  CHECK_THAT(notes_of(coarse), Contains("to 1 decimal places: 2") && Contains("became 0 by rounding: 1"));
  check_refusals(
      {{"1 2 1e17\n2 3 0.001\n", "lower --decimals"}, {"1 2 1e30\n", "line 1: the weight '1e30' is too large"}});
}

TEST_CASE("coordinates come from .co, .xyz and node tables") {
  const auto points = [](std::string_view name, std::string_view text) {
    const ScratchFolder folder;
    return points_of(load("1 2\n", {.coordinates = folder.write(name, text)}).network);
  };
  CHECK(points("a.co", "c x\np aux sp co 2\nv 2 -73530767 41085396\nv 1 0 5\n") ==
        "degrees 0,0.000005 -73.530767,41.085396");
  CHECK(points("a.co", "p aux sp co 2\nv 1 0 0\nv 2 30 40\n") == "plane 0,0 30,40");
  CHECK(points("a.xyz", "604893 5063036 0\n604946.25 5063032 0\n") == "plane 604893,5063036 604946.25,5063032");
  CHECK(points("a.csv", "osmid,y,x,n\n2,34.5,135.25,3\n9,0,0,0\n1,34.12345678,135,3\n") ==
        "degrees 135,34.1234568 135.25,34.5");
  CHECK(points("a.csv", "ID;Lat;Lon\n1;1;2\n2;3;4\n") == "degrees 2,1 4,3");
  CHECK(points("a.txt", "2 500 600\n1 700 800\n") == "plane 700,800 500,600");
  CHECK_THROWS_WITH(points("a.csv", "id,x,y\n2,0,0\n"),
                    Contains("a.csv: 1 of 2 vertices have no point; the first is '1'"));
  CHECK_THROWS_WITH(points("a.csv", "id,x,y\n2,0,0\n2,0,1\n"),
                    Contains("line 3: vertex '2' already has another point"));
  CHECK_THROWS_WITH(points("a.csv", "id,lat,lon\n1,135,34\n"), Contains("line 2: (34, 135) is no longitude"));
  CHECK_THROWS_WITH(points("a.co", "p aux sp co 3\n"), Contains("promises 3 points, but the graph has 2"));
  CHECK_THROWS_WITH(points("a.xyz", "1 1\n2 2\n3 3\n"), Contains("line 3: there are more points"));
  CHECK_THROWS_WITH(points("a.xyz", "1e400 1\n"), Contains("beyond the limit"));
}

TEST_CASE("a table of one column may have a title, a header or neither") {
  for (const char* text : {"12\n7\n", "ID\n12\n7\n", "Depots of the north\n\nid\n12\n\n7", "id,name\n12,a\n7,b\n"}) {
    const ScratchFolder folder;
    io::LineReader lines(folder.write("in", text));
    io::TableReader table(lines, {{"id"}});
    const std::size_t column = table.column({"id"}, 0);
    std::vector<std::string> ids;
    while (table.next()) ids.emplace_back(table.id(column));
    CHECK(ids == std::vector<std::string>{"12", "7"});
  }
}

}  // namespace
}  // namespace byway::test
