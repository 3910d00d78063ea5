#include "io/exports/column_file.h"

#include <bit>
#include <charconv>
#include <limits>

#include "engine/core/error.h"
#include "io/atomic_file.h"
#include "io/store/hdf5.h"

namespace byway::io {
namespace {

/// Rows wait in memory until they fill a chunk.
constexpr hsize_t kRowsInChunk = 8192;

class ColumnTable final : public FeatureWriter {
 public:
  ColumnTable(ColumnFile& file, const std::string& prefix, const FeatureLayout& layout) {
    for (const Field& field : layout.fields)
      columns_.emplace_back(&file.add_column(prefix + field.name, field.type), field.type);
  }

  void add(const std::vector<FieldValue>& values, std::span<const Position> /*shape*/) override {
    for (std::size_t i = 0; i < columns_.size(); ++i) {
      const auto [column, type] = columns_[i];
      const std::string text = values.at(i).text.value_or("");
      const auto number_or = [&](auto number) {
        std::from_chars(text.data(), text.data() + text.size(), number);
        return number;
      };
      if (type == FieldType::kText) column->add_text(text);
      if (type == FieldType::kInteger) column->add_integer(number_or(std::int64_t{0}));
      if (type == FieldType::kReal) column->add_real(number_or(std::numeric_limits<double>::infinity()));
    }
  }

  void commit() override {}

 private:
  std::vector<std::pair<ColumnFile::Column*, FieldType>> columns_;
};

}  // namespace

class ChunkedColumn final : public ColumnFile::Column {
 public:
  ChunkedColumn(hid_t file, std::string name, FieldType type, const std::string& context)
      : file_(file), name_(std::move(name)), type_(type), context_(context) {}

  void add_text(std::string text) override {
    texts_.push_back(std::move(text));
    if (texts_.size() == kRowsInChunk) flush();
  }

  void add_integer(std::int64_t number) override {
    numbers_.push_back(number);
    if (numbers_.size() == kRowsInChunk) flush();
  }

  void add_real(double number) override { add_integer(std::bit_cast<std::int64_t>(number)); }

  void close() {
    flush();
    hdf5::check(H5Dclose(dataset_.release()), context_);
  }

 private:
  hdf5::Handle copy_type(bool in_file) const {
    if (type_ == FieldType::kInteger) return {H5Tcopy(in_file ? H5T_STD_I64LE : H5T_NATIVE_INT64), context_};
    if (type_ == FieldType::kReal) return {H5Tcopy(in_file ? H5T_IEEE_F64LE : H5T_NATIVE_DOUBLE), context_};
    hdf5::Handle text(H5Tcopy(H5T_C_S1), context_);
    hdf5::check(H5Tset_size(text, H5T_VARIABLE), context_);
    hdf5::check(H5Tset_cset(text, H5T_CSET_UTF8), context_);
    return text;
  }

  /// A column that ends within its first chunk gets no chunks, and so takes no more room than its rows.
  void create(hsize_t count) {
    const hsize_t most = count < kRowsInChunk ? count : H5S_UNLIMITED;
    const hdf5::Handle space(H5Screate_simple(1, &count, &most), context_);
    const hdf5::Handle creation(H5Pcreate(H5P_DATASET_CREATE), context_);
    hdf5::check(H5Pset_obj_track_times(creation, false), context_);
    if (count == kRowsInChunk) hdf5::check(H5Pset_chunk(creation, 1, &kRowsInChunk), context_);
    const hdf5::Handle access(H5Pcreate(H5P_DATASET_ACCESS), context_);
    hdf5::check(H5Pset_chunk_cache(access, 0, 0, 1), context_);
    dataset_ = {H5Dcreate2(file_, name_.c_str(), copy_type(true), space, H5P_DEFAULT, creation, access), context_};
  }

  void flush() {
    const auto hold = hdf5::lock();
    const hsize_t count = texts_.size() + numbers_.size();
    const hsize_t rows = written_ + count;
    if (written_ == 0) {
      create(count);
    } else {
      hdf5::check(H5Dset_extent(dataset_, &rows), context_);
    }
    if (count == 0) return;
    std::vector<const char*> pointers;
    pointers.reserve(texts_.size());
    for (const std::string& text : texts_) pointers.push_back(text.c_str());
    const hdf5::Handle in_memory(H5Screate_simple(1, &count, nullptr), context_);
    const hdf5::Handle in_file(H5Dget_space(dataset_), context_);
    hdf5::check(H5Sselect_hyperslab(in_file, H5S_SELECT_SET, &written_, nullptr, &count, nullptr), context_);
    const void* data = texts_.empty() ? static_cast<const void*>(numbers_.data()) : pointers.data();
    hdf5::check(H5Dwrite(dataset_, copy_type(false), in_memory, in_file, H5P_DEFAULT, data), context_);
    written_ = rows;
    texts_.clear();
    numbers_.clear();
  }

  hid_t file_;
  std::string name_;
  FieldType type_;
  const std::string& context_;
  hdf5::Handle dataset_;
  hsize_t written_ = 0;
  std::vector<std::string> texts_;
  std::vector<std::int64_t> numbers_;  ///< Or the bits of reals.
};

struct ColumnFile::State {
  std::filesystem::path path;
  std::filesystem::path temporary;
  std::string context;
  hdf5::Handle file;
  std::vector<std::unique_ptr<ChunkedColumn>> columns;
};

ColumnFile::ColumnFile(const std::filesystem::path& path) : state_(std::make_unique<State>()) {
  state_->path = path;
  state_->temporary = temporary_beside(path);
  state_->context = "cannot write " + path.string();
  const auto hold = hdf5::lock();
  const std::string& context = state_->context;
  const hdf5::Handle creation(H5Pcreate(H5P_FILE_CREATE), context);
  hdf5::check(H5Pset_obj_track_times(creation, false), context);
  state_->file = {H5Fcreate(state_->temporary.c_str(), H5F_ACC_EXCL, creation, hdf5::file_access(context)), context};
}

ColumnFile::~ColumnFile() {
  const auto hold = hdf5::lock();
  const std::filesystem::path temporary = state_->temporary;
  state_.reset();
  std::error_code ignored;
  std::filesystem::remove(temporary, ignored);
}

ColumnFile::Column& ColumnFile::add_column(const std::string& name, FieldType type) {
  const auto hold = hdf5::lock();
  const std::string& context = state_->context;
  for (std::size_t end = name.find('/'); end != std::string::npos; end = name.find('/', end + 1)) {
    const std::string group = name.substr(0, end);
    if (hdf5::check(H5Lexists(state_->file, group.c_str(), H5P_DEFAULT), context) > 0) continue;
    const hdf5::Handle creation(H5Pcreate(H5P_GROUP_CREATE), context);
    hdf5::check(H5Pset_obj_track_times(creation, false), context);
    const hdf5::Handle made(H5Gcreate2(state_->file, group.c_str(), H5P_DEFAULT, creation, H5P_DEFAULT), context);
  }
  return *state_->columns.emplace_back(std::make_unique<ChunkedColumn>(state_->file, name, type, context));
}

std::unique_ptr<FeatureWriter> ColumnFile::add_table(const std::string& prefix, const FeatureLayout& layout) {
  return std::make_unique<ColumnTable>(*this, prefix, layout);
}

void ColumnFile::set_attribute(const std::string& name, const std::string& text) {
  const auto hold = hdf5::lock();
  hdf5::write_attribute(state_->file, name, text, state_->context);
}

void ColumnFile::set_attribute(const std::string& name, double number) {
  const auto hold = hdf5::lock();
  const std::string& context = state_->context;
  const hdf5::Handle space(H5Screate(H5S_SCALAR), context);
  const hdf5::Handle attribute(H5Acreate2(state_->file, name.c_str(), H5T_IEEE_F64LE, space, H5P_DEFAULT, H5P_DEFAULT),
                               context);
  hdf5::check(H5Awrite(attribute, H5T_NATIVE_DOUBLE, &number), context);
}

void ColumnFile::commit() {
  const auto hold = hdf5::lock();
  for (const std::unique_ptr<ChunkedColumn>& column : state_->columns) column->close();
  hdf5::check(H5Fclose(state_->file.release()), state_->context);
  publish(state_->temporary, state_->path);
}

}  // namespace byway::io
