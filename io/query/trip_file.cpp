// A list of trips: words, a table, a GIS layer, or the demand of a TNTP network.
#include <cmath>

#include "io/gis/layer_table.h"
#include "io/query/place_finder.h"
#include "io/query/terms.h"
#include "io/query/tntp_trips.h"
#include "io/query/word_table.h"
#include "io/tables/table_reader.h"
#include "io/text/words.h"

namespace byway::io {
namespace {

constexpr Decimal kUnitDemand{.digits = 1};

class TripCollector {
 public:
  TripCollector(const Catalog& catalog, const PlaceOptions& options)
      : endpoints_(catalog, options.snap), finder_(catalog, endpoints_, options) {}

  void read_words(LineReader& lines) {
    WordTable table(lines, "a list of pairs", WordTable::Order::kEndsFirst);
    std::size_t width = 0;
    finder_.for_each_row(table, [&] {
      const std::span<const std::string_view> words = table.words();
      if (width == 0) width = std::clamp<std::size_t>(words.size(), 2, 3);
      if (words.size() != width)
        throw BadInput("expected an origin, a destination and, on every line or on none, a demand");
      const PlaceFinder::Place origin = finder_.find(words[0]);
      const PlaceFinder::Place destination = finder_.find(words[1]);
      add(origin, destination, width == 3 ? table.number(2) : kUnitDemand);
    });
  }

  void read_table(Table& table, const std::string& demand_column) {
    TableHeader& header = table.header();
    if (header.width() == 0) return;
    if (!header.has_names() && header.width() > 3)
      throw BadInput("a table of more than three columns needs a header, such as origin,destination,demand");
    std::optional<TripColumns> ends = find_trip(header);
    if (!header.has_names() && header.width() > 1) ends = {{0}, {1}};
    if (!ends) throw BadInput("expected columns for an origin and a destination; {}", header.describe());
    const PlaceColumns origins = finder_.choose(ends->origin, header);
    const PlaceColumns destinations = finder_.choose(ends->destination, header);
    Column demand = header.has_names() ? find_role(header, Role::kDemand) : header.width() == 3 ? 2 : Column();
    if (!demand_column.empty())
      demand = header.is_none(demand_column) ? Column() : header.flagged(demand_column, "--demand-column");
    header.use(demand);

    finder_.for_each_row(table, [&] {
      const PlaceFinder::Place origin = finder_.find(origins, table);
      const PlaceFinder::Place destination = finder_.find(destinations, table);
      add(origin, destination, demand ? table.number(*demand) : kUnitDemand);
    });
    file_.notes = table.notes();
    if (!demand && demand_column.empty() && !header.unused().empty()) {
      file_.notes.push_back(fmt::format(
          "{} has no column named demand, so each pair counts 1; name one with --demand-column", table.name()));
    }
  }

  /// It lists every pair of zones, so those without trips are no trips.
  void read_tntp(LineReader& lines, const TntpMetadata& metadata) {
    TntpTrips table(lines, metadata);
    double total = 0;
    std::uint64_t idle = 0;
    finder_.for_each_row(table, [&] {
      const Decimal demand = table.number(TntpTrips::kDemand);
      total += demand.to_double();
      if (demand.digits == 0) return void(++idle);
      const PlaceFinder::Place origin = finder_.find(table.id(TntpTrips::kOrigin));
      add(origin, finder_.find(table.id(TntpTrips::kDestination)), demand);
    });
    if (idle > 0) file_.notes.push_back(fmt::format("pairs without demand skipped in {}: {}", table.name(), idle));
    const std::optional<Decimal> promised = parse_decimal(metadata.value("total od flow"));
    if (promised && std::abs(promised->to_double() - total) > 1e-3 * total) {
      file_.notes.push_back(fmt::format("warning: {} promises a total flow of {}, but its demands add up to {}",
                                        table.name(), promised->to_double(), total));
    }
  }

  TripFile finish(const std::string& name) {
    if (file_.trips.empty()) finder_.report_empty(name, "pairs");
    const std::vector<std::uint64_t> demands = demands_.scaled(name, file_.notes);
    for (std::size_t i = 0; i < demands.size(); ++i) file_.trips[i].demand = demands[i];
    file_.demand_decimals = demands_.decimals();
    finder_.add_notes(file_.notes, name);
    for (std::string& remark : endpoints_.take_remarks()) file_.notes.push_back(std::move(remark));
    return std::move(file_);
  }

 private:
  void add(const PlaceFinder::Place& origin, const PlaceFinder::Place& destination, const Decimal& demand) {
    demands_.check(demand);
    if (!origin.location || !destination.location) return;
    file_.trips.push_back({origin.location->spot, destination.location->spot, 0});
    file_.points.push_back({origin.location->point, destination.location->point});
    demands_.add(demand);
  }

  Endpoints endpoints_;
  PlaceFinder finder_;
  TripFile file_;
  Amounts demands_{"demand"};
};

/// A table would split a bare point at its comma, and could take a first row of text ids for a header.
bool has_words(std::string_view sample, const std::vector<ColumnNames>& expected, const Catalog& catalog) {
  const bool misleads_table =
      sample.find('@') != std::string_view::npos || detect_layout(sample, expected).header_line > 0;
  return misleads_table && !has_named_header(sample, expected.front(), catalog);
}

}  // namespace

TripFile read_trips(Table& table, const Catalog& catalog, const PlaceOptions& options,
                    const std::string& demand_column) {
  TripCollector collector(catalog, options);
  try {
    collector.read_table(table, demand_column);
  } catch (const BadInput& fault) {
    table.fail_at(0, fault.what());
  }
  return collector.finish(table.name());
}

TripFile read_trips(const std::filesystem::path& path, const Catalog& catalog, const PlaceOptions& options,
                    const std::string& demand_column) {
  const std::vector<ColumnNames> expected = trip_names();
  LineReader lines(path);
  const FileType type = sniff(lines);
  if (!type.is_layer() && type.kind != FileKind::kText) lines.fail_at(0, type.refusal("a list of pairs"));
  TripCollector collector(catalog, options);
  try {
    if (type.is_layer()) {
      collector.read_table(*open_layer(lines, type, {.geometry = gis::Geometry::kMixed, .to_degrees = false}),
                           demand_column);
    } else if (const std::optional<TntpMetadata> metadata = TntpMetadata::of(lines.sample())) {
      collector.read_tntp(lines, *metadata);
    } else if (has_words(lines.sample(), expected, catalog)) {
      if (!demand_column.empty())
        throw BadInput("--demand-column needs a header that names the origin and the destination");
      collector.read_words(lines);
    } else {
      TableReader table(lines, expected);
      collector.read_table(table, demand_column);
    }
  } catch (const BadInput& fault) {
    lines.fail(fault.what());
  }
  return collector.finish(lines.name());
}

}  // namespace byway::io
