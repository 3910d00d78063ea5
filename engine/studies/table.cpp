#include "engine/studies/table.h"

#include <atomic>

#include "engine/parallel/interrupt.h"
#include "engine/studies/threads.h"

namespace byway::studies {
namespace {

/// Threads share out the rows of a narrow table. They share out the columns of a wide one, so that they do not each
/// hold the labels of all its targets.
constexpr std::size_t kColumnsInBand = 4096;

}  // namespace

DistanceTable::DistanceTable(const Scenario& scenario, std::span<const Spot> targets, int threads)
    : width_(targets.size()), bands_(std::clamp<std::size_t>(width_ / kColumnsInBand, 1, threads)), lanes_(threads) {
  for_each_on_threads(lanes_.size(), threads, [&](std::size_t lane, int /*thread*/) {
    const std::size_t begin = width_ * (lane % bands_) / bands_;
    const std::size_t end = width_ * (lane % bands_ + 1) / bands_;
    lanes_[lane] = {begin, end - begin, scenario.decoder()};
    lanes_[lane].decoder->set_targets(targets.subspan(begin, end - begin));
  });
}

void DistanceTable::fill(std::span<const Spot> sources, std::vector<Distance>& rows) {
  rows.resize(sources.size() * width_);
  std::vector<std::atomic<std::size_t>> next_row(bands_);
  for_each_on_threads(lanes_.size(), static_cast<int>(lanes_.size()), [&](std::size_t index, int /*thread*/) {
    const Lane& lane = lanes_[index];
    std::atomic<std::size_t>& next = next_row[index % bands_];
    for (std::size_t row = next++; row < sources.size(); row = next++) {
      poll_interrupt();
      lane.decoder->distances_from(sources[row],
                                   std::span(rows).subspan(row * width_ + lane.first_column, lane.columns));
    }
  });
}

}  // namespace byway::studies
