// Each place's nearest facility, before and after closures.
#pragma once

#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "engine/schemes/label_set.h"
#include "engine/studies/critical.h"

namespace byway::studies {

struct AccessQuestion {
  std::vector<Spot> facilities;
  std::vector<Spot> places;  ///< If there are none, every vertex is a place, under its number in the labels.
  Heading heading = Heading::kToFacility;
  ClosedSet closed;
};

enum class PlaceStatus : std::uint8_t {
  kUnchanged,
  kDelayed,
  kCutOff,       ///< It is open, but has lost its last route.
  kFlooded,      ///< It has lost its last route, and is closed itself.
  kUnreachable,  ///< It had no route to begin with.
};

/// Such as "cut_off".
std::string_view name_of(PlaceStatus status);

class Access {
 public:
  /// Throws unless the labels give exact distances.
  Access(const LabelSet& labels, AccessQuestion question, int threads);

  /// With its closures normalized.
  const AccessQuestion& question() const { return question_; }

  std::size_t size() const { return before_.size(); }
  Spot place(std::size_t i) const { return question_.places.empty() ? static_cast<Vertex>(i) : question_.places[i]; }
  const Nearest& before(std::size_t i) const { return before_[i]; }
  const Nearest& after(std::size_t i) const { return after_.empty() ? before_[i] : after_[i]; }
  PlaceStatus status(std::size_t i) const;

  /// The facilities that are closed themselves.
  const std::vector<std::size_t>& flooded_facilities() const { return flooded_facilities_; }

 private:
  AccessQuestion question_;
  std::vector<Nearest> before_;
  std::vector<Nearest> after_;        ///< Empty if nothing is closed.
  std::vector<std::size_t> flooded_;  ///< Ascending.
  std::vector<std::size_t> flooded_facilities_;
};

struct Headcount {
  std::uint64_t places = 0;
  Total population = 0;
};

struct AccessSummary {
  Headcount all;
  Headcount delayed;
  Headcount cut_off;
  Headcount flooded;
  Headcount unreachable;
  Headcount within_before;
  Headcount within_after;
  Total added_cost = 0;  ///< Population × delay.
  Distance largest_delay = 0;
};

/// `population` has a number for each place, or is empty for 1 each.
AccessSummary summarize(const Access& access, std::span<const std::uint64_t> population = {},
                        std::optional<Distance> within = std::nullopt);

}  // namespace byway::studies
