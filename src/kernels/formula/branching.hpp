// Choosing a variable to branch on, and what each of its values leaves.
#pragma once

#include <optional>

#include "formula/cnf.hpp"

namespace sharp2sat {

// The variable whose two values both settle most, each variable counting for its `worth`.
int pivot(const Cnf& cnf, std::span<const double> worth);

// The formula on the variables that `literal` leaves free. Absent if the literal fails.
std::optional<Piece> rest(const Cnf& cnf, int literal);

}  // namespace sharp2sat
