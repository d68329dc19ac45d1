// Where the next child of a pattern node can lie, in the embedded ordered search.
#pragma once

#include "projection.hpp"

namespace treemine::rightmost {

// The examples in this file use one tree, whose nodes are numbered in preorder:
//
//   a0( b1, a2( c3, b4, c5 ), c6 )

// The nodes below an image that come after the earliest end of its children: those from `from` up
// to `end`. For the pattern a(b), the window of a0 is the nodes 2 to 6, and that of a2 is node 5.
//
// The windows of one pattern node are listed in the preorder of their images. Children that fit
// below an image fit below a higher one too, so its window holds the whole window of the lower.
struct Window {
  EmbeddedOccurrence at;
  Node from, end;
  int outer;  // the number of the nearest window around it, or -1
};

// Calls `visit(node, number)` once for each node in some window, in preorder, with the number of
// the innermost window that holds it. For a(b), node 5 comes with a2's window, and 2, 3, 4 and 6
// with a0's. Returns how many nodes there were.
template <class Visit>
int each_node(std::span<const Window> windows, Visit&& visit) {
  int visited = 0;
  Node node = 0;
  for (int next = 0, current = -1; next < count(windows) || current >= 0;) {
    const bool enters = next < count(windows) && windows[next].outer == current;
    if (current >= 0) {
      const Node until = enters ? windows[next].from : windows[current].end;
      TREEMINE_ASSERT(node <= until);
      visited += until - node;
      for (; node < until; ++node) visit(node, current);
    }
    if (enters) node = windows[next].from;
    current = enters ? next++ : windows[current].outer;
  }
  return visited;
}

// An occurrence of a node on the rightmost path that still leads to one of the tip. For the pattern
// a(b,c), a0 has the `gap` 2, after b1; its `open` is c3; and its window begins `from` 4.
struct EmbeddedImage {
  EmbeddedOccurrence at;
  Node gap;   // the earliest end of its finished children
  Node open;  // the earliest begin of an image of its open child
  Node from;  // the earliest end of one
};

// Holds the images of one node of the rightmost path, in preorder, and moves up that path.
class EmbeddedImages {
 public:
  std::span<const EmbeddedImage> all() const { return images_; }

  // Makes them the images of a node without children.
  void start(std::span<const EmbeddedOccurrence> occurrences) {
    images_.clear();
    for (const EmbeddedOccurrence& at : occurrences) images_.push_back({at, 0, 0, at.node + 1});
  }

  // Makes them the images of the parent. `windows` are those that the parent had when it gained
  // this child. The parent's images are those whose windows hold an image of the child: the window
  // that the child's image was found in, and all those around that one.
  //
  // For a(b,c), the images of c are c3 and c6, found in the window of a0, and c5, found in that of
  // a2. So c3 makes a0 an image, and c5 makes a2 one; c6 changes nothing.
  void lift(const Window* windows, const OrderedProjection& data) {
    children_.swap(images_);
    images_.clear();
    int newest = -1;  // the last window that has given an image
    for (const EmbeddedImage& child : children_) {
      const Interval subtree{child.at.node, data.end[child.at.node]};
      TREEMINE_ASSERT(windows[child.at.up].from <= subtree.begin &&
                      subtree.end <= windows[child.at.up].end);
      int window = child.at.up;
      if (window > newest)
        window = add_images(windows, window, std::exchange(newest, window), subtree);
      // A child's image that begins later can still end earlier, if it lies below the last one.
      for (; window >= 0; window = windows[window].outer) {
        Node& from = images_[image_of_[window]].from;
        if (from <= subtree.end) break;
        from = subtree.end;
      }
    }
  }

  // Adds the windows of the images to `windows`, and returns them. Their numbers count from 0.
  std::span<const Window> open_windows(std::vector<Window>& windows,
                                       const OrderedProjection& data) const {
    const size_t first = windows.size();
    int outer = -1;
    for (const EmbeddedImage& image : images_) {
      while (outer >= 0 && windows[first + outer].end <= image.at.node) {
        outer = windows[first + outer].outer;
      }
      TREEMINE_ASSERT(outer < 0 || windows[first + outer].from <= image.from);
      windows.push_back({image.at, image.from, data.end[image.at.node], outer});
      outer = static_cast<int>(windows.size() - first) - 1;
    }
    return std::span(windows).subspan(first);
  }

 private:
  // Adds an image for `innermost` and for each window around it that is later than `newest`, the
  // outermost first. `child` is the first image of the child in them. Returns the nearest window
  // around them, which has its image already, or -1.
  int add_images(const Window* windows, int innermost, int newest, Interval child) {
    int window = innermost, fresh = 0;
    for (; window > newest; window = windows[window].outer) ++fresh;
    if (count(image_of_) <= innermost) image_of_.resize(2 * innermost + 1);
    for (; fresh > 0; --fresh) images_.emplace_back();
    int number = count(images_);
    for (window = innermost; window > newest; window = windows[window].outer) {
      image_of_[window] = --number;
      images_[number] = {windows[window].at, windows[window].from, child.begin, child.end};
    }
    return window;
  }

  std::vector<EmbeddedImage> images_, children_;
  std::vector<int> image_of_;  // by window, during `lift`
};

}  // namespace treemine::rightmost
