// An estimate of what the HTML standard's parser keeps open, to refuse a page that would swamp it.
#pragma once

#include "nodes.hpp"

namespace treemine::readers {

// What the standard says of an element's name.
struct HtmlRole {
  bool empty, raw_text, formatting, foreign;
  bool block;  // it ends a paragraph, which costs the parser a look at every open element
  bool scope;  // tags inside it neither close nor reopen what is outside
  bool of_table;

  explicit HtmlRole(Text name)
      : empty(is_among(name, {"area", "base", "basefont", "bgsound", "br", "col", "embed", "frame",
                              "hr", "image", "img", "input", "keygen", "link", "meta", "param",
                              "source", "track", "wbr"})),
        raw_text(is_among(name, {"iframe", "noembed", "noframes", "plaintext", "script", "style",
                                 "textarea", "title", "xmp"})),
        formatting(is_among(name, {"b", "big", "code", "em", "font", "i", "nobr", "s", "small",
                                   "strike", "strong", "tt", "u"})),
        foreign(is_among(name, {"math", "svg"})),
        block(is_among(name, {"address",  "article",    "aside",  "blockquote", "center",  "dd",
                              "details",  "dialog",     "dir",    "div",        "dl",      "dt",
                              "fieldset", "figcaption", "figure", "footer",     "h1",      "h2",
                              "h3",       "h4",         "h5",     "h6",         "header",  "hgroup",
                              "li",       "listing",    "main",   "menu",       "nav",     "ol",
                              "p",        "pre",        "search", "section",    "summary", "ul"})),
        scope(is_among(
            name, {"applet", "caption", "marquee", "object", "table", "td", "template", "th"})),
        of_table(
            is_among(name, {"caption", "table", "tbody", "td", "tfoot", "th", "thead", "tr"})) {}
};

// Follows the standard's main rules for closing elements, without searching. No tree comes from it.
// It refuses elements that nest so deeply that the parser's searches take time by the square of
// their number, and unclosed formatting, which each later paragraph opens again, in memory too.
class HtmlNesting {
 public:
  HtmlRole role(Text name) { return kinds_[kind(name)].role; }
  bool in_foreign() const { return open_.back().foreign; }

  // `rest` is the tag after its name.
  void start(Text name, Text rest, size_t attributes, int line) {
    const int id = kind(name);
    const HtmlRole role = kinds_[id].role;
    line_ = line;
    close_implied(name, role);
    if (!role.block && !role.of_table) text(line);
    if (role.empty || is_among(name, {"html", "head", "body"})) return;
    if (role.formatting) return start_formatting(id, rest, attributes);
    const int place = static_cast<int>(open_.size());
    Open opened = open_.back();
    opened.kind = id;
    opened.foreign = role.foreign || (opened.foreign && !role.block && name != "foreignobject");
    if (role.block || role.scope) opened.block = place;
    if (role.scope || (role.block && !is_among(name, {"address", "div", "p"}))) opened.item = place;
    if (role.scope) opened.scope = place, formatting_.emplace_back();
    open_.push_back(opened);
    kinds_[id].places.push_back(place);
  }

  void end(Text name, int line) {
    line_ = line;
    const int id = kind(name);
    const HtmlRole role = kinds_[id].role;
    if (role.formatting) return end_formatting(id);
    const Open& top = open_.back();
    if (is_heading(name)) return close({"h1", "h2", "h3", "h4", "h5", "h6"}, top.scope);
    close({name}, role.of_table              ? innermost("table")
                  : role.block || role.scope ? top.scope
                                             : top.block);
  }

  // Text, or an element within a line, first reopens the formatting that a block's end has closed.
  void text(int line) {
    Formatting& active = formatting_.back();
    for (size_t at = active.open; at < active.tags.size(); ++at) {
      active.tags[at].depth = open_.size();
      reopened_ += 1 + active.tags[at].attributes;
    }
    active.open = active.tags.size();
    if (reopened_ > kMaxReopened) {
      throw Refusal{line,
                    "tags such as <font> are left unclosed, and their copies in later paragraphs "
                    "are past the limit of 2,000,000 elements and attributes"};
    }
  }

 private:
  static constexpr int kMaxDepth = 10'000;
  static constexpr size_t kMaxReopened = 2'000'000;
  static constexpr size_t kMaxFormatting = 10'000;  // older ones are forgotten, to bound the time

  struct Kind {
    HtmlRole role;
    std::vector<int> places;  // in `open_`
  };

  // An open element, with the places of the innermost of each sort, itself included.
  struct Open {
    int kind = -1;
    int block = 0, scope = 0;
    int item = 0;  // what a new list item does not look beyond
    bool foreign = false;
  };

  // The formatting tags of one scope that no end tag has closed. The first `open` are in force.
  struct Formatting {
    struct Tag {
      int kind;
      size_t hash, attributes;
      size_t depth;  // the size of `open_` when it was last opened
    };
    std::vector<Tag> tags;
    size_t open = 0;

    void erase(size_t at) {
      tags.erase(tags.begin() + static_cast<std::ptrdiff_t>(at));
      open -= at < open;
    }
  };

  static bool is_heading(Text name) { return is_among(name, {"h1", "h2", "h3", "h4", "h5", "h6"}); }

  int kind(Text name) {
    const int id = names_.id(name);
    if (static_cast<size_t>(id) == kinds_.size()) kinds_.push_back({HtmlRole(name), {}});
    return id;
  }

  // The place of the innermost open element of that name, or 0.
  int innermost(Text name) {
    const int id = kind(name);
    return kinds_[id].places.empty() ? 0 : kinds_[id].places.back();
  }

  // Closes the innermost element that has one of these names, unless it is outside `limit`.
  void close(std::initializer_list<Text> any, int limit) {
    int place = 0;
    for (const Text name : any) place = std::max(place, innermost(name));
    if (place == 0 || place < limit) {
      if (static_cast<int>(open_.size()) - limit <= kMaxDepth) return;
      throw Refusal{line_, "elements nest past the limit of 10,000 levels"};
    }
    for (; open_.size() > static_cast<size_t>(place); open_.pop_back()) {
      Kind& closed = kinds_[open_.back().kind];
      closed.places.pop_back();
      if (closed.role.scope) formatting_.pop_back();
    }
    Formatting& active = formatting_.back();
    while (active.open && active.tags[active.open - 1].depth > open_.size()) --active.open;
  }

  void close_implied(Text name, HtmlRole role) {
    if (is_among(name, {"a", "button", "optgroup", "option", "rb", "rp", "rt"})) {
      close({name}, open_.back().block);
    }
    if (name == "li") close({"li"}, open_.back().item);
    if (name == "dd" || name == "dt") close({"dd", "dt"}, open_.back().item);
    if (role.block || name == "hr") close({"p"}, open_.back().scope);
    if (is_heading(name)) close({"h1", "h2", "h3", "h4", "h5", "h6"}, int(open_.size()) - 1);
    if (role.of_table && name != "table") {
      close({"td", "th", "caption"}, innermost("table"));
      if (name != "td" && name != "th") close({"tr"}, innermost("table"));
    }
  }

  // Of tags that are just alike, the parser keeps the last three.
  void start_formatting(int id, Text rest, size_t attributes) {
    Formatting& active = formatting_.back();
    const size_t hash = std::hash<Text>{}(rest);
    for (size_t at = active.tags.size(), alike = 0; at-- > 0 && alike < 3;) {
      if (active.tags[at].kind == id && active.tags[at].hash == hash && ++alike == 3)
        active.erase(at);
    }
    if (active.tags.size() == kMaxFormatting) active.erase(0);
    active.tags.push_back({id, hash, attributes, open_.size()});
    ++active.open;
  }

  void end_formatting(int id) {
    Formatting& active = formatting_.back();
    for (size_t at = active.tags.size(); at-- > 0;) {
      if (active.tags[at].kind == id) return active.erase(at);
    }
  }

  Names names_;
  std::vector<Kind> kinds_;
  std::vector<Open> open_ = std::vector<Open>(1);                    // the first is the page itself
  std::vector<Formatting> formatting_ = std::vector<Formatting>(1);  // for each open scope
  size_t reopened_ = 0;
  int line_ = 1;  // of the tag at hand
};

}  // namespace treemine::readers
