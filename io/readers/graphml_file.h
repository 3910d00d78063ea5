// The nodes and edges of a GraphML file, with their attributes as text.
#pragma once

#include <vector>

#include "io/text/line_reader.h"

namespace byway::io {

struct GraphMlFile {
  struct Element {
    std::string id;
    std::string source;
    std::string target;
    bool is_directed = false;
    std::uint64_t line = 0;
    std::vector<std::pair<std::size_t, std::string>> data;  ///< By the attribute's place in its `Domain`.
  };

  /// The graph, the nodes or the edges.
  struct Domain {
    std::vector<std::string> names;  ///< Of the attributes.
    std::vector<std::string> defaults;
    std::vector<Element> elements;

    std::optional<std::size_t> find(std::string_view name) const;
    std::string_view value(const Element& element, std::size_t attribute) const;
  };

  /// Throws `Error` for broken XML, and for several graphs, nested ones and hyperedges.
  static GraphMlFile read(LineReader& lines);

  Domain graphs;  ///< Exactly one.
  Domain nodes;
  Domain edges;
};

}  // namespace byway::io
