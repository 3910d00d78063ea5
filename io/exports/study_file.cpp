#include "io/exports/study_file.h"

#include <charconv>
#include <cmath>

#include "engine/core/error.h"
#include "io/text/words.h"

namespace byway::io {
namespace {

/// To 15 digits, so that 0.1 × 3 is 0.3.
FieldValue expected_value(double stored, int decimals) {
  return fmt::format("{:.15g}", stored / std::pow(10.0, decimals));
}

}  // namespace

FeatureLayout StudyColumns::layout() const {
  using enum FieldType;
  FeatureLayout result{"scenarios",
                       {{"scenario", kText},
                        {"pairs_affected", kInteger},
                        {"added_cost", kReal},
                        {"largest_detour", kReal},
                        {"pairs_cut_off", kInteger},
                        {"demand_cut_off", kReal},
                        {"pairs_flooded", kInteger},
                        {"demand_flooded", kReal}}};
  if (has_probabilities) {
    for (const char* name : {"probability", "expected_added_cost", "expected_demand_cut_off"})
      result.fields.push_back({name, kReal});
  }
  return result;
}

std::vector<FieldValue> StudyColumns::row(std::string_view scenario, const studies::Loss& loss,
                                          double probability) const {
  std::vector<FieldValue> values{scenario,
                                 loss.pairs_affected,
                                 FieldValue::scaled(loss.added_cost, weight_decimals + demand_decimals),
                                 FieldValue::scaled(loss.largest_detour, weight_decimals),
                                 loss.pairs_cut_off,
                                 FieldValue::scaled(loss.demand_cut_off, demand_decimals),
                                 loss.pairs_flooded,
                                 FieldValue::scaled(loss.demand_flooded, demand_decimals)};
  if (!has_probabilities) return values;
  studies::ExpectedLoss share;
  share.add(loss, probability);
  values.insert(values.end(), {probability, expected_value(share.added_cost, weight_decimals + demand_decimals),
                               expected_value(share.demand_cut_off, demand_decimals)});
  return values;
}

Figures StudyColumns::figures(const studies::ExpectedLoss& expected) const {
  if (!has_probabilities) return {};
  return {{"total_probability", expected_value(expected.probability, 0)},
          {"expected_pairs_affected", expected_value(expected.pairs_affected, 0)},
          {"expected_added_cost", expected_value(expected.added_cost, weight_decimals + demand_decimals)},
          {"expected_pairs_cut_off", expected_value(expected.pairs_cut_off, 0)},
          {"expected_demand_cut_off", expected_value(expected.demand_cut_off, demand_decimals)}};
}

StudyFile::StudyFile(const std::filesystem::path& path, const studies::Study& study, StudyColumns columns)
    : study_(study), columns_(columns) {
  rows_ = lower_case(path.extension().string()) == ".csv" ? open_features(path, columns.layout())
                                                          : hdf5_.emplace(path).add_table("", columns.layout());
}

void StudyFile::list_changes(std::span<const std::string> sources, std::span<const std::string> targets) {
  using enum FieldType;
  if (!hdf5_) throw UsageError("changed pairs are written only to HDF5");
  ColumnFile& file = *hdf5_;
  const studies::Trips& trips = study_.trips();
  if (trips.is_table()) {
    for (const auto& [name, places] : {std::pair("sources", sources), std::pair("targets", targets)}) {
      ColumnFile::Column& column = file.add_column(name, kText);
      for (const std::string& place : places) column.add_text(place);
    }
  } else {
    const Catalog& catalog = study_.labels().catalog();
    const auto word_of = [&](const Spot& spot) {
      if (!spot.beyond.is_set()) return catalog.name(spot.vertex);
      const Position at = studies::position_of(catalog, spot);
      return catalog.units().geographic ? fmt::format("@{:.7f},{:.7f}", at.y, at.x) : fmt::format("{} {}", at.x, at.y);
    };
    const auto pairs =
        file.add_table("pairs/", {.fields = {{"origin", kText}, {"destination", kText}, {"demand", kReal}}});
    for (const studies::Trip& trip : trips.pairs) {
      pairs->add(
          {word_of(trip.origin), word_of(trip.destination), FieldValue::scaled(trip.demand, columns_.demand_decimals)},
          {});
    }
  }
  changes_.emplace(ChangeColumns{file.add_column("changes/scenario", kInteger),
                                 file.add_column(trips.is_table() ? "changes/source" : "changes/pair", kInteger),
                                 trips.is_table() ? &file.add_column("changes/target", kInteger) : nullptr,
                                 file.add_column("changes/before", kReal), file.add_column("changes/after", kReal)});
}

void StudyFile::add(std::string_view scenario, double probability, const studies::Loss& loss,
                    std::span<const studies::ChangedPair> changes) {
  rows_->add(columns_.row(scenario, loss, probability), {});
  expected_.add(loss, probability);
  const std::int64_t row = scenario_count_++;
  if (!changes_) return;
  const std::uint64_t width = changes_->target == nullptr ? 1 : study_.trips().targets.size();
  const auto in_units = [scale = std::pow(10.0, columns_.weight_decimals)](Distance distance) {
    return distance == kUnreachable ? std::numeric_limits<double>::infinity() : static_cast<double>(distance) / scale;
  };
  for (const auto& [pair, before, after] : changes) {
    changes_->scenario.add_integer(row);
    changes_->pair_or_source.add_integer(static_cast<std::int64_t>(pair / width));
    if (changes_->target != nullptr) changes_->target->add_integer(static_cast<std::int64_t>(pair % width));
    changes_->before.add_real(in_units(before));
    changes_->after.add_real(in_units(after));
  }
}

void StudyFile::commit() {
  rows_->commit();
  if (!hdf5_) return;
  describe_results(*hdf5_, study_.labels().catalog(), expected());
  hdf5_->commit();
}

void describe_results(ColumnFile& file, const Catalog& catalog, const Figures& figures) {
  file.set_attribute("unit", catalog.units().weight_name);
  for (const auto& [name, value] : figures) {
    const std::string digits = value.text.value_or("nan");
    double number = 0;
    std::from_chars(digits.data(), digits.data() + digits.size(), number);
    file.set_attribute(name, number);
  }
}

std::string json_members(const Figures& figures) {
  std::string text;
  for (const auto& [name, value] : figures) text += fmt::format(", \"{}\": {}", name, value.text.value_or("null"));
  return text;
}

}  // namespace byway::io
