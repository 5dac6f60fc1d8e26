// Looks for a fault among random programs, and reports it on a small one.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <new>
#include <optional>
#include <string>

#include <sys/mman.h>

#include "oracle/generator.hpp"
#include "programs/trial.hpp"

namespace maybelog::oracle {

struct Seeds {
  std::uint64_t first;
  std::uint64_t count;

  /// From MAYBELOG_FIRST_SEED on, this share of MAYBELOG_PROGRAMS. The default takes a few seconds.
  static Seeds from_environment(double share);
};

/// An object in which a child process can leave something for its parent.
template <typename T>
auto share_with_children() {
  void* memory = mmap(nullptr, sizeof(T), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  if (memory == MAP_FAILED) throw std::bad_alloc();
  const auto unmap = [](T* shared) { munmap(shared, sizeof(T)); };
  return std::unique_ptr<T, decltype(unmap)>(new (memory) T{}, unmap);
}

/// Tries the engine on a program. The seed is there to vary the way, and stays while the program shrinks.
using Check = std::function<std::optional<programs::Fault>(const Generated&, std::uint64_t seed)>;

/// Reports on the first few faults, each with a shrunk program that is ready for the corpus.
/// The checks run in a child process, so a crash or a hang is a fault like any other.
void search(Seeds seeds, const Check& check, const std::function<void(const std::string&)>& report);

}  // namespace maybelog::oracle
