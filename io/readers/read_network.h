// Reads a road network in any supported format.
#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "engine/graph/network_slice.h"

namespace byway::io {

struct ReadOptions {
  std::string format;                 ///< Detected if empty.
  std::string weight;                 ///< A column, a RoutingKit vector, or "distance" or "time" for OpenStreetMap.
  std::filesystem::path coordinates;  ///< Optional.
  bool unweighted = false;            ///< Every arc weighs 1.
  bool undirected = false;            ///< Every record gives an arc in both directions.

  // For edge tables whose columns have other names than the known ones.
  std::string source_column;
  std::string target_column;
  std::string id_column;
  std::string reverse_weight_column;
  int decimals = -1;  ///< The decimal places of a weight that are kept; -1 lets the data choose.

  std::string direction_column;   ///< Says which ways each row goes; "none" if no column does.
  std::string direction_values;   ///< Its words for "FORWARD,BACKWARD,BOTH,CLOSED", if not the known ones.
  std::vector<std::string> keep;  ///< Each is "COLUMN=VALUE,...", and a row must meet all.
  std::string layer;              ///< Of a GIS file.

  /// Reads a map with its rules, ferries, shapes and names, for labels of folded roads.
  bool as_driven = false;
  std::filesystem::path speeds;  ///< Replaces the car's table of speeds.
  std::string listed_speeds;     ///< What such a file says, as "CLASS=KM/H,...".
};

/// Collective: turns `speeds` into `listed_speeds`, which a label file can record. Reading does so too, on a copy.
void load_speeds(const Team& team, ReadOptions& options);

struct RowDetails;
class Table;

struct LoadedNetwork {
  Network network;
  std::string format;
  std::vector<std::string> notes;           ///< One for each kind of thing dropped, rounded or assumed, with its count.
  std::shared_ptr<RowDetails> row_details;  ///< Only while a table is being read.
};

struct LoadedSlice {
  NetworkSlice slice;
  std::string format;
  std::vector<std::string> notes;  ///< As for `LoadedNetwork`, and the same on every rank.
  std::shared_ptr<RowDetails> row_details;
};

/// How much text a thread parses at a time. The result does not depend on it.
inline constexpr std::size_t kTextBlockBytes = std::size_t{1} << 16;

/// The values of `ReadOptions::format`.
std::vector<std::string_view> format_names();

/// Collective. Only the first rank need see the files. All ranks throw the same `Error`, with the file, the line and
/// the cause.
LoadedSlice read_slice(const Team& team, const std::filesystem::path& path, const ReadOptions& options,
                       std::size_t block_bytes = kTextBlockBytes);

/// That, for a process on its own.
LoadedNetwork read_network(const std::filesystem::path& path, const ReadOptions& options);

/// Likewise from tables in memory. `nodes` may be null. Its ids are vertices even without an edge, and its points, if
/// it has any, are read as those of `ReadOptions::coordinates` are.
LoadedNetwork read_network(Table& edges, Table* nodes, const ReadOptions& options);

}  // namespace byway::io
