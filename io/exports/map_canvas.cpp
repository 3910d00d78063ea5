#include "io/exports/map_canvas.h"

#include <fmt/format.h>

#include <cmath>

#include "engine/core/sort.h"
#include "io/exports/quoting.h"

namespace byway::io {
namespace {

constexpr int kWidth = 2400;
constexpr int kLeastHeight = 1200;
constexpr int kMostHeight = 2800;
constexpr int kMargin = 48;
constexpr int kTitleHeight = 110;
constexpr int kKeyRowHeight = 64;
constexpr int kSymbolWidth = 84;
constexpr int kLetterWidth = 19;

/// Some XML parsers refuse an attribute of many megabytes.
constexpr std::size_t kLongestPath = 1 << 16;

/// Escaped, and with at most `most` characters.
std::string fitted(std::string_view text, std::size_t most) {
  std::size_t characters = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const bool starts_character = (text[at] & 0xc0) != 0x80;
    if (starts_character && ++characters > most) return xml_text(text.substr(0, at)) + "…";
  }
  return xml_text(text);
}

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

MapCanvas::MapCanvas(std::span<const Position> positions, const Box& view, bool geographic)
    : positions_(positions), centre_(view.centre()), key_x_(kMargin) {
  constexpr double kTiny = 1e-7;
  const double squeeze = geographic ? std::max(std::cos(centre_.y * kRadiansInDegree), 0.01) : 1;
  y_scale_ = std::min((kWidth - 2 * kMargin) / std::max(view.width() * squeeze, kTiny),
                      (kMostHeight - 2 * kMargin) / std::max(view.height(), kTiny));
  x_scale_ = y_scale_ * squeeze;
  height_ = std::max(static_cast<int>(view.height() * y_scale_) + 2 * kMargin, kLeastHeight);
}

MapCanvas::Pixel MapCanvas::pixel_of(Vertex v) const {
  const Position at = positions_[v];
  return {std::llround(kWidth / 2.0 + (at.x - centre_.x) * x_scale_),
          std::llround(height_ / 2.0 - (at.y - centre_.y) * y_scale_)};
}

bool MapCanvas::shows(studies::Road road) const {
  const Pixel a = pixel_of(road.u);
  const Pixel b = pixel_of(road.v);
  return std::max(a.x, b.x) >= 0 && std::min(a.x, b.x) <= kWidth && std::max(a.y, b.y) >= 0 &&
         std::min(a.y, b.y) <= height_;
}

void MapCanvas::draw_roads(std::string_view id, std::span<const studies::Road> roads, const Pen& pen) {
  using Step = std::pair<Pixel, Pixel>;
  std::vector<Step> steps;
  for (const studies::Road road : roads) {
    const Step step{pixel_of(road.u), pixel_of(road.v)};
    if (step.first != step.second && shows(road)) steps.insert(steps.end(), {step, {step.second, step.first}});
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

void MapCanvas::draw_route(std::string_view id, std::span<const Vertex> route, const Pen& pen) {
  if (route.size() < 2) return;
  std::string path;
  for (const Vertex v : route) append_pair(path, pixel_of(v).x, pixel_of(v).y);
  map_ += fmt::format("<path {} d=\"M{}\"/>\n", stroke({"#fff", 1.7 * pen.width}), path);
  map_ += fmt::format("<path id=\"{}\" {} d=\"M{}\"/>\n", id, stroke(pen), path);
}

void MapCanvas::draw_dots(std::string_view id, std::span<const Vertex> vertices, std::string_view colour,
                          double radius) {
  std::vector<Pixel> centres;
  for (const Vertex v : vertices) {
    if (shows({v, v})) centres.push_back(pixel_of(v));
  }
  sort_distinct(centres);
  map_ += fmt::format("<g id=\"{}\" {}>\n", id, dot_style(colour, radius));
  for (const Pixel at : centres) map_ += fmt::format(R"(<circle cx="{}" cy="{}" r="{:.3g}"/>)", at.x, at.y, radius);
  map_ += "</g>\n";
}

void MapCanvas::draw_barrier(studies::Road road, std::string_view colour) {
  constexpr double kRadius = 24;
  const Pixel a = pixel_of(road.u);
  const Pixel b = pixel_of(road.v);
  map_ += fmt::format(R"svg(<g class="barrier" transform="translate({} {})"><circle r="{}" {}/>)svg", (a.x + b.x) / 2,
                      (a.y + b.y) / 2, kRadius, dot_style(colour, kRadius));
  map_ += fmt::format("<path d=\"M-11 0h22\" {}/></g>\n", stroke({"#fff", 8}));
}

void MapCanvas::draw_label(Vertex v, std::string_view text) {
  const Pixel at = pixel_of(v);
  const char* anchor = at.x < kWidth / 8 ? "start" : at.x > kWidth - kWidth / 8 ? "end" : "middle";
  // The first is a halo.
  for (const char* paint : {R"(stroke="#fff" stroke-width="12")", ""}) {
    map_ += fmt::format("<text x=\"{}\" y=\"{}\" font-weight=\"bold\" text-anchor=\"{}\" {}>{}</text>\n", at.x,
                        at.y - 36, anchor, paint, fitted(text, 28));
  }
}

void MapCanvas::add_line_to_key(const Pen& pen, std::string_view text) {
  add_to_key(fmt::format(R"(<path d="M6 0h58" {}/>)", stroke(pen)), text);
}

void MapCanvas::add_dot_to_key(std::string_view colour, double radius, std::string_view text) {
  add_to_key(fmt::format(R"(<circle cx="50" r="{:.3g}" {}/>)", radius, dot_style(colour, radius)), text);
}

void MapCanvas::add_to_key(std::string_view symbol, std::string_view text) {
  const int width = kSymbolWidth + kLetterWidth * static_cast<int>(text.size()) + kMargin;
  if (key_x_ + width > kWidth) {
    key_x_ = kMargin;
    ++key_rows_;
  }
  key_ += fmt::format("<g transform=\"translate({} {})\">{}<text x=\"{}\" y=\"12\">{}</text></g>\n", key_x_,
                      kTitleHeight + height_ + key_rows_ * kKeyRowHeight - 10, symbol, kSymbolWidth, xml_text(text));
  key_x_ += width;
}

std::string MapCanvas::finish(std::string_view title, std::string_view credit) const {
  const int page_height = kTitleHeight + height_ + key_rows_ * kKeyRowHeight + kMargin;
  return fmt::format(
      R"(<?xml version="1.0" encoding="UTF-8"?>
<svg xmlns="http://www.w3.org/2000/svg" width="{half_width}" height="{half_height}" viewBox="0 0 {width} {page_height}"
 font-family="Helvetica, Arial, sans-serif" font-size="34" fill="#1f2933" stroke-linecap="round" stroke-linejoin="round">
<title>{title}</title>
<rect width="{width}" height="{page_height}" fill="#fff"/>
<text x="{margin}" y="72" font-size="46" font-weight="bold">{heading}</text>
<svg y="{top}" width="{width}" height="{height}">
<rect width="{width}" height="{height}" fill="#f7f6f2"/>
{map}<text x="{credit_x}" y="{credit_y}" font-size="26" text-anchor="end">{credit}</text>
</svg>
{key}</svg>
)",
      fmt::arg("half_width", kWidth / 2), fmt::arg("half_height", page_height / 2), fmt::arg("width", kWidth),
      fmt::arg("page_height", page_height), fmt::arg("title", xml_text(title)), fmt::arg("margin", kMargin),
      fmt::arg("heading", fitted(title, 80)), fmt::arg("top", kTitleHeight), fmt::arg("height", height_),
      fmt::arg("map", map_), fmt::arg("credit_x", kWidth - 16), fmt::arg("credit_y", height_ - 16),
      fmt::arg("credit", xml_text(credit)), fmt::arg("key", key_));
}

}  // namespace byway::io
