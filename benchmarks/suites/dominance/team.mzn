% Teams with one player on each board: grant the most requests, and balance the ratings.
include "alldifferent.mzn";
include "random.mzn";
int: teams;
int: boards;
int: players = teams * boards;

array[1..players] of int: rating = [draw(1, p, 1..4) + 3 * ((p - 1) div teams) | p in 1..players];

array[1..players] of var 1..teams: team;
array[1..teams] of var int: strength :: no_output = [
  sum(p in 1..players)(rating[p] * (team[p] = t)) | t in 1..teams
];

constraint forall(b in 0..boards - 1)(alldifferent(team[b * teams + 1..b * teams + teams]));

solve :: int_search(team, first_fail, indomain_min, complete)
  maximize 2 * sum(r in 1..players div 3)(team[draw(2, r, 1..players)] = team[draw(3, r, 1..players)]) -
    (max(strength) - min(strength));
