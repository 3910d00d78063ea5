#include "io/exports/ranking_file.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <unordered_set>

namespace byway::io {
namespace {

using studies::Leg;
using studies::LinkKind;
using studies::RoadImpact;

/// What a cell is made from.
struct RankedRow {
  std::size_t rank;
  const RoadImpact& impact;
  const studies::Line& line;
};

struct RankingColumn {
  Field field;
  std::function<FieldValue(const RankedRow&)> value;
};

studies::Line line_along(const Catalog& catalog, std::span<const Leg> legs) {
  studies::Line line;
  for (const Leg& leg : legs) {
    studies::Line part = studies::line_of(catalog, leg.arc);
    if (leg.is_reversed) std::ranges::reverse(part);
    line.insert(line.end(), part.begin() + (line.empty() ? 0 : 1), part.end());
  }
  return line;
}

/// The different words that the legs have, in their order. Empty if they have none.
template <class WordOf>
FieldValue words_along(std::span<const Leg> legs, std::string_view separator, const WordOf& word_of) {
  std::vector<std::string> words;
  std::unordered_set<std::string> seen{""};
  for (const Leg& leg : legs) {
    std::string word(word_of(leg.arc.index));
    if (seen.insert(word).second) words.push_back(std::move(word));
  }
  return words.empty() ? FieldValue() : fmt::format("{}", fmt::join(words, separator));
}

std::vector<RankingColumn> ranking_columns(const studies::Criticality& ranking, int demand_decimals,
                                           const Catalog& catalog) {
  using enum FieldType;
  using Row = const RankedRow&;
  const int decimals = catalog.units().weight_decimals;
  std::vector<RankingColumn> columns;
  const auto add = [&](const char* name, FieldType type, std::function<FieldValue(Row)> value) {
    columns.push_back({{name, type}, std::move(value)});
  };
  const auto first_arc = [](Row row) { return row.impact.legs.front().arc.index; };

  add("rank", kInteger, [](Row row) { return row.rank; });
  add("from", kText, [&catalog](Row row) { return catalog.name(row.impact.road.u); });
  add("to", kText, [&catalog](Row row) { return catalog.name(row.impact.road.v); });
  add("pairs_affected", kInteger, [](Row row) { return row.impact.effect.pairs_affected; });
  add("added_cost", kReal,
      [=](Row row) { return FieldValue::scaled(row.impact.effect.added_cost, decimals + demand_decimals); });
  add("largest_detour", kReal, [=](Row row) { return FieldValue::scaled(row.impact.effect.largest_detour, decimals); });
  add("pairs_cut_off", kInteger, [](Row row) { return row.impact.effect.pairs_cut_off; });
  add("demand_cut_off", kReal,
      [=](Row row) { return FieldValue::scaled(row.impact.effect.demand_cut_off, demand_decimals); });
  if (catalog.has_ways()) add("way", kText, [=, &catalog](Row row) { return catalog.way_id(first_arc(row)); });

  if (ranking.by == LinkKind::kEdge)
    add("edge", kText, [=, &catalog](Row row) { return catalog.edge_id(first_arc(row)); });
  // Scripts know the columns of a ranking by road for trips, so that one gets no more.
  if (ranking.by != LinkKind::kRoad || !ranking.has_trips) {
    add("name", kText, [&catalog](Row row) {
      return words_along(row.impact.legs, "; ", [&](ArcIndex arc) { return catalog.street_name(arc); });
    });
  }
  if (ranking.by == LinkKind::kStretch) {
    add("segments", kInteger, [](Row row) { return row.impact.legs.size(); });
    add("next", kText, [&catalog](Row row) { return catalog.name(row.impact.legs.front().ends(catalog).v); });
    if (catalog.has_coordinates() && catalog.units().geographic)
      add("metres", kReal, [](Row row) { return std::round(10 * studies::length_of(row.line, true)) / 10; });
    if (catalog.has_ways()) {
      add("ways", kText, [&catalog](Row row) {
        return words_along(row.impact.legs, " ", [&](ArcIndex arc) { return catalog.way_id(arc); });
      });
    }
  }
  if (!ranking.has_trips) {
    add("before", kReal, [=](Row row) { return FieldValue::distance(row.impact.before, decimals); });
    add("after", kReal, [=](Row row) { return FieldValue::distance(row.impact.after, decimals); });
  }
  return columns;
}

}  // namespace

FeatureLayout ranking_layout(const studies::Criticality& ranking, const Catalog& catalog) {
  FeatureLayout layout{.layer = "critical",
                       .shape = catalog.has_coordinates() ? FeatureShape::kLine : FeatureShape::kNone,
                       .geographic = catalog.units().geographic};
  for (const RankingColumn& column : ranking_columns(ranking, 0, catalog)) layout.fields.push_back(column.field);
  return layout;
}

void write_ranking(FeatureWriter& writer, const studies::Criticality& ranking, int demand_decimals,
                   const Catalog& catalog) {
  const std::vector<RankingColumn> columns = ranking_columns(ranking, demand_decimals, catalog);
  std::vector<FieldValue> values;
  for (std::size_t rank = 1; const RoadImpact& impact : ranking.roads) {
    const studies::Line line = catalog.has_coordinates() ? line_along(catalog, impact.legs) : studies::Line();
    values.clear();
    for (const RankingColumn& column : columns) values.push_back(column.value({rank, impact, line}));
    writer.add(values, line);
    ++rank;
  }
}

}  // namespace byway::io
