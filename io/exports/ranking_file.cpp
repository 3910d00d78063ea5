#include "io/exports/ranking_file.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>

#include "engine/core/error.h"
#include "io/atomic_file.h"
#include "io/exports/geojson.h"
#include "io/exports/quoting.h"

namespace byway::io {
namespace {

using studies::RoadImpact;

/// total / 10^decimals, without trailing zeros.
std::string format_total(studies::Total total, int decimals) {
  for (; decimals > 0 && total % 10 == 0; --decimals) total /= 10;
  std::string text = fmt::format("{:0{}}", total, decimals + 1);
  if (decimals > 0) text.insert(text.end() - decimals, '.');
  return text;
}

/// The columns of a ranking, which are the same in both formats.
class Columns {
 public:
  Columns(const LabelSet& labels, int demand_decimals, std::string (*quote)(std::string_view))
      : catalog_(labels.catalog()), ways_(labels.arrays(), "way"), demand_decimals_(demand_decimals), quote_(quote) {
    if (ways_.count() == 0) return;
    way_of_arc_ = labels.arrays().get<std::uint32_t>("graph/way");
    names.emplace_back("way");
  }

  std::vector<std::string> values(std::size_t rank, const RoadImpact& impact) const {
    const int decimals = catalog_.units().weight_decimals;
    std::vector<std::string> row{std::to_string(rank),
                                 quote_(catalog_.name(impact.road.u)),
                                 quote_(catalog_.name(impact.road.v)),
                                 std::to_string(impact.pairs_affected),
                                 format_total(impact.added_cost, decimals + demand_decimals_),
                                 format_total(impact.largest_detour, decimals),
                                 std::to_string(impact.pairs_cut_off),
                                 format_total(impact.demand_cut_off, demand_decimals_)};
    if (ways_.count() > 0) row.push_back(quote_(way_of(impact.road)));
    return row;
  }

  std::vector<std::string_view> names{
      "rank", "from", "to", "pairs_affected", "added_cost", "largest_detour", "pairs_cut_off", "demand_cut_off"};

 private:
  /// That of the road's first arc.
  std::string way_of(studies::Road road) const {
    ClosedSet arcs;
    studies::close_road(catalog_, road, arcs);
    if (arcs.arcs.empty() || way_of_arc_[arcs.arcs.front().index] >= ways_.count())
      throw DamagedLabels("the labels are damaged: a road of a route is on no way");
    return ways_.name(way_of_arc_[arcs.arcs.front().index]);
  }

  const Catalog& catalog_;
  StoredNames ways_;
  Array<std::uint32_t> way_of_arc_;
  int demand_decimals_;
  std::string (*quote_)(std::string_view);
};

void write_csv(AtomicFile& file, std::span<const RoadImpact> roads, const Columns& columns) {
  file.write(fmt::format("{}\n", fmt::join(columns.names, ",")));
  for (std::size_t i = 0; i < roads.size(); ++i)
    file.write(fmt::format("{}\n", fmt::join(columns.values(i + 1, roads[i]), ",")));
}

void write_features(AtomicFile& file, std::span<const RoadImpact> roads, const Columns& columns,
                    const Catalog& catalog) {
  FeatureStream features([&](std::string_view text) { file.write(text); });
  for (std::size_t i = 0; i < roads.size(); ++i) {
    std::vector<std::string> members = columns.values(i + 1, roads[i]);
    for (std::size_t column = 0; column < members.size(); ++column)
      members[column] = fmt::format("\"{}\":{}", columns.names[column], members[column]);
    std::string feature;
    append_feature(feature, fmt::format("{}", fmt::join(members, ",")), std::array{roads[i].road.u, roads[i].road.v},
                   catalog);
    features.write(feature);
  }
  features.finish();
}

}  // namespace

void write_ranking(const std::filesystem::path& path, RankingFormat format, std::span<const RoadImpact> roads,
                   int demand_decimals, const LabelSet& labels) {
  AtomicFile file(path);
  if (format == RankingFormat::kCsv) {
    write_csv(file, roads, Columns(labels, demand_decimals, csv_cell));
  } else {
    write_features(file, roads, Columns(labels, demand_decimals, json_string), labels.catalog());
  }
  file.commit();
}

}  // namespace byway::io
