// Remembers the matches of branches, which recur in many patterns.
#pragma once

#include "projection.hpp"
#include "treemine/hash.hpp"

namespace treemine {

// What matching a changed branch in one unit gave.
enum class Outcome : std::uint8_t { kUnknown, kNone, kSame, kChanged };

// The lowest matches of one branch. A unit's bits are written once, when its outcome becomes
// `kSame` or `kChanged`, and mean nothing before.
struct MatchTable {
  std::int64_t number;            // never that of a label, or of a table with other contents
  std::vector<std::int64_t> key;  // all that it was worked out from
  std::vector<Outcome> outcomes;  // by unit
  std::unique_ptr<Word[]> bits;
};

// The lowest matches of the branch at one pattern node. A leaf's are the projection's own.
struct BranchMatches {
  std::int64_t number;  // the table's, or a leaf's label
  const Word* bits;
};

// It is direct-mapped: a new table displaces an old one, which lives on only while it is in use.
class MatchCache {
 public:
  explicit MatchCache(const Projection& data)
      : data_(data),
        next_number_(count(data.names)),
        most_slots_(kMostBytes / (sizeof(Word) * data.node_words() + data.units.size() + 256)) {}

  // The table for a key. In a new one every outcome is unknown.
  const std::shared_ptr<MatchTable>& find(std::span<const std::int64_t> key) {
    if (made_ > slots_.size() && 2 * slots_.size() <= most_slots_) grow();
    auto& table = slot(key);
    if (table && std::ranges::equal(table->key, key)) return table;
    ++made_;
    if (table.use_count() != 1) {
      table = std::make_shared<MatchTable>();
      table->bits.reset(new Word[data_.node_words()]);
    }
    table->number = next_number_++;
    table->key.assign(key.begin(), key.end());
    table->outcomes.assign(data_.units.size(), Outcome::kUnknown);
    return table;
  }

 private:
  // Each thread has a cache, and a table is soon cheaper to make again than to fetch from memory.
  static constexpr size_t kMostBytes = 8 << 20;

  std::shared_ptr<MatchTable>& slot(std::span<const std::int64_t> key) {
    std::uint64_t hash = 0;
    for (std::int64_t part : key) hash = hash_step(hash, part);
    return slots_[hash & (slots_.size() - 1)];
  }

  void grow() {
    std::vector<std::shared_ptr<MatchTable>> old(2 * slots_.size());
    old.swap(slots_);
    for (auto& table : old) {
      if (!table) continue;
      auto& place = slot(table->key);
      place = std::move(table);
    }
  }

  const Projection& data_;
  std::int64_t next_number_;
  size_t most_slots_, made_ = 0;
  std::vector<std::shared_ptr<MatchTable>> slots_ = decltype(slots_)(16);
};

}  // namespace treemine
