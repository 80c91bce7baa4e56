//! FlatZinc models that make a run long, wide or hungry.

pub const ENDLESS: &str = "var 1..1000000000000: x :: output_var; solve satisfy;";

/// Its first solution is small. The text of the better one takes 490 MB, however well the solver searches.
pub fn memory_hog() -> String {
    let odd: Vec<String> = (0..5000).map(|i| (2 * i + 1).to_string()).collect();
    format!(
        "var 1..2: x; var set of 1..9999: s;
        array [1..20000] of var set of int: a :: output_array([1..20000]) = [{}s];
        constraint array_set_element(x, [{{}}, {{{}}}], s);
        solve :: int_search([x], input_order, indomain_min) maximize x;",
        "s,".repeat(19_999),
        odd.join(",")
    )
}

/// Finds `x = 0` at once, and then needs ages to show that 30 pigeons do not fit in 29 holes.
pub fn stuck_after_one_solution() -> String {
    let mut text: String = (0..30).map(|i| format!("var 1..29: p{i};")).collect();
    text += "var 0..1: x :: output_var; var bool: b; constraint bool2int(b, x);";
    for (i, j) in (0..30).flat_map(|j| (0..j).map(move |i| (i, j))) {
        text += &format!("constraint int_ne_imp(p{i}, p{j}, b);");
    }
    text + "solve :: int_search([x], input_order, indomain_min, complete) maximize x;"
}

/// Queens, with the given goal. There are 724 ways to place 10 of them.
pub fn queens(n: i64, goal: &str) -> String {
    let mut text: String = (0..n).map(|i| format!("var 1..{n}: q{i} :: output_var;\n")).collect();
    for (i, j) in (0..n).flat_map(|j| (0..j).map(move |i| (i, j))) {
        text.extend([i - j, 0, j - i].map(|gap| format!("constraint int_lin_ne([1, -1], [q{i}, q{j}], {gap});\n")));
    }
    text + &format!("solve {goal};\n")
}
