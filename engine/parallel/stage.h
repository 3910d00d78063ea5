// The finished units of one step of a build. Each unit's result stays with its owner until another rank asks for it.
#pragma once

#include <functional>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "engine/parallel/checkpoint.h"
#include "engine/parallel/team.h"

namespace byway {

class Stage {
 public:
  static std::string key(const std::string& name, std::size_t unit) { return name + '/' + std::to_string(unit); }

  const Team& team() const { return team_; }
  std::size_t size() const { return owners_.size(); }
  const std::vector<int>& owners() const { return owners_; }
  bool is_mine(std::size_t unit) const { return owners_[unit] == team_.rank(); }
  std::vector<std::size_t> my_units() const;

  /// Calls `use` on this thread with each of this rank's units, in order. Tasks read them back a few at a time, but
  /// only the fields whose names start with `field`.
  void for_each_of_mine(std::string_view field, const std::function<void(std::size_t unit, const Parcel&)>& use) const;

  /// Reads one of this rank's units back: at least the fields whose names start with `field`.
  /// Thread-safe. Everything below is collective.
  Parcel load(std::size_t unit, std::string_view field = "") const;

  /// One field of the units that this rank names, from wherever they are. The result is thread-safe, and reads this
  /// rank's own units only when they are asked for.
  using Fetched = std::function<Bytes(std::size_t unit)>;
  Fetched fetch(std::string_view field, std::span<const std::size_t> units) const;

  /// Where each unit's items start when a field is joined in unit order, and at the end their total.
  std::vector<std::uint64_t> offsets(std::string_view field, std::size_t item_bytes) const;
  template <class T>
  std::vector<std::uint64_t> offsets(std::string_view field) const {
    return offsets(field, sizeof(T));
  }

  /// The same for any one count for each of this rank's units.
  std::vector<std::uint64_t> running_totals(const std::vector<std::uint64_t>& of_my_units) const;

  /// A field joined in unit order, on every rank. For small results.
  template <class T>
  std::vector<T> gather(std::string_view field) const {
    return from_bytes<T>(gather_bytes(field));
  }

 private:
  friend class Workshop;
  using FieldSizes = std::map<std::string, std::uint64_t, std::less<>>;

  Stage(Team team, Checkpoint& checkpoint, std::string name, std::vector<int> owners)
      : team_(std::move(team)),
        checkpoint_(&checkpoint),
        name_(std::move(name)),
        owners_(std::move(owners)),
        sizes_(owners_.size()) {}

  Bytes gather_bytes(std::string_view field) const;

  Team team_;
  Checkpoint* checkpoint_;
  std::string name_;
  std::vector<int> owners_;
  std::vector<FieldSizes> sizes_;  ///< Known for this rank's units only.
};

}  // namespace byway
