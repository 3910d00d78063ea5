// Times the phases of a build, and reports on those that take long.
#pragma once

#include <cstdint>
#include <functional>
#include <mutex>
#include <string>
#include <vector>

#include "engine/core/stopwatch.h"

namespace byway {

struct PhaseTime {
  std::string name;
  double seconds = 0;
  double model_seconds = 0;          ///< See `Traffic`.
  std::uint64_t resident_bytes = 0;  ///< The most seen at the end of a unit of work or of the phase.
};

class Progress {
 public:
  using Listener = std::function<void(const std::string& line)>;

  explicit Progress(std::string first_phase = "", Listener listener = nullptr)
      : listener_(std::move(listener)), current_(std::move(first_phase)) {}

  /// Ends the current phase. A name that comes again adds to its earlier time. Main thread only.
  void begin_phase(const std::string& name);

  /// Work that this rank has taken on in the current phase, and has finished, in any one unit. Thread-safe.
  void expect(double work);
  void advance(double work);

  /// The current phase, and the share of its work that is done; 0 if none is expected. Thread-safe.
  std::pair<std::string, double> state();

  /// Ends the current phase.
  const std::vector<PhaseTime>& finish();

 private:
  Listener listener_;
  std::vector<PhaseTime> phases_;
  std::string current_;
  Stopwatch in_phase_;
  Stopwatch since_report_;
  double model_start_ = 0;
  std::mutex lock_;
  double expected_ = 0;
  double done_ = 0;
  Stopwatch since_sample_;
  std::uint64_t most_resident_ = 0;
};

}  // namespace byway
