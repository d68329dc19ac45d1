// What every kernel's binding needs.
#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include "treemine/job.hpp"

namespace treemine {

namespace py = pybind11;

using WithoutGil = py::call_guard<py::gil_scoped_release>;

template <class T>
using Array = py::array_t<T, py::array::c_style>;

// Kernels work on copies, so nothing that Python does to an array later can harm them.
template <class To, class From>
std::vector<To> copy(const Array<From>& array) {
  require(array.ndim() == 1, "the array must be flat");
  return {array.data(), array.data() + array.size()};
}

inline Array<Node> to_array(std::span<const Node> nodes) {
  return Array<Node>(static_cast<py::ssize_t>(nodes.size()), nodes.data());
}

}  // namespace treemine
