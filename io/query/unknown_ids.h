// Ids that the network lacks: errors, or under --skip-unknown a count.
#pragma once

#include "engine/core/error.h"
#include "engine/labels/catalog/closed_set.h"
#include "io/tables/table.h"

namespace byway::io {

/// Never skips a word where the network's ids are numbers, as that is a header or a slip, nor a label that an exported
/// part lacks. The look-ups throw `QueryError` for what they do not skip.
class UnknownIds {
 public:
  explicit UnknownIds(bool skips = false) : skips_(skips) {}

  void close(const Catalog& catalog, const ClosureName& name, ClosedSet& closed) {
    if (name.slow_down.is_set()) return slow(catalog, name, closed);
    try {
      closed.add(catalog, name);
    } catch (const QueryError&) {
      if (!skip(catalog, name)) throw;
    }
  }

  /// Nothing if the id is skipped.
  std::optional<Vertex> vertex(const Catalog& catalog, const UserId& id);

  /// As `Table::for_each_row`, with the flag's name in the message if it would have helped.
  void for_each_row(Table& table, const std::function<void()>& use) const;

  std::uint64_t skipped() const { return skips_ ? count_ : 0; }

  /// Adds what has been skipped in `file`, if anything.
  void add_note(std::vector<std::string>& notes, const std::string& file) const;

 private:
  void slow(const Catalog& catalog, const ClosureName& name, ClosedSet& closed);
  bool skip(const Catalog& catalog, const ClosureName& name);

  bool skips_;
  std::uint64_t count_ = 0;
  std::string first_ids_;
};

}  // namespace byway::io
