#include "engine/parallel/parcel.h"

#include <array>

#include "engine/core/error.h"

// The serial form: the number of fields; the lengths of each field's name and content; then each name and content,
// padded to a multiple of 8.
namespace byway {

std::span<const std::byte> Parcel::bytes(std::string_view field) const {
  const auto found = fields_.find(field);
  return found == fields_.end() ? std::span<const std::byte>() : found->second.bytes;
}

std::map<std::string, Share> Parcel::serial_extents() const {
  const auto padded = [](std::uint64_t length) { return length + -length % kAlignment; };
  std::map<std::string, Share> extents;
  std::uint64_t offset = sizeof(std::uint64_t) * (1 + 2 * fields_.size());
  for (const auto& [name, field] : fields_) {
    offset += padded(name.size());
    extents[name] = {offset, offset + field.bytes.size()};
    offset += padded(field.bytes.size());
  }
  return extents;
}

std::map<std::string, std::uint64_t, std::less<>> Parcel::sizes() const {
  std::map<std::string, std::uint64_t, std::less<>> result;
  for (const auto& [name, field] : fields_) result[name] = field.bytes.size();
  return result;
}

std::vector<std::span<const std::byte>> Parcel::serial_form(Bytes& header) const {
  static constexpr std::array<std::byte, kAlignment> kPadding{};
  std::vector<std::uint64_t> lengths{fields_.size()};
  std::vector<std::span<const std::byte>> buffers(1);
  for (const auto& [name, field] : fields_) {
    for (const std::span<const std::byte> part : {std::as_bytes(std::span(name)), field.bytes}) {
      lengths.push_back(part.size());
      buffers.push_back(part);
      buffers.push_back(std::span(kPadding).first(-part.size() % kAlignment));
    }
  }
  header = to_bytes(lengths);
  buffers.front() = header;
  return buffers;
}

Bytes Parcel::serialize() const {
  Bytes header;
  const std::vector<std::span<const std::byte>> buffers = serial_form(header);
  std::size_t size = 0;
  for (const auto buffer : buffers) size += buffer.size();
  Bytes joined;
  joined.reserve(size);
  for (const auto buffer : buffers) joined.insert(joined.end(), buffer.begin(), buffer.end());
  return joined;
}

Parcel Parcel::parse(std::span<const std::byte> bytes, const std::shared_ptr<const void>& owner) {
  const auto take = [&](std::uint64_t length) {
    if (length > bytes.size()) throw Error("a stored unit of work is cut short");
    const std::span<const std::byte> part = bytes.first(length);
    bytes = bytes.subspan(std::min(bytes.size(), length + -length % kAlignment));
    return part;
  };
  const std::uint64_t field_count = from_bytes<std::uint64_t>(take(sizeof(std::uint64_t))).at(0);
  const auto lengths = from_bytes<std::uint64_t>(take(2 * sizeof(std::uint64_t) * field_count));
  Parcel parcel;
  for (std::size_t i = 0; i < lengths.size(); i += 2) {
    const std::span<const std::byte> name = take(lengths[i]);
    parcel.fields_[std::string(reinterpret_cast<const char*>(name.data()), name.size())] = {take(lengths[i + 1]),
                                                                                            owner};
  }
  return parcel;
}

Parcel Parcel::parse(Bytes bytes) {
  const auto owner = std::make_shared<const Bytes>(std::move(bytes));
  return parse(*owner, owner);
}

std::vector<Parcel> exchange_parcels(const Team& team, const std::vector<Parcel>& outgoing) {
  std::vector<Bytes> messages(team.size());
  for (int rank = 0; rank < team.size(); ++rank) {
    if (rank != team.rank() && !outgoing[rank].empty()) messages[rank] = outgoing[rank].serialize();
  }
  messages = team.exchange(messages);
  std::vector<Parcel> arrived(team.size());
  for (int rank = 0; rank < team.size(); ++rank) {
    if (!messages[rank].empty()) arrived[rank] = Parcel::parse(std::move(messages[rank]));
  }
  arrived[team.rank()] = outgoing[team.rank()];
  return arrived;
}

}  // namespace byway
