#include "io/exports/matrix_file.h"

#include <array>
#include <cmath>
#include <cstring>

#include "engine/core/error.h"
#include "io/atomic_file.h"
#include "io/disk_space.h"
#include "io/exports/quoting.h"
#include "io/query/answerer.h"
#include "io/store/hdf5.h"

namespace byway::io {
namespace {

namespace fs = std::filesystem;
using hdf5::check;
using hdf5::Handle;

constexpr Distance kLargestExactFloat = Distance{1} << 53;

class CsvMatrix final : public MatrixFile {
 public:
  CsvMatrix(const fs::path& path, const MatrixLayout& layout) : file_(path) {
    file_.write("source");
    if (layout.format == MatrixFormat::kLongCsv) {
      file_.write(layout.has_details ? ",target,distance,outcome,source_snapped,target_snapped" : ",target,distance");
    } else {
      for (const std::string& target : layout.targets.names) file_.write("," + csv_cell(target));
    }
    file_.write("\n");
  }

  void write(std::string_view rows) override { file_.write(rows); }
  void commit() override { file_.commit(); }

 private:
  AtomicFile file_;
};

/// Only the main thread uses HDF5 while a table is written.
class Hdf5Matrix final : public MatrixFile {
 public:
  Hdf5Matrix(const fs::path& path, const MatrixLayout& layout, const LabelSet& labels)
      : path_(path),
        temporary_{temporary_beside(path)},
        context_("cannot write " + path.string()),
        width_(layout.targets.names.size()) {
    const std::size_t height = layout.sources.names.size();
    if (labels.traits().connectivity_only)
      throw Error("the {} scheme gives no distances; write its table as CSV", labels.traits().name);
    require_disk_space(path, height * width_ * sizeof(double));
    const auto hold = hdf5::lock();
    file_ =
        Handle(H5Fcreate(temporary_.path.c_str(), H5F_ACC_EXCL, H5P_DEFAULT, hdf5::file_access(context_)), context_);
    write_names("sources", layout.sources.names);
    write_names("targets", layout.targets.names);
    if (layout.has_details) {
      write_details("source", layout.sources);
      write_details("target", layout.targets);
    }
    distances_ = create_dataset("distances", H5T_IEEE_F64LE, std::array<hsize_t, 2>{height, width_});
    hdf5::write_attribute(distances_, "unit", labels.catalog().units().weight_name, context_);
    hdf5::write_attribute(distances_, "scheme", std::string(labels.traits().name), context_);
  }

  void write(std::string_view rows) override {
    if (rows.empty()) return;
    const auto hold = hdf5::lock();
    const std::array<hsize_t, 2> start{next_row_, 0};
    const std::array<hsize_t, 2> extent{rows.size() / sizeof(double) / width_, width_};
    const Handle in_memory(H5Screate_simple(2, extent.data(), nullptr), context_);
    const Handle in_file(H5Dget_space(distances_), context_);
    check(H5Sselect_hyperslab(in_file, H5S_SELECT_SET, start.data(), nullptr, extent.data(), nullptr), context_);
    check(H5Dwrite(distances_, H5T_NATIVE_DOUBLE, in_memory, in_file, H5P_DEFAULT, rows.data()), context_);
    next_row_ += extent[0];
  }

  void commit() override {
    const auto hold = hdf5::lock();
    check(H5Dclose(distances_.release()), context_);
    check(H5Fclose(file_.release()), context_);
    publish(temporary_.path, path_);
  }

 private:
  struct Temporary {
    fs::path path;

    ~Temporary() {
      std::error_code ignored;
      fs::remove(path, ignored);
    }
  };

  Handle create_dataset(const char* name, hid_t type, std::span<const hsize_t> extent) const {
    const Handle space(H5Screate_simple(static_cast<int>(extent.size()), extent.data(), nullptr), context_);
    const Handle creation(H5Pcreate(H5P_DATASET_CREATE), context_);
    // The same table is then the same bytes.
    check(H5Pset_obj_track_times(creation, false), context_);
    return {H5Dcreate2(file_, name, type, space, H5P_DEFAULT, creation, H5P_DEFAULT), context_};
  }

  void write_names(const char* name, std::span<const std::string> names) const {
    const Handle text(H5Tcopy(H5T_C_S1), context_);
    check(H5Tset_size(text, H5T_VARIABLE), context_);
    check(H5Tset_cset(text, H5T_CSET_UTF8), context_);
    std::vector<const char*> pointers;
    for (const std::string& each : names) pointers.push_back(each.c_str());
    const Handle dataset = create_dataset(name, text, std::array<hsize_t, 1>{names.size()});
    check(H5Dwrite(dataset, text, H5S_ALL, H5S_ALL, H5P_DEFAULT, pointers.data()), context_);
  }

  void write_details(const std::string& end, const MatrixSide& side) const {
    const auto write_list = [&](const std::string& name, hid_t stored, hid_t native, const void* values) {
      const Handle dataset = create_dataset(name.c_str(), stored, std::array<hsize_t, 1>{side.names.size()});
      check(H5Dwrite(dataset, native, H5S_ALL, H5S_ALL, H5P_DEFAULT, values), context_);
    };
    write_list(end + "_snapped", H5T_IEEE_F64LE, H5T_NATIVE_DOUBLE, side.snapped.data());
    write_list(end + "_closed", H5T_STD_U8LE, H5T_NATIVE_UINT8, side.is_closed.data());
  }

  fs::path path_;
  Temporary temporary_;
  std::string context_;
  hsize_t width_;
  hsize_t next_row_ = 0;
  Handle file_;
  Handle distances_;
};

void encode_floats(std::string& bytes, std::span<const Distance> distances, int decimals) {
  const double scale = std::pow(10.0, decimals);
  std::size_t at = bytes.size();
  bytes.resize(at + distances.size() * sizeof(double));
  for (const Distance distance : distances) {
    if (distance > kLargestExactFloat && distance != kUnreachable)
      throw Error("a distance has more digits than a 64-bit float holds; write the table as CSV");
    const double value =
        distance == kUnreachable ? std::numeric_limits<double>::infinity() : static_cast<double>(distance) / scale;
    std::memcpy(&bytes[at], &value, sizeof value);
    at += sizeof value;
  }
}

}  // namespace

MatrixEncoder::MatrixEncoder(const MatrixLayout& layout, const LabelSet& labels)
    : layout_(layout),
      labels_(labels),
      unreachable_(layout.unreachable.value_or(layout.format == MatrixFormat::kCsv ? "unreachable" : "")) {
  // Otherwise it stays as it is typed, so that "-1" and "inf" read as numbers.
  if (unreachable_.find_first_of(",\"\r\n") != std::string::npos) unreachable_ = csv_cell(unreachable_);
  if (layout.format != MatrixFormat::kLongCsv) return;
  for (const std::string& name : layout.targets.names) target_cells_.push_back(csv_cell(name));
  if (!layout.has_details) return;
  for (const double snapped : layout.targets.snapped)
    target_snaps_.push_back(format_snapped(snapped, labels.catalog()));
}

void MatrixEncoder::append_distance(std::string& bytes, Distance distance) const {
  bytes += ',';
  if (distance == kUnreachable) {
    bytes += unreachable_;
  } else {
    append_answer(bytes, distance, labels_);
  }
}

void MatrixEncoder::append_row(std::string& bytes, std::size_t source, std::span<const Distance> distances) const {
  const Catalog& catalog = labels_.catalog();
  if (layout_.format == MatrixFormat::kHdf5) return encode_floats(bytes, distances, catalog.units().weight_decimals);
  const std::string name = csv_cell(layout_.sources.names[source]);
  if (layout_.format == MatrixFormat::kCsv) {
    bytes += name;
    for (const Distance distance : distances) append_distance(bytes, distance);
    bytes += '\n';
    return;
  }
  const std::string snap = layout_.has_details ? format_snapped(layout_.sources.snapped[source], catalog) : "";
  for (std::size_t target = 0; target < distances.size(); ++target) {
    ((bytes += name) += ',') += target_cells_[target];
    append_distance(bytes, distances[target]);
    if (layout_.has_details) {
      (bytes += ',') += trip_status(distances[target], layout_.sources.is_closed[source] != 0,
                                    layout_.targets.is_closed[target] != 0);
      (((bytes += ',') += snap) += ',') += target_snaps_[target];
    }
    bytes += '\n';
  }
}

std::unique_ptr<MatrixFile> MatrixFile::create(const fs::path& path, const MatrixLayout& layout,
                                               const LabelSet& labels) {
  if (layout.format == MatrixFormat::kHdf5) return std::make_unique<Hdf5Matrix>(path, layout, labels);
  return std::make_unique<CsvMatrix>(path, layout);
}

}  // namespace byway::io
