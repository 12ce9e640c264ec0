// Arithmetic on rows of residues, each modulo the prime of its lane. `Residues` explains the form.
#pragma once

#include "numbers/rings.hpp"
#include "runtime/dispatch.hpp"

namespace sharp2sat {

constexpr std::size_t kLanes = 8;  // A row's length is a multiple of it.

// Eight residues, with their primes and those primes' inverses modulo 2^32.
struct PortableLanes {
  using Vector = std::array<std::uint32_t, kLanes>;

  static Vector load(const std::uint32_t* from) {
    Vector vector;
    std::copy_n(from, kLanes, vector.begin());
    return vector;
  }
  static void store(std::uint32_t* to, Vector vector) { std::ranges::copy(vector, to); }

  Vector add(Vector x, Vector y) const {
    for (std::size_t i = 0; i < kLanes; i++)
      x[i] = Residues(primes[i], inverses[i]).add(x[i], y[i]);
    return x;
  }
  Vector multiply(Vector x, Vector y) const {
    for (std::size_t i = 0; i < kLanes; i++)
      x[i] = Residues(primes[i], inverses[i]).multiply(x[i], y[i]);
    return x;
  }

  Vector primes, inverses;
};

#ifdef SHARP2SAT_X86_DISPATCH
// The compiler's own vectorisation spends most of its time on shuffles.
#define SHARP2SAT_AVX2 [[gnu::target("avx2")]]
struct Avx2Lanes {
  struct Vector {
    __m256i words;
  };

  SHARP2SAT_AVX2 static Vector load(const std::uint32_t* from) {
    return {_mm256_loadu_si256(reinterpret_cast<const __m256i*>(from))};
  }
  SHARP2SAT_AVX2 static void store(std::uint32_t* to, const Vector& vector) {
    _mm256_storeu_si256(reinterpret_cast<__m256i*>(to), vector.words);
  }

  SHARP2SAT_AVX2 Vector add(const Vector& x, const Vector& y) const {
    const __m256i sum = _mm256_add_epi32(x.words, y.words);
    return {_mm256_min_epu32(sum, _mm256_sub_epi32(sum, primes.words))};
  }
  SHARP2SAT_AVX2 Vector multiply(const Vector& x, const Vector& y) const {
    const __m256i even = reduced(x.words, y.words, primes.words, inverses.words);
    const __m256i odd =
        reduced(odds(x.words), odds(y.words), odds(primes.words), odds(inverses.words));
    const __m256i high = _mm256_blend_epi32(odds(even), odd, 0b10101010);
    return {_mm256_min_epu32(high, _mm256_add_epi32(high, primes.words))};
  }

  // Copies each odd lane into the even one before it.
  SHARP2SAT_AVX2 static __m256i odds(__m256i x) { return _mm256_shuffle_epi32(x, 0b11110101); }

  // From the even lanes, into the odd ones.
  SHARP2SAT_AVX2 static __m256i reduced(__m256i x, __m256i y, __m256i prime, __m256i inverse) {
    const __m256i product = _mm256_mul_epu32(x, y);
    return _mm256_sub_epi64(product, _mm256_mul_epu32(_mm256_mul_epu32(product, inverse), prime));
  }

  Vector primes, inverses;
};
#endif

template <class Lanes>
struct RowRing {
  using Row = const std::uint32_t*;

  void multiply(std::uint32_t* product, Row x, Row y) const {
    for (std::size_t i = 0; i < width; i += kLanes) {
      Lanes::store(product + i, at(i).multiply(Lanes::load(x + i), Lanes::load(y + i)));
    }
  }

  // A factor that is null stands for 1.
  void add_product(std::uint32_t* sum, Row x, Row y = nullptr, Row z = nullptr) const {
    for (std::size_t i = 0, end = width; i < end; i += kLanes) {
      const Lanes lanes = at(i);
      auto term = Lanes::load(x + i);
      if (y) term = lanes.multiply(term, Lanes::load(y + i));
      if (z) term = lanes.multiply(term, Lanes::load(z + i));
      Lanes::store(sum + i, lanes.add(Lanes::load(sum + i), term));
    }
  }

  Lanes at(std::size_t i) const { return {Lanes::load(primes + i), Lanes::load(inverses + i)}; }

  Row primes, inverses;
  std::size_t width;
};

// Calls body(ring) with the quickest ring that the processor has.
template <class Body>
void with_lanes(std::span<const std::uint32_t> primes, std::span<const std::uint32_t> inverses,
                Body body) {
#ifdef SHARP2SAT_X86_DISPATCH
  if (instructions() == Instructions::kAvx2) {
    auto wide = [&] { body(RowRing<Avx2Lanes>{primes.data(), inverses.data(), primes.size()}); };
    return with_avx2(wide);
  }
#endif
  body(RowRing<PortableLanes>{primes.data(), inverses.data(), primes.size()});
}

}  // namespace sharp2sat
