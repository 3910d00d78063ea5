#include "tests/engine/live/random_feed.h"

#include <tuple>

#include "engine/labels/build.h"
#include "engine/schemes/registry.h"

namespace byway::test {

using Kind = ClosureName::Kind;

std::shared_ptr<const LabelSet> labels_of(std::string_view scheme, const Graph& graph, double epsilon) {
  auto store = std::make_shared<MemoryStore>();
  build_in_memory(*find_scheme(scheme), Network::from_graph(graph), {.epsilon = epsilon}, *store);
  return std::make_shared<const LabelSet>(store);
}

RandomFeed::RandomFeed(std::string_view scheme, const Graph& graph, FeedStyle style, live::RebuildOptions options,
                       std::uint64_t seed)
    : style_(style),
      random_(seed),
      first_graph_(graph),
      labels_(labels_of(scheme, graph), options),
      epsilon_(labels_.first_labels().arrays().real("epsilon")),
      vertex_count_(graph.vertex_count()),
      edge_count_(graph.arc_count()) {
  for (Vertex tail = 0; tail < vertex_count_; ++tail) {
    for (const ArcIndex a : graph.arcs_from(tail)) arcs_.push_back({tail, graph.head[a], graph.weight[a], a});
  }
}

UserId RandomFeed::id(std::uint32_t index) {
  while (id_texts_.size() <= index) id_texts_.push_back(std::to_string(id_texts_.size() + 1));
  return UserId::of(id_texts_[index]);
}

RandomFeed::Named RandomFeed::name_around(const InputArc& arc) {
  const auto same_way = [arc](const InputArc& other) { return other.tail == arc.tail && other.head == arc.head; };
  const int choice = style_.stays_in_class ? 0 : random_.below(4);
  if (choice == 2) return {{Kind::kArc, id(arc.tail), id(arc.head)}, same_way};
  if (choice == 3)
    return {{Kind::kEdge, id(arc.edge)}, [arc](const InputArc& other) { return other.edge == arc.edge; }};
  return {{Kind::kRoad, id(arc.tail), id(arc.head)}, [same_way](const InputArc& other) {
            return same_way(other) || same_way({other.head, other.tail});
          }};
}

Vertex RandomFeed::present_vertex() {
  for (;;) {
    const Vertex v = random_.below(vertex_count_);
    if (!removed_.contains(v)) return v;
  }
}

void RandomFeed::add_link(Vertex tail, Vertex head, bool is_road) {
  const InputArc arc{tail, head, weight(), edge_count_++};
  labels_.add({is_road ? Kind::kRoad : Kind::kArc, id(tail), id(head)}, arc.weight);
  arcs_.push_back(arc);
  if (is_road && tail != head) arcs_.push_back({head, tail, arc.weight, arc.edge});
}

void RandomFeed::add_vertex() {
  const bool is_new = removed_.empty() || random_.chance(0.3);
  const Vertex neighbour = present_vertex();
  const Vertex v = is_new ? vertex_count_++ : removed_.extract(removed_.begin()).value();
  labels_.add_vertex(id(v));
  if (is_new ? random_.chance(0.8) : !style_.stays_in_class) add_link(v, neighbour, true);
}

void RandomFeed::remove_vertex() {
  if (removed_.size() + 1 == vertex_count_) return;
  const Vertex v = present_vertex();
  labels_.remove({Kind::kVertex, id(v)});
  removed_.insert(v);
  std::erase_if(arcs_, [&](const InputArc& arc) { return arc.tail == v || arc.head == v; });
}

void RandomFeed::update() {
  const int percent = random_.below(100);
  if (percent < 8) return add_vertex();
  if (percent < 13) return remove_vertex();
  if (percent < 25 && !style_.stays_in_class) {
    const Vertex tail = present_vertex();
    return add_link(tail, present_vertex(), random_.chance(0.5));
  }
  if (percent < 55 || arcs_.empty()) {
    const Vertex tail = random_.below(first_graph_.vertex_count());
    const auto arcs = first_graph_.arcs_from(tail);
    if (arcs.empty()) return;
    const Vertex head = first_graph_.head[arcs[random_.below(arcs.size())]];
    if (!removed_.contains(tail) && !removed_.contains(head)) add_link(tail, head, true);
    return;
  }
  const Named named = name_around(arcs_[random_.below(arcs_.size())]);
  if (percent < 70) {
    labels_.remove(named.name);
    std::erase_if(arcs_, named.covers);
    return;
  }
  const Distance changed = weight();
  labels_.set(named.name, changed);
  for (InputArc& arc : arcs_) arc.weight = named.covers(arc) ? changed : arc.weight;
}

std::string RandomFeed::query_fault() {
  const Vertex source = random_.below(vertex_count_);
  const Vertex target = random_.below(vertex_count_);
  std::vector<ArcIndex> origin;
  const Graph graph = Graph::from_arcs(vertex_count_, arcs_, origin);
  Failures failures{removed_};
  std::vector<ClosureName> closed;
  for (int left = random_.below(4); left > 0; --left) {
    const std::vector<Vertex> route = true_route(graph, source, target, failures).vertices;
    if (route.size() < 2) break;
    const std::size_t hop = random_.below(route.size() - 1);
    if (random_.chance(0.4)) {
      closed.push_back({Kind::kVertex, id(route[hop + 1])});
      failures.vertices.insert(route[hop + 1]);
      continue;
    }
    ArcIndex on_route = graph.first_out[route[hop]];
    while (graph.head[on_route] != route[hop + 1] || failures.arcs.contains(on_route)) ++on_route;
    const Named named = name_around(arcs_[origin[on_route]]);
    closed.push_back(named.name);
    for (ArcIndex a = 0; a < graph.arc_count(); ++a) {
      if (named.covers(arcs_[origin[a]])) failures.arcs.insert(a);
    }
  }
  const Distance truth = true_distances(graph, source, failures)[target];
  const Vertex from = labels_.ids().known(id(source));
  const Distance answer = labels_.distance(from, labels_.ids().known(id(target)), closed);
  if (epsilon_ == 0 ? answer == truth : within_stretch(answer, truth, epsilon_)) return {};
  return fmt::format("{} to {} without {}: {}, not {}", source, target, failures.describe(), answer, truth);
}

bool RandomFeed::matches(const Network& network) const {
  std::multiset<std::tuple<std::string, std::string, Distance, std::string>> expected;
  decltype(expected) found;
  for (const InputArc& arc : arcs_)
    expected.emplace(std::to_string(arc.tail + 1), std::to_string(arc.head + 1), arc.weight,
                     std::to_string(arc.edge + 1));
  const Graph& graph = network.graph;
  for (Vertex tail = 0; tail < graph.vertex_count(); ++tail) {
    for (const ArcIndex a : graph.arcs_from(tail)) {
      found.emplace(network.vertex_names.name(tail), network.vertex_names.name(graph.head[a]), graph.weight[a],
                    network.edge_names.name(network.arc_edge[a]));
    }
  }
  return found == expected && graph.vertex_count() == vertex_count_ - removed_.size();
}

}  // namespace byway::test
