// Gives the vertices of a slice their points, from rows that any rank may have read.
#pragma once

#include <cmath>

#include "io/readers/read_network.h"
#include "io/tables/table.h"

namespace byway::io {

/// Doubles hold more digits than a `Point` keeps, so nothing is lost while the scale is still unknown.
struct PointRow {
  double x = 0;
  double y = 0;
  std::uint64_t line = 0;
  Vertex vertex = kNoVertex;  ///< Stays so for an id that the graph does not have.
  int places = 0;

  /// Throws `BadInput` if the point could not be stored.
  static PointRow of(const Decimal& x, const Decimal& y);

  bool within(double largest_x, double largest_y) const { return std::abs(x) <= largest_x && std::abs(y) <= largest_y; }
};

enum class PointUnit : std::uint8_t { kUnknown, kPlane, kDegrees, kMicrodegrees };

/// All is collective, and gives the same on every rank.
class Positions {
 public:
  Positions(const Team& team, LoadedSlice& loaded, GrowingArray<PointRow> rows);

  /// The rows that give a vertex another point than an earlier row did.
  BadRows conflicts() const;

  /// The largest sizes of x and y, and the most decimal places.
  const PointRow& extent() const { return extent_; }

  /// Throws `BadFile` if a vertex has no point.
  void store(PointUnit unit);

 private:
  static constexpr std::uint32_t kNoRow = UINT32_MAX;

  void find_first_rows();
  void require_all() const;
  PointUnit guess_unit();

  const Team& team_;
  LoadedSlice& loaded_;
  GrowingArray<PointRow> rows_;             ///< For this rank's vertices.
  GrowingArray<std::uint32_t> first_rows_;  ///< One for each of those.
  std::uint64_t missing_ = 0;               ///< Of those, the ones without a row.
  PointRow extent_;
  std::uint64_t strangers_ = 0;
};

}  // namespace byway::io
