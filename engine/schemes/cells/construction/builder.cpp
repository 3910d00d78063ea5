#include "engine/schemes/cells/construction/builder.h"

#include <algorithm>
#include <bit>

#include "engine/labels/catalog/write_catalog.h"
#include "engine/parallel/memory_use.h"
#include "engine/schemes/cells/construction/way_down.h"
#include "engine/schemes/cells/construction/way_up.h"
#include "engine/schemes/cells/construction/write_arrays.h"

namespace byway::cells {
namespace {

bool is_symmetric(const Graph& graph, const Team& team) {
  const Share mine = team.share_of(graph.vertex_count());
  return team.sum(graph.has_opposite_arcs(narrow<Vertex>(mine.begin), narrow<Vertex>(mine.end)) ? 0 : 1) == 0;
}

std::vector<Renumbering> numbers_near_top_cells(const Plan& plan, const Stage& blocks) {
  std::vector<Renumbering> numbers = blocks.gather<Renumbering>(field::kBorder);
  for (std::size_t part = 0; part < plan.parts.size(); ++part) {
    Vertex number = plan.places[part].first;
    for (const Vertex id : plan.parts[part].vertices) numbers.push_back({id, number++});
  }
  std::ranges::sort(numbers, {}, &Renumbering::id);
  return numbers;
}

Stage build_blocks(const Plan& plan, std::vector<PartArcs> arcs, const BuildOptions& options, Workshop& workshop) {
  const std::vector<std::vector<std::size_t>> waves = plan.waves();
  const std::vector<double> costs = plan.costs();
  Stage blocks = workshop.plan("block", plan.owners());
  workshop.run(blocks, waves.front(), costs, [&](std::size_t part) {
    return region_block(plan, part, std::move(arcs[part]), {leaf_size(options), options.max_separator});
  });

  workshop.progress().begin_phase("top matrices");
  const std::vector<Renumbering> numbers = numbers_near_top_cells(plan, blocks);
  for (const std::vector<std::size_t>& wave : std::span(waves).subspan(1)) {
    std::vector<std::size_t> children;
    for (const std::size_t part : wave) {
      if (blocks.is_mine(part))
        children.insert(children.end(), plan.parts[part].children.begin(), plan.parts[part].children.end());
    }
    const std::map<std::size_t, Bytes> summaries = blocks.fetch(field::kSummary, children);
    workshop.run(blocks, wave, costs, [&](std::size_t part) {
      const auto [left, right] = plan.parts[part].children;
      return top_cell_block(plan, part, std::move(arcs[part]), numbers, {summaries.at(left), summaries.at(right)});
    });
  }
  return blocks;
}

/// Collective. Of all parts together.
RowCounts count_all_rows(const Plan& plan, const Stage& blocks, const Team& team) {
  RowCounts mine;
  for (const std::size_t part : blocks.my_units()) {
    const RowCounts counts = count_rows(plan, part, blocks.load(part, field::kCells));
    mine = {std::max(mine.longest, counts.longest), mine.entries + counts.entries};
  }
  return {team.max(mine.longest), team.sum(mine.entries)};
}

/// The least power of two that lets 32 bits address every row.
std::uint64_t row_alignment(RowCounts counts, Vertex vertex_count) {
  const std::uint64_t room = std::numeric_limits<std::uint32_t>::max() - std::uint64_t{vertex_count} - 2;
  return std::bit_ceil((counts.entries + counts.longest) / room + 1);
}

Stage build_rows(const Plan& plan, const Stage& blocks, std::uint64_t alignment, Workshop& workshop) {
  std::vector<std::vector<std::size_t>> waves = plan.waves();
  std::ranges::reverse(waves);
  const std::vector<double> costs = plan.costs();
  Stage rows = workshop.plan("rows", plan.owners());
  for (const std::vector<std::size_t>& wave : waves) {
    std::vector<std::size_t> parents;
    for (const std::size_t part : wave) {
      if (rows.is_mine(part) && part != 0) parents.push_back(plan.parts[part].parent);
    }
    std::map<std::size_t, Bytes> fronts = rows.fetch(field::kFrontRows, parents);
    fronts[Part::kNone] = {};
    workshop.run(rows, wave, costs, [&](std::size_t part) {
      return hub_rows(plan, part, blocks.load(part), fronts.at(plan.parts[part].parent), alignment);
    });
  }
  return rows;
}

}  // namespace

void build(Network network, const BuildOptions& options, Workshop& workshop, ArraySink& sink) {
  const Team& team = workshop.team();
  Progress& progress = workshop.progress();

  progress.begin_phase("top cuts");
  const bool symmetric = is_symmetric(network.graph, team);
  const GraphLayout layout{weight_width(network.graph), !network.arc_way.empty()};
  const Vertex region_size = std::max(separators::region_size(network.graph.vertex_count()), leaf_size(options));
  Plan plan(separators::cut_into_regions(separators::Subgraph::of(network.graph, symmetric), region_size,
                                         options.max_separator, workshop),
            symmetric);

  std::vector<PartArcs> arcs = extract_arcs(network, plan, team.rank());
  network = {};
  release_free_memory();

  progress.begin_phase("regions");
  const Stage blocks = build_blocks(plan, std::move(arcs), options, workshop);
  const RowCounts counts = count_all_rows(plan, blocks, team);
  const std::uint64_t alignment = row_alignment(counts, plan.vertex_count());
  sink.set("symmetric", int{symmetric});
  sink.set("most_hubs", counts.longest);
  sink.set("total_hubs", counts.entries);

  if (!options.compact) sink.expect(plan.directions() * counts.entries * sizeof(std::uint16_t));

  // The disk takes these while the rows are computed.
  progress.begin_phase("write");
  write_blocks(plan, blocks, layout, team, sink);
  if (options.compact) return;

  progress.begin_phase("hub rows");
  const Stage rows = build_rows(plan, blocks, alignment, workshop);
  progress.begin_phase("write");
  sink.set("row_alignment", alignment);
  write_rows(plan, rows, alignment, counts.longest, team, sink);
}

}  // namespace byway::cells
