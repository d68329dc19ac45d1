"""The numbers that Wu, Theodoratos and Mamoulis print in their evaluation."""

#: Their table of datasets. XMark and DBLP are counted with their values as leaves.
STATISTICS: dict[str, dict[str, int | float]] = {
    "xmark": {
        "nodes": 180_769,
        "labels": 24_245,
        "paths": 138_840,
        "max_depth": 13,
        "mean_depth": 6.4,
    },
    "dblp": {
        "nodes": 7_146_542,
        "labels": 941_664,
        "paths": 6_410_975,
        "max_depth": 7,
        "mean_depth": 3.6,
    },
    "cslogs": {
        "nodes": 772_188,
        "labels": 13_355,
        "trees": 59_691,
        "max_depth": 86,
        "mean_depth": 4.4,
    },
}

#: Their table of counters. `frequent` includes the patterns of one node.
COUNTERS = ("computed", "frequent", "locally_closed", "locally_maximal", "closed", "maximal")
COUNTS: dict[str, dict[tuple[int, str], tuple[int, ...]]] = {
    "xmark": {
        (650, "eager"): (857_820, 74_722, 21_064, 20_343, 59, 34),
        (650, "prune"): (9_370, 720, 148, 123, 59, 34),
        (600, "eager"): (3_834_456, 334_220, 87_146, 86_146, 83, 49),
        (600, "prune"): (30_283, 286, 2_080, 240, 83, 49),  # as printed: two seem swapped
    },
    "dblp": {  # their minsups are 80,000 and 70,000, on a dump 57.6 times the size of the slice
        (1389, "eager"): (10_836, 973, 668, 384, 56, 4),
        (1389, "prune"): (2_480, 186, 60, 30, 56, 4),
        (1215, "eager"): (12_282, 1_103, 745, 433, 65, 5),
        (1215, "prune"): (2_782, 213, 69, 35, 65, 5),
    },
    "cslogs": {
        (260, "eager"): (463_151, 3_972, 2_874, 1_255, 1_479, 458),
        (260, "prune"): (458_891, 2_985, 2_081, 915, 1_479, 458),
        (250, "eager"): (488_113, 7_188, 5_020, 2_336, 1_732, 502),
        (250, "prune"): (474_364, 4_448, 3_008, 1_306, 1_732, 502),
    },
}
