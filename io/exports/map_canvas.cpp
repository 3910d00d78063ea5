#include "io/exports/map_canvas.h"

#include <fmt/format.h>

#include <array>
#include <cmath>

#include "engine/core/sort.h"
#include "io/exports/quoting.h"

namespace byway::io {
namespace {

using svg::kLetterWidth;
using svg::kMargin;
using svg::kWidth;

constexpr int kLeastHeight = 1200;
constexpr int kMostHeight = 2800;
constexpr int kKeyRowHeight = 64;
constexpr int kSymbolWidth = 84;

/// Some XML parsers refuse an attribute of many megabytes.
constexpr std::size_t kLongestPath = 1 << 16;

/// More dots than this, or smaller ones, lose their rims, and go into paths, which take a fifth of the room.
constexpr std::size_t kMostCircles = 5000;
constexpr double kLeastCircleRadius = 3.5;

constexpr std::string_view kFacilitySign =
    R"(<rect x="-20" y="-20" width="40" height="40" rx="7" fill="#047857" stroke="#fff" stroke-width="4"/>)"
    R"(<path d="M-10 0h20M0-10v20" stroke="#fff" stroke-width="7"/>)";

std::string stroke(const Pen& pen) {
  const std::string dashes = pen.dashed ? fmt::format(R"( stroke-dasharray="1 {}")", 1.7 * pen.width) : "";
  return fmt::format(R"(fill="none" stroke="{}" stroke-width="{:.3g}"{})", pen.colour, pen.width, dashes);
}

std::string dot_style(std::string_view colour, double radius) {
  return fmt::format(R"(fill="{}" stroke="#fff" stroke-width="{:.2g}")", colour, radius / 4);
}

/// Two numbers of a path. A minus sign needs no space before it.
void append_pair(std::string& path, std::int64_t x, std::int64_t y) {
  const bool follows_number = !path.empty() && path.back() <= '9';
  fmt::format_to(std::back_inserter(path), "{}{}{}{}", follows_number && x >= 0 ? " " : "", x, y >= 0 ? " " : "", y);
}

}  // namespace

Box view_around(std::span<const Position> positions, bool geographic) {
  const Box plain = Box::around(positions);
  if (!geographic || plain.width() <= 180) return plain;
  Box wrapped;
  for (const Position at : positions) wrapped.add(Position{at.x < 0 ? at.x + 360 : at.x, at.y});
  return wrapped.width() < plain.width() ? wrapped : plain;
}

MapCanvas::MapCanvas(const Box& view, bool geographic)
    : centre_(view.centre()), geographic_(geographic), wraps_(geographic && view.high.x > 180 && view.width() < 180) {
  constexpr double kTiny = 1e-7;
  const double squeeze = geographic ? std::max(std::cos(centre_.y * kRadiansInDegree), 0.01) : 1;
  y_scale_ = std::min((kWidth - 2 * kMargin) / std::max(view.width() * squeeze, kTiny),
                      (kMostHeight - 2 * kMargin) / std::max(view.height(), kTiny));
  x_scale_ = y_scale_ * squeeze;
  height_ = std::max(static_cast<int>(view.height() * y_scale_) + 2 * kMargin, kLeastHeight);
}

MapCanvas::Pixel MapCanvas::pixel_of(Position at) const {
  constexpr double kFarOff = 1e12;
  const double east = wraps_ ? std::remainder(at.x - centre_.x, 360) : at.x - centre_.x;
  return {std::llround(std::clamp(kWidth / 2.0 + east * x_scale_, -kFarOff, kFarOff)),
          std::llround(std::clamp(height_ / 2.0 - (at.y - centre_.y) * y_scale_, -kFarOff, kFarOff))};
}

bool MapCanvas::shows(const Segment& segment) const {
  // It would be drawn the long way round the globe.
  if (geographic_ && !wraps_ && std::abs(segment.to.x - segment.from.x) > 180) return false;
  const Pixel a = pixel_of(segment.from);
  const Pixel b = pixel_of(segment.to);
  return std::max(a.x, b.x) >= 0 && std::min(a.x, b.x) <= kWidth && std::max(a.y, b.y) >= 0 &&
         std::min(a.y, b.y) <= height_;
}

void MapCanvas::draw_segments(std::string_view id, std::span<const Segment> segments, const Pen& pen) {
  using Step = std::pair<Pixel, Pixel>;
  std::vector<Step> steps;
  for (const Segment& segment : segments) {
    const Step step{pixel_of(segment.from), pixel_of(segment.to)};
    if (step.first != step.second && shows(segment)) steps.insert(steps.end(), {step, {step.second, step.first}});
  }
  sort_distinct(steps);
  std::vector<bool> drawn(steps.size());
  const auto undrawn_from = [&](Pixel at) {
    std::size_t i = std::ranges::lower_bound(steps, at, {}, &Step::first) - steps.begin();
    while (i < steps.size() && steps[i].first == at && drawn[i]) ++i;
    return i < steps.size() && steps[i].first == at ? i : steps.size();
  };

  map_ += fmt::format("<g id=\"{}\" {}>\n", id, stroke(pen));
  std::string path;
  Pixel at{};
  const auto go_to = [&](Pixel next) {
    append_pair(path, next.x - at.x, next.y - at.y);
    at = next;
  };
  const auto flush = [&] {
    if (!path.empty()) map_ += fmt::format("<path d=\"{}\"/>\n", path);
    path.clear();
    at = {};
  };
  for (std::size_t first = 0; first < steps.size(); ++first) {
    if (drawn[first]) continue;
    // The pairs after the first of a move are lines.
    path += 'm';
    go_to(steps[first].first);
    for (std::size_t i = first; i < steps.size(); i = undrawn_from(at)) {
      drawn[i] = true;
      drawn[std::ranges::lower_bound(steps, Step{steps[i].second, at}) - steps.begin()] = true;
      go_to(steps[i].second);
    }
    if (path.size() > kLongestPath) flush();
  }
  flush();
  map_ += "</g>\n";
}

void MapCanvas::draw_route(std::string_view id, std::span<const Position> route, const Pen& pen) {
  if (route.size() < 2) return;
  std::string path;
  for (const Position at : route) append_pair(path, pixel_of(at).x, pixel_of(at).y);
  map_ += fmt::format("<path {} d=\"M{}\"/>\n", stroke({"#fff", 1.7 * pen.width}), path);
  map_ += fmt::format("<path id=\"{}\" {} d=\"M{}\"/>\n", id, stroke(pen), path);
}

void MapCanvas::draw_dots(std::string_view id, std::span<const Position> centres, std::string_view colour,
                          double radius) {
  std::vector<Pixel> pixels;
  for (const Position at : centres) {
    if (shows({at, at})) pixels.push_back(pixel_of(at));
  }
  sort_distinct(pixels);
  if (pixels.size() <= kMostCircles && radius >= kLeastCircleRadius) {
    map_ += fmt::format("<g id=\"{}\" {}>\n", id, dot_style(colour, radius));
    for (const Pixel at : pixels) map_ += fmt::format(R"(<circle cx="{}" cy="{}" r="{:.3g}"/>)", at.x, at.y, radius);
  } else {
    map_ += fmt::format("<g id=\"{}\" {}>\n", id, stroke({colour, 2 * radius}));
    for (std::size_t i = 0; i < pixels.size();) {
      std::string path;
      for (Pixel at{}; i < pixels.size() && path.size() < kLongestPath; at = pixels[i++]) {
        path += 'm';
        append_pair(path, pixels[i].x - at.x, pixels[i].y - at.y);
        path += "h0";
      }
      map_ += fmt::format("<path d=\"{}\"/>\n", path);
    }
  }
  map_ += "</g>\n";
}

void MapCanvas::draw_areas(std::string_view id, std::span<const std::vector<Shape::Line>> polygons,
                           std::string_view colour) {
  // The stroke closes the seams between a raster's small polygons.
  map_ +=
      fmt::format("<g id=\"{0}\" fill=\"{1}\" fill-rule=\"evenodd\" stroke=\"{1}\" stroke-width=\"2\">\n", id, colour);
  for (const std::vector<Shape::Line>& rings : polygons) {
    const Box bounds = view_around(rings.front(), wraps_);
    if (bounds.width() <= 180 && !shows({bounds.low, bounds.high})) continue;
    std::string path;
    for (const Shape::Line& ring : rings) {
      Pixel at = pixel_of(ring.front());
      path += 'M';
      append_pair(path, at.x, at.y);
      path += "l0 0";
      for (const Position corner : ring) {
        const Pixel next = pixel_of(corner);
        if (next != at) append_pair(path, next.x - at.x, next.y - at.y);
        at = next;
      }
      path += 'z';
    }
    map_ += fmt::format("<path d=\"{}\"/>\n", path);
  }
  map_ += "</g>\n";
}

void MapCanvas::draw_barrier(Position at, std::string_view colour) {
  constexpr double kRadius = 24;
  map_ += fmt::format(R"svg(<g class="barrier" transform="translate({} {})"><circle r="{}" {}/>)svg", pixel_of(at).x,
                      pixel_of(at).y, kRadius, dot_style(colour, kRadius));
  map_ += fmt::format("<path d=\"M-11 0h22\" {}/></g>\n", stroke({"#fff", 8}));
}

void MapCanvas::draw_facility(Position at) {
  constexpr double kReach = 22;
  if (!shows({at, at})) return;
  const auto x = static_cast<double>(pixel_of(at).x);
  const auto y = static_cast<double>(pixel_of(at).y);
  map_ += fmt::format("<g class=\"facility\" transform=\"translate({} {})\">{}</g>\n", x, y, kFacilitySign);
  taken_.push_back({{x - kReach, y - kReach}, {x + kReach, y + kReach}});
}

void MapCanvas::draw_label(Position at, std::string_view text, bool is_bold) {
  constexpr std::size_t kLongestLabel = 32;
  if (text.empty() || !shows({at, at})) return;
  const double size = is_bold ? 34 : 28;
  const double gap = is_bold ? 30 : 20;
  const double width = 0.56 * size * static_cast<double>(std::min(svg::count_characters(text), kLongestLabel + 1));
  const auto x = static_cast<double>(pixel_of(at).x);
  const auto y = static_cast<double>(pixel_of(at).y);
  const double left = std::clamp(x - width / 2, 8.0, kWidth - 8 - width);
  struct Seat {
    Position corner;
    const char* anchor;
    double anchor_share;
  };
  const std::array<Seat, 4> seats{{{{left, y - gap - size}, "middle", 0.5},
                                   {{left, y + gap}, "middle", 0.5},
                                   {{x + gap, y - size / 2}, "start", 0},
                                   {{x - gap - width, y - size / 2}, "end", 1}}};
  const auto box_of = [&](const Seat& seat) { return Box{seat.corner, {seat.corner.x + width, seat.corner.y + size}}; };
  const auto* seat = std::ranges::find_if(seats, [&](const Seat& each) {
    const Box box = box_of(each);
    return box.low.x >= 0 && box.high.x <= kWidth && box.low.y >= 0 && box.high.y <= height_ &&
           std::ranges::none_of(taken_, [&](const Box& other) { return other.meets(box); });
  });
  if (seat == seats.end() && !is_bold) return;
  if (seat == seats.end()) seat = seats.begin();
  taken_.push_back(box_of(*seat));
  map_ += svg::haloed_text(seat->corner.x + seat->anchor_share * width, seat->corner.y + 0.85 * size,
                           fmt::format(R"(font-size="{}" font-weight="{}" text-anchor="{}")", size,
                                       is_bold ? "bold" : "normal", seat->anchor),
                           svg::fitted(text, kLongestLabel));
}

void MapCanvas::add_line_to_key(const Pen& pen, std::string_view text) {
  add_to_key(fmt::format(R"(<path d="M6 0h58" {}/>)", stroke(pen)), text);
}

void MapCanvas::add_dot_to_key(std::string_view colour, double radius, std::string_view text) {
  add_to_key(fmt::format(R"(<circle cx="50" r="{:.3g}" {}/>)", radius, dot_style(colour, radius)), text);
}

void MapCanvas::add_area_to_key(std::string_view colour, std::string_view text) {
  add_to_key(fmt::format(R"(<rect x="6" y="-17" width="58" height="34" fill="{}"/>)", colour), text);
}

void MapCanvas::add_facility_to_key(std::string_view text) {
  add_to_key(fmt::format(R"svg(<g transform="translate(46)">{}</g>)svg", kFacilitySign), text);
}

void MapCanvas::start_key_row() {
  if (key_x_ == kMargin) return;
  key_x_ = kMargin;
  ++key_rows_;
}

void MapCanvas::add_to_key(std::string_view symbol, std::string_view text) {
  const int width = kSymbolWidth + kLetterWidth * static_cast<int>(svg::count_characters(text)) + kMargin / 2;
  if (key_x_ + width > kWidth) start_key_row();
  key_ += fmt::format("<g transform=\"translate({} {})\">{}<text x=\"{}\" y=\"12\">{}</text></g>\n", key_x_,
                      height_ + key_rows_ * kKeyRowHeight - 10, symbol, kSymbolWidth, xml_text(text));
  key_x_ += width;
}

/// True at the map's middle latitude.
std::string MapCanvas::scale_bar() const {
  const double pixels_in_unit = geographic_ ? y_scale_ / (kEarthRadiusMetres * kRadiansInDegree) : y_scale_;
  const double length = svg::round_number_within(kWidth / 5.0 / pixels_in_unit);
  const std::string text = !geographic_     ? svg::rounded(length) + (length == 1 ? " unit" : " units")
                           : length >= 1000 ? svg::rounded(length / 1000) + " km"
                                            : svg::rounded(length) + " m";
  const std::string path = fmt::format("M{} {}v16h{:.0f}v-16", kMargin, height_ - 48, length * pixels_in_unit);
  return fmt::format("<g id=\"scale-bar\"><path {} d=\"{}\"/><path {} d=\"{}\"/>\n{}</g>\n", stroke({"#fff", 14}), path,
                     stroke({svg::kInk, 5}), path,
                     svg::haloed_text(kMargin + length * pixels_in_unit / 2, height_ - 50,
                                      R"(font-size="30" text-anchor="middle")", text));
}

std::string MapCanvas::finish(const svg::Heading& heading, std::string_view credit) const {
  const std::string body = fmt::format(
      R"(<svg width="{0}" height="{1}">
<rect width="{0}" height="{1}" fill="#f7f6f2"/>
{2}{3}{4}</svg>
<g id="key">
{5}</g>
)",
      kWidth, height_, map_, scale_bar(),
      svg::haloed_text(kWidth - 16, height_ - 16, R"(font-size="26" text-anchor="end")", xml_text(credit)), key_);
  return svg::page(heading, body, height_ + key_rows_ * kKeyRowHeight + kMargin);
}

}  // namespace byway::io
