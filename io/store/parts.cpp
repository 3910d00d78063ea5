#include "io/store/parts.h"

#include "engine/core/error.h"
#include "engine/core/sort.h"
#include "engine/labels/sparse_store.h"
#include "io/store/label_file.h"
#include "io/store/label_writer.h"

namespace byway::io {
namespace {

/// The digest of the whole file that a part came from.
constexpr const char* kPartOf = "part_of";
constexpr std::string_view kRowsPrefix = "rows/";
constexpr std::string_view kRangesPrefix = "ranges/";

/// An array's ranges end with an empty one at its full length.
struct RowRange {
  using Element = std::uint64_t;
  std::uint64_t begin;
  std::uint64_t end;
};

void add_part(const LabelFile& part, SparseStore& joined) {
  for (const auto& [stored_name, rows] : part.arrays()) {
    if (!stored_name.starts_with(kRowsPrefix)) continue;
    const std::string name = stored_name.substr(kRowsPrefix.size());
    const Array<RowRange> ranges = part.get<RowRange>(std::string(kRangesPrefix) + name);
    ArrayShape shape = rows.shape;
    shape.rows = ranges[ranges.size() - 1].end;
    constexpr std::uint64_t kLargestArrayBytes = std::uint64_t{1} << 46;
    if (shape.rows > kLargestArrayBytes / shape.row_bytes())
      throw DamagedLabels("the labels are damaged: {} has an impossible size", name);
    joined.declare(name, shape);
    std::uint64_t taken = 0;
    for (const RowRange& range : ranges.all()) {
      joined.fill(name, range.begin, rows.read(taken, range.end - range.begin));
      taken += range.end - range.begin;
    }
  }
}

}  // namespace

const std::string& build_digest(const ArraySet& arrays) {
  return arrays.text(arrays.has(kHeldVertices) ? kPartOf : "digest");
}

void export_labels(const LabelSet& labels, std::vector<Vertex> vertices, const std::filesystem::path& path) {
  sort_distinct(vertices);
  Pieces pieces;
  for (std::size_t i = 0; i < vertices.size(); ++i) {
    constexpr std::size_t kLabelsBetweenMerges = 1024;
    labels.catalog().add_label(vertices[i], pieces);
    labels.labels().add_label(vertices[i], pieces);
    if ((i + 1) % kLabelsBetweenMerges == 0) pieces.merged();
  }
  std::map<std::string_view, std::vector<RowRange>> ranges_of;
  for (const Piece& piece : pieces.merged()) ranges_of[piece.array->name].push_back({piece.begin, piece.end});

  LabelWriter part(path);
  for (const auto& [name, value] : labels.arrays().properties()) part.set_text(name, value);
  part.set_text(kPartOf, build_digest(labels.arrays()));
  part.put(Team(), kHeldVertices, vertices);
  for (const auto& [name, array] : labels.arrays().arrays()) {
    if (name == kHeldVertices) continue;
    std::vector<RowRange>& ranges = ranges_of[name];
    ranges.push_back({array.shape.rows, array.shape.rows});
    part.put(Team(), std::string(kRangesPrefix) + name, ranges);
    ArrayShape shape = array.shape;
    shape.rows = 0;
    for (const RowRange& range : ranges) shape.rows += range.end - range.begin;
    part.declare(std::string(kRowsPrefix) + name, shape);
    std::uint64_t written = 0;
    for (const RowRange& range : ranges) {
      part.write_bytes(std::string(kRowsPrefix) + name, written, array.read(range.begin, range.end - range.begin));
      written += range.end - range.begin;
    }
  }
  part.commit();
}

std::unique_ptr<LabelSet> open_labels(std::span<const std::filesystem::path> paths, bool preload) {
  std::vector<std::shared_ptr<const LabelFile>> files;
  for (const std::filesystem::path& path : paths) {
    files.push_back(std::make_shared<LabelFile>(path, preload));
    if (build_digest(*files.back()) != build_digest(*files.front())) {
      throw Error("{} and {} come from different builds ({} and {}), so their labels cannot be combined",
                  paths.front().string(), path.string(), build_digest(*files.front()), build_digest(*files.back()));
    }
  }
  for (const auto& file : files) {
    if (!file->has(kHeldVertices)) return std::make_unique<LabelSet>(file);
  }

  const auto joined = std::make_shared<SparseStore>(files.front()->properties());
  std::vector<Vertex> held;
  for (const auto& file : files) {
    add_part(*file, *joined);
    const std::span<const Vertex> vertices = file->get<Vertex>(kHeldVertices).all();
    held.insert(held.end(), vertices.begin(), vertices.end());
  }
  sort_distinct(held);
  joined->declare(kHeldVertices, ArrayShape::of<Vertex>(held.size()));
  joined->fill(kHeldVertices, 0, std::as_bytes(std::span(held)));
  return std::make_unique<LabelSet>(joined);
}

}  // namespace byway::io
