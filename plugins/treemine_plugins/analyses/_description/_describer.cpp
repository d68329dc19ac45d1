// Proposes patterns, weighs them exactly, and keeps track of what those taken have covered.
#include <optional>

#include "climb.hpp"
#include "treemine/embedder.hpp"
#include "treemine/interrupt.hpp"
#include "treemine/python.hpp"

using namespace treemine;

namespace {

class Describer {
 public:
  Describer(const Array<Node>& parent, const Array<Label>& label, int label_count,
            const Array<Node>& trees, const Array<Node>& documents, bool grandparents, double toll)
      : index_(copy<Node>(parent), copy<Label>(label), label_count) {
    const Scoring scoring{copy<Node>(trees), copy<Node>(documents), grandparents, toll};
    interruptibly([&](Monitor monitor) {
      lengths = description_.emplace(index_, scoring, monitor).prices().lengths(monitor);
    });
  }

  std::pair<double, double> lengths;

  void set_stage(bool flat, double ample) { description_->stage = {flat, ample}; }
  Gain gain(const Matched& found) { return description_->gain(found); }
  void take(const Matched& found) { description_->take(found); }

  // The estimated worth, labels and parents of a pattern, and the steps that it took. It is short
  // enough that Ctrl-C can wait for it.
  py::tuple propose(const Array<Node>& nodes, int least_support, bool induced, bool ordered,
                    bool whole, const std::vector<Label>& muted) {
    std::vector<Node> seed = copy<Node>(nodes);
    for (Node node : seed) {
      require(0 <= node && node < index_.size(), "there is no such node");
      require(index_.label[node] == index_.label[seed[0]], "a seed's nodes have one label");
    }
    const Style style{induced ? 0 : kMostWrappers, ordered, whole, muted};
    Climber climber(*description_, style, least_support);
    const Proposal best = climber.propose(std::move(seed));
    return py::make_tuple(best.worth, best.pattern.label, best.pattern.parent, climber.steps);
  }

  // All the matches of some patterns, which stand end to end and begin at `starts`.
  std::vector<Matched> match(const Array<Label>& all_labels, const Array<int>& all_parents,
                             const Array<int>& all_starts, bool induced, bool ordered) const {
    const auto labels = copy<Label>(all_labels), parents = copy<int>(all_parents),
               starts = copy<int>(all_starts);
    require(labels.size() == parents.size(), "labels and parents differ in length");
    std::vector<Matched> found;
    interruptibly([&](Monitor monitor) {
      Embedder embedder(index_, {0, index_.size()}, induced, ordered, monitor);
      for (int at = 0; at + 1 < count(starts); ++at) {
        const int from = starts[at], to = starts[at + 1];
        require(0 <= from && from < to && to <= count(labels), "a pattern is out of range");
        Matched& made = found.emplace_back(Matched{
            Tree({&labels[from], labels.data() + to}, {&parents[from], parents.data() + to}), {}});
        for (Node root : embedder.match(made.pattern)) {
          monitor.check();
          std::ranges::copy(embedder.embed(root), std::back_inserter(made.images));
        }
      }
    });
    return found;
  }

 private:
  Index index_;
  std::optional<Description> description_;
};

}  // namespace

PYBIND11_MODULE(_describer, module) {
  py::class_<Matched>(module, "Matched").def_property_readonly("images", [](const Matched& own) {
    return Array<Node>({own.matches(), own.pattern.size()}, own.images.data());
  });
  py::class_<Gain>(module, "Gain")
      .def_readonly("bits", &Gain::bits)
      .def_readonly("novelty", &Gain::novelty)
      .def_readonly("fresh", &Gain::fresh)
      .def_readonly("worth", &Gain::worth)
      .def_readonly("wrapped", &Gain::wrapped)
      .def_readonly("loose", &Gain::loose);
  py::class_<Describer>(module, "Describer")
      .def(py::init<const Array<Node>&, const Array<Label>&, int, const Array<Node>&,
                    const Array<Node>&, bool, double>())
      .def_readonly("lengths", &Describer::lengths)
      .def("set_stage", &Describer::set_stage)
      .def("propose", &Describer::propose)
      .def("match", &Describer::match)
      .def("gain", &Describer::gain)
      .def("take", &Describer::take);
}
