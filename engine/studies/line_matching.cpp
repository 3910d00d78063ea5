// Map matching in the manner of Newson and Krumm (2009). The line is sampled at short steps, and each sample is given
// to a street within reach, or to none. The cheapest such sequence wins. A sample pays for its distance and its angle
// to the street, and a change of street pays for the road that it skips. So a noisy line stays on one carriageway, and
// passes the cross streets by. Costs are lengths: a step off the road costs that step.
#include "engine/studies/line_matching.h"

#include <map>
#include <unordered_map>
#include <utility>

namespace byway::studies {
namespace {

// Lengths, as shares of the reach.
constexpr double kSampleStep = 0.1;
constexpr double kCostOfLeaving = 0.4;  ///< To leave the road, or to come back to it.
constexpr double kOvershoot = 0.3;      ///< A line may run so far into the next street without closing it.

// Costs of one unit of length.
constexpr double kCostAtReach = 0.7;
constexpr double kCostAgainstTraffic = 0.08;
constexpr double kCostAcross = 1.5;
constexpr double kCostOfSkipping = 0.3;

constexpr double kAngleAsBadAsNoRoad = 35 * kRadiansInDegree;
constexpr double kSlopeOfCrossing = 0.2;
constexpr double kMostSamples = 1e6;
constexpr std::uint32_t kNoStreet = UINT32_MAX;

double dot_product(Position a, Position b) { return a.x * b.x + a.y * b.y; }
Position step_between(Position from, Position to) { return {to.x - from.x, to.y - from.y}; }
double size_of_step(Position step) { return std::hypot(step.x, step.y); }

/// A plane of metres around a line, in which what is straight on the map stays straight.
class LocalPlane {
 public:
  LocalPlane(std::span<const Position> line, bool geographic) : geographic_(geographic) {
    constexpr double kMetres = kEarthRadiusMetres * kRadiansInDegree;
    origin_ = {line.front().x, Box::around(line).centre().y};
    if (geographic) scale_ = {kMetres * std::max(std::cos(origin_.y * kRadiansInDegree), 1e-3), kMetres};
  }

  Position of(Position at) const {
    const double east = geographic_ ? std::remainder(at.x - origin_.x, 360) : at.x - origin_.x;
    return {east * scale_.x, (at.y - origin_.y) * scale_.y};
  }

  Position on_map(Position at) const { return {origin_.x + at.x / scale_.x, origin_.y + at.y / scale_.y}; }

 private:
  bool geographic_;
  Position origin_;
  Position scale_{1, 1};
};

/// A line in the plane, whose points go by their distance from its start.
class Course {
 public:
  Course(std::span<const Position> line, const LocalPlane& plane) {
    for (const Position corner : line) {
      const Position at = plane.of(corner);
      if (!corners_.empty() && at == corners_.back()) continue;
      passed_.push_back(corners_.empty() ? 0 : passed_.back() + size_of_step(step_between(corners_.back(), at)));
      corners_.push_back(at);
    }
  }

  double length() const { return passed_.back(); }
  std::size_t piece_count() const { return corners_.size() - 1; }
  Segment piece(std::size_t index) const { return {corners_[index], corners_[index + 1]}; }
  double passed(std::size_t corner) const { return passed_[corner]; }

  /// For a course that has a length.
  Position at(double distance) const {
    distance = std::clamp(distance, 0.0, length());
    const auto end =
        static_cast<std::size_t>(std::lower_bound(passed_.begin() + 1, passed_.end(), distance) - passed_.begin());
    const double share = (distance - passed_[end - 1]) / std::max(passed_[end] - passed_[end - 1], 1e-300);
    const Position step = step_between(corners_[end - 1], corners_[end]);
    return {corners_[end - 1].x + share * step.x, corners_[end - 1].y + share * step.y};
  }

 private:
  std::vector<Position> corners_;
  std::vector<double> passed_;
};

/// What one sample may be on, and the cheapest way to explain the line up to it if so.
struct MatchState {
  std::uint32_t street = kNoStreet;
  bool is_forward = true;
  double progress = 0;  ///< Along the street, the way that the line runs.
  double offset = 0;    ///< Positive if the sample is to the left.
  double beyond = 0;    ///< How far the sample lies past an end of the street.
  double cost = 0;
  std::size_t previous = 0;
  bool is_joined = false;  ///< To the previous state, by road.
};

/// The end of a short way from some vertex.
struct Approach {
  double length;
  std::uint32_t street;
  Vertex from;
};

class LineMatcher {
 public:
  LineMatcher(const Catalog& catalog, const RoadFinder& finder, std::span<const Position> line, double reach)
      : plane_(line, catalog.units().geographic), line_(line, plane_), reach_(reach) {
    if (line_.length() == 0) return;
    samples_ =
        static_cast<std::size_t>(std::clamp(std::ceil(line_.length() / (kSampleStep * reach)), 8.0, kMostSamples));
    step_ = line_.length() / static_cast<double>(samples_);
    streets_ = streets_in(catalog, finder, windows());
    for (std::uint32_t street = 0; street < streets_.size(); ++street) {
      const Course& course = courses_.emplace_back(streets_[street].line, plane_);
      for (std::uint32_t piece = 0; piece < course.piece_count(); ++piece) pieces_.emplace_back(street, piece);
      streets_at_[streets_[street].from].push_back(street);
      streets_at_[streets_[street].to].push_back(street);
    }
    piece_tree_ = BoxTree(pieces_, [&](const auto& piece) { return courses_[piece.first].piece(piece.second).box(); });
  }

  LineMatch match() && {
    LineMatch result{{}, line_.length(), line_.length()};
    if (streets_.empty()) return result;
    const std::vector<MatchState> path = cheapest_path();
    for (std::size_t begin = 0, end = 1; begin < path.size(); begin = end++) {
      while (end < path.size() && path[end].is_joined) ++end;
      const std::span<const MatchState> run = std::span(path).subspan(begin, end - begin);
      if (run.front().street == kNoStreet || only_crosses(run)) continue;
      const std::vector<std::uint32_t> followed = streets_of_run(run);
      for (const std::uint32_t street : followed) result.streets.push_back(streets_[street]);
      if (!followed.empty()) result.length_off_road -= step_ * static_cast<double>(run.size());
    }
    return result;
  }

 private:
  double distance_of(std::size_t sample) const { return step_ * (static_cast<double>(sample) + 0.5); }

  static Box widened(const Box& box, double margin) {
    return {{box.low.x - margin, box.low.y - margin}, {box.high.x + margin, box.high.y + margin}};
  }

  std::vector<Box> windows() const {
    constexpr std::size_t kSamplesInWindow = 64;
    std::vector<Box> boxes;
    for (std::size_t first = 0; first < samples_; first += kSamplesInWindow) {
      Box box;
      for (std::size_t sample = first; sample < std::min(first + kSamplesInWindow, samples_); ++sample)
        box.add(line_.at(distance_of(sample)));
      box = widened(box, reach_);
      boxes.push_back({plane_.on_map(box.low), plane_.on_map(box.high)});
    }
    return boxes;
  }

  Vertex start_of(const MatchState& state) const {
    return state.is_forward ? streets_[state.street].from : streets_[state.street].to;
  }
  Vertex end_of(const MatchState& state) const {
    return state.is_forward ? streets_[state.street].to : streets_[state.street].from;
  }

  /// Appends the state of being on no street, and then each street within reach, taken the way that the line runs.
  void add_states(std::size_t sample, std::vector<MatchState>& states) const {
    const double along = distance_of(sample);
    const Position point = line_.at(along);
    const double half_chord = std::max(step_, reach_ / 5);
    const Position heading = step_between(line_.at(along - half_chord), line_.at(along + half_chord));
    std::map<std::pair<std::uint32_t, bool>, MatchState> found;
    piece_tree_.any_in(widened({point, point}, reach_), [&](std::uint32_t index) {
      const auto [street, piece] = pieces_[index];
      const MatchState state = state_on(street, piece, point, heading);
      if (state.street == kNoStreet) return false;
      MatchState& best = found.try_emplace({street, state.is_forward}, state).first->second;
      if (state.cost < best.cost) best = state;
      return false;
    });
    states.push_back({.cost = step_});
    for (const auto& [key, state] : found) states.push_back(state);
  }

  MatchState state_on(std::uint32_t street, std::size_t piece, Position point, Position heading) const {
    const Course& course = courses_[street];
    const Segment side = course.piece(piece);
    const Position step = step_between(side.from, side.to);
    const double length = size_of_step(step);
    const double ahead = dot_product(step_between(side.from, point), step) / length;
    const double foot = std::clamp(ahead, 0.0, length);
    const double left = side.side_of(point) / length;
    const double distance = std::hypot(left, ahead - foot);
    if (distance > reach_) return {};

    const double alignment = dot_product(heading, step);
    MatchState state{street, alignment >= 0};
    state.progress = course.passed(piece) + foot;
    if (!state.is_forward) state.progress = course.length() - state.progress;
    state.offset = state.is_forward ? left : -left;
    if (ahead < 0 ? piece == 0 : piece + 1 == course.piece_count()) state.beyond = std::abs(ahead - foot);
    const double angle = std::atan2(std::abs(heading.x * step.y - heading.y * step.x), std::abs(alignment));
    const bool goes_with_traffic = std::ranges::count(streets_[street].arcs, start_of(state), &StoredArc::tail) > 0;
    state.cost = step_ * (kCostAtReach * (distance + state.beyond) / reach_ +
                          std::min(std::pow(angle / kAngleAsBadAsNoRoad, 2), kCostAcross) +
                          (goes_with_traffic ? 0 : kCostAgainstTraffic));
    return state;
  }

  /// The vertices that are at most the reach from `start` by road, in either direction.
  const std::map<Vertex, Approach>& approaches_from(Vertex start) {
    const auto [entry, is_new] = approaches_.try_emplace(start);
    std::map<Vertex, Approach>& found = entry->second;
    if (!is_new) return found;
    found[start] = {0, kNoStreet, start};
    for (std::multimap<double, Vertex> open{{0, start}}; !open.empty();) {
      const auto [length, from] = *open.begin();
      open.erase(open.begin());
      for (const std::uint32_t street : streets_at_[from]) {
        const Vertex to = streets_[street].from == from ? streets_[street].to : streets_[street].from;
        const Approach approach{length + courses_[street].length(), street, from};
        if (approach.length > reach_ || (found.contains(to) && found[to].length <= approach.length)) continue;
        found[to] = approach;
        open.emplace(approach.length, to);
      }
    }
    return found;
  }

  static bool is_same_street(const MatchState& a, const MatchState& b) {
    return a.street == b.street && a.is_forward == b.is_forward;
  }

  /// The cost of going from one state to the next, and whether that is by road.
  std::pair<double, bool> transition(const MatchState& from, const MatchState& to) {
    if (is_same_street(from, to)) return {0, true};
    const double leaving = kCostOfLeaving * reach_;
    if (from.street == kNoStreet || to.street == kNoStreet) return {leaving, false};
    const std::map<Vertex, Approach>& approaches = approaches_from(end_of(from));
    const auto approach = approaches.find(start_of(to));
    if (approach == approaches.end()) return {2 * leaving, false};
    const double skipped = courses_[from.street].length() - from.progress + approach->second.length + to.progress;
    const double cost = kCostOfSkipping * std::max(skipped - step_, 0.0);
    return {std::min(cost, 2 * leaving), cost < 2 * leaving};
  }

  /// Viterbi's algorithm. One state for each sample.
  std::vector<MatchState> cheapest_path() {
    std::vector<MatchState> states;
    std::size_t first = 0;
    for (std::size_t sample = 0; sample < samples_; ++sample) {
      const std::size_t first_before = std::exchange(first, states.size());
      add_states(sample, states);
      for (MatchState& state : std::span(states).subspan(first)) {
        double least = sample == 0 ? 0 : Box::kFar;
        for (std::size_t before = first_before; before < first; ++before) {
          if (states[before].cost >= least) continue;
          const auto [cost, is_joined] = transition(states[before], state);
          if (states[before].cost + cost >= least) continue;
          least = states[before].cost + cost;
          state.previous = before;
          state.is_joined = is_joined;
        }
        state.cost += least;
      }
    }
    std::vector<MatchState> path(samples_);
    path.back() = std::ranges::min(std::span(states).subspan(first), {}, &MatchState::cost);
    for (std::size_t sample = samples_ - 1; sample > 0; --sample) path[sample - 1] = states[path[sample].previous];
    return path;
  }

  /// Whether the line passes from one side of the road to the other, too steeply to be a rough drawing of it.
  bool only_crosses(std::span<const MatchState> run) const {
    const double drift = std::abs(run.back().offset - run.front().offset);
    return run.front().offset * run.back().offset < 0 && drift > kCostOfLeaving * reach_ &&
           drift > kSlopeOfCrossing * step_ * static_cast<double>(run.size());
  }

  std::vector<std::uint32_t> streets_of_run(std::span<const MatchState> run) {
    struct Visit {
      std::uint32_t street;
      double covered;
    };
    std::vector<Visit> visits;
    double most_covered = 0;
    for (std::size_t i = 0; i < run.size(); ++i) {
      if (i > 0 && !is_same_street(run[i - 1], run[i])) {
        const std::map<Vertex, Approach>& approaches = approaches_from(end_of(run[i - 1]));
        for (Approach at = approaches.at(start_of(run[i])); at.street != kNoStreet; at = approaches.at(at.from))
          visits.push_back({at.street, 0});
      }
      if (i == 0 || !is_same_street(run[i - 1], run[i])) visits.push_back({run[i].street, 0});
      if (run[i].beyond == 0) visits.back().covered += step_;
      most_covered = std::max(most_covered, visits.back().covered);
    }
    const auto is_followed = [&](const Visit& visit) {
      return visit.covered > 0 &&
             visit.covered >= std::min({kOvershoot * reach_, courses_[visit.street].length() / 2, most_covered / 2});
    };
    while (!visits.empty() && !is_followed(visits.back())) visits.pop_back();
    std::vector<std::uint32_t> followed;
    for (auto visit = std::ranges::find_if(visits, is_followed); visit != visits.end(); ++visit)
      followed.push_back(visit->street);
    return followed;
  }

  LocalPlane plane_;
  Course line_;
  double reach_;
  std::size_t samples_ = 0;
  double step_ = 0;

  std::vector<Street> streets_;
  std::vector<Course> courses_;
  std::vector<std::pair<std::uint32_t, std::uint32_t>> pieces_;  ///< A street, and one of its straight pieces.
  BoxTree piece_tree_;
  std::unordered_map<Vertex, std::vector<std::uint32_t>> streets_at_;
  std::unordered_map<Vertex, std::map<Vertex, Approach>> approaches_;
};

}  // namespace

LineMatch match_line(const Catalog& catalog, const RoadFinder& finder, std::span<const Position> line, double reach) {
  return LineMatcher(catalog, finder, line, reach).match();
}

}  // namespace byway::studies
