// PBF is a chain of blocks that can be decoded apart. The first rank follows the chain, and in each round tells every
// rank where its blocks are, or sends them to ranks that cannot see the file.
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <osmium/io/detail/pbf_decoder.hpp>
#include <protozero/pbf_reader.hpp>

#include "engine/parallel/interrupt.h"
#include "io/readers/osm/osm_file.h"
#include "io/text/shared_file.h"
#include "io/text/split_text.h"

namespace byway::io {
namespace {

namespace pbf = osmium::io::detail;

/// Runs `work`, and turns the libraries' complaints into `BadFile`.
template <class Work>
void decode_checked(const Work& work) {
  try {
    work();
  } catch (const Error&) {
    throw;
  } catch (const std::bad_alloc&) {
    throw;
  } catch (const std::exception& fault) {
    refuse_osm_damage(fault.what());
  }
}

class BlobChain {
 public:
  explicit BlobChain(const SharedFile& file) : file_(file) {}

  /// The bytes of the next block of data; nothing at the end.
  std::optional<Share> next() {
    if (offset_ == 0) {
      const Share header = step("OSMHeader");
      if (pbf::decode_header(file_.read(header.begin, header.size())).has_multiple_object_versions()) {
        refuse_osm_changes();
      }
    }
    return offset_ == file_.size() ? std::nullopt : std::optional(step("OSMData"));
  }

 private:
  Share take(std::uint64_t bytes, std::uint64_t limit) {
    if (bytes == 0 || bytes > limit) refuse_osm_damage("a PBF block has an impossible size");
    if (bytes > file_.size() - offset_) refuse_osm_damage("the file ends inside a PBF block");
    offset_ += bytes;
    return {offset_ - bytes, offset_};
  }

  /// See fileformat.proto: a big-endian length, a BlobHeader of that length, and a Blob.
  Share step(std::string_view expected_type) {
    constexpr std::size_t kLengthBytes = 4;
    constexpr protozero::pbf_tag_type kTypeField = 1;
    constexpr protozero::pbf_tag_type kSizeField = 3;
    std::uint64_t length = 0;
    for (const char byte : file_.read(take(kLengthBytes, kLengthBytes).begin, kLengthBytes)) {
      length = length << 8 | static_cast<unsigned char>(byte);
    }
    const std::string header = file_.read(take(length, pbf::max_blob_header_size).begin, length);
    std::string type;
    std::uint64_t size = 0;
    for (protozero::pbf_reader fields(header); fields.next();) {
      if (fields.tag() == kTypeField && fields.has_wire_type(protozero::pbf_wire_type::length_delimited)) {
        type = fields.get_string();
      } else if (fields.tag() == kSizeField && fields.has_wire_type(protozero::pbf_wire_type::varint)) {
        size = fields.get_uint64();
      } else {
        fields.skip();
      }
    }
    if (type != expected_type) refuse_osm_damage(fmt::format("expected {}, found {}", expected_type, cite(type)));
    return take(size, pbf::max_uncompressed_blob_size);
  }

  const SharedFile& file_;
  std::uint64_t offset_ = 0;
};

std::optional<Point> point_at(const osmium::Location& location) {
  return location.valid() ? std::optional(Point{location.x(), location.y()}) : std::nullopt;
}

void add_objects(const osmium::memory::Buffer& buffer, const CarProfile& profile, OsmBatch& batch) {
  std::vector<OsmWayNode> nodes;
  std::vector<OsmMember> members;
  std::vector<OsmTag> tags;
  for (const osmium::OSMObject& object : buffer.select<osmium::OSMObject>()) {
    const OsmHeading heading{object.id(), object.version(), !object.visible()};
    tags.clear();
    for (const osmium::Tag& tag : object.tags()) tags.emplace_back(tag.key(), tag.value());
    if (object.type() == osmium::item_type::node) {
      batch.add_node(heading, point_at(static_cast<const osmium::Node&>(object).location()), tags);
    } else if (object.type() == osmium::item_type::way) {
      nodes.clear();
      for (const osmium::NodeRef& node : static_cast<const osmium::Way&>(object).nodes()) {
        nodes.push_back({node.ref(), point_at(node.location())});
      }
      batch.add_way(heading, nodes, tags, profile);
    } else {
      members.clear();
      for (const osmium::RelationMember& member : static_cast<const osmium::Relation&>(object).members()) {
        if (const auto known = OsmMember::of(osmium::item_type_to_name(member.type()), member.ref(), member.role()))
          members.push_back(*known);
      }
      batch.add_relation(heading, members, tags, profile);
    }
  }
}

void decode_blob(std::string blob, OsmPass pass, OsmBatch& batch) {
  namespace kinds = osmium::osm_entity_bits;
  const kinds::type wanted = pass.objects == OsmPass::kNodes ? kinds::node : kinds::way | kinds::relation;
  osmium::memory::Buffer buffer = pbf::PBFDataBlobDecoder(std::move(blob), wanted, osmium::io::read_meta::yes)();
  while (buffer.has_nested_buffers()) add_objects(*buffer.get_last_nested(), pass.profile, batch);
  add_objects(buffer, pass.profile, batch);
}

class PbfScan {
 public:
  explicit PbfScan(const OsmScan& scan)
      : scan_(scan),
        team_(scan.team),
        name_(scan.path.string()),
        file_(SharedFile::open(team_, scan.path)),
        is_shared_(file_.has_value()),
        blobs_for_each_(team_.max(kBlobsForEachThread * tbb::this_task_arena::max_concurrency())) {
    team_.broadcast(name_);
    fail_together(team_, [&] {
      if (team_.rank() > 0) return;
      if (!file_) file_ = SharedFile::open(Team(), scan.path);
      if (!file_) throw Error("cannot read {}", name_);
      chain_.emplace(*file_);
    });
  }

  void run() {
    for (bool has_more = true; has_more;) {
      poll_interrupt();
      std::vector<Bytes> places(team_.size());
      std::vector<Bytes> contents(team_.size());
      has_more = chain_ && plan_round(places, contents);
      const std::vector<Share> mine = from_bytes<Share>(team_.exchange(places).front());
      const std::vector<OsmBatch> batches = decode(mine, is_shared_ ? Bytes() : team_.exchange(contents).front());
      fault_.raise(team_);
      scan_.take(batches);
      has_more = team_.max(has_more ? 1 : 0) > 0;
    }
  }

 private:
  static constexpr std::size_t kBlobsForEachThread = 4;

  /// Returns the error of `work`, if it has one.
  template <class Work>
  std::optional<Error> fault_of(const Work& work) const {
    try {
      name_faults(name_, [&] { decode_checked(work); });
      return std::nullopt;
    } catch (const Error& error) {
      return error;
    }
  }

  /// Returns whether blocks may be left.
  bool plan_round(std::vector<Bytes>& places, std::vector<Bytes>& contents) {
    const auto append = [](Bytes& message, std::span<const std::byte> bytes) {
      message.insert(message.end(), bytes.begin(), bytes.end());
    };
    std::optional<Share> blob;
    const auto fault = fault_of([&] {
      std::uint64_t sent = 0;
      for (std::size_t count = 0; count < blobs_for_each_ * team_.size() && sent < 32 * scan_.block_bytes; ++count) {
        blob = chain_->next();
        if (!blob) return;
        if (!is_shared_) {
          const std::string content = file_->read(blob->begin, blob->size());
          append(contents[receiver_], std::as_bytes(std::span(content)));
          sent += content.size();
        }
        append(places[receiver_], std::as_bytes(std::span(&*blob, 1)));
        receiver_ = (receiver_ + 1) % team_.size();
      }
    });
    if (fault) fault_.note(UINT64_MAX, *fault);
    return blob.has_value();
  }

  std::vector<OsmBatch> decode(const std::vector<Share>& blobs, const Bytes& contents) {
    std::vector<std::size_t> starts{0};
    for (const Share& blob : blobs) starts.push_back(starts.back() + blob.size());
    std::vector<OsmBatch> batches(blobs.size());
    std::vector<std::optional<Error>> faults(blobs.size());
    tbb::parallel_for(std::size_t{0}, blobs.size(), [&](std::size_t i) {
      faults[i] = fault_of([&] {
        OsmBatch batch;
        decode_blob(is_shared_ ? file_->read(blobs[i].begin, blobs[i].size())
                               : std::string(reinterpret_cast<const char*>(&contents[starts[i]]), blobs[i].size()),
                    scan_.pass, batch);
        batches[i] = std::move(batch);
      });
    });
    for (std::size_t i = 0; i < blobs.size(); ++i) {
      if (faults[i]) fault_.note(blobs[i].begin, *faults[i]);
    }
    return batches;
  }

  const OsmScan& scan_;
  const Team& team_;
  std::string name_;  ///< As the first rank has it.
  std::optional<SharedFile> file_;
  bool is_shared_;
  std::size_t blobs_for_each_;
  std::optional<BlobChain> chain_;  ///< On the first rank.
  int receiver_ = 0;
  FirstFault fault_;
};

}  // namespace

void scan_osm_pbf(const OsmScan& scan) { PbfScan(scan).run(); }

}  // namespace byway::io
