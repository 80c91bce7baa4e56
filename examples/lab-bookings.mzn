% Eight experiments share three identical rigs. Each takes an hour, and can run only at certain hours.
% Two that would contaminate each other need different rigs. The day can end at 12 o'clock.
include "lenlex.mzn";

enum Experiment = {Assay, Blot, Culture, Dialysis, Elution, Filtration, Gel, Hydrolysis};
set of int: Rig = 1..3;

array [Experiment] of set of int: possible = [{9, 10}, {9, 10}, {9, 12}, {9}, {10, 13}, {9, 10}, {10, 11}, {9, 11}];

array [Rig] of var set of Experiment: booked;
array [Experiment] of var 9..13: start;

constraint forall (e in Experiment) (start[e] in possible[e]);

% Each experiment is on one rig, and those of a rig start at different hours.
constraint open_all_different_partition(booked, start);

constraint forall (r in Rig) (not ({Assay, Culture} subset booked[r]) /\ not ({Blot, Gel} subset booked[r]));

% The rigs are interchangeable, so list them in order.
constraint length_lex_chain(booked);

solve minimize max(start);

output ["rig \(r): " ++ join(", ", ["\(e) at \(start[e])" | e in fix(booked[r])]) ++ "\n" | r in Rig];
output ["done at \(max(start) + 1)\n"];
