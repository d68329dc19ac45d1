// A tree that rapidyaml has parsed, as events. It is read through the `ryml` package's own methods.
#pragma once

#include <pybind11/pybind11.h>

#include "yaml.hpp"

namespace treemine::readers {

class YamlTree {
 public:
  // `tree` was parsed in place in `buffer`, a copy of `text`, which starts on `line`. So a scalar's
  // address in the buffer gives its place in the text.
  YamlTree(const pybind11::object& tree, const pybind11::buffer& buffer, Text text, int line)
      : tree_(tree),
        start_(static_cast<const char*>(buffer.request().ptr)),
        text_(text),
        line_(line) {}

  void feed(YamlReader& reader) {
    if (tree_.attr("empty")().cast<bool>()) return;
    const Id root = tree_.attr("root_id")();
    if (!(type_(root).cast<Flags>() & stream_)) return feed_document(root, reader);
    for (Id document = first_child_(root); exists(document); document = next_sibling_(document)) {
      feed_document(document, reader);
    }
  }

 private:
  using Id = pybind11::object;
  using Method = pybind11::object;
  using Flags = uint64_t;

  // A node has two sides, its key and its value, each with methods and flags of its own.
  struct Side {
    Method text, tag, anchor, alias;
    Flags has_tag, has_anchor, is_alias, is_quoted;
  };

  Flags flag(const std::string& name) const { return ryml_.attr(name.c_str()).cast<Flags>(); }
  bool exists(const Id& node) const { return !node.equal(none_); }

  Side side(const std::string& name, const std::string& capitals) const {
    const auto method = [&](const char* end) { return tree_.attr((name + end).c_str()); };
    return {method(""),
            method("_tag"),
            method("_anchor"),
            method("_ref"),
            flag(capitals + "TAG"),
            flag(capitals + "ANCH"),
            flag(capitals + "REF"),
            flag(capitals + "QUO")};
  }

  // The bytes belong to the tree or its buffer, and outlive the view.
  static Text bytes(const pybind11::object& view) {
    if (!PyMemoryView_Check(view.ptr())) return {};
    const Py_buffer* buffer = PyMemoryView_GET_BUFFER(view.ptr());
    return {static_cast<const char*>(buffer->buf), static_cast<size_t>(buffer->len)};
  }

  void feed_document(Id node, YamlReader& reader) {
    std::vector<Id> path;
    while (true) {
      const auto type = type_(node).cast<Flags>();
      if (type & keyed_) feed_scalar(node, type, key_, reader);
      if (type & (map_ | sequence_)) {
        reader.start(type & map_, container_line(node, type), properties(node, type, value_));
        if (Id child = first_child_(node); exists(child)) {
          path.push_back(std::exchange(node, child));
          continue;
        }
        reader.end();
      } else if (type & valued_) {
        feed_scalar(node, type, value_, reader);
      }
      for (; !path.empty() && !exists(node = next_sibling_(node)); path.pop_back()) {
        node = path.back();
        reader.end();
      }
      if (path.empty()) return;
    }
  }

  void feed_scalar(const Id& node, Flags type, const Side& side, YamlReader& reader) {
    const Text text = bytes((type & side.is_alias ? side.alias : side.text)(node));
    const int line = move_to(offset(text));
    if (type & side.is_alias) return reader.alias(std::string(text), line);
    reader.scalar(text, !(type & side.is_quoted), line, properties(node, type, side));
    if (offset(text) != Text::npos) scanned_ = offset(text) + text.size();
  }

  static YamlReader::Properties properties(const Id& node, Flags type, const Side& side) {
    YamlReader::Properties found;
    if (type & side.has_anchor) found.anchor = bytes(side.anchor(node));
    if (type & side.has_tag) found.tag = bytes(side.tag(node));
    return found;
  }

  // The line of its key, or else of its bracket, or else of the first thing in it.
  int container_line(Id node, Flags type) {
    if (type & flow_) {
      const size_t bracket = text_.find(type & map_ ? '{' : '[', scanned_);
      if (bracket != Text::npos) scanned_ = bracket + 1;
      return type & keyed_ ? line_ : move_to(bracket);
    }
    if (type & keyed_) return line_;
    while (exists(node = first_child_(node))) {
      type = type_(node).cast<Flags>();
      if (type & (keyed_ | valued_)) {
        return move_to(offset(bytes((type & keyed_ ? key_ : value_).text(node))));
      }
    }
    return line_;
  }

  // There is none for an empty node, and for a scalar that its escapes have made longer.
  size_t offset(Text scalar) const {
    const size_t at = uintptr_t(scalar.data()) - uintptr_t(start_);
    return at < text_.size() ? at : Text::npos;
  }

  // The line at that offset; without one, the last line that was asked for.
  int move_to(size_t at) {
    if (at == Text::npos) return line_;
    const auto [from, to] = std::minmax(at_, at);
    line_ += (at < at_ ? -1 : 1) * count_line_ends(text_.substr(from, to - from));
    at_ = at;
    return line_;
  }

  const pybind11::object tree_, ryml_ = pybind11::module_::import("ryml");
  const Id none_ = ryml_.attr("NONE");
  const Method type_ = tree_.attr("type"), first_child_ = tree_.attr("first_child"),
               next_sibling_ = tree_.attr("next_sibling");
  const Side key_ = side("key", "KEY"), value_ = side("val", "VAL");
  const Flags keyed_ = flag("KEY"), valued_ = flag("VAL"), map_ = flag("MAP"),
              sequence_ = flag("SEQ"), stream_ = flag("STREAM") & ~sequence_,
              flow_ = flag("CONTAINER_STYLE_FLOW");
  const char* start_;
  Text text_;
  int line_;  // the one that holds `at_`
  size_t at_ = 0;
  size_t scanned_ = 0;  // no bracket before this is still to come
};

}  // namespace treemine::readers
