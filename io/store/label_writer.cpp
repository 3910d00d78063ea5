#include "io/store/label_writer.h"

#include <fcntl.h>
#include <tbb/task_arena.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstring>
#include <numeric>

#include "engine/core/error.h"
#include "engine/core/stopwatch.h"
#include "engine/parallel/communicator.h"
#include "engine/parallel/traffic.h"
#include "io/atomic_file.h"
#include "io/disk_space.h"
#include "io/readers/read_network.h"
#include "io/store/block_sums.h"
#include "io/store/hdf5.h"
#include "io/store/mapping.h"
#include "io/store/page_cache.h"
#include "io/store/write_batcher.h"

namespace byway::io {
namespace {

namespace fs = std::filesystem;
using hdf5::check;
using hdf5::Handle;

/// Chunks start on a boundary of the largest common page size, so that readers can map them.
constexpr std::uint64_t kPageBytes = 65536;

/// Few, large chunks: HDF5 takes time linear in their number to locate each one.
constexpr std::uint64_t kUsualChunkBytes = std::uint64_t{16} << 20;
constexpr std::uint64_t kLargestChunkBytes = std::uint64_t{1} << 30;
constexpr std::uint64_t kUsualMostChunks = 64;

constexpr double kSecondsWorthForcing = 30;

std::uint64_t chunk_rows(const ArrayShape& shape) {
  const std::uint64_t chunks =
      std::max(std::min(shape.bytes() / kUsualChunkBytes, kUsualMostChunks), shape.bytes() / kLargestChunkBytes + 1);
  const std::uint64_t step = kPageBytes / std::gcd(kPageBytes, shape.row_bytes());
  return std::min(shape.rows, (shape.rows / chunks + step) / step * step);
}

}  // namespace

class LabelWriter::State {
 public:
  State(Team team, fs::path path, fs::path temporary, bool is_resumed)
      : team_(std::move(team)),
        path_(std::move(path)),
        temporary_(std::move(temporary)),
        context_("cannot write " + path_.string()) {
    const auto hold = hdf5::lock();
    const Handle access = hdf5::file_access(context_);
    // This version of the format checksums all of HDF5's own structures.
    check(H5Pset_libver_bounds(access, H5F_LIBVER_V110, H5F_LIBVER_V110), context_);
    check(H5Pset_alignment(access, kPageBytes, kPageBytes), context_);
    check(H5Pset_cache(access, 0, 0, 0, 1), context_);
    const Handle creation(H5Pcreate(H5P_FILE_CREATE), context_);
    check(H5Pset_obj_track_times(creation, false), context_);
    team_.barrier();
    const CollectiveScope waiting;
    // This is collective too, and unlike the barrier would wait for a rank that has failed.
    if (team_.size() > 1) check(H5Pset_fapl_mpio(access, team_.communicator()->handle, MPI_INFO_NULL), context_);
    file_ = Handle(H5Fcreate(name_for_hdf5().c_str(), H5F_ACC_TRUNC, creation, access), context_);
    descriptor_ = Descriptor(open(temporary_.c_str(), O_RDWR | O_CLOEXEC));
    if (descriptor_ < 0) throw Error("{}: {}", context_, std::strerror(errno));
    // Another host would remember for a while that the name was absent, and then fail to open the finished file.
    is_always_forced_ = is_resumed || (team_.rank() == 0 && fs::exists(path_)) || may_fail_late(descriptor_);
    caches_ahead_ = team_.size() * tbb::this_task_arena::max_concurrency() > 1 && is_on_local_disk(descriptor_);
    properties_ = {{"format", std::string(kFormatName)}, {"format_version", std::to_string(kFirstFormatVersion)}};
  }

  State(const State&) = delete;
  State& operator=(const State&) = delete;

  ~State() {
    const auto hold = hdf5::lock();
    if (team_.size() > 1) {
      // Closing is collective, and after a failure the other ranks may never come.
      for (auto& [name, dataset] : datasets_) dataset.handle.release();
      file_.release();
    }
    datasets_.clear();
    file_ = {};
    std::error_code ignored;
    if (team_.rank() == 0) fs::remove(temporary_, ignored);
  }

  void declare(const std::string& name, ArrayShape shape) {
    if (datasets_.contains(name)) throw std::logic_error(name + " is declared twice");
    team_.barrier();
    const auto hold = hdf5::lock();
    const Handle creation(H5Pcreate(H5P_DATASET_CREATE), context_);
    const std::array<hsize_t, 2> chunk{chunk_rows(shape), shape.columns};
    if (shape.rows > 0) check(H5Pset_chunk(creation, shape.columns == 1 ? 1 : 2, chunk.data()), context_);
    check(H5Pset_alloc_time(creation, H5D_ALLOC_TIME_EARLY), context_);
    check(H5Pset_fill_time(creation, H5D_FILL_TIME_NEVER), context_);
    check(H5Pset_obj_track_times(creation, false), context_);
    const Handle links(H5Pcreate(H5P_LINK_CREATE), context_);
    check(H5Pset_create_intermediate_group(links, 1), context_);
    Handle handle(H5Dcreate2(file_, name.c_str(), hdf5::element_type(shape), hdf5::space_of(shape, context_), links,
                             creation, H5P_DEFAULT),
                  context_);
    const std::uint64_t address = shape.rows == 0 ? 0 : chunk_address(handle, 0);
    if (shape.rows > 0)
      reserve_space(chunk_address(handle, (shape.rows - 1) / chunk[0] * chunk[0]) + chunk[0] * shape.row_bytes());
    datasets_.emplace(name, Dataset{std::move(handle), shape, address, BlockSums(shape.bytes())});
    batcher_.add_array(name, shape, address);
    team_.barrier();
  }

  void write(const std::string& name, std::uint64_t first_row, std::span<const std::byte> rows) {
    batcher_.write(name, first_row, rows);
  }

  void set(const std::string& property, std::string value) { properties_[property] = std::move(value); }

  void expect(std::uint64_t bytes) const {
    if (team_.rank() == 0) require_disk_space(path_, bytes);
  }

  std::string commit() {
    std::map<std::string, ArrayShape> shapes;
    std::vector<std::uint64_t> checksums;
    batcher_.flush();
    for (auto& [name, dataset] : datasets_) {
      shapes[name] = dataset.shape;
      const std::vector<std::uint64_t> sums = dataset.sums.finish(team_);
      checksums.insert(checksums.end(), sums.begin(), sums.end());
    }
    properties_["digest"] = digest_of(properties_, shapes, checksums);
    declare(kChecksumArray, ArrayShape::of<std::uint64_t>(checksums.size()));
    if (team_.rank() == 0) write(kChecksumArray, 0, std::as_bytes(std::span(checksums)));
    batcher_.flush();

    const bool forced = team_.max(must_reach_disk() || (team_.rank() == 0 && fs::exists(path_)) ? 1 : 0) != 0;
    {
      const auto hold = hdf5::lock();
      const CollectiveScope waiting;
      for (const auto& [name, value] : properties_) hdf5::write_attribute(file_, name, value, context_);
      datasets_.clear();
      check(H5Fclose(file_.release()), context_);
    }
    // Closing wrote HDF5's own structures, from any rank. Each forces its own writes: on a cluster, no other can.
    if ((forced && !force_to_disk(descriptor_)) || !descriptor_.close())
      throw Error("{}: {}", context_, std::strerror(errno));
    team_.barrier();
    if (team_.rank() == 0) publish(temporary_, path_, forced);
    return properties_["digest"];
  }

 private:
  struct Dataset {
    Handle handle;
    ArrayShape shape;
    std::uint64_t address;  ///< Of its first chunk. The others usually follow it.
    BlockSums sums;
  };

  /// Whether a power cut just after the build would lose much (an older file, or long work), or only forcing shows that
  /// the writes succeeded. Otherwise a cut costs a short build, and the checksums refuse what is left.
  bool must_reach_disk() const { return is_always_forced_ || age_.seconds() > kSecondsWorthForcing; }

  /// ROMIO, the MPI-IO of MPICH and its kin, takes what precedes a colon for the kind of file system. So it reaches
  /// the folder by another name.
  fs::path name_for_hdf5() {
#ifdef ROMIO_VERSION
    if (team_.size() > 1 && temporary_.native().find(':') != std::string::npos) {
      folder_ = Descriptor(open(fs::absolute(temporary_).parent_path().c_str(), O_PATH | O_CLOEXEC));
      return fs::path("/proc/self/fd") / std::to_string(folder_) / temporary_.filename();
    }
#endif
    return temporary_;
  }

  std::uint64_t chunk_address(hid_t dataset, std::uint64_t first_row) const {
    const std::array<hsize_t, 2> corner{first_row, 0};
    unsigned filters = 0;
    haddr_t address = 0;
    hsize_t bytes = 0;
    check(H5Dget_chunk_info_by_coord(dataset, corner.data(), &filters, &address, &bytes), context_);
    return address;
  }

  /// MPI-IO can lose a write to a full disk without a word, so the space is claimed first.
  void reserve_space(std::uint64_t size) {
    if (team_.rank() != 0 || size <= reserved_) return;
    if (fallocate(descriptor_, 0, static_cast<off_t>(reserved_), static_cast<off_t>(size - reserved_)) != 0) {
      if (errno == ENOSPC || errno == EDQUOT || errno == EFBIG) throw Error("{}: {}", context_, std::strerror(errno));
      require_disk_space(path_, size - reserved_);
    }
    reserved_ = size;
  }

  void store(Dataset& dataset, std::uint64_t first_row, std::span<const std::byte> rows) {
    const std::uint64_t offset = first_row * dataset.shape.row_bytes();
    dataset.sums.add(offset, rows);
    if (caches_ahead_) cache_ahead_of_write(descriptor_, dataset.address + offset, rows.size());
    const auto hold = hdf5::lock();
    ArrayShape part = dataset.shape;
    part.rows = rows.size() / part.row_bytes();
    const Handle in_file(H5Dget_space(dataset.handle), context_);
    const std::array<hsize_t, 2> start{first_row, 0};
    const std::array<hsize_t, 2> count{part.rows, part.columns};
    check(H5Sselect_hyperslab(in_file, H5S_SELECT_SET, start.data(), nullptr, count.data(), nullptr), context_);
    check(H5Dwrite(dataset.handle, hdf5::element_type(part), hdf5::space_of(part, context_), in_file, H5P_DEFAULT,
                   rows.data()),
          context_);
    unsynced_ += part.bytes();
    // Starting the disk early leaves little for `commit` to wait for.
    if (unsynced_ >= kUsualChunkBytes / 2 && must_reach_disk()) {
      sync_file_range(descriptor_, 0, 0, SYNC_FILE_RANGE_WRITE);
      unsynced_ = 0;
    }
  }

  Team team_;
  fs::path path_;
  fs::path temporary_;
  std::string context_;
  bool is_always_forced_ = false;
  bool caches_ahead_ = false;
  Stopwatch age_;
  Descriptor folder_;
  Handle file_;
  Descriptor descriptor_;
  std::uint64_t reserved_ = 0;
  std::uint64_t unsynced_ = 0;
  std::map<std::string, Dataset> datasets_;
  WriteBatcher batcher_{[this](const std::string& name, std::uint64_t first_row, std::span<const std::byte> rows) {
    store(datasets_.at(name), first_row, rows);
  }};
  Properties properties_;
};

LabelWriter::LabelWriter(const Team& team, fs::path path, fs::path temporary, std::uint64_t checkpointed)
    : state_(std::make_unique<State>(team, std::move(path), std::move(temporary), checkpointed > 0)),
      checkpointed_(checkpointed) {}

LabelWriter::LabelWriter(const fs::path& path) {
  require_writable(path);
  state_ = std::make_unique<State>(Team(), path, temporary_beside(path), false);
}

LabelWriter::~LabelWriter() = default;

void LabelWriter::declare(const std::string& name, ArrayShape shape) { state_->declare(name, shape); }

void LabelWriter::write_bytes(const std::string& name, std::uint64_t first_row, std::span<const std::byte> rows) {
  state_->write(name, first_row, rows);
}

void LabelWriter::set_text(const std::string& property, std::string value) { state_->set(property, std::move(value)); }

void LabelWriter::expect(std::uint64_t bytes) { state_->expect(2 * bytes - std::min(bytes, checkpointed_)); }

void LabelWriter::record(const ReadOptions& read) {
  set("read_weight", read.weight);
  set("read_unweighted", int{read.unweighted});
  set("read_undirected", int{read.undirected});
  if (!read.listed_speeds.empty()) set("read_speeds", read.listed_speeds);
}

std::string LabelWriter::commit() { return state_->commit(); }

void start_hdf5() { const auto hold = hdf5::lock(); }

}  // namespace byway::io
