//! Conflicts among statements and among assumptions have no solution, and are minimal.

use fastrand::Rng;

use super::ask;
use crate::flatzinc::{Detail, parse_in_detail};
use crate::model::Instance;
use crate::questions::Question;
use crate::solver::{Ending, Options};
use crate::tests::random_models::{random_context, seeds};
use crate::tests::{brute_force, parse};

const DECLARATIONS: &str = "var 1..3: x0 :: output_var; var 1..3: x1 :: output_var; var 1..3: x2 :: output_var;
    var 1..3: x3 :: output_var; var 1..3: x4 :: output_var;";

fn read(text: &str) -> Instance {
    parse_in_detail("test", text.as_bytes(), Detail::Sources, &Default::default()).unwrap()
}

/// Mostly `!=`, which leaves the values and some of the variables symmetric. Each is a name and its arguments.
fn random_constraints(seed: u64) -> Vec<(&'static str, String)> {
    let mut random = Rng::with_seed(seed);
    let constraint = |_| {
        let a = random.usize(..5);
        let b = (a + random.usize(1..5)) % 5;
        match random.u32(..12) {
            0 => ("int_lt", format!("x{a}, x{b}")),
            1 => ("int_eq", format!("x{a}, x{b}")),
            2 => ("int_lin_le", format!("[1, 1], [x{a}, x{b}], 3")),
            _ => ("int_ne", format!("x{a}, x{b}")),
        }
    };
    (0..14).map(constraint).collect()
}

#[test]
fn conflicts_are_minimal() {
    let mut refuted = 0;
    for seed in seeds(120) {
        let (constraints, is_of_assumptions) = (random_constraints(seed), seed % 2 == 0);
        let item = |(number, (name, arguments)): (usize, &(&str, String))| match is_of_assumptions {
            true => format!(
                "var bool: c{number}; constraint {name}_reif({arguments}, c{number}); constraint fzn_assume([c{number}]);"
            ),
            false => format!("constraint {name}({arguments}) :: mzn_constraint_name(\"c{number}\");"),
        };
        let goal = if seed % 3 == 0 { "minimize x0" } else { "satisfy" };
        let text =
            format!("{DECLARATIONS} {} solve {goal};", constraints.iter().enumerate().map(item).collect::<String>());
        let question = if is_of_assumptions { Question::Core } else { Question::Conflict };
        let answer = ask(&read(&text), question, Options::default(), &random_context(seed));
        let has_solution = |members: &[String]| {
            let item = |member: &String| match member.trim_matches('"').strip_prefix('c') {
                Some(number) => constraints
                    .get(number.parse::<usize>().unwrap())
                    .map(|own| format!("constraint {}({});", own.0, own.1))
                    .unwrap(),
                None => format!("constraint int_lt({});", member.replace('<', ",")),
            };
            !brute_force(&parse(&format!("{DECLARATIONS} {}", members.iter().map(item).collect::<String>()))).is_empty()
        };
        let all: Vec<String> = (0..constraints.len()).map(|number| format!("c{number}")).collect();
        assert_eq!(has_solution(&all), !answer.solutions.is_empty(), "{text}");
        let Some(last) = answer.conflicts.last() else {
            assert!(has_solution(&all) && (goal == "satisfy" || !is_of_assumptions), "{text}");
            continue;
        };
        assert!(last.is_minimal && answer.ending == Some(Ending::Exhausted), "{text}");
        assert!(answer.conflicts.iter().all(|conflict| !has_solution(&conflict.members)), "{text}");
        for spared in last.members.iter().filter(|member| !member.contains('<')) {
            let others: Vec<String> = last.members.iter().filter(|&member| member != spared).cloned().collect();
            assert!(has_solution(&others), "{spared} is not needed in {last:?}: {text}");
        }
        refuted += 1;
    }
    assert!(refuted > 30);
}

#[test]
fn a_limit_that_became_the_domain_of_an_introduced_variable_is_blamed_on_its_statement() {
    let path = |line: u32| format!("mzn_path(\"/models/team.mzn|{line}|12|{line}|30|bin|'<=';\")");
    let text = format!(
        "var set of 1..4: s :: output_var; var 0..1: size :: var_is_introduced; var 0.0..9.0: f;
         constraint set_card(s, size) :: mzn_constraint_name(\"small\") :: {};
         constraint set_in(1, s) :: {}; constraint set_in(2, s) :: {}; constraint float_le(f, 3.0); solve satisfy;",
        path(2),
        path(3),
        path(3),
    );
    let answer = ask(&read(&text), Question::Conflict, Options::default(), &Default::default());
    assert_eq!(answer.conflicts.last().unwrap().members, ["\"small\" at team.mzn:2", "team.mzn:3"]);
}
