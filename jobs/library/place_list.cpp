#include "jobs/library/place_list.h"

#include "engine/parallel/interrupt.h"
#include "engine/studies/threads.h"
#include "jobs/library/memory_table.h"

namespace byway::library {
namespace {

std::string name_of(io::End end) {
  static constexpr std::array kNames{"the sources", "the targets", "the facilities", "the places"};
  return kNames.at(static_cast<std::size_t>(end));
}

Place listed_place(const Places& places, std::size_t i) {
  if (const auto* ids = std::get_if<IdArray>(&places)) return ids->data[i];
  return std::get<std::vector<Place>>(places)[i];
}

std::string word_of(const Place& place) {
  if (const auto* point = std::get_if<Coordinate>(&place)) return fmt::format("@{},{}", point->y, point->x);
  const auto* number = std::get_if<std::int64_t>(&place);
  return number != nullptr ? std::to_string(*number) : std::get<std::string>(place);
}

}  // namespace

std::optional<std::size_t> count_listed(const Places& places) {
  if (const auto* ids = std::get_if<IdArray>(&places)) return ids->size;
  if (const auto* list = std::get_if<std::vector<Place>>(&places)) return list->size();
  return std::nullopt;
}

io::PlaceFile read_named_places(const Setting& setting, const Places& places, io::End end,
                                const io::PlaceOptions& options) {
  const io::Endpoints& endpoints = setting.readers->endpoints;
  io::PlaceFile file;
  if (const auto* path = std::get_if<std::filesystem::path>(&places)) {
    file = io::read_places(*path, "", end, setting.catalog(), endpoints, options);
  } else if (const auto* data = std::get_if<DataTable>(&places)) {
    MemoryTable table(name_of(end), *data);
    file = io::read_places(table, end, setting.catalog(), endpoints, options);
  } else {
    for (std::size_t i = 0; i < count_listed(places); ++i) {
      poll_interrupt();
      const Place place = listed_place(places, i);
      const io::Location found = setting.locate(place);
      file.spots.push_back(found.spot);
      file.names.push_back(word_of(place));
      file.points.push_back(found.point);
      file.snapped.push_back(found.snapped);
    }
    if (file.spots.empty()) throw Error("{}: there are none", name_of(end));
  }
  setting.basis->note(std::move(file.notes));
  return file;
}

PlaceList::PlaceList(const Setting& setting, const Places& places, io::End end) : setting_(setting), places_(places) {
  const std::optional<std::size_t> listed = count_listed(places);
  if (listed.value_or(1) == 1) {
    io::PlaceOptions options = setting.place_options();
    options.skip_unknown = options.skip_off_map = false;
    options.off_map_flag = nullptr;
    known_ = read_named_places(setting, places, end, options).spots;
  }
  size_ = listed.value_or(known_.size());
  if (size_ > 1 && std::holds_alternative<IdArray>(places)) setting.basis->vertices.expect(size_);
}

void PlaceList::find(std::size_t first, std::span<Spot> spots) const {
  if (size_ == 1) {
    std::ranges::fill(spots, known_.front());
  } else if (!known_.empty()) {
    std::ranges::copy(std::span(known_).subspan(first, spots.size()), spots.begin());
  } else if (const auto* ids = std::get_if<IdArray>(&places_)) {
    setting_.basis->vertices.find({ids->data + first, spots.size()}, spots);
  } else {
    const auto& list = std::get<std::vector<Place>>(places_);
    for (std::size_t i = 0; i < spots.size(); ++i) spots[i] = setting_.locate(list[first + i]).spot;
  }
}

std::vector<Spot> PlaceList::all(int threads) const {
  constexpr std::size_t kStep = 1024;
  std::vector<Spot> spots(size_);
  studies::for_each_on_threads((size_ + kStep - 1) / kStep, threads, [&](std::size_t step, int /*thread*/) {
    poll_interrupt();
    find(step * kStep, std::span(spots).subspan(step * kStep, std::min(kStep, size_ - step * kStep)));
  });
  return spots;
}

}  // namespace byway::library
