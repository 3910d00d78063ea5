#include "engine/parallel/team.h"

#include <algorithm>
#include <chrono>
#include <thread>

#include "engine/core/error.h"
#include "engine/core/stopwatch.h"
#include "engine/parallel/communicator.h"
#include "engine/parallel/interrupt.h"
#include "engine/parallel/traffic.h"

namespace byway {
namespace {

// MPI counts are ints, so longer messages travel in slices.
constexpr std::size_t kSliceBytes = std::size_t{1} << 24;
constexpr double kSpinSeconds = 1e-4;
constexpr int kExchangeTag = 1;

template <class Byte, class Post>
void for_each_slice(std::span<Byte> bytes, const Post& post) {
  for (std::size_t begin = 0; begin < bytes.size(); begin += kSliceBytes) {
    post(bytes.data() + begin, narrow<int>(std::min(kSliceBytes, bytes.size() - begin)));
  }
}

/// Sleeps between looks after a short spin, which leaves the core to others when ranks outnumber cores.
void wait_interruptibly(MPI_Request& request) {
  const Stopwatch waited;
  for (int done = 0; MPI_Test(&request, &done, MPI_STATUS_IGNORE), done == 0;) {
    poll_peers();
    if (waited.seconds() > kSpinSeconds) std::this_thread::sleep_for(std::chrono::microseconds(50));
  }
}

/// Waits until every rank has come, and returns their latest model clock. This is the only wait that can be
/// interrupted, and its buffer is static: an abandoned request never points at freed memory.
double meet(MPI_Comm ranks, double clock) {
  static double latest = 0;
  poll_peers();
  poll_interrupt();
  latest = clock;
  MPI_Request request{};
  MPI_Iallreduce(MPI_IN_PLACE, &latest, 1, MPI_DOUBLE, MPI_MAX, ranks, &request);
  wait_interruptibly(request);
  return latest;
}

std::uint64_t reduce(const Team& team, std::uint64_t value, MPI_Op operation) {
  if (team.size() == 1) return value;
  CollectiveScope scope;
  scope.record(meet(team.communicator()->handle, scope.clock()), sizeof value, sizeof value);
  MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_UINT64_T, operation, team.communicator()->handle);
  return value;
}

}  // namespace

Team::Team(std::shared_ptr<const Communicator> communicator) : communicator_(std::move(communicator)) {
  MPI_Comm_rank(communicator_->handle, &rank_);
  MPI_Comm_size(communicator_->handle, &size_);
}

Share Team::share_of(std::uint64_t count, int rank) const {
  const auto boundary = [&](std::uint64_t r) { return count / size_ * r + std::min<std::uint64_t>(r, count % size_); };
  return {boundary(rank), boundary(rank + 1)};
}

void Team::barrier() const {
  if (size_ == 1) return;
  CollectiveScope scope;
  scope.record(meet(communicator_->handle, scope.clock()), 0, 0);
}

std::uint64_t Team::sum(std::uint64_t value) const { return reduce(*this, value, MPI_SUM); }

std::uint64_t Team::max(std::uint64_t value) const { return reduce(*this, value, MPI_MAX); }

void Team::broadcast_bytes(std::span<std::byte> bytes, int root) const {
  if (size_ == 1) return;
  CollectiveScope scope;
  scope.record(meet(communicator_->handle, scope.clock()), rank_ == root ? bytes.size() : 0, bytes.size());
  for_each_slice(bytes,
                 [&](std::byte* data, int count) { MPI_Bcast(data, count, MPI_BYTE, root, communicator_->handle); });
}

std::vector<Bytes> Team::exchange(std::span<const std::span<const std::byte>> outgoing) const {
  std::vector<Bytes> incoming(size_);
  incoming[rank_].assign(outgoing[rank_].begin(), outgoing[rank_].end());
  if (size_ == 1) return incoming;

  CollectiveScope scope;
  MPI_Comm ranks = communicator_->handle;
  const double latest_clock = meet(ranks, scope.clock());
  std::vector<std::uint64_t> sizes;
  for (const auto& message : outgoing) sizes.push_back(message.size());
  MPI_Alltoall(MPI_IN_PLACE, 1, MPI_UINT64_T, sizes.data(), 1, MPI_UINT64_T, ranks);

  // All memory is claimed before the first request, so that running out of it abandons none.
  std::uint64_t sent = 0;
  std::uint64_t received = 0;
  for (int peer = 0; peer < size_; ++peer) {
    if (peer == rank_) continue;
    incoming[peer].resize(sizes[peer]);
    sent += outgoing[peer].size();
    received += sizes[peer];
  }
  std::vector<MPI_Request> requests;
  requests.reserve((sent + received) / kSliceBytes + 2 * sizes.size());
  for (int peer = 0; peer < size_; ++peer) {
    if (peer == rank_) continue;
    for_each_slice(std::span(incoming[peer]), [&](std::byte* data, int count) {
      MPI_Irecv(data, count, MPI_BYTE, peer, kExchangeTag, ranks, &requests.emplace_back());
    });
    for_each_slice(outgoing[peer], [&](const std::byte* data, int count) {
      MPI_Isend(data, count, MPI_BYTE, peer, kExchangeTag, ranks, &requests.emplace_back());
    });
  }
  MPI_Waitall(narrow<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
  scope.record(latest_clock, sent, received);
  return incoming;
}

std::vector<Bytes> Team::all_gather_bytes(std::span<const std::byte> mine) const {
  const std::vector<std::span<const std::byte>> views(size_, mine);
  return exchange(std::span(views));
}

Team Team::split(int group) const {
  if (size_ == 1) return *this;
  barrier();
  const CollectiveScope scope;
  MPI_Comm handle{};
  MPI_Comm_split(communicator_->handle, group, rank_, &handle);
  return Team(std::shared_ptr<Communicator>(new Communicator{handle}, [](Communicator* communicator) {
    // While unwinding, an abandoned request may still refer to it.
    if (std::uncaught_exceptions() == 0) MPI_Comm_free(&communicator->handle);
    delete communicator;
  }));
}

}  // namespace byway
