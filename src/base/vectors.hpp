// Picks vector instructions at run time, so that one binary suits every processor of its family.
#pragma once

namespace maybelog {

#ifdef __x86_64__
template <typename Loop>
[[gnu::target("avx512f"), gnu::flatten]] void run_with_avx512(const Loop& loop) {
  loop();
}

template <typename Loop>
[[gnu::target("avx2"), gnu::flatten]] void run_with_avx2(const Loop& loop) {
  loop();
}
#endif

/// Runs a copy of `loop`, and of all that it calls, that is compiled for the widest vectors at hand.
template <typename Loop>
void run_with_widest_vectors(const Loop& loop) {
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx512f")) return run_with_avx512(loop);
  if (__builtin_cpu_supports("avx2")) return run_with_avx2(loop);
#endif
  loop();
}

}  // namespace maybelog
