// One function for each input format. `read_network` chooses among them.
#pragma once

#include "io/readers/read_network.h"
#include "io/text/split_text.h"

namespace byway::io {

/// For a note on what only `ReadOptions::as_driven` reads.
inline constexpr std::string_view kHowToDrive = "--scheme cells without --format-version 1";

/// A file or folder that its reader opens itself.
struct InputPath {
  const Team& team;
  const std::filesystem::path& path;
  std::size_t block_bytes;  ///< Sets the size of the parts in which it is read.
};

// These are collective. They may throw `BadFile`, on all ranks alike.
LoadedSlice read_dimacs(SplitText& text, const ReadOptions& options);
LoadedSlice read_matrix_market(SplitText& text, const ReadOptions& options);
LoadedSlice read_metis(SplitText& text, const ReadOptions& options);
LoadedSlice read_edge_table(SplitText& text, const ReadOptions& options);
LoadedSlice read_routingkit(const InputPath& folder, const ReadOptions& options);
LoadedSlice read_osm(const InputPath& input, const ReadOptions& options);

// These may throw `BadFile`, or `BadInput` about the line last read.
LoadedNetwork read_gis_network(LineReader& lines, const ReadOptions& options);
LoadedNetwork read_graphml(LineReader& lines, const ReadOptions& options);

/// Collective: gives every vertex of the network a point, from a DIMACS .co file, an .xyz file or a node table.
void read_coordinates(const InputPath& input, LoadedSlice& loaded);

/// The edges of one table, and the vertices of another, with their points if it has any.
LoadedSlice read_edges_and_nodes(Table& edges, Table& nodes, const ReadOptions& options);

/// Collective, once the vertices have any points that they get from elsewhere: turns `row_details`, if some rank has
/// them, into the details of a map.
void attach_row_details(const Team& team, LoadedSlice& loaded);

/// Collective: deals out what the first rank has read.
LoadedSlice scatter(LoadedNetwork loaded, const Team& team);
void broadcast_notes(std::vector<std::string>& notes, const Team& team);

/// Of a process on its own.
LoadedNetwork as_whole(LoadedSlice loaded);

/// The name of the format, from the first lines or else the extension. Takes no lines. Throws `BadFile`.
std::string_view detect_format(LineReader& lines);

/// Whether one of the lines starts with `first` and `second`, in any letter case, and ends in a number.
bool has_dimacs_line(std::string_view sample, std::string_view first, std::string_view second);

/// In lower case, and looking past ".gz" and ".bz2".
std::string plain_extension(const std::filesystem::path& path);

}  // namespace byway::io
