//! Files that an earlier release compiled still load.

use std::process::Command;

/// It has every `lenlex_` constraint of that release. Gecode finds as many solutions with the portable library.
#[test]
fn flatzinc_from_the_first_release_has_its_solutions() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/every-constraint.fzn");
    for flags in [&["-a"][..], &["-a", "-f"]] {
        let run = Command::new(env!("CARGO_BIN_EXE_fzn-lenlex")).args(flags).arg(path).output().unwrap();
        assert!(run.status.success() && run.stderr.is_empty(), "{run:?}");
        let output = String::from_utf8(run.stdout).unwrap();
        assert_eq!(output.matches("----------\n").count(), 252);
        assert!(output.ends_with("==========\n"));
    }
}
