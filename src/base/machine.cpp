#include "base/machine.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <thread>

#include <fcntl.h>
#include <pthread.h>
#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "base/control_groups.hpp"

namespace maybelog {
namespace {

std::size_t page_bytes() {
  return static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
}

const GroupLimits& own_limits() {
  static const GroupLimits limits = find_group_limits("/proc/self/cgroup", "/sys/fs/cgroup");
  return limits;
}

unsigned assigned_cores() {
#ifdef __linux__
  cpu_set_t cores;
  if (sched_getaffinity(0, sizeof cores, &cores) == 0) return CPU_COUNT(&cores);
#endif
  return std::max(1U, std::thread::hardware_concurrency());
}

}  // namespace

unsigned usable_cores() {
  return std::min(assigned_cores(), own_limits().cores);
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
  return std::min(static_cast<std::size_t>(sysconf(_SC_PHYS_PAGES)) * page_bytes(), own_limits().bytes);
}

std::size_t allocated_bytes() {
  std::array<char, 128> text{};
  const int file = open("/proc/self/statm", O_RDONLY | O_CLOEXEC);
  const ssize_t length = file >= 0 ? ::read(file, text.data(), text.size() - 1) : 0;
  if (file >= 0) close(file);
  if (length <= 0) return peak_resident_bytes();
  std::array<std::size_t, 3> pages{};  // Mapped, resident, and those of the resident that are files'
  const char* at = text.data();
  for (std::size_t& count : pages) at = std::from_chars(at, text.data() + length, count).ptr + 1;
  return (pages[1] - std::min(pages[1], pages[2])) * page_bytes();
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
