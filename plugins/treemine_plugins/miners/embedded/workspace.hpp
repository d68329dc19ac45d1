// What both methods for embedded unordered patterns work with, and how they report a pattern.
#pragma once

#include "../../_growth/projector.hpp"
#include "../../_growth/root_extensions.hpp"
#include "../task.hpp"

namespace treemine::embedded {

// What all tasks of one root label share.
struct RootProjection {
  SharedProjection projection;
  bool extends_upward = false;  // some pattern P with this root may have a frequent r(P)
  bool covered = false;         // no pattern with this root is closed
};

// The question, and the tools that one thread keeps from task to task. Pattern growth uses them in
// any pause of divide and conquer, so nothing here may hold a result from one call to the next.
struct Workspace {
  Workspace(const Job& for_job, const Settings& for_settings, const Writer::Quote& quote)
      : job(for_job),
        settings(for_settings),
        projector(job, {settings.required, settings.min_size, settings.survey}),
        root_extensions(job),
        writer(quote) {}

  const Job& job;
  const Settings& settings;
  Projector projector;
  RootExtensions root_extensions;
  Writer writer;

  RootProjection project(Label root) {
    RootProjection made{projector.of_forest(root)};
    const Units& units = made.projection->units;
    if (units.size() == 0) return made;
    const auto nodes = job.index->nodes(root);
    made.extends_upward = root_extensions.any_frequent({root, 0, {nodes.begin(), nodes.end()}, {}});
    made.covered = made.extends_upward && root_extensions.cover_all(root, units, settings.survey);
    return made;
  }

  // A projection of a few units is quicker to search than a wide one, and drops more labels.
  bool narrows(const Projection& data, std::int64_t units) const {
    return data.units.size() >= narrow_from && units * narrow_by < data.units.size();
  }

  // Reports a wanted pattern that no extension below its root covers, unless one above it does.
  // `roots` is its root list, or null if no extension above can be frequent. `extends()` says
  // whether an extension below the root is, and `tree()` gives the pattern.
  template <class Extends, class MakeTree>
  void report(Output& output, const Projection& data, const RootList* roots, int support, int size,
              Extends&& extends, MakeTree&& tree) {
    const int covering = roots ? root_extensions.covering(*roots) : 0;
    if (settings.survey) {
      output.rows.push_back({support, size, {}, {}, covering});
    } else if (!covering) {
      const bool maximal = !extends() && !(roots && root_extensions.any_frequent(*roots));
      output.rows.push_back({support, size, maximal, writer.text(tree(), data.names)});
    }
  }

  // Whether a pattern has the size and the labels to be reported; `holds` takes a local label.
  template <class Holds>
  bool wanted(const Projection& data, int size, Holds&& holds) const {
    return settings.min_size <= size && size <= settings.max_size &&
           std::ranges::all_of(settings.required, [&](Label at) { return holds(data.local(at)); });
  }

  // Projecting again costs a pass over the nodes. Under 4,096 units a bitmap is 64 words, and too
  // cheap to shorten; and unless five units in six go, the pass costs more than it saves.
  const std::int64_t narrow_from = settings.tuned("narrow_from", 4096);
  const std::int64_t narrow_by = settings.tuned("narrow_by", 6);
};

}  // namespace treemine::embedded
