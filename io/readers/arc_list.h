// Where every reader puts its arcs, so that --unweighted, --undirected and decimal weights mean the same in all.
#pragma once

#include <span>
#include <utility>
#include <vector>

#include "engine/core/error.h"
#include "io/readers/read_network.h"
#include "io/text/decimal.h"
#include "io/text/split_text.h"

namespace byway::io {

inline constexpr Decimal kUnitWeight{.digits = 1};
inline constexpr int kMostDecimals = 18;

/// Adds "<what>: <count>" to the notes, unless the count is 0.
template <class Loaded>
void note_count(Loaded& loaded, std::string_view what, std::uint64_t count) {
  if (count > 0) loaded.notes.push_back(fmt::format("{}: {}", what, count));
}

/// One input record. A null weight means that there is no arc in that direction.
struct Link {
  Vertex from;
  Vertex to;
  const Decimal* forward;
  const Decimal* backward;
  std::uint32_t edge;
  std::uint32_t way = 0;
  bool has_line = false;  ///< If so a loop keeps both directions, as a trip may start on it.
};

/// The arcs that one rank, or one thread, has found.
class alignas(64) ArcList {
 public:
  explicit ArcList(const ReadOptions& options) : options_(options) {}

  /// Lists for threads to fill, and for `take` to join.
  static std::vector<ArcList> parts(std::size_t count, const ReadOptions& options);

  /// Calls `add_item(i, list)` for each i below `count`, on all threads, and returns all that it added. It goes from
  /// the last item to the first, and now and then calls `release(left)` when only those below `left` are still needed.
  static ArcList of_items(const ReadOptions& options, std::size_t count,
                          const std::function<void(std::size_t, ArcList&)>& add_item,
                          const std::function<void(std::size_t left)>& release);

  void add(const Link& link) {
    const Decimal* forward = link.forward;
    const Decimal* backward = link.backward;
    if (options_.undirected) forward = backward = lighter(forward, backward);
    if (link.from == link.to && !link.has_line) forward = lighter(forward, std::exchange(backward, nullptr));
    if (forward != nullptr) add_arc(link.from, link.to, *forward, link);
    if (backward != nullptr) add_arc(link.to, link.from, *backward, link);
  }

  /// Either may be null.
  static const Decimal* lighter(const Decimal* one, const Decimal* other);

  /// For readers that learn the final indexes only at the end.
  std::span<InputArc> arcs() { return arcs_; }

  /// Moves the arcs of `parts` here, and adds `first_edges[p]` to the edges of part p.
  void take(std::span<ArcList> parts, std::span<const std::uint64_t> first_edges);

  /// Collective: brings the weights to one scale and builds the graph. The names are this rank's runs. Throws `BadFile`
  /// on all ranks alike.
  LoadedSlice finish(const Team& team, Names vertex_names, Names edge_names, Names way_names = {}) &&;

 private:
  void add_arc(Vertex tail, Vertex head, const Decimal& weight, const Link& link) {
    arcs_.push_back({tail, head, options_.unweighted ? 1 : weight.digits, link.edge, link.way});
    if (weight.exponent != 0) set_weight(arcs_.size() - 1, weight);
  }

  void set_weight(std::size_t arc, const Decimal& weight);
  Decimal weight_of(std::size_t arc) const;
  int choose_decimals(const Team& team) const;
  int scale_weights(const Team& team, LoadedSlice& loaded);

  const ReadOptions& options_;
  GrowingArray<InputArc> arcs_;          ///< Until `finish`, a weight holds only the digits.
  std::vector<std::int16_t> exponents_;  ///< Missing ones are 0, so whole weights cost nothing here.
};

}  // namespace byway::io
