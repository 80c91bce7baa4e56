//! Floats, optional tasks, goals, conflicts and the profiler, as a user meets them through MiniZinc.

#[allow(dead_code, reason = "each test file uses a part of it")]
mod common;

use std::collections::BTreeMap;
use std::io::Read;
use std::net::TcpListener;

use common::{MiniZinc, solutions};

#[test]
fn all_optima_or_some_are_printed() {
    let (minizinc, model) =
        (MiniZinc::with_lenlex(), "var bool: a; var 1..3: b; constraint a \\/ b = 1; solve maximize a;");
    assert_eq!(solutions(&minizinc.run(model, &["--all-optimal", "--non-unique"])).len(), 3);
    assert_eq!(minizinc.run(model, &["--num-optimal", "2", "--non-unique"]).matches("a = true").count(), 2);
}

#[test]
fn float_weights_on_integers_are_optimised() {
    let output = MiniZinc::with_lenlex().run("var 1..4: x; var 1..4: y; solve maximize 0.5 * x + 1.5 * y;", &["-s"]);
    assert!(
        output.contains("x = 4;\ny = 4;\n----------\n==========") && output.contains("objective=8.0\n"),
        "{output}"
    );
}

#[test]
fn an_integer_optimum_is_proved_whatever_freedom_the_floats_have() {
    let model = "var 1..4: x; var float: y; constraint y >= 0.5 * x; solve maximize x; output [show(x)];";
    assert_eq!(solutions(&MiniZinc::with_lenlex().run(model, &[])), ["4"]);
}

#[test]
fn goals_are_met_in_their_order() {
    let model = |kind: &str| {
        format!(
            r#"include "experimental.mzn"; var 1..3: x; var {kind}: y; constraint x + y <= 4;
               solve :: goal_hierarchy([max_goal(x), max_goal(y)]) satisfy; output ["\(x) \(y)"];"#
        )
    };
    let minizinc = MiniZinc::with_lenlex();
    assert_eq!(solutions(&minizinc.run(&model("1..3"), &[])), ["3 1"]);
    assert_eq!(solutions(&minizinc.run(&model("0.5..9.0"), &["--pareto"])), ["3 1.0", "2 2.0", "1 3.0"]);
}

#[test]
fn a_search_written_for_chuffed_runs() {
    let model = r#"include "chuffed.mzn"; array [1..2] of var 1..3: x; output [show(x)];
        solve :: priority_search(x, [int_search([x[i]], input_order, indomain_max) | i in 1..2], smallest, complete) satisfy;"#;
    assert_eq!(MiniZinc::with_lenlex().run(model, &[]), "[3, 3]\n----------\n");
}

#[test]
fn a_conflict_is_told_by_names_and_lines() {
    let model = r#"array [1..6] of int: cost = [9, 8, 7, 3, 2, 2]; var set of 1..6: t;
        constraint :: "size" card(t) in 2..4;
        constraint :: "seniors" card(t intersect 1..3) >= 2;
        constraint :: "budget" sum (p in t) (cost[p]) <= 14;"#;
    let minizinc = MiniZinc::with_lenlex();
    let members = |flags: &[&str]| -> Vec<String> {
        let output = minizinc.run(model, flags);
        assert!(output.ends_with("=====UNSATISFIABLE=====\n"), "{output}");
        output.lines().filter_map(|line| line.strip_prefix("%   ")).map(String::from).collect()
    };
    assert_eq!(members(&["--conflict"]), ["\"seniors\"", "\"budget\""]);
    assert_eq!(
        members(&["--conflict", "--keep-paths", "-g"]),
        ["\"seniors\" at model.mzn:3", "\"budget\" at model.mzn:4"]
    );
    assert!(members(&[]).is_empty());
}

#[test]
fn optional_tasks_compile_to_a_few_constraints() {
    let model = r#"include "globals.mzn"; int: n = 16;
        array [1..n] of int: d = [20 + (i * 37) mod 61 | i in 1..n];
        array [1..n] of var 0..600: s; array [1..n] of var 1..3: m; var 0..700: last;
        constraint forall (i in 1..n) (s[i] + d[i] <= last);
        constraint forall (k in 1..3) (cumulative([if m[i] = k then s[i] else <> endif | i in 1..n], d, [1 + i mod 3 | i in 1..n], 4));
        solve minimize last; output [show(last)];"#;
    let minizinc = MiniZinc::with_lenlex();
    assert!(minizinc.compile(model).matches("constraint ").count() < 450);
    assert_eq!(solutions(&minizinc.run(model, &["-f"])), ["133"]);
}

#[test]
fn the_profiler_is_sent_a_whole_tree() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = format!("7,{}", listener.local_addr().unwrap().port());
    let profiler = std::thread::spawn(move || {
        let mut bytes = Vec::new();
        listener.accept().unwrap().0.read_to_end(&mut bytes).map(|_| bytes).unwrap()
    });
    let model = "array [1..6] of var 1..6: q; solve :: int_search(q, input_order, indomain_min) satisfy;
        constraint forall (i, j in 1..6 where i < j) (q[i] != q[j] /\\ abs(q[i] - q[j]) != j - i);";
    assert_eq!(MiniZinc::with_lenlex().count(model, &["--cp-profiler", &address]), 4);

    let (bytes, mut messages) = (profiler.join().unwrap(), Vec::new());
    let mut rest = &bytes[..];
    while let Some((size, after)) = rest.split_first_chunk() {
        let (message, later) = after.split_at(u32::from_le_bytes(*size) as usize);
        messages.push(message);
        rest = later;
    }
    assert!(messages[0][0] == 2 && String::from_utf8_lossy(messages[0]).contains("\"execution_id\":7"));
    assert_eq!(messages.last().unwrap(), &[1]);
    // By tree and node: how many of its children are still to come.
    let (mut awaited, mut statuses) = (BTreeMap::new(), [0; 4]);
    for node in messages.iter().filter(|message| message[0] == 0) {
        let field = |place: usize| i32::from_be_bytes(node[1 + 4 * place..][..4].try_into().unwrap());
        if field(3) >= 0 {
            *awaited.get_mut(&(field(4), field(3))).expect("a node came before its parent") -= 1;
        }
        assert_eq!(awaited.insert((field(1), field(0)), field(7)), None);
        statuses[usize::from(node[33])] += 1;
    }
    assert!(awaited.values().all(|&count| count == 0) && statuses[0] == 4 && statuses[1] > 0, "{statuses:?}");
    assert!(String::from_utf8_lossy(&bytes).contains("q[1] "));
}
