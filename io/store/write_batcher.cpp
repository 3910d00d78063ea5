#include "io/store/write_batcher.h"

#include <algorithm>

#include "io/store/mapping.h"

namespace byway::io {

void WriteBatcher::add_array(const std::string& name, ArrayShape shape, std::uint64_t address) {
  flush();
  for (auto& [earlier_name, earlier] : batches_) {
    if (earlier.pending.capacity() > 0) spare_buffers_.push_back(std::exchange(earlier.pending, {}));
  }
  batches_.emplace(name, Batch{shape, address});
}

void WriteBatcher::write(const std::string& name, std::uint64_t first_row, std::span<const std::byte> rows) {
  constexpr std::uint64_t kBatchBytes = 4 * kHugePageBytes;
  Batch& batch = batches_.at(name);
  if (rows.empty()) return;
  const std::uint64_t row_bytes = batch.shape.row_bytes();
  if (first_row != batch.first_row + batch.pending.size() / row_bytes) flush(name, batch);
  if (batch.pending.empty()) batch.first_row = first_row;
  if (batch.pending.capacity() == 0 && !spare_buffers_.empty()) {
    batch.pending = std::move(spare_buffers_.back());
    spare_buffers_.pop_back();
  }
  if (batch.shape.bytes() > kHugePageBytes / 2) batch.pending.reserve(kBatchBytes + row_bytes);
  while (!rows.empty()) {
    const std::uint64_t position = batch.address + batch.first_row * row_bytes + batch.pending.size();
    const std::uint64_t to_boundary = (kBatchBytes - position % kBatchBytes + row_bytes - 1) / row_bytes * row_bytes;
    const std::span<const std::byte> part = rows.first(std::min(rows.size(), to_boundary));
    batch.pending.insert(batch.pending.end(), part.begin(), part.end());
    rows = rows.subspan(part.size());
    if (part.size() == to_boundary) flush(name, batch);
  }
}

void WriteBatcher::flush() {
  for (auto& [name, batch] : batches_) flush(name, batch);
}

void WriteBatcher::flush(const std::string& name, Batch& batch) {
  if (batch.pending.empty()) return;
  store_(name, batch.first_row, batch.pending);
  batch.first_row += batch.pending.size() / batch.shape.row_bytes();
  batch.pending.clear();
}

}  // namespace byway::io
