#include "io/exports/svg.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/exports/quoting.h"

namespace byway::io::svg {
namespace {

bool starts_character(char byte) { return (byte & 0xc0) != 0x80; }

}  // namespace

std::size_t count_characters(std::string_view text) { return std::ranges::count_if(text, starts_character); }

std::string fitted(std::string_view text, std::size_t most) {
  std::size_t characters = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (starts_character(text[at]) && ++characters > most) return xml_text(text.substr(0, at)) + "…";
  }
  return xml_text(text);
}

std::string haloed_text(double x, double y, std::string_view attributes, std::string_view content) {
  const auto text = [&](std::string_view paint) {
    return fmt::format("<text x=\"{:.0f}\" y=\"{:.0f}\" {}{}>{}</text>\n", x, y, attributes, paint, content);
  };
  return text(R"( stroke="#fff" stroke-width="10")") + text("");
}

std::string rounded(double number) {
  if (number < 0) return "−" + rounded(-number);
  if (number >= 1e-7 && number < 1e-4) return "0.000" + fmt::format("{:.3g}", number * 1000).substr(2);
  if (number < 999.5 || number >= 1e15) return fmt::format("{:.3g}", number);
  std::string text = fmt::format("{:.0f}", number);
  for (std::size_t end = text.size(); end > 3; end -= 3) text.insert(end - 3, ",");
  return text;
}

double round_number_within(double most) {
  const double power = std::pow(10.0, std::floor(std::log10(most)));
  return power * (most >= 5 * power ? 5 : most >= 2 * power ? 2 : 1);
}

std::string page(const Heading& heading, std::string_view body, int body_height) {
  const int height = heading.height() + body_height;
  return fmt::format(
      R"svg(<?xml version="1.0" encoding="UTF-8"?>
<svg xmlns="http://www.w3.org/2000/svg" width="{half_width}" height="{half_height}" viewBox="0 0 {width} {height}"
 font-family="Helvetica, Arial, sans-serif" font-size="34" fill="{ink}" stroke-linecap="round" stroke-linejoin="round">
<title>{title}</title>
<rect width="{width}" height="{height}" fill="#fff"/>
<text x="{margin}" y="72" font-size="46" font-weight="bold">{heading}</text>
<text id="subtitle" x="{margin}" y="128" fill="{faint}">{subtitle}</text>
<g transform="translate(0 {top})">
{body}</g>
</svg>
)svg",
      fmt::arg("half_width", kWidth / 2), fmt::arg("half_height", height / 2), fmt::arg("width", kWidth),
      fmt::arg("height", height), fmt::arg("ink", kInk), fmt::arg("title", xml_text(heading.title)),
      fmt::arg("margin", kMargin), fmt::arg("heading", fitted(heading.title, 90)), fmt::arg("faint", kFaintInk),
      fmt::arg("subtitle", fitted(heading.subtitle, 135)), fmt::arg("top", heading.height()), fmt::arg("body", body));
}

}  // namespace byway::io::svg
