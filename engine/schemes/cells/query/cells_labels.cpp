#include "engine/schemes/cells/query/cells_labels.h"

#include <numeric>

#include "engine/schemes/cells/live/cell_search.h"
#include "engine/schemes/cells/query/decoder.h"

namespace byway::cells {
namespace {

class CellsLabels final : public live::DynamicLabels {
 public:
  explicit CellsLabels(const ArraySet& arrays)
      : arrays_(arrays), view_(arrays), all_open_(make_scenario(view_, ascents_, {})) {}

  std::unique_ptr<Decoder> decoder() const override { return all_open_->decoder(); }
  std::unique_ptr<Scenario> prepare(Closures shared) const override {
    return make_scenario(view_, ascents_, std::move(shared));
  }

  void add_label(Vertex vertex, Pieces& pieces) const override {
    add_matrix(view_.root(), pieces);
    for (Place place = view_.root();; place = view_.child_towards(place, vertex)) {
      add_opened_cell(place, pieces);
      if (place.separates(vertex)) return;
    }
  }

  std::optional<LabelSizes> label_sizes() const override {
    Pieces root;
    add_matrix(view_.root(), root);
    LabelSizes sizes;
    measure_below(view_.root(), root.bytes(), sizes);
    return sizes;
  }

  std::vector<std::pair<std::string, std::string>> facts() const override {
    const auto lanes = [](const VariableWidthArray& array) { return fmt::format("{} bits", 8 * array.width()); };
    const double mean_hubs =
        static_cast<double>(arrays_.integer("total_hubs")) / std::max(view_.vertex_count, Vertex{1});
    return {{"cells", std::to_string(view_.cells.size())},
            {"top separator", std::to_string(view_.root().separator_size())},
            {"hubs of a vertex", fmt::format("{:.1f} on average, {} at most", mean_hubs, arrays_.integer("most_hubs"))},
            {"matrix lanes", lanes(view_.matrices)},
            {"hub row lanes", view_.has_rows ? lanes(view_.rows[kForward].base) : "none"}};
  }

  std::vector<Landmarks> landmarks(unsigned levels) const override {
    std::vector<Landmarks> separators;
    std::vector<Place> level{view_.root()};
    for (unsigned depth = 0; depth < levels && !level.empty(); ++depth) {
      std::vector<Place> below;
      for (const Place& place : level) {
        if (view_.is_leaf(place)) continue;
        std::vector<Vertex> vertices(place.separator_size());
        std::iota(vertices.begin(), vertices.end(), place.first);
        separators.push_back({depth, std::move(vertices)});
        below.insert(below.end(), {view_.child(place, 0), view_.child(place, 1)});
      }
      level = std::move(below);
    }
    return separators;
  }

  std::unique_ptr<live::Oracle> oracle(std::span<const live::LiveVertex> number_of) const override {
    return make_oracle(view_, number_of);
  }

  std::uint32_t largest_separator() const override {
    std::uint32_t largest = 0;
    for (const Cell& cell : view_.cells.all()) largest = std::max(largest, cell.is_leaf() ? 0 : cell.separator_size);
    return largest;
  }

 private:
  void add_matrix(const Place& place, Pieces& pieces) const {
    const Cell& cell = view_.cell_at(place.index);
    pieces.add(view_.cells, place.index.value, 1);
    pieces.add(view_.boundaries, cell.boundary_begin, cell.boundary_size);
    pieces.add(view_.matrices, cell.matrix_begin(), cell.matrix_size());
  }

  /// The separator's arcs and hub rows, and both children's matrices.
  void add_opened_cell(const Place& place, Pieces& pieces) const {
    for (int side = 0; side < 2 && !view_.is_leaf(place); ++side) add_matrix(view_.child(place, side), pieces);
    for (int direction = 0; direction < (view_.symmetric ? 1 : 2); ++direction) {
      const ArcArrays& arcs = view_.arcs[direction];
      const ArcIndex first_arc = arcs.first_arc[place.first];
      const ArcIndex arc_count = arcs.first_arc[place.separator_end] - first_arc;
      pieces.add(arcs.first_arc, place.first, place.separator_size() + 1);
      pieces.add(arcs.neighbour, first_arc, arc_count);
      pieces.add(arcs.weight, first_arc, arc_count);
      const RowArrays& rows = view_.rows[direction];
      for (Vertex v = place.first; v < place.separator_end && view_.has_rows; ++v) {
        pieces.add(rows.start, v, 1);
        pieces.add(rows.offset, 0, place.hub_of(v) + 1);
        pieces.add(rows.base, rows.start_of(v).base * rows.alignment, place.hub_of(v) + 1);
        pieces.add(rows.offset, rows.start_of(v).offset * rows.alignment, place.hub_of(v) + 1);
      }
    }
  }

  /// A base row that two cells of a label share counts for both.
  void measure_below(const Place& place, std::uint64_t bytes_above, LabelSizes& sizes) const {
    Pieces pieces;
    add_opened_cell(place, pieces);
    const std::uint64_t bytes = bytes_above + pieces.bytes();
    sizes.mean_bytes += static_cast<double>(bytes) * place.separator_size() / std::max(view_.vertex_count, Vertex{1});
    sizes.largest_bytes = std::max(sizes.largest_bytes, bytes);
    for (int side = 0; side < 2 && !view_.is_leaf(place); ++side) measure_below(view_.child(place, side), bytes, sizes);
  }

  const ArraySet& arrays_;
  View view_;
  mutable AscentCache ascents_;
  std::unique_ptr<Scenario> all_open_;
};

}  // namespace

std::unique_ptr<Labels> open_labels(const ArraySet& arrays) { return std::make_unique<CellsLabels>(arrays); }

}  // namespace byway::cells
