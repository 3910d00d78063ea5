#include "engine/schemes/cells/construction/builder.h"

#include <algorithm>
#include <bit>

#include "engine/parallel/delivery.h"
#include "engine/parallel/memory_use.h"
#include "engine/schemes/cells/construction/way_down.h"
#include "engine/schemes/cells/construction/way_up.h"
#include "engine/schemes/cells/construction/write_arrays.h"

namespace byway::cells {
namespace {

/// Collective: the label number of each vertex of this rank's slice, which is the inverse of "graph/id_index".
Buffer<Vertex> numbers_of_ids(const Plan& plan, const Stage& blocks, const Runs& runs, const Team& team) {
  struct Numbered {
    Vertex id;
    Vertex number;
  };
  GrowingArray<Numbered> numbered;
  std::vector<std::size_t> starts;
  const std::vector<std::size_t> parts = blocks.my_units();
  for (const std::size_t part : parts) {
    starts.push_back(numbered.size());
    numbered.resize(numbered.size() + plan.places[part].separator_size());
  }
  tbb::parallel_for(std::size_t{0}, parts.size(), [&](std::size_t i) {
    const Part& part = plan.parts[parts[i]];
    const Parcel block = part.is_region ? blocks.load(parts[i], field::kIds) : Parcel();
    const std::span<const Vertex> ids = part.is_region ? block.get<Vertex>(field::kIds) : part.separator;
    for (Vertex v = 0; v < ids.size(); ++v) numbered[starts[i] + v] = {ids[v], plan.places[parts[i]].first + v};
  });
  numbered = send_to_owners(team, std::move(numbered), [&](Numbered vertex) { return runs.owner(vertex.id); });
  Buffer<Vertex> numbers(runs.held());
  for_each_index(numbered.size(), [&](std::size_t i) { numbers[numbered[i].id - runs.first()] = numbered[i].number; });
  return numbers;
}

/// Collective, once the regions are done: the arcs of this rank's top cells, by part, in label numbers.
std::map<std::size_t, PartArcs> number_top_cells(const Plan& plan, const Stage& blocks, const OwnedArcs& owned,
                                                 ArraySink& sink) {
  const Runs runs = Runs::even(blocks.team(), plan.vertex_count());
  const Buffer<Vertex> numbers = numbers_of_ids(plan, blocks, runs, blocks.team());
  sink.declare("ids/vertex", ArrayShape::of<Vertex>(plan.vertex_count()));
  sink.write("ids/vertex", runs.first(), numbers);

  std::map<std::size_t, PartArcs> cells;
  for (const std::size_t part : blocks.my_units()) {
    if (!plan.parts[part].is_region) cells[part] = owned.of_part(part);
  }
  const auto for_each_other_end = [&](const auto& visit) {
    for (auto& [part, arcs] : cells) {
      for (InputArc& arc : arcs.leaving) visit(arc.head);
      for (Arc& arc : arcs.entering) visit(arc.head);
    }
  };
  std::vector<Vertex> ends;
  for_each_other_end([&](Vertex id) { ends.push_back(id); });
  Halo::look_up(blocks.team(), runs, numbers, ends);
  auto next = ends.begin();
  for_each_other_end([&](Vertex& end) { end = *next++; });
  return cells;
}

void build_top_cells(const Plan& plan, std::map<std::size_t, PartArcs> cells, Stage& blocks, Workshop& workshop) {
  const std::vector<std::vector<std::size_t>> waves = plan.waves();
  const std::vector<double> costs = plan.costs();
  for (const std::vector<std::size_t>& wave : std::span(waves).subspan(1)) {
    std::vector<std::size_t> children;
    for (const std::size_t part : wave) {
      if (blocks.is_mine(part))
        children.insert(children.end(), plan.parts[part].children.begin(), plan.parts[part].children.end());
    }
    const Stage::Fetched summary_of = blocks.fetch(field::kSummary, children);
    workshop.run(blocks, wave, costs, [&](std::size_t part) {
      const auto [left, right] = plan.parts[part].children;
      return top_cell_block(plan, part, std::move(cells.at(part)), {summary_of(left), summary_of(right)});
    });
  }
}

/// Collective. Of all parts together.
RowCounts count_all_rows(const Plan& plan, const Stage& blocks, const Team& team) {
  RowCounts mine;
  blocks.for_each_of_mine(field::kCells, [&](std::size_t part, const Parcel& block) {
    const RowCounts counts = count_rows(plan, part, block);
    mine = {std::max(mine.longest, counts.longest), mine.entries + counts.entries};
  });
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
  Stage rows = workshop.plan("rows", plan.owners);
  for (const std::vector<std::size_t>& wave : waves) {
    std::vector<std::size_t> parents;
    for (const std::size_t part : wave) {
      if (rows.is_mine(part) && part != 0) parents.push_back(plan.parts[part].parent);
    }
    const Stage::Fetched front_of = rows.fetch(field::kFrontRows, parents);
    workshop.run(rows, wave, costs, [&](std::size_t part) {
      return hub_rows(plan, part, blocks.load(part), part == 0 ? Bytes() : front_of(plan.parts[part].parent),
                      alignment);
    });
  }
  return rows;
}

}  // namespace

void build(NetworkSlice network, const BuildOptions& options, Workshop& workshop, ArraySink& sink) {
  const Team& team = workshop.team();
  Progress& progress = workshop.progress();

  PlannedNetwork planned = plan_network(network, options, workshop);
  const Plan& plan = planned.plan;

  progress.begin_phase("regions");
  std::optional<OwnedArcs> owned(std::in_place, network, planned, team);
  const GraphLayout layout = owned->layout();
  network = {};
  planned.part_of = Buffer<std::uint32_t>();
  release_free_memory();
  Stage blocks = workshop.plan("block", plan.owners);
  workshop.run(blocks, plan.waves().front(), plan.costs(),
               [&](std::size_t part) { return region_block(plan, part, owned->of_part(part), options); });

  progress.begin_phase("top matrices");
  std::map<std::size_t, PartArcs> top_cells = number_top_cells(plan, blocks, *owned, sink);
  owned.reset();
  build_top_cells(plan, std::move(top_cells), blocks, workshop);
  const RowCounts counts = count_all_rows(plan, blocks, team);
  const std::uint64_t alignment = row_alignment(counts, plan.vertex_count());
  sink.set("symmetric", int{plan.symmetric});
  sink.set("most_hubs", counts.longest);
  sink.set("total_hubs", counts.entries);

  if (!options.compact) sink.expect(plan.directions() * counts.entries * sizeof(std::uint16_t));

  // The disk takes these while the rows are computed.
  progress.begin_phase("write");
  write_blocks(plan, blocks, layout, sink);
  if (options.compact) return;

  progress.begin_phase("hub rows");
  const Stage rows = build_rows(plan, blocks, alignment, workshop);
  progress.begin_phase("write");
  sink.set("row_alignment", alignment);
  write_rows(plan, rows, alignment, counts.longest, team, sink);
}

}  // namespace byway::cells
