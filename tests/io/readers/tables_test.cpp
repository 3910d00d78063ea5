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
  check_refusals({{"id,u,v,length,oneway\n10,2,3,5,no\n10,3,2,5,no\n12,2,1,2,no\n13,1,4,4,no\n", "2 have only one"}});
}

TEST_CASE("the whole of a direction column decides what its letters mean") {
  const auto roads = [](const std::string& name, std::initializer_list<const char*> cells,
                        const io::ReadOptions& options = {}) {
    std::string table = "source,target,length," + name + "\n";
    for (int row = 1; const char* cell : cells) {
      table += fmt::format("{},{},5,{}\n", row, row + 1, cell);
      ++row;
    }
    return outcome(table, options);
  };
  const std::string forward_backward_both = "1>2:5#1 3>2:5#2 3>4:5#3 4>3:5#3";
  for (const char* name : {"oneway", "direction", "DIR_TRAVEL"}) {
    CHECK(roads(name, {"F", "T", "B"}) == forward_backward_both);
    CHECK(roads(name, {"FT", "TF", "", "N"}) == forward_backward_both);
    CHECK(roads(name, {"1", "-1", "0"}) == forward_backward_both);
  }
  CHECK(roads("oneway", {"YES", "REVERSED", "UNKNOWN"}) == forward_backward_both);
  CHECK(roads("way", {"H", "T", "B"}, {.direction_column = "way", .direction_values = "H,T,B"}) ==
        forward_backward_both);

  const std::string forward_both = "1>2:5#1 2>3:5#2 3>2:5#2";
  CHECK(roads("oneway", {"t", "f"}) == forward_both);
  CHECK(roads("oneway", {"Y", "N"}) == forward_both);
  CHECK_THAT(roads("oneway", {"T", "F"}), Contains("line 2 has 'T' in 'oneway'") && Contains("--direction-values"));
  CHECK(roads("oneway", {"T", "F"}, {.direction_values = "T,,F"}) == forward_both);
  CHECK_THAT(roads("direction", {"1", "0"}), Contains("--direction-column none"));
  CHECK(roads("direction", {"1", "0"}, {.direction_column = "direction"}) == forward_both);
  CHECK(roads("direction", {"1", "0"}, {.direction_column = "none"}) == "1>2:5#1 2>3:5#2");
  CHECK(roads("direction", {"N", "SW"}) == "1>2:5#1 2>3:5#2");
  CHECK(outcome("u,v,length,oneway,junction\n1,2,5,,roundabout\n2,3,5,,\n") == forward_both);
}

TEST_CASE("AequilibraE has a direction, a weight for each, and a letter for each mode") {
  const std::string links =
      "link_id,a_node,b_node,direction,distance,modes,travel_time_ab,travel_time_ba\n"
      "1,1,2,1,100,cw,7,\n2,2,3,0,100,c,8,9\n3,4,1,-1,50,tc,,4\n4,1,3,0,10,w,1,1\n";
  CHECK(outcome(links) == "1>2:100#1 1>4:50#3 2>3:100#2 3>2:100#2");
  for (const char* weight : {"travel_time", "travel_time_ab"})
    CHECK(outcome(links, {.weight = weight}) == "1>2:7#1 1>4:4#3 2>3:8#2 3>2:9#2");
  CHECK(outcome(links, {.keep = {"modes=w"}}) == "1>2:100#1 1>3:10#4 3>1:10#4");
}

TEST_CASE("GMNS links are those of a car, unless another mode is asked for") {
  const std::string head = "link_id,from_node_id,to_node_id,directed,length,allowed_uses\n";
  const std::string links = head + "1,1,2,1,100,\"WALK, BIKE\"\n2,1,3,1,200,ALL\n3,3,2,1,200,auto;bus\n";
  CHECK(outcome(links) == "1>3:200#2 3>2:200#3");
  CHECK_THAT(notes_of(load(links)), Contains("closed to cars by 'allowed_uses': 1"));
  CHECK(outcome(links, {.keep = {"allowed_uses=bike"}}) == "1>2:100#1 1>3:200#2");
  CHECK(outcome(links, {.keep = {"allowed_uses=*"}}) == "1>2:100#1 1>3:200#2 3>2:200#3");
  CHECK(outcome(head + "1,1,2,1,100,walk\n") == "1>2:100#1");
}

TEST_CASE("--keep leaves the other rows their numbers, and does not read them") {
  const std::string table =
      "u,v,length,highway,lanes\n1,2,x,path,1\n2,3,4,\"['trunk', 'primary']\",2.0\n3,4,5,service,1\n";
  CHECK(outcome(table, {.keep = {"highway=primary,service"}}) == "2>3:4#2 3>4:5#3");
  CHECK(outcome(table, {.keep = {"highway=primary,service", "lanes=2"}}) == "2>3:4#2");
  CHECK_THAT(outcome(table, {.keep = {"highway=motorway"}}), Contains("none of the 3 rows"));
  CHECK_THAT(outcome(table, {.keep = {"highway"}}), Contains("COLUMN=VALUE"));
}

TEST_CASE("the cost 1000000 marks a one-way street, whichever column is the weight") {
  const std::string table =
      "id,source,target,km,kmh,cost,reverse_cost\n1,1,2,1,50,0.02,1000000\n2,2,3,2,50,0.04,0.04\n";
  CHECK(outcome(table) == "1>2:0.02#1 2>3:0.04#2 3>2:0.04#2");
  CHECK(outcome(table, {.weight = "km"}) == "1>2:1#1 2>3:2#2 3>2:2#2");
  CHECK_THAT(notes_of(load(table)), Contains("marks a one-way street: 1"));
  CHECK(outcome("source,target,cost,reverse_co\n1,2,0.25,250000\n2,3,990000,1000000\n") ==
        "1>2:0.25#1 2>3:990000#2 3>2:1000000#2");
}

TEST_CASE("an undirected export of OSMnx keeps its one-way streets, by 'from' and 'to' or by its lines") {
  const std::string right = "1>3:150#3 2>1:100#1 2>3:100#2 3>1:150#3 3>2:100#2";
  CHECK(outcome("u,v,key,oneway,length,from,to\n1,2,0,True,100,2,1\n2,3,0,False,100,2,3\n1,3,0,False,150,3.0,1.0\n") ==
        right);
  CHECK(outcome("u;v;key;oneway;length;geometry\n1;2;0;True;100;LINESTRING (8.1 50, 8 50)\n"
                "2;3;0;False;100;LINESTRING (8.1 50, 8.1 50.1)\n1;3;0;False;150;LINESTRING (8.1 50.1, 8 50)\n") ==
        right);
  const std::string lost = "u,v,key,oneway,length\n1,2,0,True,100\n2,3,0,False,100\n";
  CHECK_THAT(outcome(lost), Contains("has lost the direction") && Contains("--source-column"));
  CHECK(outcome(lost, {.source_column = "u"}) == "1>2:100#1 2>3:100#2 3>2:100#2");
  CHECK(outcome("u,v,length,from,to\n1,2,3,2020-01-01,2021-01-01\n") == "1>2:3#1");
}

TEST_CASE("pyrosm's repeated ids are ways") {
  const std::string table = "highway,oneway,id,u,v,length\nroad,,501,1,2,10\nroad,,501,2,3,10\nroad,yes,502,3,4,10\n";
  const std::string arcs = "1>2:10#1 2>1:10#1 2>3:10#2 3>2:10#2 3>4:10#3";
  const Network network = load(table).network;
  CHECK(arcs_of(network) == arcs);
  CHECK(network.way_names.name(0) == "501");
  CHECK(network.arc_way == std::vector<std::uint32_t>{0, 0, 0, 0, 1});
  CHECK(outcome(table, {.id_column = "none"}) == arcs);
}

TEST_CASE("a TNTP network starts below its metadata") {
  const std::string head =
      "<NUMBER OF LINKS>\t3\t\n<FIRST THRU NODE> 2\n<ORIGINAL HEADER>~ \tInit node \tTerm node \tCapacity \tLength "
      "\t;\n"
      "<END OF METADATA>\t\t\n\n";
  for (const char* body : {"~\tinit_node\tterm_node\tcapacity\tlength\t;\n\t1\t2\t900\t4\t;\n\t2\t3\t900\t5\t;\n",
                           "~ Init node Term node Capacity Length ;\n1 2 900 4;\n~ a comment\n 2 3 900 5 ;\n",
                           "~ from to length capacity\n1 2 4 900\n2 3 5 900\n"}) {
    const auto loaded = load(head + body);
    CHECK(arcs_of(loaded.network) == "1>2:4#1 2>3:5#2");
    CHECK_THAT(notes_of(loaded),
               Contains("promise 3 links") && Contains("zones below node 2") && Contains("'capacity'"));
  }
}

TEST_CASE("lines without columns for their ends meet where they end") {
  const auto loaded = load(
      "WKT,name\n\"LINESTRING (8 50,8.001 50)\",a\n\"MULTILINESTRING Z ((8.001 50 1,8.0015 50 1),"
      "(8.0015 50 1,8.002 50 1))\",b\n\"LINESTRING (8.0015 50,8.0015 50.001)\",c\n");
  CHECK(arcs_of(loaded.network) == "1>2:71.47#1 2>1:71.47#1 2>3:71.47#2 3>2:71.47#2 4>5:111.2#3 5>4:111.2#3");
  CHECK(points_of(loaded.network) == "degrees 8,50 8.001,50 8.002,50 8.0015,50 8.0015,50.001");
  CHECK_THAT(notes_of(loaded), Contains("ends that lie within another line: 1") && Contains("not used in"));
  CHECK(outcome("geometry;oneway\nLINESTRING (0 0, 300 400);TF\n") == "2>1:500#1");
  check_refusals({{"wkt;name\nPOINT (1 2);a\n", "line 2: expected a line, found a point"},
                  {"wkt;name\nMULTILINESTRING ((0 0,1 1),(2 2,3 3));a\n", "parts that do not follow each other"},
                  {"wkt;name\nLINESTRING (0 0,1;a\n", "expected well-known text"}});
}

TEST_CASE("GraphML is read as OSMnx writes it") {
  const auto graph = [](const char* kind, const char* edges) {
    return fmt::format(R"(<?xml version='1.0' encoding='utf-8'?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="x" for="node" attr.name="x"/><key id="y" for="node" attr.name="y"><default>50.5</default></key>
<key id="l" for="edge" attr.name="length" attr.type="long"/><key id="m" for="edge" attr.name="length"/>
<key id="o" for="edge" attr.name="oneway"><default>False</default></key>
<key id="f" for="edge" attr.name="from"/><key id="t" for="edge" attr.name="to"/>
<graph edgedefault="{}"><node id="1"><data key="x">8.5</data></node><node id="2"><data key="x">9</data></node>
<node id="3"><data key="x">7</data><data key="y">51</data></node>
{}</graph></graphml>)",
                       kind, edges);
  };
  const char* edges = R"(<edge source="1" target="2" id="0"><data key="l">7</data></edge>
<edge source="1" target="2" id="0"><data key="m">1.5</data><data key="o">True</data>
<data key="f">2</data><data key="t">1</data></edge>)";
  const Network undirected = load(graph("undirected", edges)).network;
  CHECK(arcs_of(undirected) == "1>2:7#1 2>1:1.5#2 2>1:7#1");
  CHECK(points_of(undirected) == "degrees 8.5,50.5 9,50.5 7,51");
  CHECK(outcome(graph("directed", R"(<edge source="2" target="3" id="e"><data key="l">4</data></edge>
<edge source="1" target="2" id="f" directed="false"><data key="l">5</data></edge>)")) == "1>2:5#f 2>1:5#f 2>3:4#e");
  CHECK(outcome(R"(<graphml><graph edgedefault="undirected"><edge source="a" target="b"/></graph></graphml>)") ==
        "a>b:1#1 b>a:1#1");
  check_refusals({{graph("directed", R"(<edge source="1" target="2"/>)"), "line 9: expected a number in 'length'"},
                  {graph("directed", R"(<node id="4"><graph/></node>)"), "a second graph"},
                  {graph("directed", "<hyperedge/>"), "hyperedge"},
                  {graph("directed", edges).substr(0, 400), "the XML is broken"},
                  {R"(<!DOCTYPE graphml [<!ENTITY a "b">]><graphml/>)", "entities"}});
}

TEST_CASE("bad rows are counted, and the first few named") {
  std::string table = "u,v,length\n1,2,3\n1,2\n";
  for (int row = 0; row < 7; ++row) table += "1,2,x\n";
  CHECK_THAT(outcome(table), Contains("line 3: expected 3 cells") && Contains("line 7: expected a number") &&
                                 !Contains("line 8") && Contains("bad rows: 8"));
}

TEST_CASE("a second spelling of an id, by an invisible character, gets a warning") {
  CHECK_THAT(notes_of(load("from,to,cost\nOld\u00a0Town,Port,1\nPort,Old Town,2\n")),
             Contains("warning: ids that differ") && Contains("'Old\\xc2\\xa0Town': 1"));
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
  CHECK(points("a.csv", "id,node_id,geometry\n1,2,POINT (7.5 43)\n2,1,POINT (8 44)\n") == "degrees 8,44 7.5,43");
  CHECK(points("a.csv", "id;lat;lon\n1;1.250;2.500\n2;3.000;4.000\n") == "degrees 2.5,1.25 4,3");
  CHECK(points("a.co", "# latitude, longitude\n2\n32.01 118.7\n32.02 118.8\n") == "degrees 118.7,32.01 118.8,32.02");
  CHECK_THROWS_WITH(points("a.co", "3\n1 2\n3 4\n"), Contains("promises 3 points, but there are 2"));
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
    const std::size_t column = table.header().require({"id"}, 0);
    std::vector<std::string> ids;
    while (table.next()) ids.emplace_back(table.id(column));
    CHECK(ids == std::vector<std::string>{"12", "7"});
  }
}

}  // namespace
}  // namespace byway::test
