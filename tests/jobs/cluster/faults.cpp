// Preloaded into the program, this plays a file system or a launcher of another cluster. The environment says how:
//   FAULT_LOST_PAGE=N   the page of that number in each checkpoint log is accepted, and stored as zeros
//   FAULT_CLOSE=END     closing a file whose name has that end, and which was open for writing, fails with EDQUOT
//   FAULT_SYNC=END      forcing such a file or folder to disk fails with EIO
//   FAULT_FLOCK=ERRNO   every flock fails so
//   FAULT_TRACE=FILE    gets a line "PID EVENT PATH" for each open, write, sync, close, rename and removal
//   LATE_NAME=VALUE     NAME is set only as MPI starts, so that the program cannot see it before
#include <dlfcn.h>
#include <fcntl.h>
#include <sys/uio.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdarg>
#include <cstdlib>
#include <string>
#include <vector>

namespace {

template <class Function>
Function* original(const char* name) {
  return reinterpret_cast<Function*>(dlsym(RTLD_NEXT, name));
}

std::string path_of(int file) {
  std::array<char, 4096> path{};
  const ssize_t length = readlink(("/proc/self/fd/" + std::to_string(file)).c_str(), path.data(), path.size());
  return {path.data(), static_cast<std::size_t>(std::max<ssize_t>(length, 0))};
}

bool is_chosen(const char* fault, int file) {
  const char* end = std::getenv(fault);
  return end != nullptr && path_of(file).ends_with(end);
}

void trace(const char* event, const std::string& path) {
  const char* name = std::getenv("FAULT_TRACE");
  if (name == nullptr) return;
  // Opened each time, as a launcher closes every descriptor in its children.
  const int file = openat(AT_FDCWD, name, O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC, 0666);
  const std::string line = std::to_string(getpid()) + ' ' + event + ' ' + path + '\n';
  if (write(file, line.data(), line.size()) < 0) std::abort();
  original<decltype(close)>("close")(file);
}

int fail_with(int error) {
  errno = error;
  return -1;
}

}  // namespace

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): the C library's names are reserved
extern "C" {

int open(const char* path, int flags, ...) {
  std::va_list more;
  va_start(more, flags);
  const mode_t mode = (flags & O_CREAT) != 0 ? va_arg(more, mode_t) : 0;
  va_end(more);
  trace("open", path);
  return openat(AT_FDCWD, path, flags, mode);
}

ssize_t pwrite(int file, const void* bytes, size_t count, off_t offset) {
  const std::string path = path_of(file);
  trace("write", path);
  std::string stored(static_cast<const char*>(bytes), count);
  if (const char* page = std::getenv("FAULT_LOST_PAGE"); page != nullptr && path.ends_with(".log")) {
    constexpr off_t kPageBytes = 4096;
    const off_t begin = std::strtol(page, nullptr, 10) * kPageBytes - offset;
    const auto within = [&](off_t at) { return stored.begin() + std::clamp<off_t>(at, 0, std::ssize(stored)); };
    std::fill(within(begin), within(begin + kPageBytes), '\0');
  }
  return original<decltype(pwrite)>("pwrite")(file, stored.data(), count, offset);
}

ssize_t pwrite64(int file, const void* bytes, size_t count, off64_t offset) {
  return pwrite(file, bytes, count, offset);
}

ssize_t pwritev(int file, const iovec* parts, int count, off_t offset) {
  trace("write", path_of(file));
  return original<decltype(pwritev)>("pwritev")(file, parts, count, offset);
}

int fsync(int file) {
  trace("sync", path_of(file));
  return is_chosen("FAULT_SYNC", file) ? fail_with(EIO) : original<decltype(fsync)>("fsync")(file);
}

int close(int file) {
  trace("close", path_of(file));
  const bool fails = is_chosen("FAULT_CLOSE", file) && (fcntl(file, F_GETFL) & O_ACCMODE) != O_RDONLY;
  const int status = original<decltype(close)>("close")(file);
  return fails ? fail_with(EDQUOT) : status;
}

// Its own name is taken by a structure.
int refuse_lock(int file, int operation) __asm__("flock");
int refuse_lock(int file, int operation) {
  const char* error = std::getenv("FAULT_FLOCK");
  if (error == nullptr) return original<int(int, int)>("flock")(file, operation);
  return fail_with(static_cast<int>(std::strtol(error, nullptr, 10)));
}

int rename(const char* from, const char* to) noexcept {
  trace("rename", to);
  return original<int(const char*, const char*)>("rename")(from, to);
}

int remove(const char* path) noexcept {
  trace("remove", path);
  return original<int(const char*)>("remove")(path);
}

int MPI_Init_thread(int* count, char*** arguments, int wanted, int* level) {
  constexpr std::string_view kLate = "LATE_";
  std::vector<std::string> late;
  for (char** entry = environ; *entry != nullptr; ++entry) {
    if (std::string_view(*entry).starts_with(kLate)) late.emplace_back(*entry + kLate.size());
  }
  for (const std::string& entry : late)
    setenv(entry.substr(0, entry.find('=')).c_str(), entry.substr(entry.find('=') + 1).c_str(), 1);
  trace("start", "MPI");
  return original<decltype(MPI_Init_thread)>("MPI_Init_thread")(count, arguments, wanted, level);
}
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
