#include "io/gis/depth_raster.h"

#include <cmath>
#include <map>

#include "engine/parallel/interrupt.h"
#include "io/gis/package_writer.h"
#include "io/text/words.h"

namespace byway::io {
namespace {

/// About 200 m. Such a piece is straight in any projection, to a few millimetres.
constexpr double kLongestPieceDegrees = 0.002;

constexpr int kUsualWindowSide = 512;
constexpr int kMostCellsInWindow = 1 << 22;
constexpr int kSketchSide = 400;

bool is_finite_position(Position at) { return std::isfinite(at.x + at.y); }

/// Points all round a box.
std::vector<Position> border_of(const Box& box) {
  constexpr int kSteps = 32;
  std::vector<Position> border;
  for (int step = 0; step <= kSteps; ++step) {
    const Position at{box.low.x + box.width() * step / kSteps, box.low.y + box.height() * step / kSteps};
    border.insert(border.end(), {{at.x, box.low.y}, {at.x, box.high.y}, {box.low.x, at.y}, {box.high.x, at.y}});
  }
  return border;
}

/// Calls `use` with the column and the row of each cell of `window` that the segment passes through.
template <class Use>
void for_each_cell_on(Segment segment, const gis::Window& window, const Use& use) {
  if (segment.to.y < segment.from.y) std::swap(segment.from, segment.to);
  const Position from = segment.from;
  const Position to = segment.to;
  const auto cells = [](double low, double high, int first, int count) {
    const double begin = std::clamp<double>(std::floor(low), first, first + count);
    return std::pair(static_cast<int>(begin),
                     static_cast<int>(std::clamp<double>(std::floor(high) + 1, begin, first + count)));
  };
  const auto x_at = [&](double y) { return from.x + (to.x - from.x) * (y - from.y) / (to.y - from.y); };
  const auto [first_row, end_row] = cells(from.y, to.y, window.row, window.height);
  for (int row = first_row; row < end_row; ++row) {
    const double enters = row <= from.y ? from.x : x_at(row);
    const double leaves = row + 1 > to.y ? to.x : x_at(row + 1);
    const auto [first, end] = cells(std::min(enters, leaves), std::max(enters, leaves), window.column, window.width);
    for (int column = first; column < end; ++column) use(column, row);
  }
}

/// Whole blocks, unless one alone is too large.
gis::Window window_size(const gis::RasterLayout& layout) {
  const int width =
      std::min(layout.block_width * std::max(1, kUsualWindowSide / layout.block_width), kMostCellsInWindow);
  const int blocks = std::max(1, kUsualWindowSide * kUsualWindowSide / width / layout.block_height);
  return {0, 0, width, std::min(blocks * layout.block_height, kMostCellsInWindow / width)};
}

}  // namespace

DepthRaster::DepthRaster(const std::filesystem::path& path, int band, bool map_in_degrees)
    : map_in_degrees_(map_in_degrees) {
  const auto* plugin = static_cast<const gis::RasterPlugin*>(gis::find_in_plugin(gis::kRasterSymbol));
  if (plugin == nullptr) throw BadInput("the GIS plug-in is missing; install GDAL (libgdal-dev) and build Byway again");
  try {
    raster_ = plugin->open_geotiff(std::filesystem::absolute(path).string(), band, map_in_degrees);
  } catch (const std::runtime_error& fault) {
    throw BadInput("{}", fault.what());
  }
  extent_ = find_extent();
}

Box DepthRaster::find_extent() {
  std::vector<Position> border = border_of({{0, 0}, {1.0 * layout().width, 1.0 * layout().height}});
  raster_->to_map(border);
  const Box box = Box::around(border);
  const bool may_be_degrees = box.low.x >= -181 && box.high.x <= 361 && box.low.y >= -91 && box.high.y <= 91;
  if (map_in_degrees_ && !layout().declares_system && !may_be_degrees)
    throw BadInput("it declares no coordinate system; give it one with: gdal_edit.py -a_srs EPSG:CODE FILE");
  is_worldwide_ = map_in_degrees_ && (box.width() > 180 || !std::ranges::all_of(border, is_finite_position));
  if (is_worldwide_) return {{-180, -90}, {180, 90}};
  // The border may bulge between its points.
  const double margin = (box.width() + box.height()) / 100;
  return {{box.low.x - margin, box.low.y - margin}, {box.high.x + margin, box.high.y + margin}};
}

std::vector<DepthRaster::Piece> DepthRaster::pieces_of(std::span<const Shape::Line* const> lines) {
  std::vector<Position> corners;
  std::vector<std::uint32_t> line_of_corner;
  for (std::uint32_t index = 0; index < lines.size(); ++index) {
    const Shape::Line& line = *lines[index];
    for (std::size_t i = 1; i < line.size(); ++i) {
      Position step{line[i].x - line[i - 1].x, line[i].y - line[i - 1].y};
      if (map_in_degrees_) step.x = std::remainder(step.x, 360);
      const int parts = map_in_degrees_ ? static_cast<int>(std::hypot(step.x, step.y) / kLongestPieceDegrees) + 1 : 1;
      for (int part = 0; part < parts; ++part)
        corners.push_back({line[i - 1].x + step.x * part / parts, line[i - 1].y + step.y * part / parts});
    }
    corners.push_back(line.back());
    line_of_corner.resize(corners.size(), index);
  }
  raster_->to_cells(corners);

  std::vector<Piece> pieces;
  for (std::size_t i = 1; i < corners.size(); ++i) {
    const Position from = corners[i - 1];
    const Position to = corners[i];
    const std::uint32_t line = line_of_corner[i];
    if (line_of_corner[i - 1] != line || !is_finite_position(from) || !is_finite_position(to)) continue;
    // Where the raster's system cuts the globe open, a short piece has its ends at opposite sides.
    const bool may_wrap = is_worldwide_ && std::abs(to.x - from.x) > layout().width / 2.0;
    if (may_wrap) pieces.push_back({{to, to}, line});
    pieces.push_back({{from, may_wrap ? from : to}, line});
  }
  return pieces;
}

void DepthRaster::read(const gis::Window& window, std::span<float> values) {
  poll_interrupt();
  try {
    raster_->read(window, values);
  } catch (const std::runtime_error& fault) {
    throw BadInput("{}", fault.what());
  }
}

std::vector<float> DepthRaster::deepest(std::span<const Shape::Line* const> lines) {
  const std::vector<Piece> pieces = pieces_of(lines);
  const gis::Window size = window_size(layout());
  const gis::Window all_windows{0, 0, (layout().width - 1) / size.width + 1, (layout().height - 1) / size.height + 1};
  std::map<std::pair<int, int>, std::vector<const Piece*>> pieces_in_window;
  for (const Piece& piece : pieces) {
    const auto in_windows = [&](Position at) { return Position{at.x / size.width, at.y / size.height}; };
    for_each_cell_on({in_windows(piece.cells.from), in_windows(piece.cells.to)}, all_windows, [&](int column, int row) {
      pieces_in_window[{row, column}].push_back(&piece);
    });
  }

  std::vector<float> depths(lines.size());
  std::vector<float> values;
  for (const auto& [place, within] : pieces_in_window) {
    gis::Window window{place.second * size.width, place.first * size.height};
    window.width = std::min(size.width, layout().width - window.column);
    window.height = std::min(size.height, layout().height - window.row);
    values.resize(static_cast<std::size_t>(window.width) * window.height);
    read(window, values);
    if (size.height >= layout().block_height) raster_->forget();
    for (const Piece* piece : within) {
      float& depth = depths[piece->line];
      for_each_cell_on(piece->cells, window, [&](int column, int row) {
        const float value = values[(row - window.row) * window.width + (column - window.column)];
        if (value > depth) depth = value;
      });
    }
  }
  return depths;
}

std::vector<std::vector<Shape::Line>> DepthRaster::sketch_water(const Box& area) {
  std::vector<Position> border = border_of(area);
  raster_->to_cells(border);
  const Box whole{{0, 0}, {1.0 * layout().width, 1.0 * layout().height}};
  const Box box = std::ranges::all_of(border, is_finite_position) ? Box::around(border) : whole;
  if (!box.meets(whole)) return {};
  const int left = static_cast<int>(std::max(box.low.x, 0.0));
  const int top = static_cast<int>(std::max(box.low.y, 0.0));
  const int width = static_cast<int>(std::min(box.high.x + 1, whole.high.x)) - left;
  const int bottom = static_cast<int>(std::min(box.high.y + 1, whole.high.y));
  const int stride = (std::max(width, bottom - top) - 1) / kSketchSide + 1;

  std::vector<std::vector<Shape::Line>> polygons;
  std::vector<float> values((width + stride - 1) / stride);
  for (int row = top; row < bottom && width > 0; row += stride) {
    const int end_row = std::min(row + stride, bottom);
    const int middle_row = (row + end_row) / 2;
    read({left, middle_row, width, 1}, values);
    if ((middle_row + stride) / layout().block_height != middle_row / layout().block_height) raster_->forget();
    const auto is_wet = [](float depth) { return depth > 0; };
    const auto corner = [&](auto value, int y) {
      return Position{left + width * static_cast<double>(value - values.begin()) / static_cast<double>(values.size()),
                      1.0 * y};
    };
    for (auto begin = std::ranges::find_if(values, is_wet); begin != values.end();) {
      const auto end = std::find_if_not(begin, values.end(), is_wet);
      Shape::Line ring{corner(begin, row), corner(end, row), corner(end, end_row), corner(begin, end_row),
                       corner(begin, row)};
      raster_->to_map(ring);
      if (std::ranges::all_of(ring, is_finite_position)) polygons.push_back({std::move(ring)});
      begin = std::find_if(end, values.end(), is_wet);
    }
  }
  return polygons;
}

}  // namespace byway::io
