// A page that Lexbor has parsed, as nodes. It is read through the properties of selectolax's nodes.
#pragma once

#include <pybind11/pybind11.h>

#include <charconv>

#include "html_tags.hpp"

namespace treemine::readers {

// An element is a node, an attribute a child `@name`, and the text between two tags a value.
class HtmlTree {
 public:
  // The page that was parsed is `tags.marked`.
  HtmlTree(Nodes& nodes, const HtmlTags& tags) : nodes_(nodes), tags_(tags) {}

  void add(pybind11::object node) {
    std::vector<pybind11::object> following;  // the next sibling of each open element
    while (!node.is_none() || !following.empty()) {
      if (node.is_none()) {
        end_text();
        nodes_.close();
        node = std::move(following.back());
        following.pop_back();
      } else if (get(node, is_element_).ptr() == Py_True) {
        end_text();
        following.push_back(following.empty() ? pybind11::none() : get(node, next_));
        node = open(node);
      } else {
        if (nodes_.wants_values()) text_.append(utf8(get(node, content_)));
        node = get(node, next_);
      }
    }
  }

 private:
  using Object = pybind11::object;

  static Object get(const Object& node, const Object& name) {
    return pybind11::getattr(node, name);
  }

  static Object interned(const char* name) {
    return pybind11::reinterpret_steal<Object>(PyUnicode_InternFromString(name));
  }

  // It lives as long as the string does. None is empty.
  static Text utf8(pybind11::handle string) {
    if (string.is_none()) return {};
    Py_ssize_t size = 0;
    const char* bytes = PyUnicode_AsUTF8AndSize(string.ptr(), &size);
    if (!bytes) throw pybind11::error_already_set();
    return {bytes, static_cast<size_t>(size)};
  }

  // Returns the element's first child.
  Object open(const Object& element) {
    const Object name = get(element, name_);
    const pybind11::dict attributes = get(element, attributes_);
    find_tag(utf8(name), attributes);
    nodes_.open(nodes_.label(utf8(name)), line_);
    for (const auto& [key, value] : attributes) {
      if (utf8(key) == HtmlTags::kMark) continue;
      nodes_.open(nodes_.label(scratch_.assign("@").append(utf8(key))), line_);
      if (nodes_.wants_values()) nodes_.value(utf8(value), line_);
      nodes_.close();
    }
    Object child = get(element, first_child_);
    if (child.is_none() && utf8(name) == "template") {  // what it holds is kept apart
      const pybind11::list fragments = element.attr("template_fragments")();
      if (!fragments.empty()) child = get(fragments[0], first_child_);
    }
    return child;
  }

  // An element's tag is the one that its mark gives, or else the next, if that has its name. An
  // element that the parser has implied has none, and keeps the line of the element before it.
  void find_tag(Text name, const pybind11::dict& attributes) {
    size_t tag = next_tag_;
    if (!attributes.empty() && utf8(attributes.begin()->first) == HtmlTags::kMark) {
      const Text mark = utf8(attributes.begin()->second);
      std::from_chars(mark.data(), mark.data() + mark.size(), tag);
    } else if (!tags_.is_named(tag, name)) {
      return;
    }
    if (tag < tags_.lines.size()) line_ = tags_.lines[tag];
    next_tag_ = tag + 1;
  }

  void end_text() {
    if (text_.empty()) return;
    nodes_.value(HtmlTags::without_marks(text_, scratch_), line_);
    text_.clear();
  }

  Nodes& nodes_;
  const HtmlTags& tags_;
  const Object is_element_ = interned("is_element_node"), name_ = interned("tag"),
               attributes_ = interned("attributes"), content_ = interned("text_content"),
               first_child_ = interned("first_child"), next_ = interned("next");
  std::string text_, scratch_;
  size_t next_tag_ = 0;
  int line_ = 1;
};

}  // namespace treemine::readers
