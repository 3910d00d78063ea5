// An SVG page with a map, a title above it and a key below. What is drawn later lies on top.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "engine/graph/geometry.h"
#include "io/exports/svg.h"
#include "io/tables/shape.h"

namespace byway::io {

/// Widths and radii are in the page's units, of which the page is 2,400 wide.
struct Pen {
  std::string_view colour;
  double width;
  bool dashed = false;
};

/// The box round some positions. On the globe it may run on past 180 degrees east, if that makes it narrower.
Box view_around(std::span<const Position> positions, bool geographic);

class MapCanvas {
 public:
  /// Shows at least `view`, with north up.
  MapCanvas(const Box& view, bool geographic);

  bool shows(const Segment& segment) const;

  /// Segments are rounded to the page's units and joined into long strokes, so that a large network stays a small file.
  void draw_segments(std::string_view id, std::span<const Segment> segments, const Pen& pen);
  void draw_route(std::string_view id, std::span<const Position> route, const Pen& pen);
  void draw_dots(std::string_view id, std::span<const Position> centres, std::string_view colour, double radius);
  void draw_areas(std::string_view id, std::span<const std::vector<Shape::Line>> polygons, std::string_view colour);

  /// A no-entry sign.
  void draw_barrier(Position at, std::string_view colour);

  /// A square with a cross, which no label will cover.
  void draw_facility(Position at);

  /// Above, below or beside its place, wherever it covers no other label. If there is no room, only a bold one is
  /// drawn.
  void draw_label(Position at, std::string_view text, bool is_bold = true);

  void add_line_to_key(const Pen& pen, std::string_view text);
  void add_dot_to_key(std::string_view colour, double radius, std::string_view text);
  void add_area_to_key(std::string_view colour, std::string_view text);
  void add_facility_to_key(std::string_view text);
  void start_key_row();

  /// The whole document, with a scale bar.
  std::string finish(const svg::Heading& heading, std::string_view credit) const;

 private:
  struct Pixel {
    std::int64_t x;
    std::int64_t y;

    auto operator<=>(const Pixel&) const = default;
  };

  Pixel pixel_of(Position at) const;
  void add_to_key(std::string_view symbol, std::string_view text);
  std::string scale_bar() const;

  Position centre_;
  bool geographic_;
  bool wraps_;  ///< Whether the view spans the antimeridian.
  double x_scale_;
  double y_scale_;
  int height_;
  std::string map_;
  std::vector<Box> taken_;  ///< By labels and signs.
  std::string key_;
  int key_x_ = svg::kMargin;
  int key_rows_ = 1;
};

}  // namespace byway::io
