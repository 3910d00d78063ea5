#include "engine/schemes/planar/decomposition.h"

#include <cassert>

#include "engine/core/error.h"
#include "engine/parallel/interrupt.h"

namespace byway::planar {
namespace {

/// A region with no more chords than this lists them all, rather than go on splitting to separate them.
constexpr std::size_t kFewChords = 4;

struct FramePoint {
  Place place;
  bool is_apex;
};

/// What is left to split in one face of the cycle separators.
struct Part {
  std::vector<Vertex> cluster;           ///< Parents first.
  std::vector<std::uint32_t> triangles;  ///< A subtree of the dual tree, parents first.
  std::vector<std::uint32_t> chords;     ///< Edges outside T that no region lists yet, each by its lower triangle.
  std::vector<FramePoint> frame;         ///< Ascending.
};

/// A region before it is known how many regions, slots, apices and links come before it.
struct LooseRegion {
  std::uint32_t level;
  Place first_place;
  std::uint32_t cluster_size;
  std::array<std::uint32_t, 2> tail_sizes{};
  std::array<std::uint32_t, 2> has_child{};
  std::uint32_t frame_count = 0;
  std::uint32_t apex_count = 0;
  std::uint32_t link_count = 0;
};

/// The regions that start within a run of places. The runs of the ranks, joined, give the whole tree in pre-order.
struct TreeRun {
  std::vector<Vertex> vertex_at;
  std::vector<Position> positions;
  std::vector<LooseRegion> regions;
  std::vector<Place> frames;
  std::vector<Place> apices;
  std::vector<Link> links;  ///< Between vertices, not places.
};

/// A cluster's size tells where the next one's places start, so a part outside `share` is skipped whole.
class Splitter {
 public:
  Splitter(const Graph& graph, const Embedding& embedding, const ShortestPathForest& forest, Share share)
      : graph_(graph),
        share_(share),
        forest_(forest),
        dual_(graph, embedding, forest_),
        marked_in_(graph.vertex_count()),
        tail_length_(graph.vertex_count()),
        weight_below_(dual_.triangles.size()),
        side_(dual_.triangles.size()),
        place_of_(graph.vertex_count(), kNoPlace) {}

  TreeRun run() && {
    for (std::size_t component = 0; component + 1 < forest_.component_first.size(); ++component) {
      Part part;
      part.cluster.assign(forest_.settled.begin() + forest_.component_first[component],
                          forest_.settled.begin() + forest_.component_first[component + 1]);
      for (auto index = dual_.component_first[component]; index < dual_.component_first[component + 1]; ++index) {
        part.triangles.push_back(index);
        if (dual_.triangles[index].is_road) part.chords.push_back(index);
      }
      split(std::move(part), 0);
    }
    const auto keep_share = [&](auto& by_place) {
      by_place.resize(share_.end);
      by_place.erase(by_place.begin(), by_place.begin() + static_cast<std::ptrdiff_t>(share_.begin));
    };
    keep_share(result_.vertex_at);
    keep_share(result_.positions);
    return std::move(result_);
  }

 private:
  void split(Part part, std::uint32_t level) {
    poll_interrupt();
    const auto first_place = static_cast<Place>(result_.vertex_at.size());
    const auto cluster_size = static_cast<std::uint32_t>(part.cluster.size());
    // A region without a cluster may start after the last place, and so may such a descendant of this one.
    const Place home = std::min(first_place, graph_.vertex_count() - 1);
    if (home >= share_.end || first_place + cluster_size < share_.begin) {
      result_.vertex_at.resize(first_place + cluster_size);
      result_.positions.resize(first_place + cluster_size);
      return;
    }
    const bool is_mine = home >= share_.begin;
    LooseRegion region{level, first_place, cluster_size};
    if (is_mine) record_frame(part, region);
    const std::size_t first_link = result_.links.size();
    list_settled_chords(part);

    std::array<Part, 2> children;
    const std::vector<Vertex> leaves = leaves_of(part.cluster);
    if (part.chords.empty() && leaves.size() <= 2) {
      for (std::size_t tail = 0; tail < leaves.size(); ++tail) region.tail_sizes[tail] = add_tail(leaves[tail], part);
    } else {
      const std::uint32_t cut = choose_cut(part);
      if (std::erase(part.chords, cut) > 0) add_link(dual_.triangles[cut].u, dual_.triangles[cut].v);
      region.tail_sizes[0] = add_tail(dual_.triangles[cut].u, part);
      region.tail_sizes[1] = add_tail(dual_.triangles[cut].v, part);
      children = divide(part, cut);
    }
    region.link_count = narrow<std::uint32_t>(result_.links.size() - first_link);
    for (int side = 0; side < 2; ++side)
      region.has_child[side] = children[side].cluster.empty() && children[side].chords.empty() ? 0 : 1;
    if (is_mine) {
      result_.regions.push_back(region);
    } else {
      result_.links.resize(first_link);
    }

    part = {};
    for (int side = 0; side < 2; ++side) {
      if (region.has_child[side] != 0) split(std::move(children[side]), level + 1);
    }
  }

  void record_frame(const Part& part, LooseRegion& region) {
    for (const FramePoint& point : part.frame) {
      (point.is_apex ? result_.apices : result_.frames).push_back(point.place);
      ++(point.is_apex ? region.apex_count : region.frame_count);
    }
  }

  /// A chord between two apices lies on no path through the inner part, so the region has to list it.
  void list_settled_chords(Part& part) {
    clear_marks();
    for (const FramePoint& point : part.frame) {
      if (point.is_apex) mark(result_.vertex_at[point.place]);
    }
    const auto settled = std::ranges::stable_partition(part.chords, [&](std::uint32_t chord) {
      return !is_marked(dual_.triangles[chord].u) || !is_marked(dual_.triangles[chord].v);
    });
    std::size_t kept = part.chords.size() - settled.size();
    if (kept <= kFewChords) kept = 0;
    for (const std::uint32_t chord : std::span(part.chords).subspan(kept)) {
      add_link(dual_.triangles[chord].u, dual_.triangles[chord].v);
    }
    part.chords.resize(kept);
  }

  void add_link(Vertex u, Vertex v) { result_.links.push_back({u, v, graph_.lightest(u, v)}); }

  std::vector<Vertex> leaves_of(const std::vector<Vertex>& cluster) {
    clear_marks();
    for (const Vertex vertex : cluster) {
      if (forest_.parent[vertex] != kNoVertex) mark(forest_.parent[vertex]);
    }
    std::vector<Vertex> leaves;
    std::ranges::copy_if(cluster, std::back_inserter(leaves), [&](Vertex vertex) { return !is_marked(vertex); });
    return leaves;
  }

  /// Lemma 1, with vertices and chords both counted. Of the cuts that leave at most two thirds on each side, takes the
  /// one with the shortest tails for what it splits off. There is one, as a triangle has three sides and weighs at
  /// most two, and the part weighs at least three.
  std::uint32_t choose_cut(const Part& part) {
    for (const std::uint32_t triangle : part.triangles) weight_below_[triangle] = 0;
    for (const std::uint32_t chord : part.chords) ++weight_below_[chord];
    for (const Vertex vertex : part.cluster) {
      ++weight_below_[dual_.triangle_of[vertex]];
      const Vertex parent = forest_.parent[vertex];
      tail_length_[vertex] = 1 + (parent == kNoVertex ? 0 : tail_length_[parent]);
    }

    const std::uint64_t total = part.cluster.size() + part.chords.size();
    std::uint32_t best = 0;
    std::uint64_t best_length = 1;
    std::uint64_t best_share = 0;
    for (std::size_t rest = part.triangles.size() - 1; rest > 0; --rest) {
      const std::uint32_t index = part.triangles[rest];
      const DualForest::Triangle& triangle = dual_.triangles[index];
      weight_below_[triangle.parent] += weight_below_[index];
      const std::uint64_t share = std::min<std::uint64_t>(weight_below_[index], total - weight_below_[index]);
      if (3 * share + 2 < total) continue;
      const std::uint64_t length = std::uint64_t{1} + tail_length_[triangle.u] + tail_length_[triangle.v];
      if (length * best_share >= best_length * share) continue;
      best = index;
      best_length = length;
      best_share = share;
    }
    assert(best_share > 0);
    return best;
  }

  /// Places what is new of the root path of `bottom`, and appends it to the frame. The vertex at which it meets the
  /// earlier separators becomes an apex. Returns the tail's size.
  std::uint32_t add_tail(Vertex bottom, Part& part) {
    const auto top = static_cast<Place>(result_.vertex_at.size());
    Vertex above = bottom;
    for (; above != kNoVertex && place_of_[above] == kNoPlace; above = forest_.parent[above]) {
      result_.vertex_at.push_back(above);
    }
    std::reverse(result_.vertex_at.begin() + top, result_.vertex_at.end());
    const auto end = static_cast<Place>(result_.vertex_at.size());
    for (Place place = top; place < end; ++place) {
      const Vertex vertex = result_.vertex_at[place];
      place_of_[vertex] = place;
      result_.positions.push_back({top, forest_.distance[vertex]});
      tail_length_[vertex] = 0;
      part.frame.push_back({place, false});
    }
    if (above != kNoVertex) {
      if (end > top) add_link(above, result_.vertex_at[top]);
      const auto point = std::ranges::lower_bound(part.frame, place_of_[above], {}, &FramePoint::place);
      if (point != part.frame.end() && point->place == place_of_[above]) point->is_apex = true;
    }
    return end - top;
  }

  std::array<Part, 2> divide(const Part& part, std::uint32_t cut) {
    std::array<Part, 2> children;
    for (const std::uint32_t triangle : part.triangles) {
      side_[triangle] =
          triangle != part.triangles.front() && (triangle == cut || side_[dual_.triangles[triangle].parent]);
      children[side_[triangle]].triangles.push_back(triangle);
    }
    for (const std::uint32_t chord : part.chords) children[side_[chord]].chords.push_back(chord);
    for (const Vertex vertex : part.cluster) {
      if (place_of_[vertex] == kNoPlace) children[side_[dual_.triangle_of[vertex]]].cluster.push_back(vertex);
    }
    for (Part& child : children) inherit_frame(part.frame, child);
    return children;
  }

  /// Keeps the apices and the segments that touch the child, and the apices at the ends of those segments.
  void inherit_frame(const std::vector<FramePoint>& frame, Part& child) {
    mark_touched_by(child);
    const auto is_touched = [&](const FramePoint& point) { return is_marked(result_.vertex_at[point.place]); };
    const auto continues_tail = [&](std::size_t index) {
      return index > 0 && index < frame.size() && frame[index - 1].place + 1 == frame[index].place &&
             result_.positions[frame[index].place].tail != frame[index].place;
    };
    const auto keep = [&](const FramePoint& point) {
      if (child.frame.empty() || child.frame.back().place != point.place) child.frame.push_back(point);
    };
    for (std::size_t begin = 0, end = 1; begin < frame.size(); begin = end++) {
      if (frame[begin].is_apex) {
        if (is_touched(frame[begin])) keep(frame[begin]);
        continue;
      }
      while (continues_tail(end) && !frame[end].is_apex) ++end;
      const auto segment = std::span(frame).subspan(begin, end - begin);
      if (std::ranges::none_of(segment, is_touched)) continue;
      if (continues_tail(begin)) keep(frame[begin - 1]);
      child.frame.insert(child.frame.end(), segment.begin(), segment.end());
      if (continues_tail(end)) keep(frame[end]);
    }
  }

  void mark_touched_by(const Part& part) {
    clear_marks();
    for (const Vertex vertex : part.cluster) {
      for (const ArcIndex arc : graph_.arcs_from(vertex)) mark(graph_.head[arc]);
    }
    for (const std::uint32_t chord : part.chords) {
      mark(dual_.triangles[chord].u);
      mark(dual_.triangles[chord].v);
    }
  }

  void clear_marks() { ++marking_; }
  void mark(Vertex vertex) { marked_in_[vertex] = marking_; }
  bool is_marked(Vertex vertex) const { return marked_in_[vertex] == marking_; }

  const Graph& graph_;
  Share share_;
  const ShortestPathForest& forest_;
  DualForest dual_;
  TreeRun result_;
  std::uint64_t marking_ = 0;
  std::vector<std::uint64_t> marked_in_;
  std::vector<std::uint32_t> tail_length_;  ///< Of the tail that would end at each vertex; 0 once it is placed.
  std::vector<std::uint32_t> weight_below_;
  std::vector<bool> side_;
  std::vector<Place> place_of_;
};

/// Numbers what the regions hold, and joins each to its parent.
void assemble_regions(const TreeRun& whole, Decomposition& tree) {
  tree.regions.reserve(whole.regions.size());
  tree.members.reserve(whole.regions.size());
  std::vector<std::pair<RegionIndex, int>> vacancies;
  auto frame = whole.frames.begin();
  std::uint32_t first_apex = 0;
  std::uint32_t first_link = 0;
  for (const LooseRegion& loose : whole.regions) {
    const auto index = narrow<RegionIndex>(tree.regions.size());
    if (loose.level > 0) {
      tree.regions[vacancies.back().first].children[vacancies.back().second] = index;
      vacancies.pop_back();
    }
    for (const int side : {1, 0}) {
      if (loose.has_child[side] != 0) vacancies.emplace_back(index, side);
    }
    const auto apices = tree.apices.begin() + first_apex;
    const Members& members = tree.members.emplace_back(Members{loose.first_place,
                                                               loose.cluster_size,
                                                               tree.slot_count,
                                                               {frame, frame + loose.frame_count},
                                                               {apices, apices + loose.apex_count}});
    tree.regions.push_back({.level = loose.level,
                            .first_place = loose.first_place,
                            .tail_sizes = loose.tail_sizes,
                            .first_apex = first_apex,
                            .apex_count = loose.apex_count,
                            .first_apex_slot = members.first_slot + members.inner_count(),
                            .first_link = first_link,
                            .link_count = loose.link_count});
    tree.slot_count = narrow<Slot>(std::uint64_t{tree.slot_count} + members.count());
    frame += loose.frame_count;
    first_apex += loose.apex_count;
    first_link += loose.link_count;
  }
}

}  // namespace

Place Members::place_of(std::uint32_t member) const {
  if (member < cluster_size) return first_place + member;
  return member < inner_count() ? frame[member - cluster_size] : apices[member - inner_count()];
}

std::uint32_t Members::find(Place place) const {
  if (place >= first_place) return place - first_place < cluster_size ? place - first_place : count();
  if (const auto found = std::ranges::lower_bound(frame, place); found != frame.end() && *found == place) {
    return cluster_size + static_cast<std::uint32_t>(found - frame.begin());
  }
  return inner_count() + static_cast<std::uint32_t>(std::ranges::find(apices, place) - apices.begin());
}

Decomposition decompose(const Graph& graph, const Embedding& embedding, const ShortestPathForest& forest,
                        const Team& team) {
  TreeRun run = Splitter(graph, embedding, forest, team.share_of(graph.vertex_count())).run();
  Decomposition decomposition;
  decomposition.vertex_at = team.all_gather(run.vertex_at);
  decomposition.positions = team.all_gather(run.positions);
  decomposition.apices = team.all_gather(run.apices);
  decomposition.links = team.all_gather(run.links);
  run.regions = team.all_gather(run.regions);
  run.frames = team.all_gather(run.frames);
  assemble_regions(run, decomposition);

  decomposition.place_of.resize(graph.vertex_count());
  for (Place place = 0; place < graph.vertex_count(); ++place)
    decomposition.place_of[decomposition.vertex_at[place]] = place;
  for (Link& link : decomposition.links) {
    link.from = decomposition.place_of[link.from];
    link.to = decomposition.place_of[link.to];
  }
  return decomposition;
}

}  // namespace byway::planar
