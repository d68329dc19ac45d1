// The spans of XML, by the rules of `_compiled/xml.hpp`.
#pragma once

#include <utility>

#include "scanner.hpp"

namespace treemine::spans {

// Entities are not expanded. Where one holds elements, there are too few spans, and none is used.
class XmlScanner : public Scanner {
 public:
  explicit XmlScanner(Text text) : Scanner(text) {
    while (more()) step();
  }

 private:
  void step() {
    const size_t start = at_;
    if (text_[at_] != '<') {
      at_ = std::min(text_.find('<', at_), text_.size());
      if (!is_blank(text({start, at_}))) extend_text({start, at_});
    } else if (ahead().starts_with("<!--")) {
      at_ += 4;
      pass("-->");
    } else if (ahead().starts_with("<?")) {
      pass("?>");
    } else if (ahead().starts_with("<![CDATA[")) {
      pass("]]>");
      if (skip_space(text_, start + 9) + 3 < at_) extend_text({start, at_});
    } else if (ahead().starts_with("<!")) {
      declaration();
    } else {
      if (const Part run = std::exchange(run_, {}); run.end) add_value(run);
      ahead().starts_with("</") ? end_tag() : start_tag();
    }
  }

  // A comment does not end a run of text.
  void extend_text(Part part) {
    if (open_.empty()) return;
    if (!run_.end) run_.start = skip_space(text_, part.start);
    run_.end = part.start + readers::trim_end(text(part)).size();
  }

  // Up to its end, or to the `[` that starts the declarations inside a DOCTYPE.
  void declaration() {
    while (more() && !is_one_of(text_[at_], "[>")) {
      if (is_one_of(text_[at_++], "\"'")) pass(text_.substr(at_ - 1, 1));
    }
  }

  Part name() {
    const size_t start = at_;
    while (more() && !is_one_of(text_[at_], " \t\n=/>")) ++at_;
    return {start, at_};
  }

  void start_tag() {
    const size_t start = at_++;
    open_.push_back(open(start, name()));
    while ((at_ = skip_space(text_, at_)) < text_.size() && !is_one_of(text_[at_], "/>")) {
      attribute();
    }
    ahead().starts_with('/') ? end_tag() : pass(">");
  }

  void attribute() {
    const Part key = name();
    while (more() && !is_one_of(text_[at_], "\"'")) ++at_;
    if (!more()) return;
    const size_t start = ++at_;
    pass(text_.substr(start - 1, 1));
    if (text(key) == "xmlns" || text(key).starts_with("xmlns:")) return;
    close(open(key.start, key));
    if (const Part value{start, std::max(start, at_ - 1)}; !is_blank(text(value))) add_value(value);
  }

  void end_tag() {
    pass(">");
    if (open_.empty()) return;
    close(open_.back());
    open_.pop_back();
  }

  static bool is_blank(Text text) {
    for (size_t at = 0, end; (at = skip_space(text, at)) < text.size(); at = end + 1) {
      if (text[at] != '&' || (end = text.find(';', at)) == Text::npos) return false;
      if (!names_space(text.substr(at + 1, end - at - 1))) return false;
    }
    return true;
  }

  static bool names_space(Text entity) {
    if (entity.starts_with("#x")) return is_space_code(entity.substr(2), 16);
    if (entity.starts_with('#')) return is_space_code(entity.substr(1), 10);
    return entity == "nbsp" || entity == "ensp" || entity == "emsp" || entity == "thinsp";
  }

  std::vector<size_t> open_;
  Part run_;  // the text since the last tag, unless it is blank
};

}  // namespace treemine::spans
