#include "io/exports/result_file.h"

#include <array>
#include <cmath>
#include <fstream>

#include "io/gis/layer_table.h"
#include "io/store/hdf5.h"
#include "io/tables/table_reader.h"
#include "io/text/words.h"

namespace byway::io {
namespace {

bool starts_as_hdf5(const std::filesystem::path& path) {
  std::error_code ignored;
  std::array<char, 4> start{};
  if (std::filesystem::is_regular_file(path, ignored)) std::ifstream(path).read(start.data(), start.size());
  return std::string_view(start.data(), start.size()) == "\x89HDF";
}

/// Numbers become their digits, and infinity an empty cell.
std::vector<std::string> read_hdf5_column(hid_t file, const std::string& name, const std::string& context) {
  H5L_info_t link{};
  hdf5::check(H5Lget_info(file, name.c_str(), &link, H5P_DEFAULT), context);
  if (link.type != H5L_TYPE_HARD) throw Error("{}: {} is a link", context, cite(name));
  const hdf5::Handle dataset(H5Dopen2(file, name.c_str(), H5P_DEFAULT), context);
  const hdf5::Handle space(H5Dget_space(dataset), context);
  const hdf5::Handle type(H5Dget_type(dataset), context);
  const hdf5::Handle creation(H5Dget_create_plist(dataset), context);
  constexpr hsize_t kMostCompression = 4096;
  const auto rows = static_cast<hsize_t>(hdf5::check(H5Sget_simple_extent_npoints(space), context));
  if (H5Sget_simple_extent_ndims(space) != 1 || H5Pget_external_count(creation) != 0 ||
      rows / kMostCompression > H5Dget_storage_size(dataset) || H5Pget_layout(creation) == H5D_VIRTUAL)
    throw Error("{}: {} is not a column that the file itself holds", context, cite(name));

  std::vector<std::string> cells;
  if (rows == 0) return cells;
  if (H5Tis_variable_str(type) > 0) {
    std::vector<char*> texts(rows);
    hdf5::check(H5Dread(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, static_cast<void*>(texts.data())), context);
    for (char* text : texts) {
      cells.emplace_back(text == nullptr ? "" : text);
      H5free_memory(text);
    }
  } else {
    std::vector<double> numbers(rows);
    hdf5::check(H5Dread(dataset, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, numbers.data()), context);
    for (const double number : numbers) cells.push_back(std::isfinite(number) ? fmt::format("{}", number) : "");
  }
  return cells;
}

}  // namespace

ResultFile::ResultFile(const std::filesystem::path& path, const std::vector<std::string>& columns,
                       std::string_view command, bool geographic)
    : name_(name_of_input(path)), command_(command) {
  if (starts_as_hdf5(path)) {
    read_hdf5(path, columns);
  } else {
    LineReader lines(path);
    try {
      const FileType type = sniff(lines);
      if (type.is_layer()) {
        read_table(*open_layer(lines, type, {"", "", gis::Geometry::kPoints, geographic}), columns);
      } else if (type.kind == FileKind::kText) {
        TableReader table(lines, {columns});
        read_table(table, columns);
      } else {
        throw BadInput("{}", type.refusal(fmt::format("the output of byway {}", command)));
      }
    } catch (const BadInput& fault) {
      lines.fail(fault.what());
    }
  }
  size_ = cells_of(columns.front()).size();
  if (size_ == 0) throw Error("{} has no rows", name_);
  for (const auto& [column, cells] : cells_) {
    if (cells.size() != size_) throw Error("{}: {} has {} rows, not {}", name_, cite(column), cells.size(), size_);
  }
}

void ResultFile::read_table(Table& table, const std::vector<std::string>& columns) {
  std::vector<std::pair<std::size_t, std::vector<std::string>*>> found;
  for (const std::string& name : columns) {
    if (has(name)) continue;
    if (const Column column = table.header().find({name})) found.emplace_back(*column, &cells_[name]);
  }
  cells_of(columns.front());
  const Column shape = table.header().given.shape;
  table.for_each_row([&] {
    for (const auto& [column, cells] : found) {
      const std::string_view cell = table.cell(column);
      if (!is_utf8(cell)) throw BadInput("{} is not UTF-8; save the file as UTF-8", cite(cell));
      cells->emplace_back(cell);
    }
    if (!shape) return;
    const std::vector<Position>& points = table.shape(*shape).points;
    points_.push_back(points.empty() ? std::nullopt : std::optional(points.front()));
  });
}

void ResultFile::read_hdf5(const std::filesystem::path& path, const std::vector<std::string>& columns) {
  const auto hold = hdf5::lock();
  const std::string context = "cannot read " + name_;
  const hdf5::Handle file(H5Fopen(path.c_str(), H5F_ACC_RDONLY, hdf5::file_access(context)), context);
  for (const std::string& name : columns) {
    if (name.find('/') == std::string::npos && H5Lexists(file, name.c_str(), H5P_DEFAULT) > 0)
      cells_[name] = read_hdf5_column(file, name, context);
  }
}

const std::vector<std::string>& ResultFile::cells_of(const std::string& column) const {
  const auto found = cells_.find(column);
  if (found == cells_.end())
    throw Error("{} has no column {}; expected the output of byway {}", name_, cite(column), command_);
  return found->second;
}

std::string_view ResultFile::text(const std::string& column, std::size_t row) const {
  const std::string_view cell = cells_of(column)[row];
  return cell.starts_with('\'') && cell.find_first_of("=+-@") == 1 ? cell.substr(1) : cell;
}

std::optional<double> ResultFile::number(const std::string& column, std::size_t row) const {
  const std::string& cell = cells_of(column)[row];
  if (cell.empty()) return std::nullopt;
  const std::optional<Decimal> value = parse_decimal(cell);
  if (!value || !std::isfinite(value->to_double()))
    fail(row, fmt::format("expected a number in {}, found {}", cite(column), cite(cell)));
  return value->to_double();
}

void ResultFile::fail(std::size_t row, std::string_view cause) const {
  throw Error("{}, row {}: {}", name_, row + 1, cause);
}

}  // namespace byway::io
