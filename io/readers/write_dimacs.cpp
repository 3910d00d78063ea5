#include "io/readers/write_dimacs.h"

#include <fmt/compile.h>
#include <isa-l/igzip_lib.h>

#include <cstdlib>
#include <memory>

#include "engine/core/error.h"
#include "io/atomic_file.h"
#include "io/text/decimal.h"

namespace byway::io {
namespace {

namespace fs = std::filesystem;

constexpr int kMicrodegrees = 6;

/// Gathers lines into blocks. Under a name that ends in .gz, each block becomes a gzip member.
class TextFile {
 public:
  explicit TextFile(const fs::path& path) : file_(path), compressed_(path.extension() == ".gz") {}

  template <class Format, class... Args>
  void print(const Format& format, const Args&... args) {
    fmt::format_to(fmt::appender(text_), format, args...);
    if (text_.size() >= kBlockBytes) flush();
  }

  void commit() {
    flush();
    file_.commit();
  }

 private:
  static constexpr std::size_t kBlockBytes = std::size_t{1} << 20;

  void flush() {
    if (compressed_) {
      write_gzip_member();
    } else {
      file_.write({text_.data(), text_.size()});
    }
    text_.clear();
  }

  void write_gzip_member() {
    std::vector<std::uint8_t> scratch(ISAL_DEF_LVL2_DEFAULT);
    std::string packed(text_.size() + text_.size() / 8 + 1024, '\0');
    const auto stream = std::make_unique<isal_zstream>();
    isal_deflate_stateless_init(stream.get());
    stream->level = 2;
    stream->level_buf = scratch.data();
    stream->level_buf_size = static_cast<std::uint32_t>(scratch.size());
    stream->gzip_flag = IGZIP_GZIP;
    stream->end_of_stream = 1;
    stream->next_in = reinterpret_cast<std::uint8_t*>(text_.data());
    stream->avail_in = static_cast<std::uint32_t>(text_.size());
    stream->next_out = reinterpret_cast<std::uint8_t*>(packed.data());
    stream->avail_out = static_cast<std::uint32_t>(packed.size());
    if (isal_deflate_stateless(stream.get()) != COMP_OK) throw Error("cannot compress the output");
    file_.write({packed.data(), stream->total_out});
  }

  AtomicFile file_;
  bool compressed_;
  fmt::memory_buffer text_;
};

void print_graph(const Network& network, TextFile& file) {
  const Graph& graph = network.graph;
  if (!network.units.weight_name.empty()) file.print(FMT_COMPILE("c weights: {}\n"), network.units.weight_name);
  file.print(FMT_COMPILE("p sp {} {}\n"), graph.vertex_count(), graph.arc_count());
  if (!has_dimacs_ids(network)) {
    for (Vertex v = 0; v < graph.vertex_count(); ++v)
      file.print(FMT_COMPILE("c id {} {}\n"), v + 1, network.vertex_names.name(v));
  }
  for (Vertex tail = 0; tail < graph.vertex_count(); ++tail) {
    for (const ArcIndex a : graph.arcs_from(tail)) {
      const auto weight = format_scaled(static_cast<std::int64_t>(graph.weight[a]), network.units.weight_decimals);
      file.print(FMT_COMPILE("a {} {} {}\n"), tail + 1, graph.head[a] + 1, weight);
    }
  }
}

void print_coordinates(const Network& network, TextFile& file) {
  const Units& units = network.units;
  const auto text_of = [&](std::int64_t value) {
    if (!units.geographic) return format_scaled(value, units.coordinate_decimals);
    const Decimal degrees{.digits = static_cast<std::uint64_t>(std::abs(value)),
                          .exponent = static_cast<std::int16_t>(-units.coordinate_decimals),
                          .negative = value < 0};
    return std::to_string(*degrees.scaled(kMicrodegrees));
  };
  file.print(FMT_COMPILE("c {}\n"), units.geographic ? kDegreesComment : kPlaneComment);
  file.print(FMT_COMPILE("p aux sp co {}\n"), network.coordinates.size());
  Vertex number = 0;
  for (const Point point : network.coordinates) {
    file.print(FMT_COMPILE("v {} {} {}\n"), ++number, text_of(point.x), text_of(point.y));
  }
}

}  // namespace

fs::path coordinates_beside(const fs::path& gr) {
  const bool compressed = gr.extension() == ".gz";
  fs::path path = compressed ? fs::path(gr).replace_extension() : gr;
  if (path.extension() == ".gr") path.replace_extension();
  return path += compressed ? ".co.gz" : ".co";
}

bool has_dimacs_ids(const Network& network) {
  return network.vertex_names.kind == Names::Kind::kRange && network.vertex_names.first == 1;
}

void write_dimacs(const Network& network, const fs::path& gr) {
  TextFile graph_file(gr);
  print_graph(network, graph_file);
  if (!network.coordinates.empty()) {
    TextFile coordinate_file(coordinates_beside(gr));
    print_coordinates(network, coordinate_file);
    coordinate_file.commit();
  }
  graph_file.commit();
}

}  // namespace byway::io
