// What every reader writes to, and how it refuses a file.
#pragma once

#include <cstdint>
#include <functional>
#include <utility>
#include <vector>

#include "text.hpp"

namespace treemine::readers {

// What cannot be read. A `{}` in the cause stands for `quoted`, which Python shortens and quotes.
struct Refusal {
  int line;
  std::string cause;
  std::string quoted = {};
};

// A tree has more levels than the limit.
struct TooDeep {
  int line;
};

// Texts stored end to end, and numbered from 0.
class Texts {
 public:
  size_t size() const { return ends_.size() - 1; }
  Text operator[](size_t id) const { return {&bytes_[ends_[id]], ends_[id + 1] - ends_[id]}; }

  int add(Text text) {
    ends_.push_back(bytes_.append(text).size());
    return static_cast<int>(size()) - 1;
  }

  void clear() {
    bytes_.clear();
    ends_.resize(1);
  }

 private:
  std::string bytes_;
  std::vector<size_t> ends_{0};
};

// Distinct texts, numbered in order of first sight. The table of slots is at most half full.
class Names {
 public:
  const Texts& texts() const { return texts_; }

  int id(Text name) {
    const auto hash = static_cast<uint32_t>(std::hash<Text>{}(name));
    size_t at = hash & (slots_.size() - 1);
    for (; slots_[at].id >= 0; at = (at + 1) & (slots_.size() - 1)) {
      if (slots_[at].hash == hash && texts_[slots_[at].id] == name) return slots_[at].id;
    }
    const int added = texts_.add(name);
    slots_[at] = {hash, added};
    if (2 * texts_.size() > slots_.size()) grow();
    return added;
  }

 private:
  struct Slot {
    uint32_t hash = 0;
    int id = -1;
  };

  void grow() {
    std::vector<Slot> larger(2 * slots_.size());
    for (const Slot slot : slots_) {
      if (slot.id < 0) continue;
      size_t at = slot.hash & (larger.size() - 1);
      while (larger[at].id >= 0) at = (at + 1) & (larger.size() - 1);
      larger[at] = slot;
    }
    slots_.swap(larger);
  }

  Texts texts_;
  std::vector<Slot> slots_ = std::vector<Slot>(64);
};

// As `treemine.reading.ValueType` numbers them.
enum class ValueType : char { kText = 1, kNumber, kBoolean, kNull };

// One file's nodes in preorder: the compiled counterpart of `Builder`. Only the nodes since the
// last batch are held, with all the names and the path of open nodes.
class Nodes {
 public:
  // The columns of `treemine.reading.Batch`. Its new names are those from `first_name` on.
  struct Batch {
    std::vector<int32_t> parent, label, line, values;
    std::string value_types;
    size_t first_name = 0;
  };

  Nodes(bool values, size_t max_depth) : values_(values), max_depth_(max_depth) {}

  bool wants_values() const { return values_; }
  size_t max_depth() const { return max_depth_; }
  size_t depth() const { return path_.size() - 1; }
  size_t size() const { return size_; }
  const Texts& names() const { return names_.texts(); }

  // Ask only for the label of the node that comes next: every name must be in use.
  int label(Text name) { return names_.id(name); }

  void leaf(int label, int line) {
    if (depth() >= max_depth_) throw TooDeep{line};
    ++size_;
    batch_.parent.push_back(path_.back());
    batch_.label.push_back(label);
    batch_.line.push_back(line);
  }

  void open(int label, int line) {
    leaf(label, line);
    path_.push_back(static_cast<int32_t>(size_ - 1));
  }

  void close() { path_.pop_back(); }

  // Closes nodes until at most `levels` are open.
  void close_to(size_t levels) {
    while (depth() > levels) close();
  }

  // A value of the open node, if values are wanted and it is not blank.
  void value(Text text, int line, ValueType type = ValueType::kText) {
    if (!values_ || (text = collapse(text, scratch_)).empty()) return;
    leaf(label(text), line);
    batch_.values.push_back(static_cast<int32_t>(size_ - 1));
    batch_.value_types.push_back(static_cast<char>(type));
  }

  [[noreturn]] static void refuse(int line, const char* cause) { throw Refusal{line, cause}; }

  const Batch& batch() const { return batch_; }

  void start_batch() {
    for (auto* column : {&batch_.parent, &batch_.label, &batch_.line, &batch_.values}) {
      column->clear();
    }
    batch_.value_types.clear();
    batch_.first_name = names().size();
  }

 private:
  bool values_;
  size_t max_depth_, size_ = 0;
  Names names_;
  Batch batch_;
  std::vector<int32_t> path_{-1};
  std::string scratch_;
};

// How often a reader saw something that may deserve a warning, and the line of the first time.
struct Tally {
  size_t count = 0;
  int line = 0;

  void add(int at) {
    if (!count++) line = at;
  }
};

}  // namespace treemine::readers
