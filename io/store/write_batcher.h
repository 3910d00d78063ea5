// Joins neighbouring writes, and cuts them where the file's huge pages end. The kernel then caches the file in huge
// pages, which makes a worker's random reads quicker.
#pragma once

#include <functional>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "engine/labels/array.h"
#include "engine/parallel/team.h"

namespace byway::io {

class WriteBatcher {
 public:
  /// Takes one batch: whole rows, and at least one.
  using Store = std::function<void(const std::string& name, std::uint64_t first_row, std::span<const std::byte> rows)>;

  explicit WriteBatcher(Store store) : store_(std::move(store)) {}

  /// `address` is where the array starts in the file. Flushes the earlier arrays, whose buffers it may then use.
  void add_array(const std::string& name, ArrayShape shape, std::uint64_t address);

  void write(const std::string& name, std::uint64_t first_row, std::span<const std::byte> rows);

  /// Stores all that is pending.
  void flush();

 private:
  struct Batch {
    ArrayShape shape;
    std::uint64_t address;
    std::uint64_t first_row = 0;
    Bytes pending;
  };

  void flush(const std::string& name, Batch& batch);

  Store store_;
  std::map<std::string, Batch> batches_;
  std::vector<Bytes> spare_buffers_;
};

}  // namespace byway::io
