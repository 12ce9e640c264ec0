// Rounded counts by size: a polynomial whose coefficients are not negative.
#pragma once

#include <vector>

#include "numbers/rounded.hpp"
#include "runtime/watch.hpp"

namespace sharp2sat {

struct Polynomial {
  static constexpr std::size_t kWatchedFrom = 256;  // Coefficients.

  Polynomial(int models = 0) : Polynomial(Rounded(models), 0) {}
  Polynomial(Rounded weight, std::size_t size) {
    if (!weight.is_zero()) by_size.resize(size + 1), by_size[size] = weight;
  }

  friend Polynomial operator+(const Polynomial& x, const Polynomial& y) {
    if (x.by_size.size() < y.by_size.size()) return y + x;
    Polynomial sum = x;
    for (std::size_t k = 0; k < y.by_size.size(); k++)
      sum.by_size[k] = sum.by_size[k] + y.by_size[k];
    return sum;
  }

  friend Polynomial operator*(const Polynomial& x, const Polynomial& y) {
    if (x.by_size.size() < y.by_size.size()) return y * x;
    Polynomial product;
    if (!y.by_size.empty()) product.by_size.resize(x.by_size.size() + y.by_size.size() - 1);
    for (std::size_t j = 0; j < y.by_size.size(); j++) {
      if (y.by_size[j].is_zero()) continue;
      if (x.by_size.size() >= kWatchedFrom) Watch::check_here();
      for (std::size_t i = 0; i < x.by_size.size(); i++)
        product.by_size[i + j] = product.by_size[i + j] + x.by_size[i] * y.by_size[j];
    }
    return product;
  }

  std::vector<Rounded> by_size;
};

}  // namespace sharp2sat
