// byway._core: the public library as it is, for the package in byway/ to call. _core.pyi lists what is here.
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>
#include <pybind11/stl/filesystem.h>

#include "jobs/library/byway.h"
#include "jobs/python/gil.h"

namespace byway::python {
namespace {

namespace py = pybind11;
using Path = std::filesystem::path;
using Terms = std::vector<std::string>;

/// A query with more closures than this is worth letting other threads run for.
constexpr std::size_t kFewClosures = 16;

template <class Value>
py::array_t<Value> to_array(std::vector<Value> values) {
  auto* held = new std::vector<Value>(std::move(values));
  const py::capsule owner(held, [](void* vector) { delete static_cast<std::vector<Value>*>(vector); });
  return py::array_t<Value>(static_cast<py::ssize_t>(held->size()), held->data(), owner);
}

template <class Value>
std::vector<Value> to_vector(const py::handle& array) {
  const auto values = array.cast<py::array_t<Value, py::array::c_style>>();
  return {values.data(), values.data() + values.size()};
}

/// Messages quote the input, which need not be UTF-8.
py::str to_text(std::string_view bytes) {
  return py::reinterpret_steal<py::str>(
      PyUnicode_DecodeUTF8(bytes.data(), static_cast<py::ssize_t>(bytes.size()), "replace"));
}

py::list to_texts(const std::vector<std::string>& lines) {
  py::list texts;
  for (const std::string& line : lines) texts.append(to_text(line));
  return texts;
}

DataTable to_table(const py::list& columns, Terms geometry, DataTable::Axes axes) {
  DataTable table{.geometry = std::move(geometry), .axes = axes};
  for (const py::handle& entry : columns) {
    const auto [name, values] = entry.cast<std::pair<std::string, py::object>>();
    DataColumn& column = table.columns.emplace_back(DataColumn{name});
    if (py::isinstance<py::array_t<std::int64_t>>(values)) {
      column.values = to_vector<std::int64_t>(values);
    } else if (py::isinstance<py::array>(values)) {
      column.values = to_vector<double>(values);
    } else {
      column.values = values.cast<Terms>();
    }
  }
  return table;
}

/// The columns by name, and the geometry.
py::tuple from_table(DataTable table) {
  py::dict columns;
  for (DataColumn& column : table.columns) {
    const py::str name(column.name);
    if (auto* integers = std::get_if<std::vector<std::int64_t>>(&column.values)) {
      columns[name] = to_array(std::move(*integers));
    } else if (auto* reals = std::get_if<std::vector<double>>(&column.values)) {
      columns[name] = to_array(std::move(*reals));
    } else {
      columns[name] = to_texts(std::get<Terms>(column.values));
    }
  }
  return py::make_tuple(columns, table.geometry);
}

/// An array must be of 64-bit integers and in one piece, as it is not copied.
Places to_places(const py::object& places) {
  if (py::isinstance<py::array_t<std::int64_t, py::array::c_style>>(places)) {
    const auto ids = py::reinterpret_borrow<py::array_t<std::int64_t>>(places);
    return IdArray{ids.data(), static_cast<std::size_t>(ids.size())};
  }
  if (py::isinstance<py::list>(places)) return places.cast<std::vector<Place>>();
  if (py::isinstance<DataTable>(places)) return places.cast<DataTable>();
  return places.cast<Path>();
}

std::optional<Places> to_optional_places(const py::object& places) {
  return places.is_none() ? std::nullopt : std::optional(to_places(places));
}

/// Throws for Ctrl-C, or whatever `report` raises. Nothing here has a destructor that would need the GIL.
bool report_progress(PyObject* report, const std::string& task, double share) {
  if (Py_IsInitialized() == 0) return false;
  const PyGILState_STATE before = PyGILState_Ensure();
  if (PyErr_CheckSignals() == 0 && report != Py_None)
    Py_XDECREF(PyObject_CallFunction(report, "sd", task.c_str(), share));
  const std::exception_ptr raised =
      PyErr_Occurred() != nullptr ? std::make_exception_ptr(py::error_already_set()) : nullptr;
  PyGILState_Release(before);
  if (raised) std::rethrow_exception(raised);
  return true;
}

RunOptions to_run(int threads, const py::object& report) {
  return {threads, [report = report.ptr()](const std::string& task, double share) {
            return waiting_if_unwound([&] { return report_progress(report, task, share); });
          }};
}

bool is_numpy_integer(py::handle object) { return std::string_view(Py_TYPE(object.ptr())->tp_name) == "numpy.int64"; }

bool read_plain(PyObject* object, Place& place) {
  if (PyUnicode_Check(object)) {
    py::ssize_t size = 0;
    const char* text = PyUnicode_AsUTF8AndSize(object, &size);
    if (text != nullptr) place.emplace<std::string>(text, size);
  } else if (PyLong_CheckExact(object) || is_numpy_integer(object)) {
    place = PyLong_AsLongLong(object);
  } else {
    return false;
  }
  if (PyErr_Occurred() == nullptr) return true;
  PyErr_Clear();
  return false;
}

/// The common query, of plain ids and terms, without a step in Python. Any other gives None, as does a bad one.
std::optional<double> quick_distance(const Analyst& analyst, py::handle source, py::handle target, py::handle closed) {
  Place from;
  Place to;
  const auto is_id = [](const Place& place) {
    return !std::holds_alternative<std::string>(place) || !std::get<std::string>(place).starts_with('@');
  };
  if (!read_plain(source.ptr(), from) || !read_plain(target.ptr(), to) || !is_id(from) || !is_id(to))
    return std::nullopt;
  Terms terms;
  if (!closed.is_none()) {
    if (!PyList_CheckExact(closed.ptr())) return std::nullopt;
    terms.reserve(py::len(closed));
    for (const py::handle item : py::reinterpret_borrow<py::list>(closed)) {
      Place term;
      if (!read_plain(item.ptr(), term) || !is_id(term)) return std::nullopt;
      const auto* number = std::get_if<std::int64_t>(&term);
      terms.push_back(number != nullptr ? std::to_string(*number) : std::get<std::string>(std::move(term)));
    }
  }
  try {
    const auto ask = [&] { return analyst.distance(from, to, terms); };
    return terms.size() <= kFewClosures ? ask() : without_gil(ask);
  } catch (const BadQuery&) {
    return std::nullopt;
  }
}

void raise_public_error(std::exception_ptr thrown) {
  try {
    std::rethrow_exception(std::move(thrown));
  } catch (const Failure& failure) {
    const bool is_query = dynamic_cast<const BadQuery*>(&failure) != nullptr;
    const py::object error = py::module_::import("byway._messages").attr("error_of")(to_text(failure.what()), is_query);
    PyErr_SetObject(py::type::handle_of(error).ptr(), error.ptr());
  }
}

void bind_values(py::module_& core) {
  py::enum_<DataTable::Axes>(core, "Axes")
      .value("UNDECLARED", DataTable::Axes::kUndeclared)
      .value("DEGREES", DataTable::Axes::kDegrees)
      .value("PLANE", DataTable::Axes::kPlane);
  py::class_<DataTable>(core, "Table").def(py::init(&to_table));
  py::class_<Coordinate>(core, "Coordinate").def(py::init<double, double>());
  py::class_<Disruption>(core, "Disruption").def(py::init<Terms, std::vector<Input>>());
  py::class_<NamedScenario>(core, "Scenario").def(py::init<std::string, Disruption, std::optional<double>>());
  py::class_<RunOptions>(core, "Run").def(py::init(&to_run), py::keep_alive<1, 3>());
  py::class_<ReadingRules>(core, "Rules")
      .def(py::init())
      .def_readwrite("skip_unknown", &ReadingRules::skip_unknown)
      .def_readwrite("use_ids", &ReadingRules::use_ids)
      .def_readwrite("close_by", &ReadingRules::close_by)
      .def_readwrite("closed_layer", &ReadingRules::closed_layer)
      .def_readwrite("spare", &ReadingRules::spare)
      .def_readwrite("depth_closes", &ReadingRules::depth_closes)
      .def_readwrite("depth_slows", &ReadingRules::depth_slows)
      .def_readwrite("reach", &ReadingRules::reach)
      .def_readwrite("snap_radius", &ReadingRules::snap_radius)
      .def_readwrite("snap_open", &ReadingRules::snap_open)
      .def_readwrite("snap_scraps", &ReadingRules::snap_scraps)
      .def_readwrite("skip_off_map", &ReadingRules::skip_off_map);
}

void bind_builder(py::module_& core) {
  py::class_<Builder> builder(core, "Builder");
  builder.def(py::init<Path>())
      .def(py::init([](const DataTable& edges) { return new Builder(Builder::from_table(edges)); }))
      .def("nodes", &Builder::nodes)
      .def("attribute", &Builder::attribute)
      .def("epsilon", &Builder::epsilon)
      .def("max_separator", &Builder::max_separator)
      .def("write", [](const Builder& self, const Path& path, const RunOptions& run) {
        return to_texts(without_gil([&] { return self.write(path, run); }));
      });
  for (const auto& [name, set] : {std::pair{"scheme", &Builder::scheme},
                                  {"source", &Builder::source},
                                  {"format", &Builder::format},
                                  {"weight", &Builder::weight},
                                  {"source_column", &Builder::source_column},
                                  {"target_column", &Builder::target_column},
                                  {"id_column", &Builder::id_column},
                                  {"reverse_weight_column", &Builder::reverse_weight_column},
                                  {"direction_column", &Builder::direction_column},
                                  {"direction_values", &Builder::direction_values},
                                  {"keep", &Builder::keep},
                                  {"layer", &Builder::layer}})
    builder.def(name, set);
  for (const auto& [name, set] : {std::pair{"compact", &Builder::compact},
                                  {"unweighted", &Builder::unweighted},
                                  {"undirected", &Builder::undirected},
                                  {"fold", &Builder::fold},
                                  {"no_routing", &Builder::no_routing}})
    builder.def(name, set);
  for (const auto& [name, set] : {std::pair{"coords", &Builder::coords}, {"speeds", &Builder::speeds}})
    builder.def(name, set);
  for (const auto& [name, set] :
       {std::pair{"decimals", &Builder::decimals}, {"format_version", &Builder::format_version}})
    builder.def(name, set);
}

void bind_oracles(py::module_& core) {
  const auto released = py::call_guard<ReleasedGil>();
  py::class_<Oracle>(core, "Oracle")
      .def(py::init([](const Path& path, bool preload) { return without_gil([&] { return Oracle(path, preload); }); }))
      .def_static("from_parts", &Oracle::from_parts)
      .def("scheme", &Oracle::scheme)
      .def("digest", &Oracle::digest)
      .def("vertex_count", &Oracle::vertex_count)
      .def("decimals", &Oracle::decimals)
      .def("axes", &Oracle::axes)
      .def("is_undirected", &Oracle::is_undirected)
      .def("has_keys", &Oracle::has_keys)
      .def("has_integer_ids", &Oracle::has_integer_ids)
      .def("has_vertex", &Oracle::has_vertex)
      .def("vertices", &Oracle::vertices)
      .def("attribute", &Oracle::attribute);
  py::class_<LiveOracle>(core, "LiveOracle")
      .def(py::init([](const Oracle& oracle, std::uint64_t rebuild_after) {
        return without_gil([&] { return std::make_unique<LiveOracle>(oracle, rebuild_after); });
      }))
      .def("add", &LiveOracle::add, released)
      .def("set", &LiveOracle::set, released)
      .def("remove", &LiveOracle::remove, released)
      .def("distance", &LiveOracle::distance, released)
      .def("save", &LiveOracle::save, released)
      .def("take_notes", [](LiveOracle& self) { return to_texts(self.take_notes()); });
}

void bind_analyst(py::module_& core) {
  const auto released = py::call_guard<ReleasedGil>();
  py::class_<Analyst>(core, "Analyst")
      .def(py::init<const Oracle&>())
      .def("reading", &Analyst::reading)
      .def("closing", &Analyst::closing, released)
      .def("quick_distance", &quick_distance)
      .def("distance", &Analyst::distance, released)
      .def("reaches", &Analyst::reaches, released)
      .def("take_notes", [](const Analyst& self) { return to_texts(self.take_notes()); })
      .def("route",
           [](const Analyst& self, const Place& source, const Place& target, const Terms& closed) -> py::object {
             const std::optional<Itinerary> trip = without_gil([&] { return self.route(source, target, closed); });
             if (!trip) return py::none();
             std::vector<double> line;
             for (const Coordinate& at : trip->line) line.insert(line.end(), {at.x, at.y});
             return py::make_tuple(trip->length, trip->vertices, to_array(std::move(line)));
           })
      .def("distances",
           [](const Analyst& self, const py::object& sources, const py::object& targets, const std::vector<Terms>& each,
              const RunOptions& run) {
             const Places from = to_places(sources);
             const Places to = to_places(targets);
             return to_array(without_gil([&] { return self.distances(from, to, each, run); }));
           })
      .def("matrix",
           [](const Analyst& self, const py::object& sources, const py::object& targets, const RunOptions& run) {
             const Places from = to_places(sources);
             const Places to = to_places(targets);
             DistanceMatrix matrix = without_gil([&] { return self.matrix(from, to, run); });
             return to_array(std::move(matrix.values)).reshape({matrix.rows, matrix.columns});
           })
      .def("critical",
           [](const Analyst& self, std::optional<Input> pairs, std::string demand_column, std::string by,
              std::string rank_by, bool geometry, const RunOptions& run) {
             const CriticalRequest request{std::move(pairs), std::move(demand_column), std::move(by),
                                           std::move(rank_by), geometry};
             return from_table(without_gil([&] { return self.critical(request, run); }));
           })
      .def("study",
           [](const Analyst& self, const py::object& scenarios, std::optional<Input> pairs, std::string demand_column,
              const py::object& sources, const py::object& targets, const RunOptions& run) {
             StudyRequest request{{},
                                  std::move(pairs),
                                  std::move(demand_column),
                                  to_optional_places(sources),
                                  to_optional_places(targets)};
             if (py::isinstance<py::list>(scenarios)) {
               request.scenarios = scenarios.cast<std::vector<NamedScenario>>();
             } else {
               request.scenarios = scenarios.cast<Input>();
             }
             return from_table(without_gil([&] { return self.study(request, run); }));
           })
      .def("access", [](const Analyst& self, const py::object& facilities, const py::object& places,
                        std::string population_column, bool from_facility, std::optional<double> within, bool roads,
                        bool geometry, const RunOptions& run) {
        const AccessRequest request{to_places(facilities),
                                    to_optional_places(places),
                                    std::move(population_column),
                                    from_facility,
                                    within,
                                    roads,
                                    geometry};
        return from_table(without_gil([&] { return self.access(request, run); }));
      });
}

}  // namespace
}  // namespace byway::python

PYBIND11_MODULE(_core, core) {
  core.attr("VERSION") = BYWAY_VERSION;
  pybind11::register_local_exception_translator(byway::python::raise_public_error);
  byway::python::bind_values(core);
  byway::python::bind_builder(core);
  byway::python::bind_oracles(core);
  byway::python::bind_analyst(core);
}
