// GraphML, as OSMnx and NetworkX write it: its edges are an edge table, and its nodes a node table.
#include <set>

#include "io/readers/edge_assembly.h"
#include "io/readers/formats.h"
#include "io/readers/graphml_file.h"
#include "io/readers/line_table.h"
#include "io/text/words.h"

namespace byway::io {
namespace {

/// A column for each attribute, and then these.
enum OwnColumn : std::uint8_t { kSource, kTarget, kDirected, kId, kOwnColumns };

class ElementTable final : public Table {
 public:
  /// `own_names` has one for each `OwnColumn`.
  ElementTable(const std::string& file, const GraphMlFile::Domain& domain, const ColumnNames& own_names)
      : Table(file), domain_(domain) {
    ColumnNames names = domain.names;
    for (std::string& name : names) {
      if (is_among(name, own_names)) name.insert(0, "data:");
    }
    names.insert(names.end(), own_names.begin(), own_names.end());
    header_ = TableHeader(names, names.size());
    for (std::size_t column = domain.names.size(); column < names.size(); ++column) header_.use(column);
  }

  std::size_t own(OwnColumn column) const { return domain_.names.size() + column; }

  bool next() override {
    if (next_ == domain_.elements.size()) return false;
    const GraphMlFile::Element& element = domain_.elements[next_++];
    line_ = element.line;
    cells_.clear();
    for (std::size_t i = 0; i < domain_.names.size(); ++i) cells_.push_back(domain_.value(element, i));
    cells_.insert(cells_.end(), {element.source, element.target, element.is_directed ? "true" : "false", element.id});
    return true;
  }

 private:
  const GraphMlFile::Domain& domain_;
  std::size_t next_ = 0;
};

/// In a multigraph, NetworkX writes each edge's key as its id, so most are 0.
bool has_own_ids(const GraphMlFile::Domain& edges) {
  std::set<std::string_view> ids;
  return std::ranges::all_of(
      edges.elements, [&](const GraphMlFile::Element& edge) { return !edge.id.empty() && ids.insert(edge.id).second; });
}

struct Nodes {
  std::vector<std::string> ids;
  std::vector<Position> positions;  ///< Of those that have one.
  Frame frame = Frame::kUndeclared;
};

Nodes read_nodes(const GraphMlFile& file, const std::string& name) {
  ElementTable table(name, file.nodes, {"", "", "", "id"});
  const std::optional<PointColumns> point = find_point(table.header());
  Nodes nodes;
  table.for_each_row([&] {
    nodes.ids.emplace_back(table.id(table.own(kId)));
    if (!point || table.cell(point->x).empty() || table.cell(point->y).empty()) return;
    nodes.positions.push_back({table.number(point->x).to_double(), table.number(point->y).to_double()});
  });
  nodes.frame = guess_frame(nodes.positions);
  return nodes;
}

void place_nodes(const Nodes& nodes, LoadedNetwork& loaded) {
  if (nodes.positions.empty()) return;
  const Names& names = loaded.network.vertex_names;
  std::vector<Position> positions(names.count);
  std::vector<bool> is_placed(names.count);
  for (std::size_t node = 0; node < nodes.ids.size() && nodes.positions.size() == nodes.ids.size(); ++node) {
    if (const std::optional<std::uint32_t> index = names.find(nodes.ids[node])) {
      positions[*index] = nodes.positions[node];
      is_placed[*index] = true;
    }
  }
  if (std::ranges::count(is_placed, false) > 0) {
    loaded.notes.emplace_back("the network has no coordinates, as some nodes have none");
    return;
  }
  set_points(loaded.network, positions, nodes.frame);
  loaded.notes.emplace_back(nodes.frame == Frame::kDegrees ? "the nodes' coordinates are taken as degrees"
                                                           : "the nodes' coordinates are taken as x and y in a plane");
}

}  // namespace

LoadedNetwork read_graphml(LineReader& lines, const ReadOptions& options) {
  const GraphMlFile file = GraphMlFile::read(lines);
  if (file.edges.elements.empty()) throw BadFile("the graph has no edges");
  const Nodes nodes = read_nodes(file, lines.name());

  // An undirected graph from OSMnx still says which of its streets are one-way.
  const bool keeps_oneway = !file.graphs.elements.front().is_directed && file.edges.find("oneway");
  const bool has_ids = !file.edges.find("id") && !file.edges.find("osmid") && has_own_ids(file.edges);
  ElementTable table(lines.name(), file.edges,
                     {"source", "target", "directed",
                      has_ids        ? "id"
                      : keeps_oneway ? "key"
                                     : "element_id"});
  table.header().given = {table.own(kSource), table.own(kTarget)};
  ReadOptions edge_options = options;
  if (options.direction_column.empty()) edge_options.direction_column = keeps_oneway ? "oneway" : "directed";
  if (options.weight.empty() && file.edges.names.empty()) edge_options.unweighted = true;

  LoadedNetwork loaded =
      read_edges(table, edge_options, options.keep.empty() ? std::span(nodes.ids) : std::span<const std::string>());
  if (options.coordinates.empty()) place_nodes(nodes, loaded);
  return loaded;
}

}  // namespace byway::io
