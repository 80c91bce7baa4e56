% What the models of this suite share: n tasks, k interchangeable resources, and data drawn from a seed.
include "lenlex.mzn";

int: n;
int: k;
int: seed;
opt string: method;
ann: by_method = open_method(method default "auto");

set of int: Task = 1..n;
set of int: Resource = 1..k;

% A number in 0..count - 1 that depends on the seed and the other three arguments alone.
function int: draw(int: stream, int: i, int: j, int: count) =
  scramble(scramble(scramble(scramble(1009 * seed + stream) + i) + j)) mod count;

function int: scramble(int: x) = ((x * x mod 2147483647) * 48271 + x * 16807 + 12345) mod 2147483647;

% One to `most` of the times 1..horizon.
function set of int: some_times(int: task, int: most, int: horizon) =
  {draw(1, task, j, horizon) + 1 | j in 1..most};

% Each pair of tasks clashes with a chance of `percent` in 100, and then needs two resources.
predicate avoid_clashes(array [Resource] of var set of Task: tasks_of, int: percent) =
  forall (a, b in Task where a < b /\ draw(2, a, b, 100) < percent, r in Resource) (
    not (a in tasks_of[r] /\ b in tasks_of[r])
  );
