// A round has three steps, with an exchange after each.
// 1. Each piece is cut coarsely in every direction. A piece that is a large share of the round has several lanes,
//    which are ranks that each try some of the directions.
// 2. The best few of each piece's coarse cuts are chosen, and their ranks fetch the corridors' clusters.
// 3. Those ranks refine them, and the best separator wins. Its rank checkpoints it, and holds the two sides.
// Ties go to the lower direction, so the lanes change only who does the work.
#include "engine/separators/top/round.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "engine/separators/dissection.h"
#include "engine/separators/top/corridor.h"

namespace byway::separators {
namespace {

constexpr std::size_t kRefinedCuts = 3;

/// A corridor can miss the best cut. So a piece is tried whole before it is refused, if it is this small, or if it has
/// a cut within this many times the limit.
constexpr Vertex kAlwaysTriedWhole = 100'000;
constexpr std::uint64_t kNearMissFactor = 2;

/// A coarse edge stands for several of a separator's vertices, and a vertex for several edges.
constexpr std::uint64_t kCoarsePathsForEachVertex = 16;

constexpr double kRecalled = -1;
constexpr double kFailed = std::numeric_limits<double>::infinity();

/// One cut of one piece, coarse or refined, as it is made known to all ranks.
struct Bid {
  std::uint32_t ticket = 0;
  std::int32_t direction = 0;
  double score = 0;
  std::int32_t rank = 0;
  Vertex separator_size = 0;
  std::array<Vertex, 2> vertices{};
  std::array<Vertex, 2> nodes{};

  auto order() const { return std::tuple(ticket, score, direction); }
};

/// Keeps the best `count` of each piece. Equal scores are nearly always the same cut, and count once.
void keep_best(std::vector<Bid>& bids, std::size_t count) {
  std::ranges::sort(bids, {}, &Bid::order);
  std::vector<Bid> kept;
  std::size_t of_piece = 0;
  for (const Bid& bid : bids) {
    if (kept.empty() || kept.back().ticket != bid.ticket) {
      of_piece = 0;
    } else if (of_piece == count || kept.back().score == bid.score || kept.back().score == kRecalled) {
      continue;
    }
    kept.push_back(bid);
    ++of_piece;
  }
  bids = std::move(kept);
}

Parcel pack(PieceCut cut) {
  const auto& [left, right] = cut.sides;
  Parcel parcel;
  parcel.put("sizes", std::vector{left.vertex_count(), right.vertex_count(), left.node_count(), right.node_count()});
  parcel.put("0", left.serialize()).put("1", right.serialize()).put("separator", std::move(cut.separator));
  return parcel;
}

class Round {
 public:
  Round(std::span<const PieceTicket> tickets, ClusterStore& store, std::uint32_t max_separator, Workshop& workshop)
      : tickets_(tickets), store_(store), max_separator_(max_separator), workshop_(workshop), team_(workshop.team()) {}

  std::vector<std::optional<TicketedCut>> run(HeldPieces& held) && {
    deal_lanes(held);
    tbb::parallel_for(
        std::size_t{0}, lanes_.size(), [&](std::size_t lane) { cut_coarsely(lanes_[lane]); },
        tbb::simple_partitioner());
    const std::vector<Attempt*> chosen = choose();
    tbb::parallel_for(
        std::size_t{0}, chosen.size(), [&](std::size_t i) { refine(*chosen[i]); }, tbb::simple_partitioner());
    return settle(chosen, held);
  }

 private:
  struct Attempt {
    Bid bid;
    const Piece* piece = nullptr;
    CoarseCut coarse;
    std::optional<Corridor> corridor;
    Parcel result;
  };

  /// It tries the directions from `first` in steps of `step`.
  struct Lane {
    std::uint32_t ticket;
    int first;
    int step;
    Bytes serial_piece;
    Piece piece;
    std::vector<Attempt> attempts;
  };

  static std::string key(const PieceTicket& ticket) { return "cut/" + ticket.path; }

  void deal_lanes(HeldPieces& held) {
    const auto cost = [](const PieceTicket& ticket) { return ticket.nodes + 1.0; };
    double total = 0;
    for (const PieceTicket& ticket : tickets_) total += cost(ticket);
    std::vector<Lane> lanes;
    std::vector<double> costs;
    for (std::uint32_t i = 0; i < tickets_.size(); ++i) {
      const auto share = static_cast<unsigned>(1.5 * team_.size() * cost(tickets_[i]) / total);
      const int count = tickets_[i].is_cut_whole
                            ? 1
                            : static_cast<int>(std::bit_floor(std::clamp<unsigned>(share, 1, Survey::kDirections)));
      for (int first = 0; first < count; ++first) {
        lanes.push_back({i, first, count});
        costs.push_back(cost(tickets_[i]) / count);
      }
    }

    const std::vector<int> owners = balance(costs, team_.size());
    std::vector<Parcel> outgoing(team_.size());
    for (std::size_t lane = 0; lane < lanes.size(); ++lane) {
      const PieceTicket& ticket = tickets_[lanes[lane].ticket];
      if (ticket.holder == team_.rank() && owners[lane] != team_.rank())
        outgoing[owners[lane]].put(ticket.path, held.at(ticket.path));
    }
    const std::vector<Parcel> arrived = exchange_parcels(team_, outgoing);
    for (std::size_t lane = 0; lane < lanes.size(); ++lane) {
      if (owners[lane] != team_.rank()) continue;
      const PieceTicket& ticket = tickets_[lanes[lane].ticket];
      lanes[lane].serial_piece =
          ticket.holder == team_.rank() ? held.at(ticket.path) : arrived[ticket.holder].copy<std::byte>(ticket.path);
      lanes_.push_back(std::move(lanes[lane]));
    }
  }

  void cut_coarsely(Lane& lane) const {
    const PieceTicket& ticket = tickets_[lane.ticket];
    const Bid bid{.ticket = lane.ticket, .rank = team_.rank()};
    if (std::optional<Parcel> recalled = lane.first == 0 ? workshop_.recall(key(ticket)) : std::nullopt) {
      lane.attempts.push_back({.bid = bid, .result = std::move(*recalled)});
      lane.attempts.back().bid.score = kRecalled;
      return;
    }
    lane.piece = Piece::parse(std::exchange(lane.serial_piece, {}));
    if (ticket.is_cut_whole) return lane.attempts.push_back({bid, &lane.piece});

    const CoarseCutter cutter(lane.piece, kCoarsePathsForEachVertex * max_separator_);
    lane.attempts.resize(Survey::kDirections / lane.step);
    tbb::parallel_for(std::size_t{0}, lane.attempts.size(), [&](std::size_t i) {
      Attempt& attempt = lane.attempts[i];
      attempt.bid = bid;
      attempt.bid.direction = lane.first + static_cast<int>(i) * lane.step;
      attempt.piece = &lane.piece;
      attempt.coarse = cutter.cut(attempt.bid.direction);
      attempt.bid.score = attempt.coarse.score;
    });
  }

  /// Collective: this rank's attempts that are to be refined, with their clusters fetched.
  std::vector<Attempt*> choose() {
    std::map<std::pair<std::uint32_t, int>, Attempt*> mine;
    std::vector<Bid> bids;
    for (Lane& lane : lanes_) {
      for (Attempt& attempt : lane.attempts) {
        mine[{lane.ticket, attempt.bid.direction}] = &attempt;
        bids.push_back(attempt.bid);
      }
    }
    keep_best(bids, kRefinedCuts);
    bids = team_.all_gather(bids);
    keep_best(bids, kRefinedCuts);

    std::vector<Attempt*> chosen;
    for (const Bid& bid : bids) {
      if (bid.rank == team_.rank()) chosen.push_back(mine.at({bid.ticket, bid.direction}));
    }
    std::ranges::stable_sort(chosen, std::greater<>(),
                             [&](const Attempt* one) { return tickets_[one->bid.ticket].vertices; });
    std::vector<Vertex> clusters;
    for (Attempt* attempt : chosen) {
      if (attempt->piece == nullptr) continue;
      const Corridor& corridor = tickets_[attempt->bid.ticket].is_cut_whole
                                     ? attempt->corridor.emplace(*attempt->piece)
                                     : attempt->corridor.emplace(*attempt->piece, std::move(attempt->coarse));
      std::ranges::copy(corridor.clusters(), std::back_inserter(clusters));
    }
    store_.fetch(std::move(clusters));
    return chosen;
  }

  void refine(Attempt& attempt) const {
    Bid& bid = attempt.bid;
    if (attempt.corridor) {
      const std::uint64_t limit = (tickets_[bid.ticket].is_cut_whole ? 1 : kNearMissFactor) * max_separator_;
      std::optional<PieceCut> cut =
          attempt.corridor->refine(store_, static_cast<std::uint32_t>(std::min<std::uint64_t>(limit, kNoVertex)));
      bid.score = cut && cut->separator.size() <= max_separator_ ? cut->score : kFailed;
      bid.separator_size = cut ? static_cast<Vertex>(cut->separator.size()) : kNoVertex;
      if (bid.score == kFailed) return;
      attempt.result = pack(std::move(*cut));
    }
    const std::span<const Vertex> sizes = attempt.result.get<Vertex>("sizes");
    bid.separator_size = static_cast<Vertex>(attempt.result.get<Vertex>("separator").size());
    bid.vertices = {sizes[0], sizes[1]};
    bid.nodes = {sizes[2], sizes[3]};
  }

  /// Collective.
  std::vector<std::optional<TicketedCut>> settle(std::span<Attempt* const> chosen, HeldPieces& held) const {
    std::vector<Bid> bids;
    bids.reserve(chosen.size());
    for (const Attempt* attempt : chosen) bids.push_back(attempt->bid);
    bids = team_.all_gather(bids);
    std::vector<bool> is_near(tickets_.size());
    for (const Bid& bid : bids) is_near[bid.ticket] = is_near[bid.ticket] || bid.separator_size != kNoVertex;
    keep_best(bids, 1);

    std::vector<const Attempt*> winners(tickets_.size());
    for (const Attempt* attempt : chosen) {
      if (attempt->bid.order() == bids[attempt->bid.ticket].order() && attempt->bid.score != kFailed)
        winners[attempt->bid.ticket] = attempt;
    }
    std::erase(winners, nullptr);
    tbb::parallel_for(std::size_t{0}, winners.size(), [&](std::size_t i) {
      if (winners[i]->corridor) workshop_.keep(key(tickets_[winners[i]->bid.ticket]), winners[i]->result);
    });
    std::vector<Vertex> separators;
    for (const Attempt* winner : winners) {
      std::ranges::copy(winner->result.get<Vertex>("separator"), std::back_inserter(separators));
      for (const char* side : {"0", "1"})
        held[tickets_[winner->bid.ticket].path + side] = winner->result.copy<std::byte>(side);
    }

    const std::vector<Bytes> by_rank = team_.all_gather_bytes(std::as_bytes(std::span(separators)));
    std::vector<std::size_t> taken(team_.size());
    std::vector<std::optional<TicketedCut>> cuts(tickets_.size());
    for (const Bid& bid : bids) {
      const PieceTicket& ticket = tickets_[bid.ticket];
      if (bid.score == kFailed) {
        if (!is_near[bid.ticket] && ticket.vertices > kAlwaysTriedWhole)
          refuse_large_separator(ticket.vertices, max_separator_);
        continue;
      }
      const auto separator = view_as<Vertex>(by_rank[bid.rank]).subspan(taken[bid.rank], bid.separator_size);
      taken[bid.rank] += separator.size();
      TicketedCut& cut = cuts[bid.ticket].emplace(TicketedCut{{separator.begin(), separator.end()}});
      for (const Side side : {kLeft, kRight})
        cut.sides[side] = {ticket.path + (side == kLeft ? '0' : '1'), bid.vertices[side], bid.nodes[side], bid.rank};
      held.erase(ticket.path);
    }
    return cuts;
  }

  std::span<const PieceTicket> tickets_;
  ClusterStore& store_;
  std::uint32_t max_separator_;
  Workshop& workshop_;
  const Team& team_;
  std::vector<Lane> lanes_;  ///< This rank's.
};

}  // namespace

std::vector<std::optional<TicketedCut>> cut_round(std::span<const PieceTicket> tickets, HeldPieces& held,
                                                  ClusterStore& store, std::uint32_t max_separator,
                                                  Workshop& workshop) {
  return Round(tickets, store, max_separator, workshop).run(held);
}

}  // namespace byway::separators
