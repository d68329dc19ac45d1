// Finds the cells of one column in another, several times faster than a dict of row numbers.
#include <pybind11/numpy.h>

#include <bit>
#include <cstdint>
#include <vector>

namespace treemine::lookup {

namespace py = pybind11;

// The first row that has each text: a hash table with linear probing, at most half full.
class FirstRows {
 public:
  explicit FirstRows(py::tuple cells)
      : cells_(std::move(cells)), slots_(std::bit_ceil(2 * cells_.size() + 1)) {}

  // The first row with each text of `wanted`, or -1. With `add`, a text that is new gets its row.
  py::array_t<py::ssize_t> find(const py::tuple& wanted, bool add) {
    std::vector<size_t> hashes;  // apart from the probes, so that their cache misses overlap
    hashes.reserve(wanted.size());
    for (py::handle cell : wanted) hashes.push_back(py::hash(cell));
    py::array_t<py::ssize_t> rows(wanted.size());
    py::ssize_t* row = rows.mutable_data();
    for (size_t at = 0; at < hashes.size(); ++at) {
      Slot& slot = probe(PyTuple_GET_ITEM(wanted.ptr(), at), hashes[at]);
      if (add && slot.row < 0) slot = {check_of(hashes[at]), static_cast<int32_t>(at)};
      row[at] = slot.row;
    }
    return rows;
  }

 private:
  struct Slot {
    uint32_t check = 0;  // more bits of the hash, which spare most comparisons of texts
    int32_t row = -1;
  };

  static uint32_t check_of(uint64_t hash) { return static_cast<uint32_t>(hash >> 32); }

  // The slot that has this text, or else the empty one where it belongs.
  Slot& probe(py::handle cell, size_t hash) {
    for (size_t at = hash;; ++at) {
      Slot& slot = slots_[at & (slots_.size() - 1)];
      if (slot.row < 0) return slot;
      if (slot.check != check_of(hash)) continue;
      const py::handle known = PyTuple_GET_ITEM(cells_.ptr(), slot.row);
      if (cell.is(known) || cell.equal(known)) return slot;
    }
  }

  py::tuple cells_;
  std::vector<Slot> slots_;
};

py::tuple first_rows(const py::iterable& column, const py::iterable& others) {
  const py::tuple cells(column);
  if (cells.size() > INT32_MAX) throw py::value_error("the column has too many rows");
  FirstRows index(cells);
  const auto own = index.find(cells, true);
  return py::make_tuple(own, index.find(py::tuple(others), false));
}

}  // namespace treemine::lookup

PYBIND11_MODULE(_lookup, module) { module.def("first_rows", treemine::lookup::first_rows); }
