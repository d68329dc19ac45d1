// Newick's grammar: from tokens to nodes.
#pragma once

#include <map>
#include <set>

#include "newick_words.hpp"
#include "nexus_taxa.hpp"

namespace treemine::readers {

// Holds one tree at a time, since a node's name follows its children.
class NewickTree {
 public:
  NewickTree(Nodes& nodes, bool inner_names) : nodes_(nodes), inner_names_(inner_names) {}

  bool started() const { return !clades_.empty(); }
  bool branched() const { return clades_.size() > 1; }

  // One of ( ) , :
  void punctuation(char token, int line) {
    start(line);
    const int parent = clades_[at_].parent;
    if (token == '(' && last_ == kStart) {
      add_clade(at_, line);
    } else if (token == ',' && parent >= 0) {
      add_clade(parent, line);
    } else if (token == ')' && parent >= 0) {
      at_ = parent;
      last_ = kBracket;
    } else if (token == ':' && last_ < kColon) {
      last_ = kColon;
    } else {
      if (token == ':' && clades_[at_].tagged) throw network(line);
      throw unexpected({&token, 1}, line);
    }
  }

  // A name, a branch length or a mark. A bare word is trimmed, and not empty.
  void word(Text text, bool quoted, int line) {
    start(line);
    if (last_ == kColon) {
      Text length = text;
      if (!is_length(length) && !is_length(length = without_mark(without_braces(text)))) {
        throw unexpected(text, line);
      }
      if (nodes_.wants_values()) clades_[at_].length = texts_.add(length);
      last_ = kLength;
    } else if (last_ == kStart || last_ == kBracket) {
      name(text, quoted, line);
      last_ = kName;
    } else if (const Text bare = without_braces(text); !bare.empty() && paml_mark(bare) != 0) {
      throw unexpected(text, line);
    }
  }

  // At a ';', or else at the end of the file.
  void end(bool semicolon, int line) {
    start(line);
    if (at_) {
      throw Refusal{line, "the tree that starts on line " + std::to_string(clades_[0].line) +
                              " lacks a ')': is it cut short?"};
    }
    if (!semicolon && !branched()) throw Refusal{line, "text that is no tree, as no ';' ends it"};
    refuse_network();
    if (last_ != kStart) add_nodes();
    clades_.clear();
    texts_.clear();
    tags_.clear();
    marked_leaves_.clear();
    marked_ = false;
  }

  NexusTaxa taxa;
  bool paml = false;  // the file has a count line, as PAML's have

  size_t inner_named = 0;     // the inner nodes that have a name
  size_t inner_supports = 0;  // those of them whose name is a number
  Tally guessed_marks;        // ends of names, as in ant#1, that were taken for PAML's marks

 private:
  enum Last { kStart, kBracket, kName, kColon, kLength };  // what the clade at hand had last

  // Clades are in preorder. `name` and `length` are indexes into `texts_`, or -1.
  struct Clade {
    int parent, depth, line;
    int name = -1, length = -1;
    bool inner = false, tagged = false;
  };

  // A name that ends as those of a network's joined nodes do.
  struct Tagged {
    std::string stem;
    bool inner;
    int line;
  };

  void start(int line) {
    if (!started()) add_clade(-1, line);
  }

  void add_clade(int parent, int line) {
    const int depth = parent < 0 ? 0 : clades_[parent].depth + 1;
    if (static_cast<size_t>(depth) > nodes_.max_depth() + 1) throw TooDeep{line};
    if (parent >= 0) clades_[parent].inner = true;
    at_ = static_cast<int>(clades_.size());
    clades_.push_back({parent, depth, line});
    last_ = kStart;
  }

  void name(Text text, bool quoted, int line) {
    Clade& clade = clades_[at_];
    if (!clade.inner) clade.line = line;
    if (!quoted) text = without_braces(text);
    if (const Text tag = hybrid_tag(text); !tag.empty() && !quoted) {
      const Text stem = trim_end(text.substr(0, text.size() - tag.size()));
      tags_[std::string(tag)].push_back({std::string(stem), clade.inner, line});
      clade.tagged = true;
    }
    // On a leaf, what looks like a mark may be part of the name: the whole tree decides.
    if (const size_t mark = paml_mark(text); mark == 0) {
      if (clade.inner) text = "";
      marked_ |= clade.inner;
    } else if (mark != Text::npos && !quoted) {
      if (paml || (clade.inner && text[mark - 1] == ' ')) {
        text = without_mark(text);
      } else if (!clade.inner) {
        marked_leaves_.push_back(at_);
      }
    }
    if (!text.empty() && (inner_names_ || !clade.inner)) clade.name = texts_.add(text);
  }

  // A leaf that repeats the tag of another node, and has no other name, is that node again.
  void refuse_network() const {
    for (const auto& [tag, names] : tags_) {
      std::map<Text, int> bearers;  // by stem, counting a leaf only if the tag has a type, as #H1
      int total = 0;
      const bool typed = !is_digit(tag[1]);
      for (const Tagged& name : names) {
        bearers[name.stem] += typed || name.inner;
        total += typed || name.inner;
      }
      for (const Tagged& name : names) {
        const int others = (name.stem.empty() ? total : bearers[name.stem]) - typed;
        if (!name.inner && others > 0) throw network(name.line);
      }
    }
  }

  // PAML numbers its marks from 1, and its taxa differ without them. So in (ant#1,bee) the #1 is
  // a mark; in (clone#1,clone#2) and in (isolate#7,bee) it is part of a name.
  void drop_marks_of_leaves() {
    std::set<Text> stems;
    for (const int leaf : marked_leaves_) {
      const Text name = texts_[clades_[leaf].name];
      if (!stems.insert(without_mark(name)).second) return;
      marked_ |= trim(name.substr(paml_mark(name) + 1)) == "1";
    }
    if (stems.empty() || !marked_) return;
    for (const Clade& clade : clades_) {
      if (clade.name >= 0 && stems.count(texts_[clade.name])) return;
    }
    for (const int leaf : marked_leaves_) {
      Clade& clade = clades_[leaf];
      const Text name = texts_[clade.name];
      if (name[paml_mark(name) - 1] != ' ') guessed_marks.add(clade.line);
      clade.name = texts_.add(std::string(without_mark(name)));
    }
  }

  void add_nodes() {
    drop_marks_of_leaves();
    const bool inner_taxa = has_inner_taxa();
    const auto is_taxon = [&](const Clade& one) {
      return one.name >= 0 && (!one.inner || inner_taxa);
    };
    std::vector<Text> names;
    for (const Clade& clade : clades_) {
      if (is_taxon(clade)) names.push_back(translated(texts_[clade.name], clade.line));
    }
    taxa.unify(names, clades_[0].line);
    auto taxon = names.begin();
    for (const Clade& clade : clades_) {
      const Text name = is_taxon(clade) ? *taxon++ : clade.name < 0 ? "clade" : texts_[clade.name];
      if (clade.inner && clade.name >= 0) {
        ++inner_named;
        inner_supports += is_support(name);
      }
      nodes_.close_to(clade.depth);
      nodes_.open(nodes_.label(name), clade.line);
      if (clade.length >= 0) nodes_.value(texts_[clade.length], clade.line);
    }
    nodes_.close_to(0);
  }

  // Names of inner nodes are taxa only if all are, each met once. Else they are support values.
  bool has_inner_taxa() const {
    const auto is_named_inner = [](const Clade& clade) { return clade.inner && clade.name >= 0; };
    if (!taxa.any() || std::none_of(clades_.begin(), clades_.end(), is_named_inner)) return false;
    std::set<Text> met;
    return std::all_of(clades_.begin(), clades_.end(), [&](const Clade& clade) {
      if (clade.name < 0) return true;
      const Text name = texts_[clade.name];
      return met.insert(name).second && taxa.find(name);
    });
  }

  Text translated(Text name, int line) const {
    if (!taxa.any()) return name;
    if (const auto found = taxa.find(name)) return *found;
    if (!is_whole_number(name)) return name;
    throw Refusal{line, "the taxon {} is in no TRANSLATE or TAXLABELS", std::string(name)};
  }

  static Refusal network(int line) {
    return {line, "this is a network (extended Newick) and not a tree: a node has two parents"};
  }

  Refusal unexpected(Text token, int line) const {
    if (last_ == kColon) return {line, "{} is not a branch length", std::string(token)};
    const std::string missing = at_ ? "a ','" : "a ';' or a bracket";
    return {line, "unexpected {}: is " + missing + " missing?", std::string(token)};
  }

  Nodes& nodes_;
  bool inner_names_;
  std::vector<Clade> clades_;
  Texts texts_;
  int at_ = 0;  // the clade at hand
  Last last_ = kStart;
  std::map<std::string, std::vector<Tagged>> tags_;
  std::vector<int> marked_leaves_;  // those whose names end in what may be a mark, as ant#1
  bool marked_ = false;             // the tree surely has marks
};

}  // namespace treemine::readers
