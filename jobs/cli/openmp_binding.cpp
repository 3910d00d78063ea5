// Job scripts often ask OpenMP to bind its threads. Its library then binds the first thread to one core as it loads,
// and TBB's threads inherit that; ranks that share a node would also all take the same places. The launcher's binding
// is the one that counts, so the program drops these requests before any library has started.
#include <unistd.h>

#include <cstdlib>
#include <initializer_list>

namespace byway::jobs {
namespace {

void drop_openmp_binding(int /*count*/, char** /*arguments*/, char** environment) {
  // The C library has not yet set this itself.
  environ = environment;
  for (const char* name : {"OMP_PROC_BIND", "OMP_PLACES", "GOMP_CPU_AFFINITY", "KMP_AFFINITY"}) unsetenv(name);
}

[[gnu::used, gnu::section(".preinit_array")]] void (*before_libraries_start)(int, char**, char**) = drop_openmp_binding;

}  // namespace
}  // namespace byway::jobs
