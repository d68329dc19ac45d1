// XML: expat's events as nodes.
#pragma once

#include <exception>
#include <memory>
#include <new>
#include <utility>

#include "expat.hpp"
#include "nodes.hpp"
#include "treemine/tree_rules.hpp"

namespace treemine::readers {

// Reads the elements of one document. They stand in a wrapper, so there may be many at the top.
class XmlReader {
 public:
  // `opening` is one line that ends with the wrapper's start tag. The text follows it, on `line`.
  XmlReader(Nodes& nodes, const Expat& expat, Text opening, int line)
      : nodes_(nodes),
        elements_(nodes),
        expat_(expat),
        parser_(expat.create("utf-8", nullptr, nullptr), expat.destroy),
        offset_(line - 1) {
    if (!parser_) throw std::bad_alloc();
    column_ = std::count_if(opening.begin(), opening.end(), std::not_fn(is_continuation));
    expat.set_user(parser_.get(), this);
    expat.on_element(parser_.get(), handle<&XmlReader::start>, handle<&XmlReader::end>);
    expat.on_text(parser_.get(), handle<&XmlReader::text>);
    expat.on_other(parser_.get(), handle<&XmlReader::other>);
    parse(opening, false);
  }
  XmlReader(const XmlReader&) = delete;

  // Expat's code for the fault in the text so far, or 0.
  int parse(Text more, bool last) {
    expat_.parse(parser_.get(), more.data(), static_cast<int>(more.size()), last);
    if (thrown_) std::rethrow_exception(thrown_);
    return expat_.error_code(parser_.get());
  }

  // How many bytes expat has come since the last call, given the text from there on. It counts in
  // lines and columns: at line 2, column 1, it has come 6 bytes into "<a>\né<b".
  size_t advance(Text rest) {
    const unsigned long to_line = expat_.line(parser_.get());
    const unsigned long to_column = expat_.column(parser_.get());
    size_t at = 0;
    for (; line_ < to_line && at < rest.size(); ++line_, column_ = 0) {
      at = std::min(line_end(rest, at) + 1, rest.size());
    }
    for (; column_ < to_column && at < rest.size(); ++column_) {
      while (++at < rest.size() && is_continuation(rest[at])) continue;
    }
    return at;
  }

  int line() const { return offset_ + static_cast<int>(expat_.line(parser_.get())); }
  size_t text_size() const { return text_.size(); }
  int text_line() const { return text_line_; }
  bool inside() const { return nodes_.depth() > 0; }

 private:
  // No exception may pass through expat, so the first one waits until it returns.
  template <auto method, class... Arguments>
  static void handle(void* user, Arguments... arguments) {
    auto& reader = *static_cast<XmlReader*>(user);
    try {
      if (!reader.thrown_) (reader.*method)(arguments...);
    } catch (...) {
      reader.thrown_ = std::current_exception();
    }
  }

  // `attributes` are names and values in turn, up to a null.
  void start(const char* name, const char** attributes) {
    if (!std::exchange(wrapped_, true)) return;
    end_text();
    const int at = line();
    elements_.open(name, at);
    for (; *attributes; attributes += 2) elements_.attribute(attributes[0], attributes[1], at);
  }

  void end(const char*) {
    if (!inside()) return;
    end_text();
    nodes_.close();
  }

  void text(const char* start, int size) {
    const Text piece(start, size);
    if (!inside()) return refuse_stray(piece);
    if (!nodes_.wants_values()) return;
    if (text_.empty()) {
      if (skip_space(piece) == piece.size()) return;
      text_line_ = line();
    }
    text_.append(piece);
  }

  void end_text() {
    if (text_.empty()) return;
    nodes_.value(text_, text_line_);
    text_.clear();
  }

  void refuse_stray(Text piece) const {
    piece = trim(piece);
    while (piece.starts_with(kByteOrderMark)) piece.remove_prefix(kByteOrderMark.size());
    if (!piece.empty()) throw Refusal{line(), "text outside every element: {}", std::string(piece)};
  }

  // Whatever has no handler of its own. A reference comes here only if its entity is external.
  void other(const char* start, int size) {
    if (!size || *start != '&') return;
    const std::string reference(start, size);
    throw Refusal{line(), reference + " is an external entity, and those are never read"};
  }

  Nodes& nodes_;
  rules::Elements<Nodes> elements_;
  const Expat& expat_;
  std::unique_ptr<Expat::Parser, void (*)(Expat::Parser*)> parser_;
  int offset_;                           // from expat's lines to the file's
  unsigned long line_ = 1, column_ = 0;  // where `advance` has come to
  bool wrapped_ = false;                 // the wrapper has started
  std::string text_;  // since the last tag, if not blank; it starts on `text_line_`
  int text_line_ = 0;
  std::exception_ptr thrown_;
};

}  // namespace treemine::readers
