% A week's roster for a small ward. Each day needs two nurses by day and one by night.

enum Nurse = {A, B, C, D, E};
enum Shift = {day, night, off};
set of int: Day = 1..7;
array [Nurse] of set of Day: wants_off = [{6, 7}, {1, 2}, {6, 7}, {3, 7}, {4, 5, 7}];

array [Nurse, Day] of var Shift: shift;

constraint forall (d in Day) (sum (n in Nurse) (shift[n, d] = day) = 2 /\ sum (n in Nurse) (shift[n, d] = night) = 1);
% Nobody works by day straight after a night.
constraint forall (n in Nurse, d in 1..6) (shift[n, d] = night -> shift[n, d + 1] != day);
% Everyone has two or three days off, and at most two nights.
constraint forall (n in Nurse) (sum (d in Day) (shift[n, d] = off) in 2..3);
constraint forall (n in Nurse) (sum (d in Day) (shift[n, d] = night) <= 2);

var int: refused = sum (n in Nurse, d in wants_off[n]) (shift[n, d] != off);
solve minimize refused;

array [Shift] of string: letter = ["D", "N", "."];
output ["wishes refused: \(refused)\n"];
output ["\(n): " ++ concat([letter[fix(shift[n, d])] | d in Day]) ++ "\n" | n in Nurse];
