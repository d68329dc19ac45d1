// Decides whether some one-node extension occurs in all, or nearly all, of a series of places.
#pragma once

#include <bit>

#include "treemine/hash.hpp"
#include "treemine/tree.hpp"

namespace treemine::rightmost {

// Holds the extensions that are still in the running: those that the places seen so far have
// missed with a weight of at most `slack`. A caller enters a place, lists its extensions, leaves
// it, and stops as soon as none is left, which is usually after a few places.
//
// With slack 1 and places of weight 1 that offer {x}, {y}, {y, z}: x and y run after the second
// place; z comes too late to start, and only y is left.
class Tally {
 public:
  // A new node labelled `label` under the pattern node `parent`. Where siblings have an order, it
  // follows the first `before` children and adopts those from there up to `until`.
  struct Extension {
    int parent;
    Label label;
    int before = 0, until = 0;
  };

  void start(int slack = 0) {
    slack_ = slack;
    seen_ = 0;
    running_.clear();
    admitted_ = kAll;
    first_place_ = place_ + 1;
  }

  void enter(int weight = 1) {
    weight_ = weight;
    ++place_;
  }

  // False only if no extension under a node from `begin` up to `end` can matter.
  bool wants(int begin, int end) const {
    const Bits range = end - begin >= 64 ? kAll : (Bits{1} << (end - begin)) - 1;
    return (admitted_ | parents_) & std::rotl(range, begin);
  }

  // False only if none with this parent and label can.
  bool wants_label(int parent, Label label) const {
    return (admitted_ | labels_[parent & 63]) >> (label & 63) & 1;
  }

  void add(Extension extension) {
    if (wants_label(extension.parent, extension.label)) note(extension);
  }

  // Returns whether any extension can still succeed. After the last place: whether one has.
  bool leave() {
    if ((seen_ += weight_) <= slack_) return true;
    for (; parents_; parents_ &= parents_ - 1) labels_[std::countr_zero(parents_)] = 0;
    admitted_ = 0;
    size_t kept = 0;
    for (Cell* cell : running_) {
      if (seen_ - cell->weight > slack_) continue;
      const int parent = cell->key >> kParentShift & 63;
      parents_ |= Bits{1} << parent;
      labels_[parent] |= Bits{1} << (cell->key & 63);
      running_[kept++] = cell;
    }
    running_.resize(kept);
    return kept > 0;
  }

  // The least weight that any extension in the running has missed.
  int least_missed() const {
    TREEMINE_ASSERT(!running_.empty());
    return seen_ - std::ranges::max(running_, {}, [](Cell* cell) { return cell->weight; })->weight;
  }

  // The labels of the extensions in the running.
  std::vector<Label> labels() const {
    std::vector<Label> found;
    for (const Cell* cell : running_) found.push_back(static_cast<Label>(cell->key));
    return found;
  }

 private:
  using Bits = std::uint64_t;
  static constexpr Bits kAll = ~Bits{0};
  static constexpr int kParentShift = 52;  // where a key has its parent

  // An extension in a hash table with open addressing. The table is never cleared, and at most a
  // quarter full, since most look-ups are for extensions that it lacks.
  struct Cell {
    std::uint64_t key = 0;
    std::int64_t place = 0;  // the last that offered it; a cell of an earlier series is empty
    int weight = 0;          // of all that offered it
  };

  // An extension as one number: ten bits for each of its places, and its label in the low half.
  static std::uint64_t key_of(Extension extension) {
    static_assert(kMaxPatternSize <= 1 << 10);
    const std::uint64_t where = extension.parent << 20 | extension.before << 10 | extension.until;
    return where << (kParentShift - 20) | static_cast<std::uint32_t>(extension.label);
  }

  void note(Extension extension) {
    const std::uint64_t key = key_of(extension);
    Cell& cell = find(key);
    if (cell.place >= first_place_) {
      cell.weight += cell.place == place_ ? 0 : weight_;
      cell.place = place_;
    } else if (admitted_) {
      cell = {key, place_, weight_};
      running_.push_back(&cell);
      if (4 * running_.size() > table_.size()) grow();
    }
  }

  Cell& find(std::uint64_t key) {
    for (size_t at = hash_of(key);; ++at) {
      Cell& cell = table_[at & last_cell_];
      if (cell.place < first_place_ || cell.key == key) return cell;
    }
  }

  // While extensions are admitted none has dropped out, so `running_` lists every cell in use.
  void grow() {
    TREEMINE_ASSERT(admitted_);
    std::vector<Cell> old(4 * table_.size());
    old.swap(table_);
    last_cell_ = table_.size() - 1;
    for (Cell*& cell : running_) cell = &(find(cell->key) = *cell);
  }

  std::vector<Cell> table_ = std::vector<Cell>(64);
  size_t last_cell_ = 63;
  std::vector<Cell*> running_;
  int slack_ = 0, seen_ = 0, weight_ = 0;
  std::int64_t place_ = 0, first_place_ = 0;
  Bits admitted_ = kAll;  // all or nothing: whether a new extension can still start
  // The parents in the running and the labels under each, all modulo 64.
  Bits parents_ = 0, labels_[64] = {};
};

}  // namespace treemine::rightmost
