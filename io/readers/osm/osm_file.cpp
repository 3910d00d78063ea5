#include "io/readers/osm/osm_file.h"

#include <array>

#include "engine/parallel/interrupt.h"
#include "io/text/split_text.h"

namespace byway::io {
namespace {

enum class OsmEncoding : std::uint8_t { kPbf, kXml, kJson };

/// By the content, whatever the file is called.
OsmEncoding osm_encoding_of(const std::filesystem::path& path) {
  if (std::error_code ignored; !std::filesystem::is_regular_file(path, ignored)) {
    throw BadFile("OpenStreetMap data is read twice, so it must be a readable file and not a pipe");
  }
  std::array<char, 4096> room{};
  if (*open_bytes(path)->read(room, Wait::kYes) >= 2 && room[0] == 0 && room[1] == 0) return OsmEncoding::kPbf;
  const std::string_view start(room.data(), *as_utf8(decompressed(open_bytes(path)))->read(room, Wait::kYes));
  const std::size_t first = start.find_first_not_of(" \t\r\n");
  return first != std::string_view::npos && start[first] == '{' ? OsmEncoding::kJson : OsmEncoding::kXml;
}

/// Collective: moves the first rank's items to `receiver`.
template <class T>
void hand_over(const Team& team, std::vector<T>& items, int receiver) {
  std::vector<std::span<const std::byte>> outgoing(team.size());
  outgoing[receiver] = std::as_bytes(std::span(items));
  items = from_bytes<T>(team.exchange(std::span(std::as_const(outgoing))).front());
}

/// The first rank parses, and the ranks take turns to receive a batch.
void scan_osm_text(const OsmScan& scan, OsmEncoding encoding) {
  const Team& team = scan.team;
  OsmBatch batch;
  int receiver = 0;
  const auto deal = [&] {
    if (receiver > 0) {
      hand_over(team, batch.ways, receiver);
      hand_over(team, batch.way_nodes, receiver);
      hand_over(team, batch.way_names, receiver);
      hand_over(team, batch.nodes, receiver);
      hand_over(team, batch.relations, receiver);
    }
    scan.take({&batch, 1});
    batch = {};
    receiver = (receiver + 1) % team.size();
  };
  const auto parse = [&] {
    const auto announce_and_deal = [&] {
      team.max(1);
      deal();
    };
    const auto pause = [&] {
      poll_interrupt();
      if (batch.bytes() >= 4 * scan.block_bytes) announce_and_deal();
    };
    if (encoding == OsmEncoding::kJson) {
      parse_osm_json(*as_utf8(decompressed(open_bytes(scan.path))), scan.pass, batch, pause);
    } else {
      parse_osm_xml(*decompressed(open_bytes(scan.path)), scan.pass, batch, pause);
    }
    announce_and_deal();
  };
  FirstFault fault;
  try {
    if (team.rank() == 0) name_faults(scan.path.string(), parse);
  } catch (const Error& error) {
    fault.note(0, error);
  }
  while (team.max(0) > 0) deal();
  fault.raise(team);
}

}  // namespace

void scan_osm(const OsmScan& scan) {
  OsmEncoding encoding{};
  fail_together(scan.team, [&] {
    if (scan.team.rank() == 0) name_faults(scan.path.string(), [&] { encoding = osm_encoding_of(scan.path); });
  });
  broadcast_value(scan.team, encoding);
  if (encoding == OsmEncoding::kPbf) return scan_osm_pbf(scan);
  scan_osm_text(scan, encoding);
}

}  // namespace byway::io
