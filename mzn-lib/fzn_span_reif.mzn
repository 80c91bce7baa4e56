% With MiniZinc 2.6.4, the standard file is false where all tasks are absent.
include "lenlex_optional.mzn";

predicate fzn_span_reif(
  var opt int: span_start, var int: span_duration, array [int] of var opt int: start, array [int] of var int: duration,
  var bool: b
) =
  let {
    array [int] of var int: first = lenlex_starts(start);
    array [int] of var int: time = array1d(duration);
    array [int] of var bool: present = lenlex_present(start);
    var int: begin = lenlex_starts([span_start])[1];
    set of int: Part = index_set(first);
  } in
    b <-> (
      absent(span_start) /\ span_duration = 0 /\ not exists(present)
    ) \/ (
      occurs(span_start) /\
      forall (i in Part) (present[i] -> begin <= first[i] /\ first[i] + time[i] <= begin + span_duration) /\
      exists (i in Part) (present[i] /\ first[i] = begin) /\
      exists (i in Part) (present[i] /\ first[i] + time[i] = begin + span_duration)
    );
