// What the operating system allows this process, and what it uses.
#pragma once

#include <cstddef>
#include <thread>

namespace maybelog {

/// Those that the process may run on, or fewer if its control groups have a quota.
unsigned usable_cores();
/// A new thread often starts on its parent's core, and the two then share it for milliseconds. It stays free
/// to move afterwards.
void move_off_this_core(std::thread& thread);

/// The least of the machine's memory and the limits of the process's control groups.
std::size_t usable_bytes();
/// What is resident, less the pages of mapped files, which the system may drop at any time. A signal
/// handler may call it.
std::size_t allocated_bytes();
/// Gives back to the system what the allocator holds in reserve, which would count against a limit.
void release_free_memory();
std::size_t peak_resident_bytes();

}  // namespace maybelog
