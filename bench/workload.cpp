#include "bench/workload.h"

#include "engine/core/error.h"
#include "engine/core/random.h"
#include "engine/graph/dijkstra.h"
#include "io/query/terms.h"
#include "io/text/decimal.h"
#include "io/text/line_reader.h"

namespace byway::bench {

Workload read_workload(const std::filesystem::path& queries, const LabelSet& labels) {
  const Catalog& catalog = labels.catalog();
  Workload workload{queries.stem().string()};
  std::vector<std::string_view> terms;
  for (io::LineReader lines(queries); const auto line = lines.next();) {
    io::split_terms(*line, terms);
    if (terms.empty()) continue;
    Query query{catalog.vertex(terms.at(0)), catalog.vertex(terms.at(1))};
    ClosedSet closed;
    for (const std::string_view term : std::span(terms).subspan(2))
      closed.add(catalog, io::parse_closure(term, catalog));
    labels.resolve(closed, {}, query.closures);
    workload.queries.push_back(renumbered(query, [&](Vertex v) { return catalog.id_index(v).value; }));
  }
  for (io::LineReader lines(std::filesystem::path(queries).replace_extension(".expected"));
       const auto line = lines.next();) {
    io::split_terms(*line, terms);
    const std::optional<io::Decimal> truth = io::parse_decimal(terms.at(2));
    workload.truths.push_back(truth ? truth->scaled(catalog.units().weight_decimals).value() : kUnreachable);
  }
  if (workload.truths.size() != workload.queries.size())
    throw Error("{} and its answers differ in length", queries.string());
  return workload;
}

Workload make_workload(const Graph& graph, unsigned queries, unsigned closures) {
  Workload workload{fmt::format("hit-{}", closures)};
  Random random(1);
  while (workload.queries.size() < queries) {
    Query query{random.below(graph.vertex_count()), random.below(graph.vertex_count())};
    ShortestPaths paths = dijkstra(graph, query.source, query.closures);
    for (unsigned closed = 0; closed < closures; ++closed) {
      std::vector<Vertex> inner;
      for (Vertex v = paths.parent[query.target]; v != kNoVertex && v != query.source; v = paths.parent[v])
        inner.push_back(v);
      if (inner.empty()) break;
      query.closures.add({.vertices = {inner[random.below(inner.size())]}});
      paths = dijkstra(graph, query.source, query.closures);
    }
    workload.truths.push_back(paths.distance[query.target]);
    workload.queries.push_back(std::move(query));
  }
  return workload;
}

}  // namespace byway::bench
