"""An answer in one line."""

from treemine._mining.answer import Answer


def headline(answer: Answer) -> str:
    """Such as `1,732 closed patterns (502 maximal) at minsup 250`."""
    kind = "" if answer.kind.is_default else f" {answer.kind}"
    rows = f"{len(answer):,} {answer.report}{kind} pattern{'' if len(answer) == 1 else 's'}"
    totals = {"closed": answer.closed, "maximal": answer.maximal}
    others = [f"{n:,} {what}" for what, n in totals.items() if n and what != answer.report]
    also = f" ({', '.join(others)})" if others else ""
    unit = " trees" if answer.support == "trees" else ""
    if answer.instead:
        rows += f" of up to {answer.instead['max_size']:,} nodes"
    return f"{rows}{also} at minsup {answer.minsup:,}{unit}"
