// What the operating system allows this process, and what it uses.
#pragma once

#include <cstddef>

namespace maybelog {

unsigned usable_cores();
/// The least of the machine's memory and the limits of the process's control groups.
std::size_t usable_bytes();
std::size_t resident_bytes();
std::size_t peak_resident_bytes();

}  // namespace maybelog
