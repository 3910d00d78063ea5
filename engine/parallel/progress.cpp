#include "engine/parallel/progress.h"

#include <fmt/format.h>

#include <algorithm>

#include "engine/parallel/memory_use.h"
#include "engine/parallel/traffic.h"

namespace byway {

constexpr double kSecondsBetweenReports = 2;
constexpr double kSecondsBetweenSamples = 0.02;

void Progress::begin_phase(const std::string& name) {
  const std::lock_guard hold(lock_);
  const double model_now = traffic().model_seconds;
  if (!current_.empty()) {
    auto phase = std::ranges::find(phases_, current_, &PhaseTime::name);
    if (phase == phases_.end()) phase = phases_.insert(phase, {current_});
    phase->seconds += in_phase_.seconds();
    phase->model_seconds += model_now - model_start_;
    phase->resident_bytes = std::max({phase->resident_bytes, most_resident_, resident_bytes()});
  }
  current_ = name;
  in_phase_ = since_report_ = {};
  model_start_ = model_now;
  expected_ = done_ = 0;
  most_resident_ = 0;
}

void Progress::expect(double work) {
  const std::lock_guard hold(lock_);
  expected_ += work;
}

void Progress::advance(double work) {
  const std::lock_guard hold(lock_);
  done_ += work;
  if (since_sample_.seconds() > kSecondsBetweenSamples) {
    since_sample_ = {};
    most_resident_ = std::max(most_resident_, resident_bytes());
  }
  if (!listener_ || expected_ <= 0 || since_report_.seconds() < kSecondsBetweenReports) return;
  since_report_ = {};
  listener_(fmt::format("{}: {:.0f}% after {:.0f} s", current_, std::min(100.0, 100 * done_ / expected_),
                        in_phase_.seconds()));
}

std::pair<std::string, double> Progress::state() {
  const std::lock_guard hold(lock_);
  return {current_, expected_ > 0 ? std::min(1.0, done_ / expected_) : 0};
}

const std::vector<PhaseTime>& Progress::finish() {
  begin_phase("");
  return phases_;
}

}  // namespace byway
