// An SVG page with a map, a title above it and a key below. What is drawn later lies on top.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "engine/studies/roads.h"

namespace byway::io {

/// Widths and radii are in the page's units, of which the page is 2,400 wide.
struct Pen {
  std::string_view colour;
  double width;
  bool dashed = false;
};

class MapCanvas {
 public:
  /// Shows at least `view`, with north up. `positions` has one for each vertex, and outlives the canvas.
  MapCanvas(std::span<const Position> positions, const Box& view, bool geographic);

  bool shows(studies::Road road) const;

  /// Roads are rounded to the page's units and joined into long strokes, so that a large network stays a small file.
  void draw_roads(std::string_view id, std::span<const studies::Road> roads, const Pen& pen);
  void draw_route(std::string_view id, std::span<const Vertex> route, const Pen& pen);
  void draw_dots(std::string_view id, std::span<const Vertex> vertices, std::string_view colour, double radius);

  /// A no-entry sign halfway between two vertices.
  void draw_barrier(studies::Road road, std::string_view colour);
  void draw_label(Vertex v, std::string_view text);

  void add_line_to_key(const Pen& pen, std::string_view text);
  void add_dot_to_key(std::string_view colour, double radius, std::string_view text);

  /// The whole document.
  std::string finish(std::string_view title, std::string_view credit) const;

 private:
  struct Pixel {
    std::int64_t x;
    std::int64_t y;

    auto operator<=>(const Pixel&) const = default;
  };

  Pixel pixel_of(Vertex v) const;
  void add_to_key(std::string_view symbol, std::string_view text);

  std::span<const Position> positions_;
  Position centre_;
  double x_scale_;
  double y_scale_;
  int height_;
  std::string map_;
  std::string key_;
  int key_x_;
  int key_rows_ = 1;
};

}  // namespace byway::io
