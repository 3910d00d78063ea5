// Junctions are scattered over towns and open country. The land is then cut in two, again and again, along winding
// lines, and a cut through n junctions is crossed by about n^(1/3) / 2 roads, much as in real networks.
// The first cuts are rivers. Motorways join the largest towns on
// the two sides of a long cut.
//
// Only + - * / and sqrt are used, and every order is total, so a seed gives the same network on every platform.
#include "engine/graph/generators/road.h"

#include <tbb/enumerable_thread_specific.h>
#include <tbb/parallel_invoke.h>

#include <cmath>
#include <tuple>

#include "engine/core/random.h"
#include "engine/parallel/interrupt.h"

namespace byway {
namespace {

constexpr double kMeanSpacing = 300;  // Metres between junctions, were they spread evenly.
constexpr double kTownSpacing = 80;
constexpr double kRuralShare = 0.3;
constexpr double kSmallestTown = 30;
constexpr double kOneWayShare = 0.25;  // Of the streets that are not needed to connect the network.

// Sizes of regions, in junctions.
constexpr std::size_t kSmallestRiver = 400;
constexpr std::size_t kSmallestMotorway = 1500;
constexpr std::size_t kSmallestMainRoad = 200;
constexpr std::size_t kSmallestTask = 8192;

// Kilometres an hour.
constexpr std::uint8_t kStreetSpeed = 30;
constexpr std::uint8_t kCollectorSpeed = 50;
constexpr std::uint8_t kMainRoadSpeed = 70;
constexpr std::uint8_t kMotorwaySpeed = 120;

struct Junction {
  double x;  ///< Metres from the middle of the map.
  double y;
  double across = 0;  ///< Its position across and along the current cut.
  double along = 0;
  Vertex id;
  Vertex town_size = 0;  ///< Of the town whose centre it is.
};
using Region = std::span<Junction>;

struct Road {
  Vertex from;
  Vertex to;
  std::uint8_t speed;
  bool one_way = false;
};

bool by_across(const Junction& a, const Junction& b) { return std::tie(a.across, a.id) < std::tie(b.across, b.id); }
bool by_along(const Junction& a, const Junction& b) { return std::tie(a.along, a.id) < std::tie(b.along, b.id); }

double squared_distance(const Junction& a, const Junction& b) {
  return (a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y);
}

double centred(Random& random) { return 2 * random.unit() - 1; }

/// Newton's method, as std::cbrt may differ between C libraries.
double cube_root(double value) {
  double root = std::sqrt(std::sqrt(value * std::sqrt(std::sqrt(value))));
  for (int step = 0; step < 3; ++step) root = (2 * root + value / (root * root)) / 3;
  return root;
}

/// Much like sin(2 pi phase).
double wave(double phase) {
  const double t = 2 * (phase - std::floor(phase)) - 1;
  return 4 * t * (1 - std::abs(t));
}

/// Town sizes follow Zipf's law.
std::vector<Junction> scatter_junctions(Vertex count, Random& random) {
  const double half_side = kMeanSpacing * std::sqrt(count) / 2;
  std::vector<Junction> junctions;
  junctions.reserve(count);
  const auto place_near = [&](double x, double y, double reach) {
    x += reach * centred(random);
    y += reach * centred(random);
    junctions.push_back({.x = x, .y = y, .id = static_cast<Vertex>(junctions.size())});
  };
  const auto urban_count = static_cast<std::size_t>((1 - kRuralShare) * count);
  while (junctions.size() < urban_count) {
    const double drawn = kSmallestTown / (random.unit() + kSmallestTown / (kSmallestTown + count / 8.0));
    const std::size_t size = std::min(1 + static_cast<std::size_t>(drawn), urban_count - junctions.size());
    const double radius = kTownSpacing * std::sqrt(static_cast<double>(size)) / 2;
    place_near(0, 0, half_side - radius);
    junctions.back().town_size = static_cast<Vertex>(size);
    const Junction centre = junctions.back();
    for (std::size_t i = 1; i < size; ++i) {
      // A sum of three uniform offsets is round, and thins out towards the suburbs.
      const double x = centre.x + radius * 0.7 * centred(random);
      const double y = centre.y + radius * 0.7 * centred(random);
      const double x_offset = radius * 0.7 * centred(random);
      const double y_offset = radius * 0.7 * centred(random);
      place_near(x + x_offset, y + y_offset, radius * 0.7);
    }
  }
  while (junctions.size() < count) place_near(0, 0, half_side);
  return junctions;
}

/// A winding line across the longer side of a region.
struct Cut {
  double normal_x;
  double normal_y;
  double length;

  /// Also sets `across` and `along` of each junction.
  Cut(Region region, Random& random) {
    const auto [west, east] = std::ranges::minmax_element(region, {}, &Junction::x);
    const auto [south, north] = std::ranges::minmax_element(region, {}, &Junction::y);
    const double width = east->x - west->x;
    const double height = north->y - south->y;
    const double tilt = 0.4 * centred(random);
    normal_x = 1 / std::sqrt(1 + tilt * tilt);
    normal_y = tilt * normal_x;
    if (height > width) std::swap(normal_x, normal_y);
    length = 1 + std::min(width, height);
    const double phase = random.unit();
    const bool winds = region.size() >= kSmallestMainRoad;
    for (Junction& junction : region) {
      junction.across = junction.x * normal_x + junction.y * normal_y;
      junction.along = junction.y * normal_x - junction.x * normal_y;
      if (!winds) continue;
      const double turns = phase + junction.along / length;
      junction.across += length * (0.04 * wave(1.3 * turns) + 0.012 * wave(4.1 * turns));
    }
  }

  /// Moves junctions out of a river bed that follows the line `across` = `middle`.
  void clear_river_bed(Region side, double middle, double direction) const {
    const double half_width = std::min(0.012 * length, 600.0);
    for (Junction& junction : side) {
      const double push = std::max(0.0, half_width - std::abs(junction.across - middle) / 3);
      junction.x += direction * push * normal_x;
      junction.y += direction * push * normal_y;
    }
  }
};

/// Each of `count` stretches of the near bank gets its shortest road to the far bank. The first is two-way, which
/// keeps the network strongly connected.
void cross_cut(Region near_side, Region far_side, std::size_t count, Random& random, std::vector<Road>& roads) {
  const std::size_t size = near_side.size() + far_side.size();
  const auto bank_size = 1 + static_cast<std::size_t>(std::sqrt(static_cast<double>(size)));
  const Region near_bank = near_side.last(std::min(bank_size, near_side.size()));
  const Region far_bank = far_side.first(std::min(bank_size, far_side.size()));
  std::ranges::nth_element(near_side, near_bank.begin(), by_across);
  std::ranges::nth_element(far_side, far_bank.end(), by_across);
  std::ranges::sort(near_bank, by_along);
  std::ranges::sort(far_bank, by_along);

  const std::uint8_t speed = size >= kSmallestMainRoad ? kMainRoadSpeed : size >= 24 ? kCollectorSpeed : kStreetSpeed;
  count = std::min(count, near_bank.size());
  for (std::size_t stretch = 0; stretch < count; ++stretch) {
    Road road{.speed = speed, .one_way = stretch > 0 && size < kSmallestMainRoad && random.chance(kOneWayShare)};
    double shortest = HUGE_VAL;
    for (std::size_t i = stretch * near_bank.size() / count; i < (stretch + 1) * near_bank.size() / count; ++i) {
      for (const Junction& opposite : far_bank) {
        const double squared = squared_distance(near_bank[i], opposite);
        if (squared < shortest)
          std::tie(shortest, road.from, road.to) = std::tie(squared, near_bank[i].id, opposite.id);
      }
    }
    if (road.one_way && random.chance(0.5)) std::swap(road.from, road.to);
    roads.push_back(road);
  }
}

/// The centre of the town that draws most traffic from `place`, by the gravity model; null if there is no town.
const Junction* main_town(Region side, const Junction& place, double reach) {
  const Junction* best = nullptr;
  double best_pull = 0;
  for (const Junction& junction : side) {
    if (junction.town_size == 0) continue;
    const double pull = std::sqrt(junction.town_size) / (reach * reach + squared_distance(junction, place));
    if (best == nullptr || std::tie(pull, junction.id) > std::tie(best_pull, best->id)) {
      best = &junction;
      best_pull = pull;
    }
  }
  return best;
}

/// Each motorway passes near one of the `crossings`.
void add_motorways(Region near_side, Region far_side, std::span<const Junction> crossings, double cut_length,
                   std::vector<Road>& roads) {
  const auto size = static_cast<double>(near_side.size() + far_side.size());
  const auto count = 1 + static_cast<std::size_t>(cube_root(size) / 16);
  const double reach = cut_length / static_cast<double>(4 * count);
  for (std::size_t i = 0; i < count; ++i) {
    const Junction& place = crossings[(2 * i + 1) * crossings.size() / (2 * count)];
    const Junction* from = main_town(near_side, place, reach);
    const Junction* to = main_town(far_side, place, reach);
    if (from == nullptr || to == nullptr || (roads.back().from == from->id && roads.back().to == to->id)) continue;
    roads.push_back({from->id, to->id, kMotorwaySpeed});
  }
}

class RoadBuilder {
 public:
  explicit RoadBuilder(std::size_t junction_count) : smallest_river_(std::max(kSmallestRiver, junction_count / 3)) {}

  /// Leaves the junctions in the order of the cuts, so that neighbours get close numbers.
  void connect(Region region, std::uint64_t seed) {
    if (region.size() < kSmallestTask) return connect_serially(region, seed, roads_.local());
    poll_interrupt();
    Random random(seed);
    const std::size_t near_size = divide(region, random, roads_.local());
    const std::uint64_t near_seed = random.next();
    const std::uint64_t far_seed = random.next();
    tbb::parallel_invoke([&] { connect(region.first(near_size), near_seed); },
                         [&] { connect(region.subspan(near_size), far_seed); });
  }

  std::vector<Arc> take_arcs(std::span<const Junction> junctions) {
    std::vector<Vertex> vertex_of(junctions.size());
    for (Vertex v = 0; v < junctions.size(); ++v) vertex_of[junctions[v].id] = v;
    std::vector<Arc> arcs;
    arcs.reserve(3 * junctions.size());
    for (const Road& road : tbb::flatten2d(roads_)) {
      const Vertex from = vertex_of[road.from];
      const Vertex to = vertex_of[road.to];
      const double metres = std::sqrt(squared_distance(junctions[from], junctions[to]));
      const Distance deciseconds = 1 + static_cast<Distance>(36 * metres / road.speed);
      arcs.push_back({from, to, deciseconds});
      if (!road.one_way) arcs.push_back({to, from, deciseconds});
    }
    roads_.clear();
    return arcs;
  }

 private:
  void connect_serially(Region region, std::uint64_t seed, std::vector<Road>& roads) const {
    if (region.size() < 2) return;
    Random random(seed);
    const std::size_t near_size = divide(region, random, roads);
    connect_serially(region.first(near_size), random.next(), roads);
    connect_serially(region.subspan(near_size), random.next(), roads);
  }

  /// Cuts the region in two, adds the roads between the parts, and returns the size of the first.
  std::size_t divide(Region region, Random& random, std::vector<Road>& roads) const {
    const Cut cut(region, random);
    const auto size = static_cast<double>(region.size());
    const auto near_size = static_cast<std::size_t>(std::lround(size * (0.5 + 0.1 * centred(random))));
    const Region near_side = region.first(near_size);
    const Region far_side = region.subspan(near_size);
    std::ranges::nth_element(region, far_side.begin(), by_across);

    double crossings = 0.5 + cube_root(size) / 2;
    if (region.size() >= smallest_river_) {
      cut.clear_river_bed(near_side, far_side.front().across, -1);
      cut.clear_river_bed(far_side, far_side.front().across, 1);
      crossings *= 0.6;
    }
    cross_cut(near_side, far_side, static_cast<std::size_t>(crossings + random.unit()), random, roads);
    if (region.size() >= kSmallestMotorway) {
      add_motorways(near_side, far_side, far_side.first(static_cast<std::size_t>(std::sqrt(size))), cut.length, roads);
    }
    return near_size;
  }

  std::size_t smallest_river_;
  tbb::enumerable_thread_specific<std::vector<Road>> roads_;
};

/// The map is centred on the equator at 20 degrees east, where a degree is as wide as it is high.
Point to_microdegrees(const Junction& junction) {
  constexpr double kPerMetre = 1e6 / 111'195;
  return {static_cast<Point::Element>(20e6 + junction.x * kPerMetre),
          static_cast<Point::Element>(junction.y * kPerMetre)};
}

}  // namespace

Network generate_road(Vertex vertex_count, std::uint64_t seed) {
  Random random(seed);
  std::vector<Junction> junctions = scatter_junctions(vertex_count, random);
  RoadBuilder builder(vertex_count);
  builder.connect(junctions, random.next());
  const std::vector<Arc> arcs = builder.take_arcs(junctions);
  std::vector<Point> points(vertex_count);
  std::ranges::transform(junctions, points.begin(), to_microdegrees);
  junctions = std::vector<Junction>();

  Network network = Network::from_graph(Graph::from_arcs(vertex_count, arcs));
  network.coordinates = std::move(points);
  network.units = {.weight_name = "deciseconds", .coordinate_decimals = 6, .geographic = true};
  return network;
}

}  // namespace byway
