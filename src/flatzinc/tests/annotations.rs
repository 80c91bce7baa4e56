//! Known annotations reach the model, and others get a warning.

use super::parse_with_warnings;
use super::{read_file, read_items};
use crate::model::{Hint, Restart, SearchPlan, SetDomain, Terms, ValueChoice, VariableChoice};

fn plan(annotations: &str) -> SearchPlan {
    read_file(format!("var 1..3: x; var bool: b; var set of 1..3: s; solve :: {annotations} satisfy;")).plan
}

#[test]
fn searches_are_flattened_in_order() {
    let plan = plan(
        "seq_search([int_search([2,x],dom_w_deg,indomain,complete), seq_search([]), int_search([],smallest,indomain),
         seq_search([bool_search([b],input_order,outdomain_max), warm_start_array([warm_start([x,1],[2,1])])]),
         float_search([],0.1,input_order,indomain_split,complete), set_search([s],first_fail,indomain_max,complete)])
         :: warm_start([b],[true]) :: warm_start([s],[{1}]) :: warm_start([],[]) :: warm_start([1.0],[1.0])",
    );
    let branchings: Vec<_> = plan.branchings.iter().map(|b| (&b.terms, b.variable, b.value)).collect();
    assert!(matches!(
        branchings[..],
        [
            (Terms::Ints(_), VariableChoice::DomWDeg, ValueChoice::Min),
            (Terms::Bools(_), VariableChoice::InputOrder, ValueChoice::ExcludeMax),
            (Terms::Sets(_), VariableChoice::FirstFail, ValueChoice::Max),
        ]
    ));
    assert!(matches!(plan.warm_start[..], [(Hint::Int(_, 2), 2), (Hint::Bool(_, true), 0), (Hint::Set(..), 0)]));
}

#[test]
fn choices_match_their_names() {
    let branching = |choices: String| plan(&format!("int_search([x],{choices},complete)")).branchings.remove(0);
    let variables = "input_order first_fail anti_first_fail smallest largest occurrence most_constrained max_regret dom_w_deg impact";
    for name in variables.split(' ') {
        let choice = branching(format!("{name},indomain")).variable;
        assert_eq!(format!("{choice:?}").to_lowercase(), name.replace('_', ""));
    }
    let inclusions = "min max middle median random split split_random reverse_split interval";
    for (prefix, variant, names) in [("indomain", "", inclusions), ("outdomain", "exclude", "min max median random")] {
        for name in names.split(' ') {
            let choice = branching(format!("input_order,{prefix}_{name}")).value;
            assert_eq!(format!("{choice:?}").to_lowercase(), variant.to_owned() + &name.replace('_', ""));
        }
    }
}

#[test]
fn restarts_are_read() {
    let cases = [
        ("restart_none", Restart::Never),
        ("restart_constant(0)", Restart::Constant { scale: 1 }),
        ("restart_linear(7)", Restart::Linear { scale: 7 }),
        ("restart_luby(7)", Restart::Luby { scale: 7 }),
        ("restart_geometric(1.5,7)", Restart::Geometric { base: 1.5, scale: 7 }),
    ];
    for (annotation, restart) in cases {
        assert_eq!(plan(annotation).restart, Some(restart));
    }
}

#[test]
fn a_set_takes_its_own_domain_annotation_before_that_of_its_array() {
    let model = read_items(
        r#"var set of 1..3: s :: set_domain("length-lex"); var set of 1..3: t; var set of 1..3: u;
           array [1..3] of var set of int: a :: set_domain("card") = [s,t,{1}];"#,
    );
    let domains: Vec<_> = model.sets.iter().map(|set| set.domain).collect();
    assert_eq!(domains, [Some(SetDomain::LengthLex), Some(SetDomain::Card), None]);
}

#[test]
fn unknown_annotations_warn_once_each() {
    let input = r#"var 1..3: x :: var_is_introduced :: odd(f([1,g("\"")],{},[])) :: mzn_path("p");
constraint int_le(x,2) :: odd :: domain :: defines_var(x) :: ctx_pos;
solve :: int_search([x],lucky,sideways,lds(3)) :: relax_and_reconstruct([x],50) satisfy;"#;
    let (model, warnings) = parse_with_warnings("m", input.as_bytes()).unwrap();
    let expected = [
        "m:1:37: unknown annotation `odd` is ignored here",
        "m:3:25: unknown variable choice `lucky`; using `input_order`",
        "m:3:31: unknown value choice `sideways`; using `indomain_min`",
        "m:3:40: unknown exploration `lds`; using `complete`",
    ];
    assert_eq!(warnings, expected);
    assert_eq!(model.plan.branchings[0].value, ValueChoice::Min);
    assert_eq!(model.plan.relaxation.map(|relaxation| relaxation.kept_percent), Some(50));
}

#[test]
fn the_annotations_of_the_specification_raise_no_warning() {
    let input = "var 1..3: x :: output_var :: is_defined_var :: var_is_introduced :: mip;
        array [1..1] of var int: xs :: output_array([1..1]) = [x];
        constraint int_le(x,1) :: bounds :: boundsZ :: boundsR :: boundsD :: priority(2) :: defines_var(x);
        constraint int_le(x,2) :: domain :: domain_propagation :: bounds_propagation :: value_propagation;
        solve satisfy;";
    assert_eq!(parse_with_warnings("m", input.as_bytes()).unwrap().1, [""; 0]);
}

#[test]
fn each_kind_of_bounds_consistency_asks_for_bounds() {
    let read = |annotation: &str| {
        let items = format!("var 1..3: x; var 1..3: y; constraint lenlex_all_different([x,y],{{}}) :: {annotation};");
        format!("{:?}", read_items(&items).constraints)
    };
    for name in ["boundsZ", "boundsR", "boundsD"] {
        assert_eq!(read(name), read("bounds"));
        assert_ne!(read(name), read("priority(1)"));
    }
}

#[test]
fn searches_that_lenlex_lacks_do_not_pass_in_silence() {
    for search in ["int_default_search(input_order,indomain_min)", "tabu_search([x],7)"] {
        let input = format!("var 1..3: x; solve :: {search} satisfy;");
        let (_, warnings) = parse_with_warnings("m", input.as_bytes()).unwrap();
        assert!(matches!(&warnings[..], [warning] if warning.contains("is ignored")), "{search}: {warnings:?}");
    }
}

#[test]
fn warnings_are_limited_in_number() {
    let annotations: String = (0..500).map(|i| format!(":: a{i} ")).collect();
    let (_, warnings) = parse_with_warnings("m", format!("solve {annotations} satisfy;").as_bytes()).unwrap();
    assert!(warnings.len() == 51 && warnings[50].ends_with("further warnings are left out"));
}
