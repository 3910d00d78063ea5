// Tells from a file's first bytes what it is, so that one we cannot read is refused under its own name.
#pragma once

#include <string>

#include "io/text/line_reader.h"

namespace byway::io {

enum class FileKind : std::uint8_t {
  kText,
  kGeoPackage,
  kShapefile,
  kFlatGeobuf,
  kGeoJson,
  kGraphMl,
  kOpenStreetMap,
  kUnreadable,  ///< Of a kind that we know, and cannot read.
  kUnknownBinary,
};

struct FileType {
  FileKind kind = FileKind::kText;
  const char* name = "text";  ///< As in "this is ...".
  const char* cure = "";      ///< For an unreadable one.
  bool is_tiff = false;       ///< Unreadable, except as closures.

  bool is_layer() const { return kind >= FileKind::kGeoPackage && kind <= FileKind::kGeoJson; }

  /// Why it cannot serve as `purpose`, such as "a list of places".
  std::string refusal(std::string_view purpose) const;
};

FileType sniff(std::string_view start, const std::filesystem::path& path);

/// Takes no lines, and minds no limit on their length if the input is a regular file.
FileType sniff(LineReader& lines);

/// Whether the input can be opened again, as a pipe cannot.
bool is_regular_file(const LineReader& lines);

/// All that is left of the input, however long its lines. Throws `Error` above the limit of 1 GB.
std::string read_document(LineReader& lines);

}  // namespace byway::io
