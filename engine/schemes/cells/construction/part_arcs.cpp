#include "engine/schemes/cells/construction/part_arcs.h"

#include "engine/labels/catalog/write_catalog.h"

namespace byway::cells {
namespace {

constexpr std::size_t kWordsInEnteringArc = 4;

NumberTable number_top_vertices(const Plan& plan) {
  std::size_t count = 0;
  for (const Part& part : plan.parts) count += part.separator.size();
  NumberTable numbers(count);
  for (std::size_t part = 0; part < plan.parts.size(); ++part) {
    Vertex number = plan.places[part].first;
    for (const Vertex id : plan.parts[part].separator) numbers.insert(id, number++);
  }
  return numbers;
}

}  // namespace

OwnedArcs::OwnedArcs(const NetworkSlice& network, const PlannedNetwork& planned, const Team& team)
    : plan_(planned.plan),
      layout_{narrow<std::uint32_t>(team.max(weight_width(network.held.graph))),
              network.way_count > 0 && network.arc_count > 0},
      top_numbers_(number_top_vertices(plan_)) {
  if (!plan_.symmetric) send_entering(network, planned.part_of, team);
  send_leaving(network, planned.part_of, team);
}

void OwnedArcs::send_leaving(const NetworkSlice& network, Words part_of, const Team& team) {
  const Network& held = network.held;
  const Graph& graph = held.graph;
  const auto degree = [&](std::size_t v) { return graph.first_out[v + 1] - graph.first_out[v]; };
  leaving_ = Groups::send(
      team, plan_.owners, part_of, [&, words = words_in_arc()](std::size_t v) { return 2 + words * degree(v); },
      [&, is_wide = has_wide_weights(), has_ways = layout_.has_ways](std::size_t v, std::uint32_t* words) {
        *words++ = network.first + static_cast<Vertex>(v);
        *words++ = degree(v);
        for (const ArcIndex a : graph.arcs_from(static_cast<Vertex>(v))) {
          *words++ = graph.head[a];
          *words++ = held.arc_edge[a];
          *words++ = static_cast<std::uint32_t>(graph.weight[a]);
          if (is_wide) *words++ = static_cast<std::uint32_t>(graph.weight[a] >> 32);
          if (has_ways) *words++ = held.arc_way[a];
        }
      });
}

/// Only the arcs with an end in a top cell. A region finds its other entering arcs among those that leave.
void OwnedArcs::send_entering(const NetworkSlice& network, Words part_of, const Team& team) {
  const Graph& graph = network.held.graph;
  const Runs runs = Runs::even(team, network.vertex_count);
  std::vector<std::uint8_t> is_top_cell;
  is_top_cell.reserve(plan_.parts.size());
  for (const Part& part : plan_.parts) is_top_cell.push_back(part.is_region ? 0 : 1);
  const Chunks chunks(runs.held());
  std::vector<std::vector<Arc>> found(chunks.count());
  chunks.for_each([&](std::size_t chunk, Share vertices) {
    for (auto v = static_cast<Vertex>(vertices.begin); v < vertices.end; ++v) {
      for (const ArcIndex a : graph.arcs_from(v)) {
        const Vertex head = graph.head[a];
        const bool enters_top_cell =
            runs.holds(head) ? is_top_cell[part_of[head - runs.first()]] != 0 : top_numbers_.find(head) != kNoVertex;
        if (enters_top_cell || is_top_cell[part_of[v]] != 0)
          found[chunk].push_back({network.first + v, head, graph.weight[a]});
      }
    }
  });
  std::vector<Arc> arcs;
  for (const std::vector<Arc>& some : found) arcs.insert(arcs.end(), some.begin(), some.end());
  std::vector<std::uint32_t> parts(arcs.size());
  std::ranges::transform(arcs, parts.begin(), &Arc::head);
  Halo::look_up(team, runs, part_of, parts);
  entering_ = Groups::send(
      team, plan_.owners, parts, [](std::size_t /*arc*/) { return kWordsInEnteringArc; },
      [&](std::size_t i, std::uint32_t* words) {
        const auto [tail, head, weight] = arcs[i];
        std::ranges::copy(
            std::array{head, tail, static_cast<std::uint32_t>(weight), static_cast<std::uint32_t>(weight >> 32)},
            words);
      });
}

PartArcs OwnedArcs::of_part(std::size_t part) const {
  const auto group = static_cast<std::uint32_t>(part);
  const Place& place = plan_.places[part];
  const std::size_t step = words_in_arc();
  std::size_t words = 0;
  for (const Groups::Segment& segment : leaving_.segments(group)) words += segment.words.size();

  PartArcs arcs;
  arcs.ids.reserve(place.separator_size());
  arcs.leaving.reserve((words - std::size_t{2} * place.separator_size()) / step);
  NumberTable numbers(place.separator_size());
  for (const Groups::Segment& segment : leaving_.segments(group)) {
    for (auto word = segment.words.begin(); word != segment.words.end();) {
      const auto tail = static_cast<Vertex>(arcs.ids.size());
      numbers.insert(arcs.ids.emplace_back(*word++), place.first + tail);
      for (ArcIndex degree = *word++; degree > 0; --degree, word += static_cast<std::ptrdiff_t>(step)) {
        const Distance weight = word[2] | (has_wide_weights() ? Distance{word[3]} << 32 : 0);
        arcs.leaving.push_back(
            {tail, word[0], weight, word[1], layout_.has_ways ? word[static_cast<std::ptrdiff_t>(step) - 1] : 0});
      }
    }
  }
  for (const Groups::Segment& segment : entering_.segments(group)) {
    for (Words rest = segment.words; !rest.empty(); rest = rest.subspan(kWordsInEnteringArc))
      arcs.entering.push_back({numbers.find(rest[0]) - place.first, rest[1], Distance{rest[3]} << 32 | rest[2]});
  }
  if (!plan_.parts[part].is_region) return arcs;

  for (InputArc& arc : arcs.leaving) {
    const Vertex inside = numbers.find(arc.head);
    arc.head = inside != kNoVertex ? inside : top_numbers_.find(arc.head);
  }
  for (Arc& arc : arcs.entering) arc.head = top_numbers_.find(arc.head);
  return arcs;
}

}  // namespace byway::cells
