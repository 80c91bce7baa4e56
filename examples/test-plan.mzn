% A program has ten switches. A few test runs must try every two switches in all four ways.

set of int: Switch = 1..10;
int: runs;

% The runs in which each switch is on.
array [Switch] of var set of 1..runs: on;

% For any two switches, some run has both on, some has neither, and some has each alone.
constraint forall (a, b in Switch where a < b) (
    card(on[a] intersect on[b]) >= 1 /\ card(on[a] union on[b]) < runs /\
    not (on[a] subset on[b]) /\ not (on[b] subset on[a])
);

output ["run \(r): " ++ concat([if r in fix(on[s]) then "1" else "0" endif | s in Switch]) ++ "\n" | r in 1..runs];
