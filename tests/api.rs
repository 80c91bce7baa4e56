//! The Rust library, through its public items alone.

#[allow(dead_code, reason = "each test file uses a part of it")]
#[path = "common/models.rs"]
mod models;

use std::collections::BTreeSet;
use std::ops::ControlFlow::{Break, Continue};
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use lenlex::{Error, ErrorKind, Model, ModelBuilder, Options, Outcome, Solution, Status, StopToken, Term, Value};
use models::{ENDLESS, queens, stuck_after_one_solution};

fn solve(text: &str, options: &Options) -> Outcome {
    Model::parse(text).unwrap().solve(options, |_| Continue(())).unwrap()
}

#[test]
fn each_kind_of_answer_has_its_status() {
    let cases = [
        (queens(6, "satisfy"), false, Status::Satisfied),
        (queens(6, "satisfy"), true, Status::AllSolutions),
        (queens(6, "maximize q0"), false, Status::Optimal),
        (queens(3, "satisfy"), false, Status::Unsatisfiable),
        ("var int: x; solve maximize x;".into(), false, Status::Unbounded),
    ];
    for (text, wants_all, status) in cases {
        for threads in [1, 3] {
            assert_eq!(solve(&text, &Options::new().all_solutions(wants_all).threads(threads)).status(), status);
        }
    }
}

#[test]
fn the_callback_gets_each_solution_once_on_the_calling_thread() {
    let (model, caller) = (Model::parse(queens(8, "satisfy")).unwrap(), thread::current().id());
    for threads in [1, 3] {
        let mut seen = BTreeSet::new();
        let outcome = model.solve(&Options::new().all_solutions(true).threads(threads), |solution| {
            assert!(seen.insert(solution.to_string()) && thread::current().id() == caller);
            Continue(())
        });
        assert_eq!((seen.len(), outcome.unwrap().statistics().solutions), (92, 92));
    }
}

#[test]
fn a_break_ends_the_run_and_leaves_the_token_alone() {
    let (token, mut left) = (StopToken::new(), 5);
    let options = Options::new().all_solutions(true).stop_token(token.clone());
    let outcome = Model::parse(ENDLESS).unwrap().solve(&options, |_| {
        left -= 1;
        if left == 0 { Break(()) } else { Continue(()) }
    });
    let outcome = outcome.unwrap();
    assert_eq!((outcome.status(), outcome.statistics().solutions, token.is_stopped()), (Status::Satisfied, 5, false));
}

#[test]
fn a_stop_from_another_thread_keeps_the_best_solution() {
    let model = Model::parse(stuck_after_one_solution()).unwrap();
    for threads in [1, 2] {
        let (token, (found, has_found)) = (StopToken::new(), mpsc::channel());
        let options = Options::new().threads(threads).stop_token(token.clone());
        let stopper = thread::spawn(move || has_found.recv().map(|()| token.stop()));
        let outcome = model.solve(&options, |_| found.send(()).map_or(Break(()), Continue)).unwrap();
        stopper.join().unwrap().unwrap();
        assert_eq!((outcome.status(), outcome.solution().and_then(Solution::objective)), (Status::Satisfied, Some(0)));
        assert_ne!(outcome.statistics().objective_bound, Some(0));
    }
}

#[test]
fn a_stop_ends_reading_with_an_error_of_its_own() {
    /// Text that sets the token when reading begins, and then keeps the reader waiting until the test ends.
    struct Stalling(StopToken, mpsc::Receiver<()>);

    impl AsRef<[u8]> for Stalling {
        fn as_ref(&self) -> &[u8] {
            self.0.stop();
            _ = self.1.recv();
            b"solve satisfy;"
        }
    }

    let (token, path) = (StopToken::new(), concat!(env!("CARGO_MANIFEST_DIR"), "/examples/committees.fzn"));
    assert!(Model::read_until(path, &token).is_ok());
    assert_eq!(Model::read_until("no/such/file.fzn", &token).unwrap_err().kind(), ErrorKind::System);
    assert_eq!(Model::parse_until("solve", &token).unwrap_err().kind(), ErrorKind::Model);
    let (_sender, silence) = mpsc::channel();
    assert_eq!(Model::parse_until(Stalling(token.clone(), silence), &token).unwrap_err().kind(), ErrorKind::Stopped);
    assert_eq!(Model::read_until(path, &token).unwrap_err().kind(), ErrorKind::Stopped);
}

#[test]
fn a_time_limit_ends_a_run_that_would_go_on() {
    let options = Options::new().all_solutions(true).time_limit(Duration::from_millis(20));
    for text in [ENDLESS, &stuck_after_one_solution()] {
        assert!(matches!(solve(text, &options).status(), Status::Satisfied | Status::Unknown));
    }
}

#[test]
fn a_seed_fixes_the_solution_and_the_statistics() {
    let [first, second] = [(); 2].map(|()| solve(&queens(12, "satisfy"), &Options::new().free_search(true).seed(7)));
    let summary = |outcome: &Outcome| (outcome.solution().unwrap().to_string(), outcome.statistics().nodes);
    assert!(summary(&first) == summary(&second) && first.statistics().nodes > 0);
}

#[test]
fn a_solution_gives_values_of_every_type() {
    let text = "var bool: b :: output_var = true; var 3..3: x; var set of 1..9: s :: output_var = {1, 2, 5};
        array [1..2] of var int: a :: output_array([1..1, 1..2]) = [x, 4]; solve minimize x;";
    let outcome = solve(text, &Options::new());
    let solution = outcome.solution().unwrap();
    let array = Value::Array(vec![Value::Int(3), Value::Int(4)]);
    let values: Vec<Value> = solution.names().filter_map(|name| solution.get(name)).collect();
    assert_eq!(values, [Value::Bool(true), Value::Set(vec![1..=2, 5..=5]), array]);
    assert_eq!(
        (solution.get("x"), solution.objective(), outcome.statistics().objective_bound),
        (None, Some(3), Some(3))
    );
    assert_eq!(solution.to_string(), "b = true;\ns = {1,2,5};\na = array2d(1..1, 1..2, [3, 4]);");
}

#[test]
fn a_built_model_takes_constants_and_arrays() {
    let mut builder = ModelBuilder::new();
    let items = ["x", "y"].map(|name| builder.int_var(name, -9..=9));
    let is_low = builder.bool_var("is_low");
    builder.constrain("int_lin_eq", [Term::from_iter([1, -2]), items.iter().collect(), (-1).into()]);
    builder.constrain("set_in", [items[0].clone(), Term::set([7, -4, -3, 1])]);
    builder.constrain("set_in_reif", [items[1].clone(), Term::set(-9..0), is_low]);
    builder.minimize(items[1].clone());
    let outcome = builder.build().unwrap().solve(&Options::new(), |_| Continue(())).unwrap();
    assert_eq!(outcome.solution().unwrap().to_string(), "x = -3;\ny = -1;\nis_low = true;");
}

#[test]
fn mistakes_are_errors_that_say_where() {
    let mistake = |make: fn(&mut ModelBuilder)| {
        let mut builder = ModelBuilder::new();
        make(&mut builder);
        let error = builder.build().unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Model);
        error.to_string()
    };
    for name in [mistake(|model| _ = model.bool_var("a; b")), mistake(|model| _ = model.bool_var("true"))] {
        assert!(name.starts_with("the name \""), "{name}");
    }
    assert!(mistake(|model| _ = [model.bool_var("a"), model.int_var("a", 1..=2)]).starts_with("in `var 1..2: a"));
    assert!(mistake(|model| model.constrain("nonsense", [])).starts_with("in `constraint nonsense();`: "));
    assert!(mistake(|model| model.constrain("int_le", [true.into()])).starts_with("in `constraint int_le(true);`: "));
    assert!(mistake(|model| model.maximize(Term::set([1]))).starts_with("in `solve maximize 1..1;`: "));
    assert_eq!(Model::read("no/such/file.fzn").unwrap_err().kind(), ErrorKind::System);
}

#[test]
fn a_file_is_read_and_the_types_cross_threads() {
    fn crosses<T: Send + Sync + 'static>(_: &T) {}
    let model: Result<Model, Error> = Model::read(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/committees.fzn"));
    crosses(&model);
    let (options, builder) = (Options::new(), ModelBuilder::new());
    let outcome = model.unwrap().solve(&options, |_| Continue(())).unwrap();
    assert!(outcome.solution().is_some());
    crosses(&(options, builder, outcome));
}
