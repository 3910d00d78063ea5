#include "engine/studies/table.h"

#include <atomic>

#include "engine/parallel/interrupt.h"
#include "engine/studies/threads.h"

namespace byway::studies {
namespace {

/// Threads share out the rows of a narrow table. They share out the columns of a wide one, so that they do not each
/// hold the labels of all its targets.
constexpr std::size_t kColumnsInBand = 4096;

constexpr std::size_t kMostCellsInBatch = std::size_t{1} << 23;

}  // namespace

DistanceTable::DistanceTable(const Scenario& scenario, std::span<const Spot> targets, int threads)
    : width_(targets.size()), bands_(std::clamp<std::size_t>(width_ / kColumnsInBand, 1, threads)), lanes_(threads) {
  for_each_on_threads(lanes_.size(), threads, [&](std::size_t lane, int /*thread*/) {
    const std::size_t begin = width_ * (lane % bands_) / bands_;
    const std::size_t end = width_ * (lane % bands_ + 1) / bands_;
    lanes_[lane] = {begin, end - begin, scenario.decoder()};
    lanes_[lane].table_decoder = dynamic_cast<TableDecoder*>(lanes_[lane].decoder.get());
    lanes_[lane].decoder->set_targets(targets.subspan(begin, end - begin));
  });
}

std::size_t DistanceTable::best_batch() const {
  if (lanes_.front().table_decoder == nullptr) return 1;
  return std::clamp<std::size_t>(kMostCellsInBatch / width_, 1, kRowsTogether * (lanes_.size() / bands_));
}

void DistanceTable::fill(std::span<const Spot> sources, std::vector<Distance>& rows) {
  rows.resize(sources.size() * width_);
  std::vector<std::atomic<std::size_t>> next_row(bands_);
  for_each_on_threads(lanes_.size(), static_cast<int>(lanes_.size()), [&](std::size_t index, int /*thread*/) {
    const Lane& lane = lanes_[index];
    std::atomic<std::size_t>& next = next_row[index % bands_];
    const std::size_t step = lane.table_decoder == nullptr || width_ < kColumnsInBand ? 1 : kRowsTogether;
    for (std::size_t row = next.fetch_add(step); row < sources.size(); row = next.fetch_add(step)) {
      poll_interrupt();
      const std::span<Distance> results = std::span(rows).subspan(row * width_ + lane.first_column);
      if (step == 1) {
        lane.decoder->distances_from(sources[row], results.first(lane.columns));
      } else {
        lane.table_decoder->distances_from_each(sources.subspan(row, std::min(step, sources.size() - row)), results,
                                                width_);
      }
    }
  });
}

}  // namespace byway::studies
