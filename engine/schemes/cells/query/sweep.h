// The distances from some seeds to every vertex, or to many. They are carried up the seeds' root paths, and then down
// the tree, a separator at a time.
//
// Hub rows cut the way down short. In a cell with no seed and no closure, a vertex's distance is one scan of its row
// against the distances of the boundary. Rows hold in the whole graph, though, and may stand for a path that leaves the
// cell and meets a closure. Such a path does harm only if it undercuts the distance of the boundary vertex by which it
// comes back; so the rows are used if no path between two boundary vertices does.
#pragma once

#include <vector>

#include "engine/schemes/cells/query/separator_search.h"

namespace byway::cells {

template <ReachType Reach>
struct Seed {
  Vertex vertex;
  Reach reach;
};

template <ReachType Reach>
class Sweep {
 public:
  explicit Sweep(const Repair& repair) : repair_(repair), view_(repair.view()), search_(repair) {}

  /// One result for each of `places`, which ascend without repeats; with no list, for each vertex. `seeds` ascend too.
  /// Backward, the distances are to the seeds.
  void run(std::span<const Seed<Reach>> seeds, Direction direction, std::span<const Vertex> places,
           std::span<Reach> results);

  /// Leaves out every cell that hub rows could do. `searched` receives the separators of the others, ascending.
  void search_only(Vertex source, std::span<const Vertex> places, std::vector<Seed<Reach>>& searched);

 private:
  /// A run of the results.
  struct Run {
    std::size_t begin;
    std::size_t end;
  };

  /// A cell with a seed inside, and where the distances that the way up gave its separator are kept.
  struct Seeded {
    CellIndex index;
    std::size_t kept_at;
  };

  /// The boundary vertices that are nearest to one seed, as a row from the first hub in `hubs_`.
  struct Origin {
    Reach nearest;  ///< The row counts from it.
    std::vector<std::uint64_t> lanes;
  };

  Vertex vertex_at(std::size_t index) const { return places_.empty() ? static_cast<Vertex>(index) : places_[index]; }
  std::size_t index_of(Vertex v, Run run) const;

  void start(std::span<const Seed<Reach>> seeds, Direction direction, std::span<const Vertex> places, Run run);
  void go_up(const Place& place, std::span<const Seed<Reach>> seeds);
  void go_down(const Place& place, Run run);
  bool try_rows(const Place& place, Run run);
  bool is_undercut(std::span<const Hub> boundary);
  bool gather_origins(std::span<const Hub> boundary);
  void scan_rows(Run run);
  void fetch_rows(Run run, kernels::PackedRow* rows) const;

  const Repair& repair_;
  const View& view_;
  SeparatorSearch<Reach> search_;
  Direction direction_ = kForward;
  std::span<const Vertex> places_;
  std::span<Reach> results_;
  std::vector<Seed<Reach>>* searched_ = nullptr;  ///< If set, there are no results.
  RootPath path_;
  std::vector<Reach> by_hub_;
  std::vector<Seeded> seeded_;  ///< In preorder.
  std::vector<Reach> kept_;

  /// A cell whose boundary is shared out among more seeds is not worth a scan for each.
  static constexpr std::size_t kMostOrigins = 3;

  HubRange hubs_;
  std::array<Origin, kMostOrigins> origins_{};
  std::size_t origin_count_ = 0;
  std::vector<std::array<kernels::PackedRow, 2>> boundary_rows_;
};

extern template class Sweep<Distance>;
extern template class Sweep<Nearest>;

}  // namespace byway::cells
