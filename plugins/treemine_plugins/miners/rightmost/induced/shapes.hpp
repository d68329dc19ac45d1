// The forest as the induced searches see it: each distinct subtree once.
#pragma once

#include <bit>
#include <utility>

#include "../../task.hpp"
#include "frequent_edges.hpp"
#include "treemine/interner.hpp"

namespace treemine::rightmost {

using Shape = int;  // the number of a distinct subtree
using Slot = int;   // the number of a child of a shape; those of one shape are consecutive

// The distinct subtrees of a forest without its infrequent edges, which no frequent induced pattern
// can use. Labels are renumbered from 0, and shape l is the leaf labelled l. Children keep the
// data's order if that counts. If not they are sorted as in a canonical pattern, the heaviest
// first, so that a shape read in preorder is canonical.
//
// Without order, the trees r(a,a(b)) and r(a(b),a) have the shapes r, a, b, a(b) and r(a(b),a). The
// fourth has one slot and the fifth two. A shape's children have lower numbers than it has.
class Shapes {
 public:
  struct Child {
    Label label;
    Shape shape;
    // The nearest earlier sibling that can stand in for this one, or -1: one of the same shape or,
    // for a leaf among ordered siblings, of the same label.
    Slot stand_in;
    Slot group_begin, group_end;  // from the first sibling with its label to just past the last
  };

  Shapes(const Job& job, const Settings& settings, bool ordered) : edges(job), ordered_(ordered) {
    for (int at = 0; at < std::min(count(settings.required), 64); ++at) {
      required_bits_.push_back(edges.own[settings.required[at]]);
    }
    intern(job);
    if (job.trees) merge_trees(job);
  }

  // The one copy that all the threads of a pool read.
  static const Shapes& shared(const Job& job, const Settings& settings, bool ordered) {
    const auto make = [&] { return Shapes(job, settings, ordered); };
    return std::any_cast<const Shapes&>(settings.shared->get(make));
  }

  FrequentEdges edges;
  std::vector<Shape> shape_of;  // by data node; -1 for a label that is in no frequent edge

  // By tree, if support counts them: how many are equal to it, or 0 if it is not the first of them.
  std::vector<int> tree_weight;

  int labels() const { return count(edges.names); }
  bool leaf(Shape shape) const { return shape < labels(); }
  Label label(Shape shape) const { return shapes_[shape].label; }
  int size(Shape shape) const { return shapes_[shape].size; }
  Slot begin(Shape shape) const { return shapes_[shape].begin; }
  Slot end(Shape shape) const { return shapes_[shape].end; }
  const Child& operator[](Slot slot) const { return children_[slot]; }

  bool last_of_label(Slot slot) const { return children_[slot].group_end == slot + 1; }

  // Whether it has every required label (of the first 64).
  bool has_required(Shape shape) const {
    return required_bits_.empty() || std::popcount(required_[shape]) == count(required_bits_);
  }

  // Compares, in the canonical order, the pattern's nodes from `child` on, which hang under
  // `parent`, with the slots from `slot` on. Negative: they are lighter, however the pattern grows.
  // Zero: they are the same or, on the rightmost path, how those slots begin in preorder.
  int compare(const Tree& pattern, int parent, int child, Slot slot, Slot end_slot) const {
    for (; child < pattern.end[parent]; child = pattern.end[child], ++slot) {
      if (slot == end_slot) return 1;
      if (const int order = compare(pattern, child, children_[slot].shape)) return order;
    }
    return slot == end_slot || pattern.rightmost(parent) ? 0 : -1;
  }

  // The same for one branch. Zero for a(b(c),d) and a(b(c),d(e),f); negative for it and a(b(c,e)).
  int compare(const Tree& pattern, int node, Shape shape) const {
    if (pattern.label[node] != label(shape)) return label(shape) - pattern.label[node];
    return compare(pattern, node, node + 1, begin(shape), end(shape));
  }

 private:
  struct Record {
    Label label;
    int size;
    Slot begin, end;
  };

  // Numbers the subtrees from the leaves up, so that a shape is known by its label and its
  // children.
  void intern(const Job& job) {
    const Index& index = *job.index;
    Interner<int> interner;
    std::vector<int> key;  // a label, then the children's shapes
    std::vector<Slot> latest_of_shape, latest_of_label(labels(), -1);
    const auto intern_key = [&] {
      const Shape shape = interner.intern(key);
      if (shape == count(shapes_)) add_shape(key, latest_of_shape, latest_of_label);
      return shape;
    };
    for (Label label = 0; label < labels(); ++label) {
      key.assign(1, label);
      intern_key();
    }
    shape_of.resize(index.size());
    for (Node node = index.size() - 1; node >= 0; --node) {
      const Label label = shape_of[node] = edges.own[index.label[node]];
      if (label < 0 || index.end[node] == node + 1) continue;
      job.monitor.check();
      key.assign(1, label);
      for (Node child = node + 1; child < index.end[node]; child = index.end[child]) {
        if (edges.linked[child]) key.push_back(shape_of[child]);
      }
      if (key.size() == 1) continue;
      if (!ordered_) {
        std::sort(key.begin() + 1, key.end(), [&](Shape a, Shape b) { return heavier(a, b); });
      }
      shape_of[node] = intern_key();
    }
  }

  // `latest_of_shape` and `latest_of_label` have the last slot so far, in any shape, that holds
  // each shape and each label. One that is not before this shape's first slot is an earlier
  // sibling.
  void add_shape(std::span<const int> key, std::vector<Slot>& latest_of_shape,
                 std::vector<Slot>& latest_of_label) {
    Record record{key[0], 1, count(children_), count(children_) + count(key) - 1};
    std::uint64_t required = 0;
    for (int bit = 0; bit < count(required_bits_); ++bit) {
      required |= std::uint64_t{required_bits_[bit] == record.label} << bit;
    }
    for (Shape shape : key.subspan(1)) {
      TREEMINE_ASSERT(shape < count(shapes_));
      const Slot earlier =
          ordered_ && leaf(shape) ? latest_of_label[shape] : latest_of_shape[shape];
      const Slot namesake = latest_of_label[label(shape)];
      const Slot first =
          namesake >= record.begin ? children_[namesake].group_begin : count(children_);
      latest_of_shape[shape] = latest_of_label[label(shape)] = count(children_);
      children_.push_back({label(shape), shape, earlier >= record.begin ? earlier : -1, first, 0});
      record.size += size(shape);
      if (!required_bits_.empty()) required |= required_[shape];
    }
    for (Slot slot = record.begin; slot < record.end; ++slot) {
      children_[slot].group_end = latest_of_label[children_[slot].label] + 1;
    }
    shapes_.push_back(record);
    latest_of_shape.push_back(-1);
    if (!required_bits_.empty()) required_.push_back(required);
  }

  // The canonical order of siblings: by label, then by the first children that differ; a shape
  // comes before those whose children its own begin with. So a(b(c)), a(b,c), a(b), a(c), a, b.
  bool heavier(Shape a, Shape b) const {
    while (a != b && label(a) == label(b)) {
      Slot left = begin(a), right = begin(b);
      while (left < end(a) && right < end(b) && children_[left].shape == children_[right].shape) {
        ++left, ++right;
      }
      if (left == end(a) || right == end(b)) return right == end(b);
      a = children_[left].shape;
      b = children_[right].shape;
    }
    return label(a) < label(b);
  }

  // Cutting its infrequent edges breaks a tree into pieces. Trees with the same set of pieces hold
  // the same patterns.
  void merge_trees(const Job& job) {
    const Index& index = *job.index;
    Interner<int> interner;
    std::vector<int> key, first;
    tree_weight.resize(edges.tree_of.empty() ? 0 : edges.tree_of.back() + 1);
    for (Node root = 0; root < index.size(); root = index.end[root]) {
      job.monitor.check();
      key.clear();
      for (Node node = root; node < index.end[root]; ++node) {
        if (!edges.linked[node] && !leaf(shape_of[node])) key.push_back(shape_of[node]);
      }
      if (key.empty()) continue;
      std::ranges::sort(key);
      key.erase(std::unique(key.begin(), key.end()), key.end());
      const int number = interner.intern(key);
      if (number == count(first)) first.push_back(edges.tree_of[root]);
      ++tree_weight[first[number]];
    }
  }

  bool ordered_;
  std::vector<Record> shapes_;
  std::vector<Child> children_;
  std::vector<Label> required_bits_;     // the label that each bit stands for
  std::vector<std::uint64_t> required_;  // by shape
};

}  // namespace treemine::rightmost
