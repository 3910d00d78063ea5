// Scans an OpenStreetMap file on all ranks, in rounds of bounded size.
#pragma once

#include <filesystem>
#include <functional>

#include "engine/parallel/team.h"
#include "io/readers/osm/osm_batch.h"
#include "io/text/byte_source.h"

namespace byway::io {

struct OsmScan {
  const Team& team;
  const std::filesystem::path& path;
  std::size_t block_bytes;  ///< Sets the size of a round.
  OsmPass pass;

  /// Is called equally often on all ranks, so it may be collective. Each object comes up on one rank.
  std::function<void(std::span<const OsmBatch>)> take;
};

/// Collective: reads PBF, or XML or Overpass's JSON that may be compressed. All ranks throw the same `Error`.
void scan_osm(const OsmScan& scan);

/// That, for PBF.
void scan_osm_pbf(const OsmScan& scan);

/// These two parse a stream on one thread. They add to `batch`, and call `pause` between objects every so often. They
/// throw `BadFile` or `BadInput`.
void parse_osm_xml(ByteSource& source, OsmPass pass, OsmBatch& batch, const std::function<void()>& pause);
void parse_osm_json(ByteSource& source, OsmPass pass, OsmBatch& batch, const std::function<void()>& pause);

}  // namespace byway::io
