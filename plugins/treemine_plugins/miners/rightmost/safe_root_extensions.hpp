// Rule 8: finds the data in which no pattern is closed, because all its roots extend upwards alike.
#pragma once

#include <tuple>

#include "../task.hpp"
#include "treemine/job.hpp"

namespace treemine::rightmost {

// What a larger pattern can put over a pattern's root, at one root node.
struct RootExtension {
  int group;  // of equal roots, which support the same patterns
  int name;   // the same for extensions with the same labels; -1 if the root has none
  Node top;   // the data node that would be the new root
};

// For each group, the name of a root extension that is *safe* there, or -1: a frequent pattern that
// occurs only in groups with one and the same safe root extension is not closed.
//
// All roots of the group must have that root extension. If support counts roots, the extended
// pattern must also stay frequent: no root of the group shares its top with another root, or the
// group alone has minsup tops. At minsup 2, w is safe for the group a(b) in two trees w(a(b)). It
// is not in the one tree w(a(b),a(b)), where a(b) is closed.
inline std::vector<int> safe_root_extensions(std::vector<RootExtension> extensions, int groups,
                                             const Job& job, const Settings& settings) {
  constexpr int kUnseen = -2;
  std::vector<int> names(groups, kUnseen);
  for (const RootExtension& above : extensions) {
    int& name = names[above.group];
    name = name == kUnseen || name == above.name ? above.name : -1;
  }
  if (job.trees) return names;
  std::erase_if(extensions, [&](const RootExtension& above) { return names[above.group] < 0; });
  std::ranges::sort(extensions, {},
                    [](const RootExtension& above) { return std::tie(above.top, above.group); });
  std::vector<int> tops(groups);
  std::vector<char> shares(groups);
  for (int at = 0; at < count(extensions); ++at) {
    const bool again = at > 0 && extensions[at - 1].top == extensions[at].top;
    if (again) shares[extensions[at - 1].group] = shares[extensions[at].group] = true;
    tops[extensions[at].group] += !again || extensions[at - 1].group != extensions[at].group;
  }
  for (int group = 0; group < groups; ++group) {
    // A survey also asks about higher minsups, for which so many tops are too few.
    if (shares[group] && (settings.survey || tops[group] < job.minsup)) names[group] = -1;
  }
  return names;
}

}  // namespace treemine::rightmost
