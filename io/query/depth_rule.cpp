#include "io/query/depth_rule.h"

#include <cmath>

#include "engine/labels/catalog/closed_set.h"
#include "io/tables/file_kind.h"
#include "io/tables/table_reader.h"
#include "io/text/words.h"

namespace byway::io {

DepthRule::DepthRule(std::optional<double> limit, const std::filesystem::path& curve) {
  if (limit && !(*limit >= 0 && std::isfinite(*limit))) throw UsageError("--depth-closes takes a depth of 0 or more");
  if (!curve.empty()) read_curve(curve);
  const auto standstill = std::ranges::find(curve_, 0.0, &Knot::speed);
  if (!limit && standstill != curve_.end()) limit = standstill->depth;
  has_usual_limit_ = !limit;
  limit_ = limit.value_or(kUsualLimit);
}

void DepthRule::read_curve(const std::filesystem::path& path) {
  LineReader lines(path);
  if (const FileType type = sniff(lines); type.kind != FileKind::kText)
    lines.fail_at(0, type.refusal("a table of depth and speed"));
  TableReader table(lines, {{"depth"}, {"speed"}});
  const Column depth = table.header().find_single({"depth"});
  const Column speed = table.header().find_single({"speed"});
  if (!depth || !speed) table.fail("expected the columns depth and speed; " + table.header().describe());
  table.for_each_row([&] {
    // Neither is ever in thousands, so a comma is a decimal one.
    const auto number = [&](std::size_t column) {
      const std::string_view text = table.cell(column);
      const auto value = parse_decimal(text, text.find(',') == std::string_view::npos ? '.' : ',');
      if (!value || value->negative || !std::isfinite(value->to_double()))
        throw BadInput("expected a number of 0 or more in {}, found {}", cite(table.header().name(column)), cite(text));
      return value->to_double();
    };
    curve_.push_back({number(*depth), number(*speed)});
    if (curve_.back().speed > 1)
      throw BadInput("the speed is the share that remains, from 0 to 1, and not {}", cite(table.cell(*speed)));
  });
  if (curve_.empty()) table.fail_at(0, "the curve has no rows");
  std::ranges::stable_sort(curve_, {}, &Knot::depth);
  if (curve_.front().depth > 0) curve_.insert(curve_.begin(), {0, 1});
  for (std::size_t i = 1; i < curve_.size(); ++i) {
    if (curve_[i].speed > curve_[i - 1].speed)
      table.fail_at(0, fmt::format("the speed rises at the depth {}; it is the share that remains", curve_[i].depth));
  }
}

double DepthRule::speed_at(double depth) const {
  const auto above = std::ranges::upper_bound(curve_, depth, {}, &Knot::depth);
  const Knot& below = *std::prev(above);
  if (above == curve_.end()) return below.speed;
  return std::lerp(below.speed, above->speed, (depth - below.depth) / (above->depth - below.depth));
}

Distance DepthRule::weight_under(float depth, Distance weight) const {
  if (!(depth > 0)) return weight;
  // A raster holds 0.7 as 0.699999988. Its shortest digits are what its maker meant.
  const std::optional<Decimal> digits = parse_decimal(fmt::format("{}", depth));
  if (!digits || digits->to_double() >= limit_ || depth >= static_cast<float>(limit_)) return kUnreachable;
  if (curve_.empty()) return weight;
  constexpr std::uint64_t kWhole = 1'000'000'000'000;
  const auto speed = static_cast<std::uint64_t>(std::llround(speed_at(digits->to_double()) * kWhole));
  if (speed == 0) return kUnreachable;
  __extension__ using Wide = unsigned __int128;
  const Wide delay = (Wide{weight} * kWhole + speed / 2) / speed - weight;
  return SlowDown{SlowDown::Kind::kDelay, 0, static_cast<Distance>(std::min<Wide>(delay, kUnreachable))}.applied_to(
      weight);
}

}  // namespace byway::io
