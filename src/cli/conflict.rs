//! Puts a conflict into the comment lines that come before the status.

use lenlex::internals::Conflict;

/// Longer lists are cut short. They arise only where a run is stopped early.
const MAX_STATEMENTS: usize = 1000;

/// `has_paths` if the file says where in the MiniZinc model its constraints come from.
pub fn describe(Conflict { members, is_of_assumptions, is_minimal }: &Conflict, has_paths: bool) -> String {
    if *is_of_assumptions {
        return format!("%%%mzn-core: [{}]\n", members.join(", "));
    }
    let mut text = String::from(match (members.len(), is_minimal) {
        (0, _) => "% The declarations alone allow no solution, or the compiler has put the constraints into them.\n",
        (1, true) => "% This constraint cannot hold:\n",
        (_, true) => "% These constraints cannot all hold, though any fewer of them can:\n",
        (_, false) => "% These constraints cannot all hold. Some may have no part in that:\n",
    });
    text.extend(members.iter().take(MAX_STATEMENTS).map(|label| format!("%   {label}\n")));
    if members.len() > MAX_STATEMENTS {
        text += &format!("%   and {} more\n", members.len() - MAX_STATEMENTS);
    }
    if !has_paths {
        text +=
            "% For source lines, and for the constraints that became domains, run minizinc with `--keep-paths -g`.\n";
    }
    text
}
