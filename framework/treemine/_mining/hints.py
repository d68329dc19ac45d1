"""What to tell someone whose run is slow, or has reached a limit."""

from treemine._core.request import Request

SLOW_SECONDS = 10.0


def ways_out(request: Request) -> str:
    """The cheaper questions that are not being asked already."""
    ways = ["a higher minsup"]
    if not request.auto and request.top_k is None:
        ways.append("minsup=auto (the lowest that fits in seconds)")
    if cheaper := request.pattern_kind.cheaper:
        ways.append(f"kind={cheaper.edges} (far fewer patterns)")
    return f"{', '.join(ways)}, or constraints such as max_size"


def slow_hint(request: Request, seconds: float) -> str | None:
    """For a run with a fixed minsup that has been mining for so long."""
    if seconds < SLOW_SECONDS or request.auto or request.top_k is not None:
        return None
    return f"Still mining after {seconds:.0f} s. For a quicker answer, try {ways_out(request)}."
