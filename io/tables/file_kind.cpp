#include "io/tables/file_kind.h"

#include <array>
#include <vector>

#include "io/text/byte_source.h"
#include "io/text/words.h"

namespace byway::io {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t kMostDocumentBytes = 1'000'000'000;

constexpr const char* kConvert = "convert it with: ogr2ogr OUT.gpkg FILE";
constexpr const char* kSaveAsCsv = "save the table as CSV";
constexpr const char* kUnpack = "unpack it";
constexpr const char* kToTiff = "for --closed, convert it with: gdal_translate FILE OUT.tif";

constexpr FileType unreadable(const char* name, const char* cure) { return {FileKind::kUnreadable, name, cure}; }

constexpr FileType kTiff{FileKind::kUnreadable, "a TIFF raster", "only --closed takes one", true};

struct Magic {
  std::string_view bytes;
  FileType type;
  std::size_t offset = 0;
  bool may_be_text = false;  ///< Then it counts only in a file that has other bytes than text.
};

// Line endings may have been unified, so no signature reaches past one.
constexpr std::array kMagics{
    Magic{"GPKG", {FileKind::kGeoPackage, "a GeoPackage"}, 68, true},
    Magic{"GP1", {FileKind::kGeoPackage, "a GeoPackage"}, 68, true},
    Magic{"SQLite format 3", unreadable("an SQLite database, but no GeoPackage", kConvert)},
    Magic{"\0\0\x27\x0a"sv, {FileKind::kShapefile, "a Shapefile"}},
    Magic{"fgb\x03", {FileKind::kFlatGeobuf, "FlatGeobuf"}},
    Magic{"\xff\xe0\x04o5", unreadable("OpenStreetMap's o5m", "convert it with: osmium cat FILE -o OUT.osm.pbf")},
    Magic{"II*\0"sv, kTiff},
    Magic{"II+\0"sv, kTiff},
    Magic{"MM\0"sv, kTiff},
    Magic{"CDF", unreadable("a NetCDF raster", kToTiff), 0, true},
    Magic{"ncols ", unreadable("an ASCII raster", kToTiff)},
    Magic{"NCOLS ", unreadable("an ASCII raster", kToTiff)},
    Magic{"\x89PNG", unreadable("a PNG picture", "export the data behind it")},
    Magic{"\xff\xd8\xff", unreadable("a JPEG picture", "export the data behind it")},
    Magic{"%PDF-", unreadable("a PDF document", kSaveAsCsv)},
    Magic{"{\\rtf", unreadable("a rich text document", "save it as plain text")},
    Magic{"PAR1", unreadable("a Parquet file", "save it as CSV or GeoPackage"), 0, true},
    Magic{"ARROW1", unreadable("an Arrow or Feather file", "save it as CSV or GeoPackage"), 0, true},
    Magic{"\x93NUMPY", unreadable("a NumPy array", "save it with numpy.savetxt")},
    Magic{"\x80\x04\x95", unreadable("a Python pickle", "save it as CSV or GraphML")},
    Magic{"\x80\x05\x95", unreadable("a Python pickle", "save it as CSV or GraphML")},
    Magic{"7z\xbc\xaf", unreadable("a 7-Zip archive", kUnpack)},
    Magic{"Rar!\x1a", unreadable("a RAR archive", kUnpack)},
    Magic{"ustar", unreadable("a tar archive", kUnpack), 257, true},
    Magic{"version https://git-lfs", unreadable("a Git LFS pointer", "fetch the file itself with: git lfs pull")},
};

bool contains(std::string_view text, std::string_view part) { return text.find(part) != std::string_view::npos; }

std::string_view without_space(std::string_view text) {
  return text.substr(std::min(text.find_first_not_of(" \t\r\n"), text.size()));
}

FileType sniff_json(std::string_view text) {
  if (contains(text, "\"Topology\"")) return unreadable("TopoJSON", kConvert);
  if (contains(text, "\"esriGeometry")) return unreadable("Esri JSON", kConvert);
  const std::string lower = lower_case(text);
  const auto has_key = [&](std::string_view key) { return contains(lower, fmt::format("\"{}\"", key)); };
  if (has_key("elements") && !has_key("features")) return {FileKind::kOpenStreetMap, "Overpass JSON"};
  if (has_key("multigraph")) return unreadable("NetworkX's JSON", "save the graph as GraphML");
  if (has_key("type") || has_key("features") || has_key("coordinates") || text.size() > kSampleBytes / 2)
    return {FileKind::kGeoJson, "GeoJSON"};
  return unreadable("JSON, but neither GeoJSON nor Overpass's", kSaveAsCsv);
}

FileType sniff_markup(std::string_view text) {
  const std::string lower = lower_case(text);
  if (lower.starts_with("<!doctype html") || contains(lower, "<html"))
    return unreadable("an HTML page", "download the file itself, and not the page that shows it");
  if (contains(text, "<graphml")) return {FileKind::kGraphMl, "GraphML"};
  if (contains(text, "<osm")) return {FileKind::kOpenStreetMap, "an OpenStreetMap file"};
  if (contains(text, "<kml")) return unreadable("KML", kConvert);
  if (contains(text, "<gpx")) return unreadable("GPX", kConvert);
  if (contains(text, "opengis.net/gml")) return unreadable("GML", kConvert);
  if (contains(text, "<gexf")) return unreadable("GEXF", "save the graph as GraphML");
  if (lower.starts_with("<?xml") || lower.starts_with("<!doctype"))
    return unreadable("XML, but neither OpenStreetMap's nor GraphML", kSaveAsCsv);
  return {};
}

/// Calls `use` on blocks of the file until it returns false.
template <class Use>
void read_blocks(const std::string& path, const Use& use) {
  try {
    const std::unique_ptr<ByteSource> source = as_utf8(decompressed(open_bytes(path)));
    std::vector<char> block(kSampleBytes);
    while (const std::size_t count = *source->read(block, Wait::kYes)) {
      if (!use(std::string_view(block.data(), count))) return;
    }
  } catch (const BadInput& fault) {
    throw Error("{}: {}", path, fault.what());
  }
}

}  // namespace

std::string FileType::refusal(std::string_view purpose) const {
  if (kind >= FileKind::kUnreadable) return fmt::format("this is {}; {}", name, cure);
  return fmt::format("this is {}, and not {}; {}", name, purpose, kSaveAsCsv);
}

FileType sniff(std::string_view start, const std::filesystem::path& path) {
  // A stray zero in a cell does not make a table binary.
  const bool is_binary =
      contains(start.substr(0, start.find('\n')), "\0"sv) || std::ranges::count(start.substr(0, 512), '\0') > 4;
  const std::string extension = lower_case(path.extension().string());
  if (extension == ".shx" || extension == ".prj" || extension == ".cpg" || (extension == ".dbf" && is_binary))
    return unreadable("a part of a Shapefile", "name the .shp file beside it");
  for (const Magic& magic : kMagics) {
    if (magic.offset >= start.size() || (magic.may_be_text && !is_binary)) continue;
    if (start.substr(magic.offset).starts_with(magic.bytes)) return magic.type;
  }
  if (contains(start.substr(0, 20), "OSMHeader")) return {FileKind::kOpenStreetMap, "an OpenStreetMap file"};
  if (is_binary) return {FileKind::kUnknownBinary, "a binary file of an unknown kind", "save it as CSV or GeoPackage"};

  const std::string_view text = without_space(start);
  const std::string_view second = without_space(text.substr(text.empty() ? 0 : 1));
  if (text.starts_with('{') && (second.starts_with('"') || second.starts_with('}'))) return sniff_json(text);
  if (text.starts_with('[') && (second.starts_with('{') || second.starts_with('[')))
    return unreadable("a JSON list", kSaveAsCsv);
  if (text.starts_with('<')) return sniff_markup(text);
  return extension == ".geojson" ? FileType{FileKind::kGeoJson, "GeoJSON"} : FileType();
}

bool is_regular_file(const LineReader& lines) {
  std::error_code ignored;
  const std::string& name = lines.name();
  return name != "standard input" && name != "/dev/stdin" && std::filesystem::is_regular_file(name, ignored);
}

FileType sniff(LineReader& lines) {
  if (!is_regular_file(lines)) return sniff(lines.sample(), lines.name());
  std::string start;
  read_blocks(lines.name(), [&](std::string_view block) { return start.append(block).size() < kSampleBytes; });
  return sniff(std::string_view(start).substr(0, kSampleBytes), lines.name());
}

std::string read_document(LineReader& lines) {
  std::string text;
  const auto append = [&](std::string_view block) {
    if (text.size() + block.size() > kMostDocumentBytes) lines.fail_at(0, "the document exceeds the limit of 1 GB");
    text += block;
    return !block.empty();
  };
  if (is_regular_file(lines)) {
    read_blocks(lines.name(), append);
  } else {
    while (append(lines.next_block())) {
    }
  }
  return text;
}

}  // namespace byway::io
