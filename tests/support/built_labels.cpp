#include "tests/support/built_labels.h"

#include <numeric>

#include "engine/core/error.h"
#include "engine/core/hash.h"
#include "engine/labels/build.h"
#include "engine/labels/sparse_store.h"
#include "engine/schemes/registry.h"

namespace byway::test {
namespace {

const Scheme& known_scheme(std::string_view name) {
  const Scheme* scheme = find_scheme(name);
  if (scheme == nullptr) throw Error("no scheme is called {}", name);
  return *scheme;
}

}  // namespace

BuiltLabels::BuiltLabels(std::string_view scheme, const Graph& graph, const BuildOptions& options)
    : scheme_(known_scheme(scheme)), number_of_(graph.vertex_count()) {
  build_in_memory(scheme_, Network::from_graph(graph), options, store_);
  labels_ = scheme_.open(store_);
  decoder_ = labels_->decoder();
  std::iota(number_of_.begin(), number_of_.end(), Vertex{0});
  original_of_ = number_of_;
  if (!scheme_.traits().renumbers) return;
  const auto originals = store_.get<Vertex>("graph/id_index").all();
  original_of_.assign(originals.begin(), originals.end());
  for (Vertex v = 0; v < graph.vertex_count(); ++v) number_of_[original_of_[v]] = v;
}

Query BuiltLabels::translate(const Query& query) const {
  return renumbered(query, [&](Vertex v) { return number_of_[v]; });
}

Route BuiltLabels::translate_back(Route route) const {
  for (Vertex& vertex : route.vertices) vertex = original_of_[vertex];
  return route;
}

Distance BuiltLabels::distance_from_own_labels(const Query& query) const {
  const Query translated = translate(query);
  Pieces pieces;
  labels_->add_label(translated.source, pieces);
  labels_->add_label(translated.target, pieces);
  for (const Vertex vertex : translated.closures.vertices) labels_->add_label(vertex, pieces);
  for (const ClosedLink& link : translated.closures.links) {
    labels_->add_label(link.tail, pieces);
    labels_->add_label(link.head, pieces);
  }
  const SparseStore part(store_, pieces);
  return scheme_.open(part)->decoder()->distance(translated);
}

std::uint64_t BuiltLabels::hash() const {
  std::uint64_t hash = 0;
  for (const auto& [name, array] : store_.arrays()) hash = hash_bytes(array.read(0, array.shape.rows), hash);
  return hash;
}

}  // namespace byway::test
