// Compiles a loop once for each instruction set, and picks among them at run time.
#pragma once

#include <bit>
#include <cstdint>
#include <cstdlib>
#include <string_view>

namespace sharp2sat {

// On aarch64 the portable code uses NEON, which every such processor has.
enum class Instructions { kPortable, kAvx2 };

#if defined(__x86_64__) && !defined(_WIN32) && !defined(SHARP2SAT_PORTABLE)
#define SHARP2SAT_X86_DISPATCH
#endif

inline Instructions detect_instructions() {
  const char* setting = std::getenv("SHARP2SAT_INSTRUCTIONS");
  if (setting && std::string_view(setting) == "portable") return Instructions::kPortable;
#ifdef SHARP2SAT_X86_DISPATCH
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2")) return Instructions::kAvx2;
#endif
  return Instructions::kPortable;
}

inline Instructions instructions() {
  static const Instructions chosen = detect_instructions();
  return chosen;
}

// Packs the bits of a word that lie under a mask.
class BitExtractor {
 public:
  std::uint64_t operator()(std::uint64_t word, std::uint64_t mask) const {
    std::uint64_t packed = 0;
#ifdef SHARP2SAT_X86_DISPATCH
    if (native_) {
      // The intrinsic would not compile in the portable variant of a loop.
      asm volatile("pextq %2, %1, %0" : "=r"(packed) : "r"(word), "r"(mask));
      return packed;
    }
#endif
    for (word &= mask; word; word &= word - 1) {
      packed |= std::uint64_t(1) << std::popcount(mask & ~word & (word - 1));
    }
    return packed;
  }

#ifdef SHARP2SAT_X86_DISPATCH
 private:
  // On AMD's first two Zen generations the instruction is slower than the loop.
  bool native_ = instructions() != Instructions::kPortable && !__builtin_cpu_is("amdfam17h");
#endif
};

#ifdef SHARP2SAT_X86_DISPATCH
template <class Body>
[[gnu::target("avx2,bmi,bmi2,popcnt"), gnu::flatten]] auto with_avx2(Body& body) {
  return body();
}
#endif

// Everything that `body` calls is compiled a second time, unless it is marked noinline. That is
// most of the build's time, so dispatch only what a benchmark shows to gain.
template <class Body>
auto dispatch(Body body) {
#ifdef SHARP2SAT_X86_DISPATCH
  if (instructions() == Instructions::kAvx2) return with_avx2(body);
#endif
  return body();
}

}  // namespace sharp2sat
