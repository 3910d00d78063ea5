#include "io/exports/loss_curve.h"

#include <fmt/format.h>

#include <cmath>
#include <numeric>

#include "io/exports/quoting.h"
#include "io/exports/result_file.h"
#include "io/exports/svg.h"
#include "io/query/terms.h"
#include "io/text/words.h"

namespace byway::io {
namespace {

constexpr double kChartLeft = 290;
constexpr double kChartRight = svg::kWidth - 110;
constexpr double kChartTop = 130;
constexpr double kRoomBelowChart = 160;
constexpr std::string_view kCurveColour = "#1565c0";

/// With more scenarios than this, only the worst are marked and named.
constexpr std::size_t kMostMarked = 30;
constexpr std::size_t kWorstMarked = 5;

/// A scenario, with the probability of its loss or a greater one.
struct LossStep {
  std::size_t scenario;
  double loss;
  double exceedance;
};

/// From the greatest loss down. A scenario that cannot happen has none.
std::vector<LossStep> loss_steps(const StudyLosses& study, const LossColumn& column) {
  const double equal_share = 1.0 / static_cast<double>(study.scenarios.size());
  std::vector<LossStep> steps;
  for (std::size_t i = 0; i < column.losses.size(); ++i) {
    const double probability = study.probabilities.empty() ? equal_share : study.probabilities[i];
    if (probability > 0) steps.push_back({i, column.losses[i], probability});
  }
  std::ranges::stable_sort(steps, std::greater(), &LossStep::loss);
  for (std::size_t i = 1; i < steps.size(); ++i) steps[i].exceedance += steps[i - 1].exceedance;
  for (std::size_t i = steps.size() - 1; i > 0; --i) {
    if (steps[i - 1].loss == steps[i].loss) steps[i - 1].exceedance = steps[i].exceedance;
  }
  return steps;
}

std::string loss_caption(const std::string& column, const std::string& unit) {
  if (column == "added_cost") return unit.empty() ? "Added cost" : fmt::format("Added cost (demand × {})", unit);
  if (column == "largest_detour") return unit.empty() ? "Largest detour" : fmt::format("Largest detour ({})", unit);
  std::string caption = column;
  std::ranges::replace(caption, '_', ' ');
  if (!caption.empty() && caption[0] >= 'a' && caption[0] <= 'z')
    caption[0] = static_cast<char>(caption[0] - 'a' + 'A');
  return caption;
}

/// Probability runs to the right, on a logarithmic scale if it spans much, and loss upwards.
class LossChart {
 public:
  LossChart(std::vector<LossStep> steps, double height) : steps_(std::move(steps)), bottom_(height - kRoomBelowChart) {
    const double rarest = steps_.front().exceedance;
    const double total = steps_.back().exceedance;
    is_logarithmic_ = total >= 30 * rarest;
    constexpr double kSlack = 1e-9;
    if (is_logarithmic_) {
      const auto least = static_cast<int>(std::floor(std::log10(rarest) - kSlack));
      const auto most = static_cast<int>(std::ceil(std::log10(total) - kSlack));
      for (int power = most; power >= least; power -= (most - least) / 10 + 1)
        x_ticks_.insert(x_ticks_.begin(), std::pow(10.0, power));
      x_range_ = {least, most};
    } else {
      x_ticks_ = even_ticks(total * (1 - kSlack));
      x_range_ = {0, x_ticks_.back()};
    }
    y_ticks_ = even_ticks(steps_.front().loss > 0 ? steps_.front().loss : 1);
  }

  /// The area under the curve.
  double expected_loss() const {
    double sum = 0;
    for (double last = 0; const LossStep& step : steps_)
      sum += step.loss * (step.exceedance - std::exchange(last, step.exceedance));
    return sum;
  }

  std::string axes(std::string_view x_caption) const {
    std::string grid;
    std::string text;
    for (const double tick : y_ticks_) {
      grid += fmt::format("M{} {:.0f}H{}", kChartLeft, y_of(tick), kChartRight);
      text += fmt::format(R"(<text x="{}" y="{:.0f}" text-anchor="end">{}</text>)", kChartLeft - 20, y_of(tick) + 10,
                          svg::rounded(tick));
    }
    for (const double tick : x_ticks_) {
      grid += fmt::format("M{:.0f} {}V{}", x_of(tick), kChartTop, bottom_);
      text += fmt::format(R"(<text x="{:.0f}" y="{}" text-anchor="middle">{}</text>)", x_of(tick), bottom_ + 48,
                          svg::rounded(tick));
    }
    return fmt::format(
        "<path fill=\"none\" stroke=\"#d9dde1\" stroke-width=\"2\" d=\"{}\"/>\n<g font-size=\"30\" fill=\"{}\">{}</g>\n"
        "<text x=\"{}\" y=\"{}\" text-anchor=\"middle\">{}</text>\n",
        grid, svg::kFaintInk, text, (kChartLeft + kChartRight) / 2, bottom_ + 108, x_caption);
  }

  std::string curve() const {
    std::string path = fmt::format("M{} {:.0f}", kChartLeft, y_of(steps_.front().loss));
    for (std::size_t i = 0; i < steps_.size(); ++i) {
      const double next = std::round(y_of(i + 1 < steps_.size() ? steps_[i + 1].loss : 0));
      if (i + 1 == steps_.size() || next != std::round(y_of(steps_[i].loss)))
        path += fmt::format("H{:.0f}V{:.0f}", x_of(steps_[i].exceedance), next);
    }
    return fmt::format(
        "<path fill=\"{0}\" fill-opacity=\"0.12\" d=\"{1}H{2}z\"/>\n"
        "<path class=\"curve\" fill=\"none\" stroke=\"{0}\" stroke-width=\"7\" d=\"{1}\"/>\n",
        kCurveColour, path, kChartLeft);
  }

  /// Names stand above and to the right of their corners, where the curve never is.
  std::string marks(std::span<const std::string> names) const {
    constexpr std::size_t kLongestName = 28;
    std::string text;
    std::vector<Box> taken;
    for (const LossStep& step : std::span(steps_).first(steps_.size() > kMostMarked ? kWorstMarked : steps_.size())) {
      const double x = x_of(step.exceedance);
      const double y = y_of(step.loss);
      const std::string& name = names[step.scenario];
      text += fmt::format(
          R"(<circle cx="{:.0f}" cy="{:.0f}" r="11" fill="{}" stroke="#fff" stroke-width="3"><title>{}</title></circle>)",
          x, y, kCurveColour, xml_text(name));
      const double width = 16.0 * static_cast<double>(std::min(svg::count_characters(name), kLongestName + 1));
      const double left = std::min(x + 14, svg::kWidth - 16 - width);
      const Box box{{left, y - 44}, {left + width, y - 14}};
      if (std::ranges::any_of(taken, [&](const Box& other) { return other.meets(box); })) continue;
      taken.push_back(box);
      text += svg::haloed_text(left, y - 18, R"(font-size="28")", svg::fitted(name, kLongestName));
    }
    return text;
  }

 private:
  static std::vector<double> even_ticks(double most) {
    const double step = svg::round_number_within(most / 3);
    std::vector<double> ticks{0};
    while (ticks.back() < most) ticks.push_back(step * static_cast<double>(ticks.size()));
    return ticks;
  }

  double x_of(double probability) const {
    const double along = is_logarithmic_ ? std::log10(probability) : probability;
    return std::lerp(kChartLeft, kChartRight, (along - x_range_.first) / (x_range_.second - x_range_.first));
  }
  double y_of(double loss) const { return std::lerp(bottom_, kChartTop, loss / y_ticks_.back()); }

  std::vector<LossStep> steps_;
  double bottom_;
  bool is_logarithmic_;
  std::pair<double, double> x_range_;
  std::vector<double> x_ticks_;
  std::vector<double> y_ticks_;
};

}  // namespace

StudyLosses read_study_losses(const std::filesystem::path& path, const std::vector<std::string>& columns) {
  const std::vector<std::string> losses =
      columns.empty() ? std::vector<std::string>{"added_cost", "demand_cut_off"} : columns;
  std::vector<std::string> wanted{"scenario", "probability"};
  wanted.insert(wanted.end(), losses.begin(), losses.end());
  const ResultFile file(path, wanted, "study");
  const auto amounts = [&](const std::string& column) {
    constexpr double kLeast = 1e-200;
    constexpr double kMost = 1e200;
    std::vector<double> values;
    for (std::size_t row = 0; row < file.size(); ++row) {
      const double value = file.number(column, row).value_or(-1);
      if (value < 0 || value > (column == "probability" ? 1 : kMost)) {
        file.fail(row, fmt::format("expected a number {} in {}, found {}",
                                   column == "probability" ? "from 0 to 1" : "of 0 or more", cite(column),
                                   cite(file.text(column, row))));
      }
      values.push_back(value < kLeast ? 0 : value);
    }
    return values;
  };
  const auto is_zero = [](double value) { return value == 0; };

  StudyLosses study;
  for (std::size_t row = 0; row < file.size(); ++row) study.scenarios.emplace_back(file.text("scenario", row));
  if (file.has("probability")) {
    study.probabilities = amounts("probability");
    if (std::ranges::all_of(study.probabilities, is_zero)) file.fail(0, "every probability is 0, so there is no curve");
  }
  for (const std::string& column : losses) study.columns.push_back({column, amounts(column)});
  if (columns.empty() && std::ranges::all_of(study.columns.back().losses, is_zero)) study.columns.pop_back();
  return study;
}

std::string draw_loss_curves(const StudyLosses& study, const std::string& unit, const std::string& title) {
  const bool are_equal = study.probabilities.empty();
  const double total = std::reduce(study.probabilities.begin(), study.probabilities.end());
  // Probabilities that sum to more than 1 are of events that can happen together.
  const char* x_caption = are_equal          ? "Share of the scenarios with this loss or more"
                          : total > 1.000001 ? "Expected number of scenarios with this loss or more"
                                             : "Probability of this loss or more";
  const int height = study.columns.size() == 1 ? 1300 : 900;
  std::string body;
  for (int top = 0; const LossColumn& column : study.columns) {
    const LossChart chart(loss_steps(study, column), height);
    body += fmt::format(
        "<g class=\"chart\" transform=\"translate(0 {})\">\n<text x=\"{}\" y=\"60\" font-weight=\"bold\">{}</text>\n"
        "<text class=\"expected\" x=\"{}\" y=\"60\" text-anchor=\"end\">{}: {}</text>\n{}{}{}</g>\n",
        top, svg::kMargin, xml_text(loss_caption(column.name, unit)), kChartRight, are_equal ? "mean" : "expected",
        svg::rounded(chart.expected_loss()), chart.axes(x_caption), chart.curve(), chart.marks(study.scenarios));
    top += height;
  }
  const std::string subtitle =
      counted(study.scenarios.size(), "scenario") +
      (are_equal ? ", taken as equally likely" : ", with a total probability of " + svg::rounded(total));
  return svg::page({title, subtitle}, body, height * static_cast<int>(study.columns.size()));
}

}  // namespace byway::io
