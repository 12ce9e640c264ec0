#include "dense/run.hpp"

namespace sharp2sat {

template class DenseRun<double>;

}  // namespace sharp2sat
