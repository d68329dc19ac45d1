// A holistic twig join with the sibling constraint, on a bitmap per pattern node.
//
// Invariant: every node in a pattern node's bitmap matches that node's branch, and every node of
// its occurrence list is in the bitmap. At the root the two sets are the same.
#include "treemine/bitmap.hpp"
#include "treemine/packer.hpp"
#include "treemine/python.hpp"
#include "treemine/tree.hpp"

using namespace treemine;

namespace {

struct Matches {
  std::vector<Word> bits;        // over the label's inverted list
  std::vector<Interval> lowest;  // the lowest of those nodes
};

struct Occurrences {
  std::shared_ptr<const Job> job;
  Tree tree;
  std::vector<std::shared_ptr<const Matches>> matches;  // by position; shared with the left parent
  int support = 0;

  // The children of `node`; without one copy of `skipped`, if that is among them.
  std::vector<Need> needs(int node, int skipped) const {
    std::vector<Need> needs;
    tree.children(node, [&](Twins twins) {
      const int span = (tree.end[twins.node] - twins.node) * twins.count;
      const int copies = twins.count - (twins.node <= skipped && skipped < twins.node + span);
      if (copies) needs.emplace_back(matches[twins.node]->lowest, copies);
    });
    return needs;
  }

  // The occurrence list: those matches that leave room for their siblings under an occurrence of
  // the parent. The highest such occurrence has the most room.
  std::vector<Node> nodes(int node) const {
    require(0 <= node && node < tree.size(), "the pattern has no such position");
    const Index& index = *job->index;
    const auto list = index.nodes(tree.label[node]);
    std::vector<Node> found;
    each_bit(matches[node]->bits.data(), words_for(count(list)),
             [&](int bit) { found.push_back(list[bit]); });
    if (node == 0) return found;
    const std::vector<Node> parents = nodes(tree.parent[node]);
    const std::vector<Need> siblings = needs(tree.parent[node], node);
    Packer packer(job->monitor);
    std::vector<Need> all;
    auto parent = parents.begin();
    std::erase_if(found, [&](Node match) {
      while (parent != parents.end() && index.end[*parent] <= match) ++parent;
      if (parent == parents.end() || *parent >= match) return true;
      const Interval own = index.subtree(match);
      all.assign(1, Need({&own, 1}, 1));
      for (const Need& need : siblings) all.push_back(need.inside(index.subtree(*parent)));
      return !packer.fits(all);
    });
    return found;
  }
};

using Shared = std::shared_ptr<Occurrences>;

// Adds one child to the fixed children of a pattern node, at one data node after another.
// A placement of the fixed children is kept, since all joins of one left parent can use it.
class Sibling {
 public:
  Sibling(std::vector<Need> fixed, int nodes)
      : fixed_(std::move(fixed)), kept_at_(fixed_.size() > 1 ? nodes : 0, kUnknown) {
    for (const Need& need : fixed_) placed_ += need.count;
  }

  // Starts a pass in preorder. `twin` says that the new child equals the last fixed one.
  void begin(Intervals added, bool twin) {
    added_ = Need(added, 1);
    twin_ = twin;
    cursors_ = fixed_;
  }

  bool fits(int bit, Interval scope, Packer& packer) {
    added_.next = gallop(added_.next, added_.stop, scope.begin + 1);
    if (added_.next == added_.stop || added_.next->begin >= scope.end) return false;
    if (fixed_.empty()) return true;
    if (fixed_.size() > 1) {
      if (kept_at_[bit] == kUnknown) keep(bit, scope, packer);
      if (kept_at_[bit] == kNone) return false;
      if (has_room(added_, scope, {kept_.data() + kept_at_[bit], placed_})) return true;
    }
    gather(scope);
    twin_ ? void(++needs_.back().count) : needs_.push_back(added_.advance(scope));
    return packer.fits(needs_);
  }

 private:
  static constexpr std::int64_t kUnknown = -1, kNone = -2;

  static bool has_room(Need added, Interval scope, Intervals taken) {
    for (; added.next != added.stop && added.next->begin < scope.end; ++added.next) {
      const Interval wanted = *added.next;
      int clashes = 0;  // counted without a branch, so that it is vectorised
      for (Interval other : taken)
        clashes += (other.begin < wanted.end) & (wanted.begin < other.end);
      if (!clashes) return true;
    }
    return false;
  }

  void gather(Interval scope) {
    needs_.clear();
    for (Need& cursor : cursors_) needs_.push_back(cursor.advance(scope));
  }

  void keep(int bit, Interval scope, Packer& packer) {
    gather(scope);
    kept_at_[bit] = packer.fits(needs_, &witness_) ? std::ssize(kept_) : kNone;
    for (const auto& placed : witness_) kept_.push_back(placed.subtree);
  }

  std::vector<Need> fixed_, cursors_, needs_;
  std::vector<std::int64_t> kept_at_;
  std::vector<Interval> kept_;
  std::vector<Packer::Placed> witness_;
  size_t placed_ = 0;
  Need added_{};
  bool twin_ = false;
};

class Twig {
 public:
  explicit Twig(const Job& job)
      : job_(std::make_shared<Job>(job)), index_(*job.index), packer_(job.monitor) {}

  Shared pair(Label root, Label label) {
    job_->monitor.check();
    const auto roots = index_.nodes(root), list = index_.nodes(label);
    auto leaf = blank(label), top = blank(root);
    auto next = roots.begin();
    Node covered = 0;
    for (int bit = 0; bit < count(list); ++bit) {
      for (; next != roots.end() && *next < list[bit]; ++next) {
        covered = std::max(covered, index_.end[*next]);
      }
      if (list[bit] < covered) add(*leaf, bit, list[bit]);
    }
    auto found = std::make_shared<Occurrences>(job_, Tree({root, label}, {-1, 0}));
    Support support = job_->support();
    Need below(leaf->lowest, 1);
    for (int bit = 0; bit < count(roots); ++bit) {
      if (!below.advance(index_.subtree(roots[bit])).possible()) continue;
      set_bit(top->bits.data(), bit);
      support.add(roots[bit]);
    }
    found->matches = {top, leaf};
    found->support = support.value;
    return found;
  }

  std::vector<Shared> join(const Shared& left, const std::vector<Shared>& rights, bool child) {
    require(left && left->job == job_, "the left parent is not from this backend");
    if (left != left_) siblings_.clear();
    left_ = left;
    std::vector<Shared> joined;
    for (const Shared& right : rights) {
      require(right && right->job == job_ && joinable(left->tree, right->tree, child),
              "these patterns cannot be joined");
      job_->monitor.check();
      joined.push_back(join_one(*left, *right, child));
    }
    return joined;
  }

 private:
  static bool joinable(const Tree& left, const Tree& right, bool child) {
    return left.size() == right.size() &&
           std::equal(left.label.begin(), left.label.end() - 1, right.label.begin()) &&
           (child ||
            (right.parent.back() < left.size() - 1 && left.rightmost(right.parent.back())));
  }

  std::shared_ptr<Matches> blank(Label label) const {
    return std::make_shared<Matches>(std::vector<Word>(words_for(count(index_.nodes(label)))));
  }

  void add(Matches& matches, int bit, Node node) const {
    set_bit(matches.bits.data(), bit);
    push_lowest(matches.lowest, index_.subtree(node));
  }

  // The AND of the parents' bitmaps for one node, into `out`; returns its size.
  static int both(const Occurrences& left, const Occurrences& right, int node,
                  std::vector<Word>& out) {
    const auto& own = left.matches[node]->bits;
    const auto& other = node == left.tree.size() - 1 ? own : right.matches[node]->bits;
    out.resize(own.size());
    return intersect(own.data(), other.data(), out.data(), count(own));
  }

  // Only the branches above the new leaf change: they are matched again, from the leaf up.
  Shared join_one(const Occurrences& left, const Occurrences& right, bool child) {
    if (both(left, right, 0, start_) < job_->minsup) return nullptr;
    const Tree& tree = left.tree;
    const int position = child ? tree.size() - 1 : right.tree.parent.back();
    const Label label = right.tree.label.back();
    Support support = job_->support();
    std::vector<std::shared_ptr<const Matches>> path{right.matches.back()};
    for (int node = position, changed = -1; node >= 0; changed = node, node = tree.parent[node]) {
      Sibling& sibling = this->sibling(node, changed);
      sibling.begin(path.back()->lowest, changed < 0 && ends_in_leaf(tree, node, label));
      const auto list = index_.nodes(tree.label[node]);
      const int candidates = both(left, right, node, start_);
      int spare = node == 0 ? candidates - job_->minsup : candidates;
      auto matches = blank(tree.label[node]);
      const auto visit = [&](int bit) {
        if (!sibling.fits(bit, index_.subtree(list[bit]), packer_)) return --spare >= 0;
        if (node == 0) {
          set_bit(matches->bits.data(), bit);
          support.add(list[bit]);
        } else {
          add(*matches, bit, list[bit]);
        }
        return true;
      };
      if (!all_bits(count(start_), [&](int at) { return start_[at]; }, visit)) return nullptr;
      path.push_back(std::move(matches));
    }
    if (support.value < job_->minsup) return nullptr;
    auto found = std::make_shared<Occurrences>(job_, tree, left.matches, support.value);
    found->tree.push(position, label);
    found->matches.emplace_back();
    int node = tree.size();
    for (auto& matches : path) {
      found->matches[node] = std::move(matches);
      node = found->tree.parent[node];
    }
    return found;
  }

  static bool ends_in_leaf(const Tree& tree, int node, Label label) {
    return tree.parent.back() == node && tree.label.back() == label;
  }

  Sibling& sibling(int node, int changed) {
    const int key = 2 * node + (changed >= 0);
    if (auto known = siblings_.find(key); known != siblings_.end()) return known->second;
    const int nodes = count(index_.nodes(left_->tree.label[node]));
    return siblings_.try_emplace(key, left_->needs(node, changed), nodes).first->second;
  }

  std::shared_ptr<const Job> job_;
  const Index& index_;
  Packer packer_;
  Shared left_;
  std::unordered_map<int, Sibling> siblings_;  // for the joins of `left_`
  std::vector<Word> start_;
};

}  // namespace

PYBIND11_MODULE(_twig, module) {
  py::class_<Occurrences, Shared>(module, "Occurrences", py::module_local())
      .def_readonly("support", &Occurrences::support)
      .def("nodes", [](const Occurrences& self, int node) { return to_array(self.nodes(node)); });
  py::class_<Twig>(module, "Twig", py::module_local())
      .def(py::init<const Job&>(), py::keep_alive<1, 2>())
      .def("pair", &Twig::pair, WithoutGil(), py::keep_alive<0, 1>())
      .def("join", &Twig::join, WithoutGil());
}
