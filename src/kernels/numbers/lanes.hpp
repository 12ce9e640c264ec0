// Arithmetic on rows of residues, each modulo the prime of its lane. `Residues` explains the form.
#pragma once

#include "numbers/rings.hpp"
#include "runtime/dispatch.hpp"

namespace sharp2sat {

constexpr std::size_t kLanes = 8;  // A row's length is a multiple of it.

// Eight residues, with their primes and those primes' inverses modulo 2^32.
struct PortableLanes {
  static constexpr std::size_t kTogether = 1;  // Vectors that share the reading of a term's rows.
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

  // Products that are not yet reduced. Their sum must stay below 2^33 times the prime.
  using Products = std::array<std::uint64_t, kLanes>;

  static void add_product(Products& sum, Vector x, Vector y) {
    for (std::size_t i = 0; i < kLanes; i++) sum[i] += std::uint64_t(x[i]) * y[i];
  }
  Vector reduce(const Products& sum) const {
    Vector result;
    for (std::size_t i = 0; i < kLanes; i++) {
      const Residues ring(primes[i], inverses[i]);
      result[i] = ring.add(ring.add(std::uint32_t(sum[i] >> 32), 0),
                           ring.multiply(std::uint32_t(sum[i]), 1));
    }
    return result;
  }

  Vector primes, inverses;
};

#ifdef SHARP2SAT_X86_DISPATCH
// The compiler's own vectorisation spends most of its time on shuffles.
#define SHARP2SAT_AVX2 [[gnu::target("avx2")]]
struct Avx2Lanes {
  static constexpr std::size_t kTogether = 4;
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
    Products product{};
    add_product(product, x, y);
    return reduce(product);
  }

  struct Products {
    __m256i even, odd;
  };

  SHARP2SAT_AVX2 static void add_product(Products& sum, const Vector& x, const Vector& y) {
    sum.even = _mm256_add_epi64(sum.even, _mm256_mul_epu32(x.words, y.words));
    sum.odd = _mm256_add_epi64(sum.odd, _mm256_mul_epu32(odds(x.words), odds(y.words)));
  }
  SHARP2SAT_AVX2 Vector reduce(const Products& sum) const {
    const __m256i p = primes.words, inverse = inverses.words,
                  high = upper_halves(sum.even, sum.odd);
    const __m256i multiple =
        upper_halves(_mm256_mul_epu32(_mm256_mul_epu32(sum.even, inverse), p),
                     _mm256_mul_epu32(_mm256_mul_epu32(sum.odd, odds(inverse)), odds(p)));
    const __m256i difference =
        _mm256_sub_epi32(_mm256_min_epu32(high, _mm256_sub_epi32(high, p)), multiple);
    return {_mm256_min_epu32(difference, _mm256_add_epi32(difference, p))};
  }

  // Copies each odd lane into the even one before it.
  SHARP2SAT_AVX2 static __m256i odds(__m256i x) { return _mm256_shuffle_epi32(x, 0b11110101); }

  SHARP2SAT_AVX2 static __m256i upper_halves(__m256i even, __m256i odd) {
    return _mm256_blend_epi32(odds(even), odd, 0b10101010);
  }

  Vector primes, inverses;
};
#endif

// Three rows to multiply. The second counts only at a join.
struct RowTerm {
  const std::uint32_t *near, *far, *weight;
};

template <class Lanes>
struct RowRing {
  using Row = const std::uint32_t*;

  void multiply(std::uint32_t* product, Row x, Row y) const {
    for (std::size_t i = 0; i < width; i += kLanes) {
      Lanes::store(product + i, at(i).multiply(Lanes::load(x + i), Lanes::load(y + i)));
    }
  }

  void add(std::uint32_t* sum, Row x) const {
    for (std::size_t i = 0; i < width; i += kLanes) add_at(i, sum, Lanes::load(x + i));
  }

  // Adds to `sum` the term times `outside`, and to the others that product's derivatives by the
  // term's near and far rows. The far ones are null except at a join.
  void spread(Row outside, RowTerm term, std::uint32_t* by_near, std::uint32_t* by_far,
              std::uint32_t* sum) const {
    for (std::size_t i = 0; i < width; i += kLanes) {
      const Lanes lanes = at(i);
      const auto near = Lanes::load(term.near + i);
      auto derivative = lanes.multiply(Lanes::load(outside + i), Lanes::load(term.weight + i));
      if (by_far) {
        add_at(i, by_far, lanes.multiply(derivative, near));
        derivative = lanes.multiply(derivative, Lanes::load(term.far + i));
      }
      add_at(i, by_near, derivative);
      add_at(i, sum, lanes.multiply(derivative, near));
    }
  }

  void add_at(std::size_t i, std::uint32_t* sum, const typename Lanes::Vector& x) const {
    Lanes::store(sum + i, at(i).add(Lanes::load(sum + i), x));
  }

  // Sets `sum` to that of the terms, or if `adding` adds that. They are reduced only once, so there
  // may be no more of them than 2^33 over the largest prime.
  template <bool kJoin>
  void sum_of(std::uint32_t* sum, std::span<const RowTerm> terms, bool adding) const {
    constexpr std::size_t kTogether = Lanes::kTogether;
    std::size_t i = 0;
    for (; i + kTogether * kLanes <= width; i += kTogether * kLanes)
      sum_from<kJoin, kTogether>(i, sum, terms, adding);
    for (; i < width; i += kLanes) sum_from<kJoin, 1>(i, sum, terms, adding);
  }

  template <bool kJoin, std::size_t kVectors>
  void sum_from(std::size_t start, std::uint32_t* sum, std::span<const RowTerm> terms,
                bool adding) const {
    typename Lanes::Products products[kVectors] = {};
    for (const auto& [near, far, weight] : terms) {
#pragma GCC unroll 4
      for (std::size_t v = 0; v < kVectors; v++) {
        const std::size_t i = start + v * kLanes;
        auto x = Lanes::load(near + i);
        if constexpr (kJoin) x = at(i).multiply(x, Lanes::load(far + i));
        Lanes::add_product(products[v], x, Lanes::load(weight + i));
      }
    }
#pragma GCC unroll 4
    for (std::size_t v = 0; v < kVectors; v++) {
      const std::size_t i = start + v * kLanes;
      const auto reduced = at(i).reduce(products[v]);
      Lanes::store(sum + i, adding ? at(i).add(Lanes::load(sum + i), reduced) : reduced);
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
