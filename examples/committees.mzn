% Six people form four committees of three, so that any two committees share exactly one member.
% There are 30 ways.

set of int: Person = 1..6;
set of int: Committee = 1..4;

array [Committee] of var set of Person: members;

constraint forall (c in Committee) (card(members[c]) = 3);
constraint forall (c, d in Committee where c < d) (card(members[c] intersect members[d]) = 1);

% The committees are interchangeable, so list them in order.
constraint forall (c in Committee where c > 1) (members[c - 1] < members[c]);

solve :: set_search(members, input_order, indomain_min, complete) satisfy;
