// The ranks that work together. A process that no launcher started is a team of one, and never touches MPI.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <memory>
#include <span>
#include <vector>

namespace byway {

using Bytes = std::vector<std::byte>;

template <class Range>
Bytes to_bytes(const Range& items) {
  const auto bytes = std::as_bytes(std::span(items));
  return {bytes.begin(), bytes.end()};
}

template <class T>
std::vector<T> from_bytes(std::span<const std::byte> bytes) {
  std::vector<T> items(bytes.size() / sizeof(T));
  if (!items.empty()) std::memcpy(items.data(), bytes.data(), items.size() * sizeof(T));
  return items;
}

/// For a message, which is aligned for any `T`.
template <class T>
std::span<const T> view_as(std::span<const std::byte> bytes) {
  return {reinterpret_cast<const T*>(bytes.data()), bytes.size() / sizeof(T)};
}

/// The items from `begin` up to `end`.
struct Share {
  std::uint64_t begin;
  std::uint64_t end;

  std::uint64_t size() const { return end - begin; }
};

struct Communicator;

/// All but the first four methods are collective: every rank calls them in the same order, from its main thread. They
/// are never called while tasks run. They take messages of any size, and throw `Interrupted` rather than wait for a
/// rank that has failed.
class Team {
 public:
  /// This process alone.
  Team() = default;
  explicit Team(std::shared_ptr<const Communicator> communicator);

  int rank() const { return rank_; }
  int size() const { return size_; }

  /// Null for a process on its own.
  const Communicator* communicator() const { return communicator_.get(); }

  /// This rank's part when `count` items are dealt out in even runs.
  Share share_of(std::uint64_t count) const { return share_of(count, rank_); }
  Share share_of(std::uint64_t count, int rank) const;

  void barrier() const;
  std::uint64_t sum(std::uint64_t value) const;
  std::uint64_t max(std::uint64_t value) const;

  /// `bytes` has the same size on every rank.
  void broadcast_bytes(std::span<std::byte> bytes, int root) const;

  /// For a vector or a string; resizes it on the receivers.
  template <class Items>
  void broadcast(Items& items, int root = 0) const {
    items.resize(max(rank_ == root ? items.size() : 0));
    broadcast_bytes(std::as_writable_bytes(std::span(items)), root);
  }

  /// Sends `outgoing[r]` to rank r, and returns what each rank sent here.
  std::vector<Bytes> exchange(std::span<const std::span<const std::byte>> outgoing) const;

  /// The same for a vector of items for each rank.
  template <class Item, class Allocator>
  std::vector<Bytes> exchange(const std::vector<std::vector<Item, Allocator>>& outgoing) const {
    std::vector<std::span<const std::byte>> views;
    views.reserve(outgoing.size());
    for (const auto& items : outgoing) views.push_back(std::as_bytes(std::span(items)));
    return exchange(std::span<const std::span<const std::byte>>(views));
  }

  /// Every rank's bytes, by rank.
  std::vector<Bytes> all_gather_bytes(std::span<const std::byte> mine) const;

  /// Every rank's items, joined in rank order.
  template <class T>
  std::vector<T> all_gather(const std::vector<T>& mine) const {
    std::vector<T> all;
    for (const Bytes& bytes : all_gather_bytes(std::as_bytes(std::span(mine)))) {
      const std::span<const T> items = view_as<T>(bytes);
      all.insert(all.end(), items.begin(), items.end());
    }
    return all;
  }

  /// The sub-team of the ranks that give the same `group`, in their present order.
  Team split(int group) const;

 private:
  std::shared_ptr<const Communicator> communicator_;
  int rank_ = 0;
  int size_ = 1;
};

}  // namespace byway
