#include "io/query/closure_reader.h"

#include "io/query/closure_file.h"
#include "io/query/closure_table.h"
#include "io/query/shape_closer.h"
#include "io/query/terms.h"
#include "io/text/words.h"

namespace byway::io {

void ClosureFile::add(ClosureFile other) {
  closed.add(other.closed);
  std::ranges::move(other.notes, std::back_inserter(notes));
  shapes.add(std::move(other.shapes));
}

ClosureReader::ClosureReader(const Catalog& catalog, ClosureOptions options)
    : catalog_(catalog), options_(std::move(options)), shapes_(std::make_unique<ShapeCloser>(catalog, options_)) {
  if (!options_.by.empty() && options_.by != "shape") closure_kind(options_.by);
}

ClosureReader::~ClosureReader() = default;

ClosureFile ClosureReader::read_terms(std::span<const std::string> terms) const {
  ClosureFile file;
  UnknownIds unknown(options_.skip_unknown);
  for (const std::string& term : terms) add(parse_closure(term, catalog_), file.closed, unknown);
  unknown.add_note(file.notes, "the closures");
  return file;
}

void ClosureReader::add(const ClosureName& name, ClosedSet& closed, UnknownIds& unknown) const {
  if (name.kind == ClosureName::Kind::kPoint) return shapes_->close_nearest(name, closed);
  unknown.close(catalog_, name, closed);
}

ClosureFile ClosureReader::read_file(const std::filesystem::path& path) const {
  ClosureFile file = read_any_closures(path, *this);
  // An export that failed leaves an empty file.
  const auto counts_roads = [](const std::string& note) { return note.find(" closes 0 roads") != std::string::npos; };
  if (file.closed.empty() && std::ranges::none_of(file.notes, counts_roads))
    file.notes.push_back(fmt::format("{} closes nothing", path.string()));
  return file;
}

ClosureFile ClosureReader::read_table(Table& table) const {
  ClosureFile file;
  ClosureRows rows(table, *this, ClosureRows::Sets::kOne);
  rows.for_each([&] { rows.read_row(file.closed); });
  std::move(rows).finish(file);
  return file;
}

ClosureFile ClosureReader::read_shape(const Shape& shape, const std::string& name) const {
  ClosureFile file;
  ShapeTally tally;
  try {
    shapes_->close(shape, {}, file.closed, tally);
  } catch (const BadInput& fault) {
    throw Error("{}: {}", name, fault.what());
  }
  shapes_->report(tally, name, file.notes);
  file.shapes = std::move(tally.shapes);
  return file;
}

}  // namespace byway::io
