// Damaged labels give a clear error or the right answers, and never a crash or a hang.
#include <catch2/catch.hpp>

#include "engine/core/error.h"
#include "io/store/parts.h"
#include "tests/fuzz_labels/specimens.h"
#include "tests/support/files.h"

namespace byway::test {
namespace {

using Catch::Contains;

const ArraySet& specimen(std::string_view name) {
  return *std::ranges::find(fuzz::specimens(), name, &fuzz::Specimen::name)->arrays;
}

std::string exercise_edited(std::string_view name, const fuzz::Edit& edit) {
  return fuzz::exercise(LabelSet(fuzz::edited(specimen(name), {&edit, 1})));
}

TEST_CASE("a flipped bit anywhere in a file gives an error that names it, or the right answers") {
  const ScratchFolder folder;
  fuzz::write_file(specimen("cells"), folder / "sound.h5");
  const std::string sound = read_file(folder / "sound.h5");
  const std::string answers = fuzz::exercise(*io::open_labels(folder / "sound.h5"));
  constexpr std::size_t kSuperblockBytes = 48;
  std::size_t refusals = 0;
  for (std::size_t at = 0; at < sound.size(); at += at < kSuperblockBytes ? 1 : 53) {
    INFO("byte " << at);
    std::string content = sound;
    content[at] = static_cast<char>(content[at] ^ (1 << at % 8));
    try {
      const std::string found = fuzz::exercise(*io::open_labels(folder.write("flipped.h5", content)));
      CHECK(found == answers);
    } catch (const Error& error) {
      CHECK_THAT(error.what(), Contains("flipped.h5") && (Contains("damaged") || Contains("not a Byway label file")));
      ++refusals;
    }
  }
  CHECK(refusals > 200);
}

TEST_CASE("a file cut short at any length is refused") {
  const ScratchFolder folder;
  fuzz::write_file(specimen("cells"), folder / "sound.h5");
  const std::string sound = read_file(folder / "sound.h5");
  for (std::size_t length = sound.size() - 1; length > 0; length = length * 7 / 8) {
    CHECK_THROWS_WITH(io::open_labels(folder.write("short.h5", sound.substr(0, length))),
                      Contains(length < 8 ? "not HDF5" : "short.h5 is truncated"));
  }
  CHECK_THROWS_WITH(io::open_labels(folder.write("short.h5", "")), Contains("it is empty"));
}

TEST_CASE("a later version or an unknown scheme asks for a newer program") {
  const ScratchFolder folder;
  const fuzz::Edit edit = GENERATE(fuzz::Edit{"format_version", 0, 3}, fuzz::Edit{"scheme", 0, 7});
  fuzz::write_file(*fuzz::edited(specimen("cells"), {&edit, 1}), folder / "a.h5");
  CHECK_THROWS_WITH(io::open_labels(folder / "a.h5"), Contains("newer"));
}

TEST_CASE("a huge count of edge or way ids does not size their index") {
  for (const char* count : {"edge_ids", "way_ids"}) {
    const fuzz::Edit edit{count, 0, 4'000'000'000};
    const LabelSet labels(fuzz::edited(specimen("cells"), {&edit, 1}));
    CHECK(labels.catalog().arcs_of_edge(UserId::of("40")).size() ==
          LabelSet(fuzz::edited(specimen("cells"), {})).catalog().arcs_of_edge(UserId::of("40")).size());
    CHECK_THROWS_AS(labels.catalog().arcs_of_edge(UserId::of("3000000000")), QueryError);
    CHECK_THROWS_AS(labels.catalog().arcs_of_way(UserId::of("3000000000")), QueryError);
  }
}

TEST_CASE("labels that contradict themselves under valid checksums are refused") {
  const std::vector<std::pair<std::string, fuzz::Edit>> cases{
      {"cells", {"vertices", 0, 47}},
      {"cells", {"weight_decimals", 0, 40}},
      {"cells", {"ids/vertex", 0, 48}},
      {"cells", {"graph/head", 0, -1}},
      {"cells", {"graph/edge", 0, -1}},
      {"cells", {"labels/cell", 3, 0}},
      {"cells", {"labels/cell", 23, -992}},
      {"planar", {"labels/positions", 33, 0}},
      {"planar", {"labels/links", 137, -1}},
      {"connectivity", {"labels/vertex", 129, -29745}},
      {"nets", {"labels/stand_ins", 122, -468}},
  };
  for (const auto& [name, edit] : cases) {
    INFO(name << ": " << edit.name);
    CHECK_THROWS_AS(exercise_edited(name, edit), DamagedLabels);
  }
}

}  // namespace
}  // namespace byway::test
