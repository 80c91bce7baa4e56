//! The cases on graphs and on optional tasks. The graph is a triangle, with one edge doubled.

use crate::case::Call::{AtRoot, Same};
use crate::case::Case;

const GRAPH: &str = "array [F..F + 2] of var bool: n; array [1..4] of var bool: e; var 0..2: r;";
const TASKS: &str = "array [F..F + 1] of var opt 0..2: x; var 0..2: d; var 0..2: k;";
const SPANS: &str = "array [F..F + 1] of var opt 0..2: x; var 0..2: d; var opt 0..1: s;";

pub const CASES: &[Case] = &[
    Case {
        overrides: &["fzn_reachable_int", "fzn_reachable_enum", "fzn_dreachable_int", "fzn_dreachable_enum"],
        include: "reachable",
        native: "lenlex_connected",
        variables: GRAPH,
        calls: &[
            AtRoot("reachable(3, 4, [1, 2, 3, 2], [2, 3, 1, 1], r, array1d(n), e)"),
            AtRoot("dreachable(3, 4, [1, 2, 3, 2], [2, 3, 1, 1], r, array1d(n), e)"),
            AtRoot("reachable([F, F + 1, F + 2, F + 1], [F + 1, F + 2, F, F], F + r, n, e)"),
            AtRoot("dreachable([F, F + 1, F + 2, F + 1], [F + 1, F + 2, F, F], F + r, n, e)"),
        ],
    },
    Case {
        overrides: &["fzn_tree_int", "fzn_tree_enum", "fzn_dtree_int", "fzn_dtree_enum"],
        include: "tree",
        native: "lenlex_tree",
        variables: GRAPH,
        calls: &[
            AtRoot("tree(3, 4, [1, 2, 3, 2], [2, 3, 1, 1], r, array1d(n), e)"),
            AtRoot("dtree(3, 4, [1, 2, 3, 2], [2, 3, 1, 1], r, array1d(n), e)"),
            AtRoot("tree([F, F + 1, F + 2, F + 1], [F + 1, F + 2, F, F], F + r, n, e)"),
            AtRoot("dtree([F, F + 1, F + 2, F + 1], [F + 1, F + 2, F, F], F + r, n, e)"),
        ],
    },
    Case {
        overrides: &["fzn_path_int", "fzn_path_enum", "fzn_dpath_int", "fzn_dpath_enum"],
        include: "path",
        native: "lenlex_path",
        variables: GRAPH,
        calls: &[
            AtRoot("path(3, 4, [1, 2, 3, 2], [2, 3, 1, 1], r, 3, array1d(n), e)"),
            AtRoot("dpath(3, 4, [1, 2, 3, 2], [2, 3, 1, 1], r, 3, array1d(n), e)"),
            AtRoot("path([F, F + 1, F + 2, F + 1], [F + 1, F + 2, F, F], F + r, F + 1, n, e)"),
            AtRoot("dpath([F, F + 1, F + 2, F + 1], [F + 1, F + 2, F, F], F + r, F + 1, n, e)"),
        ],
    },
    Case {
        overrides: &["fzn_connected"],
        include: "connected",
        native: "lenlex_connected",
        variables: GRAPH,
        calls: &[
            AtRoot("connected([F, F + 1, F + 2, F + 1], [F + 1, F + 2, F, F], n, e)"),
            AtRoot("dconnected([F, F + 1, F + 2, F + 1], [F + 1, F + 2, F, F], n, e)"),
        ],
    },
    Case {
        overrides: &["fzn_dag"],
        include: "dag",
        native: "lenlex_dag",
        variables: GRAPH,
        calls: &[AtRoot("dag([F, F + 1, F + 2, F + 1], [F + 1, F + 2, F, F], n, e)")],
    },
    Case {
        overrides: &["fzn_steiner"],
        include: "steiner",
        native: "lenlex_tree",
        variables: GRAPH,
        calls: &[
            AtRoot("steiner(3, 4, [1, 2, 3, 2], [2, 3, 1, 1], [1, 0, 2, 1], array1d(n), e, r)"),
            AtRoot("dsteiner(3, 4, [1, 2, 3, 2], [2, 3, 1, 1], [1, 0, 2, 1], 2, array1d(n), e, r)"),
        ],
    },
    Case {
        overrides: &["fzn_wst"],
        include: "weighted_spanning_tree",
        native: "lenlex_tree",
        variables: GRAPH,
        calls: &[AtRoot("weighted_spanning_tree(3, 4, [1, 2, 3, 2], [2, 3, 1, 1], [1, 0, 2, 1], e, r)")],
    },
    Case {
        overrides: &["fzn_network_flow_cost"],
        include: "network_flow",
        native: "lenlex_flow_cost",
        variables: "array [1..3] of var -1..2: x; var 0..4: k;",
        calls: &[
            Same("network_flow_cost([| 1, 2 | 2, 3 | 1, 3 |], [2, 0, -2], [1, 1, 0], x, k)"),
            Same("network_flow_cost([| 1, 2 | 2, 1 | 1, 1 |], [1, -1], [1, -1, 2], x, k)"),
        ],
    },
    Case {
        overrides: &["fzn_cumulative_opt"],
        include: "cumulative_opt",
        native: "lenlex_cumulative",
        variables: TASKS,
        calls: &[
            Same("cumulative(array1d(x) ++ [1], [2, d, 1], [k, 2, 1], 2)"),
            Same("cumulative(array1d(x), [2, d], [1, 2], k)"),
        ],
    },
    Case {
        overrides: &["fzn_disjunctive_opt", "fzn_disjunctive_strict_opt"],
        include: "disjunctive_opt",
        native: "lenlex_cumulative",
        variables: TASKS,
        calls: &[
            Same("disjunctive(array1d(x) ++ [1], [2, d, 1])"),
            Same("disjunctive(array1d(x) ++ [1], [2, d + 1, 1])"),
            Same("disjunctive_strict(array1d(x), [2, d])"),
        ],
    },
    Case {
        overrides: &["fzn_span"],
        include: "span",
        native: "lenlex_span",
        variables: SPANS,
        calls: &[Same("span(s, d, x, array1d(F..F + 1, [1, 2]))"), Same("span(1, 1, array1d(x), [d, 1])")],
    },
    Case {
        overrides: &["fzn_alternative"],
        include: "alternative",
        native: "lenlex_alternative",
        variables: SPANS,
        calls: &[
            Same("alternative(s, d, x, array1d(F..F + 1, [1, 2]))"),
            Same("alternative(1, 1, array1d(x), [d, 1])"),
        ],
    },
];
