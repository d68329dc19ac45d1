// The binding of `direct` for induced and for ordered patterns.
#include "../binding.hpp"
#include "embedded_ordered/embedded_ordered.hpp"
#include "induced/ordered.hpp"
#include "induced/unordered.hpp"
#include "search.hpp"

PYBIND11_MODULE(_rightmost, module) {
  using namespace treemine::rightmost;
  using treemine::bind_pool;
  bind_pool<Searcher<InducedUnordered>>(module, "InducedPool");
  bind_pool<Searcher<InducedOrdered>>(module, "InducedOrderedPool");
  bind_pool<Searcher<EmbeddedOrdered>>(module, "EmbeddedOrderedPool");
}
