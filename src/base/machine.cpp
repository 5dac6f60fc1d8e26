#include "base/machine.hpp"

#include <algorithm>
#include <fstream>
#include <string>
#include <thread>

#include <pthread.h>
#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace maybelog {
namespace {

std::size_t page_bytes() {
  return static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
}

/// Lowers `bytes` to the limit in `file` of a control group and of each group above it.
void apply_group_limits(const std::string& root, std::string group, const char* file, std::size_t& bytes) {
  while (true) {
    std::size_t limit = 0;
    if (std::ifstream(root + group + file) >> limit) bytes = std::min(bytes, limit);
    const std::size_t slash = group.rfind('/');
    if (slash == std::string::npos) return;
    group.erase(slash);
  }
}

}  // namespace

unsigned usable_cores() {
#ifdef __linux__
  cpu_set_t cores;
  if (sched_getaffinity(0, sizeof cores, &cores) == 0) return CPU_COUNT(&cores);
#endif
  return std::max(1U, std::thread::hardware_concurrency());
}

void move_off_this_core([[maybe_unused]] std::thread& thread) {
#ifdef __linux__
  cpu_set_t cores;
  const int here = sched_getcpu();
  if (here < 0 || sched_getaffinity(0, sizeof cores, &cores) != 0) return;
  cpu_set_t others = cores;
  CPU_CLR(here, &others);
  if (pthread_setaffinity_np(thread.native_handle(), sizeof others, &others) == 0)
    pthread_setaffinity_np(thread.native_handle(), sizeof cores, &cores);
#endif
}

std::size_t usable_bytes() {
  std::size_t bytes = static_cast<std::size_t>(sysconf(_SC_PHYS_PAGES)) * page_bytes();
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const std::string group = line.substr(line.rfind(':') + 1);
    if (line.starts_with("0::")) apply_group_limits("/sys/fs/cgroup", group, "/memory.max", bytes);
    if (line.find(":memory:") != std::string::npos) {
      apply_group_limits("/sys/fs/cgroup/memory", group, "/memory.limit_in_bytes", bytes);
    }
  }
  return bytes;
}

std::size_t allocated_bytes() {
  std::size_t mapped_pages = 0;
  std::size_t resident_pages = 0;
  std::size_t file_pages = 0;
  if (std::ifstream("/proc/self/statm") >> mapped_pages >> resident_pages >> file_pages)
    return (resident_pages - std::min(resident_pages, file_pages)) * page_bytes();
  return peak_resident_bytes();
}

void release_free_memory() {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

std::size_t peak_resident_bytes() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
#ifdef __APPLE__
  return static_cast<std::size_t>(usage.ru_maxrss);
#else
  return static_cast<std::size_t>(usage.ru_maxrss) * 1024;
#endif
}

}  // namespace maybelog
